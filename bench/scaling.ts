import { generate } from './instance.ts';
import { writeInventory } from './inventories.ts';
import { fixed, gap, percent, table } from './markdown.ts';
import { benchmark, fail, measurePlan, publish, searchFlags } from './run.ts';

const MEAN_UTILIZATION = 0.55;

const command = benchmark(
  'bench:scaling',
  "Time, memory and gain of `plan` on ever larger networks of the paper's random model",
)
  .argument('[routers...]', 'sizes; times are compared with the first', ['50', '500'])
  .option('--network-seed <n>', 'seed of the generated networks', '1')
  .parse();
const sizes = (command.processedArgs[0] as string[]).map(Number);
if (!sizes.every((size) => Number.isInteger(size) && size >= 8)) fail('A size is a whole number of routers, from 8 up');
const seed = Number(command.opts<{ networkSeed: string }>().networkSeed);

const runs = sizes.map((nodes) =>
  measurePlan(
    writeInventory(generate({ topology: 'random', nodes, utilization: MEAN_UTILIZATION, seed })),
    searchFlags(command),
  ),
);

publish(command, 'scaling', [
  table(
    ['Routers', 'Links', 'Seconds', 'Time over the first', 'CPU seconds', 'MiB'],
    runs.map(({ plan, seconds, cpuSeconds, peakMiB }) => [
      plan.routers.length,
      plan.links.length / 2,
      fixed(seconds, 1),
      fixed(seconds / runs[0].seconds, 1),
      fixed(cpuSeconds, 1),
      fixed(peakMiB, 0),
    ]),
  ),
  'Against equal metrics. The last gain is the most that any routing of the low class could have.',
  table(
    [
      'Routers',
      'Overloaded arcs',
      'Peak',
      'High cost gain',
      'Low cost gain',
      'Low cost over bound',
      'Gain at the bound',
    ],
    runs.map(({ plan: { routers, current, planned, cost, bound } }) => [
      routers.length,
      `${current.overloaded} → ${planned.overloaded}`,
      `${fixed(current.maxUtilization, 3)} → ${fixed(planned.maxUtilization, 3)}`,
      percent(1 - cost.high / current.cost.high, 2),
      percent(1 - cost.low / current.cost.low, 2),
      gap(cost.low, bound.low),
      percent(1 - (bound.low ?? 0) / current.cost.low, 2),
    ]),
  ),
]);
