import type { Command } from 'commander';
import type { Inventory } from '../inventory/draft.ts';
import { CLASSES, type Network } from '../network/model.ts';
import { formatRate, listOf, plural } from '../network/wording.ts';
import { print, printable, printDiagnostics } from './terminal.ts';

/** The totals let a reader see at once whether the units were understood. */
function trafficLines({ periods, growth, modelled }: Network): string[] {
  const remarks = [modelled && 'modelled', growth !== 1 && `grown by a factor of ${growth}`].filter(Boolean);
  return periods.map((period) => {
    const totals = CLASSES.map((trafficClass) => {
      const rates = period[trafficClass].filter((rate) => rate > 0);
      if (rates.length === 0) return `no ${trafficClass}`;
      const total = rates.reduce((sum, rate) => sum + rate, 0);
      return `${trafficClass} ${formatRate(total)} in ${plural(rates.length, 'demand')}`;
    });
    const label = periods.length > 1 ? `Traffic, ${period.name}` : 'Traffic';
    return `${label}: ${totals.join(', ')}${remarks.length > 0 ? ` (${remarks.join(', ')})` : ''}.`;
  });
}

function describe({ file, network, configs, diagnostics }: Inventory): string[] {
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning').length;
  const contents = [plural(network.routers.length, 'router'), plural(network.links.length, 'link')];
  if (configs.size > 0) contents.push(plural(configs.size, 'saved config'));
  return [
    `${printable(file)} is valid${warnings > 0 ? `, with ${plural(warnings, 'warning')}` : ''}: ${listOf(contents)}.`,
    ...trafficLines(network),
  ];
}

export function addValidate(program: Command): void {
  program
    .command('validate')
    .description('report every fault in an inventory, its traffic files and its saved configs')
    .argument('<inventory>', 'the inventory, in YAML')
    .option('--current <dir>', "folder of saved configs, in place of the inventory's")
    .addHelpText(
      'after',
      `
Examples:
  mtrgen validate inventory.yaml
  mtrgen validate inventory.yaml --current backups/`,
    )
    .action(async (file: string, options: { current?: string }) => {
      const { loadInventory } = await import('../inventory/load.ts');
      const inventory = loadInventory(file, options);
      printDiagnostics(inventory.diagnostics);
      print(describe(inventory).join('\n'));
    });
}
