import type { Command } from 'commander';
import type { Inventory } from '../inventory/draft.ts';
import { CLASSES } from '../network/model.ts';
import { formatRate, plural } from '../network/wording.ts';
import { describeReadings } from '../traffic/reading.ts';
import { print, printable, printDiagnostics, say } from './terminal.ts';

/** The totals, which show at once whether the units were understood, and how each file was read. */
export function trafficLines({ network, readings = [] }: Inventory): string[] {
  const { periods, series, growth, modelled } = network;
  const remarks = [modelled && 'modelled', growth !== 1 && `grown by a factor of ${growth}`].filter(Boolean);
  const lines = periods.map((period) => {
    const totals = CLASSES.map((trafficClass) => {
      const rates = period[trafficClass].filter((rate) => rate > 0);
      if (rates.length === 0) return `no ${trafficClass}`;
      const total = rates.reduce((sum, rate) => sum + rate, 0);
      return `${trafficClass} ${formatRate(total)} in ${plural(rates.length, 'demand')}`;
    });
    const label = (series ?? periods).length > 1 ? `Traffic, ${period.name}` : 'Traffic';
    return `${label}: ${totals.join(', ')}${remarks.length > 0 ? ` (${remarks.join(', ')})` : ''}.`;
  });
  if (series)
    lines.push(
      `A plan starts from ${periods.length} of the ${plural(series.length, 'period')}, as listed, and is checked against all.`,
    );
  return [...lines, ...describeReadings(readings)].map(printable);
}

export function addTraffic(program: Command): void {
  program
    .command('traffic')
    .description('print the traffic matrix as CSV, and say how each traffic file was read')
    .argument('<inventory>', 'the inventory, in YAML')
    .option('--current <dir>', "folder of saved configs, in place of the inventory's")
    .addHelpText(
      'after',
      `
Examples:
  mtrgen traffic inventory.yaml
  mtrgen traffic inventory.yaml > matrix.csv`,
    )
    .action(async (file: string, options: { current?: string }) => {
      const { loadInventory } = await import('../inventory/load.ts');
      const { matrixCsv } = await import('../traffic/matrix/write.ts');
      const inventory = loadInventory(file, options);
      printDiagnostics(inventory.diagnostics);
      say(trafficLines(inventory).join('\n'));
      for (const text of matrixCsv(inventory.network)) print(text);
    });
}
