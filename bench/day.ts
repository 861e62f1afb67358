import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadInventory } from '../src/inventory/load.ts';
import { byClass } from '../src/network/model.ts';
import { evaluate } from '../src/routing/evaluate.ts';
import { modelOf } from '../src/routing/graph.ts';
import { inventoryIn, variantOf } from './inventories.ts';
import { fixed, table } from './markdown.ts';
import { benchmark, fail, measurePlan, publish, unguardedFlags, userPath } from './run.ts';

const command = benchmark('bench:day', 'One plan for all periods of a day, against the plan for each period alone')
  .argument('<data>', 'a folder of inventories')
  .option('--network <name>', 'has day/<period>-high.csv and day/<period>-low.csv beside its inventory', 'abilene')
  .parse();
const file = inventoryIn(userPath(command.args[0]), command.opts<{ network: string }>().network);
const folder = join(dirname(file), 'day');
const periods = (existsSync(folder) ? readdirSync(folder).sort() : [])
  .flatMap((entry) => /^(.+)-low\.csv$/.exec(entry)?.[1] ?? [])
  .map((name) => ({ name, ...byClass((trafficClass) => `day/${name}-${trafficClass}.csv`) }));
if (periods.length === 0) fail(`${folder} holds no <period>-low.csv`);

const wholeDay = variantOf(file, { traffic: periods });
const day = modelOf(loadInventory(wholeDay).network);

function row(label: string, inventory: string): string[] {
  const { links } = measurePlan(inventory, unguardedFlags(command)).plan;
  const metrics = byClass((trafficClass) => Int32Array.from(links, ({ metric }) => metric[trafficClass]));
  const evaluation = evaluate(day, metrics);
  return [label, ...[...evaluation.periods, evaluation].map(({ score }) => fixed(score.maxUtilization, 4))];
}

publish(command, 'day', [
  'Peak utilisation in each period.',
  table(
    ['Planned for', ...periods.map(({ name }) => name), 'Worst'],
    [
      ...periods.map((period) => row(period.name, variantOf(file, { traffic: [period] }))),
      row('All periods', wholeDay),
    ],
  ),
]);
