import type { Command } from 'commander';
import type { Inventory } from '../inventory/draft.ts';
import { listOf, plural } from '../network/wording.ts';
import { lsdbOption, noLsdbOption } from './options.ts';
import { print, printable, printDiagnostics } from './terminal.ts';
import { trafficLines } from './traffic.ts';

function describe(inventory: Inventory): string[] {
  const { file, network, configs, diagnostics } = inventory;
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning').length;
  const contents = [plural(network.routers.length, 'router'), plural(network.links.length, 'link')];
  if (network.lans.length > 0) contents.push(plural(network.lans.length, 'LAN'));
  if (network.exits.length > 0) contents.push(plural(network.exits.length, 'exit'));
  if (configs.size > 0) contents.push(plural(configs.size, 'saved config'));
  return [
    `${printable(file)} is valid${warnings > 0 ? `, with ${plural(warnings, 'warning')}` : ''}: ${listOf(contents)}.`,
    ...(inventory.lsdb?.length
      ? [printable(`Costs and adjacencies were checked against ${listOf(inventory.lsdb)}.`)]
      : []),
    ...trafficLines(inventory),
  ];
}

export function addValidate(program: Command): void {
  program
    .command('validate')
    .description('report every fault in an inventory, its traffic files and its saved configs')
    .argument('<inventory>', 'the inventory, in YAML')
    .option('--current <dir>', "folder of saved configs, in place of the inventory's")
    .addOption(lsdbOption())
    .addOption(noLsdbOption())
    .addHelpText(
      'after',
      `
Examples:
  mtrgen validate inventory.yaml
  mtrgen validate inventory.yaml --current backups/`,
    )
    .action(async (file: string, options: { current?: string; lsdb?: string[] | false }) => {
      const { loadInventory } = await import('../inventory/load.ts');
      const inventory = loadInventory(file, options);
      printDiagnostics(inventory.diagnostics);
      print(describe(inventory).join('\n'));
    });
}
