import { inventoryIn } from './inventories.ts';
import { figure, fixed, table } from './markdown.ts';
import { benchmark, measurePlan, publish, unguardedFlags, userPath } from './run.ts';

const command = benchmark('bench:changes', 'What a few changed metrics buy')
  .argument('<data>', 'a folder of inventories')
  .option('--network <name>', 'the inventory to plan', 'geant2009')
  .option('--max-changes <n>', 'changed metrics allowed in each class', '6')
  .parse();
const { network, maxChanges } = command.opts<{ network: string; maxChanges: string }>();
const file = inventoryIn(userPath(command.args[0]), network);

const limited = measurePlan(file, [...unguardedFlags(command), '--max-changes', maxChanges]);
const free = measurePlan(file, unguardedFlags(command));
const { cost, maxUtilization } = free.plan.current;
publish(command, 'changes', [
  table(
    [network, 'High changes', 'Low changes', 'High cost', 'Low cost', 'Peak', 'Seconds'],
    [
      ['Current metrics', 0, 0, figure(cost.high), figure(cost.low), fixed(maxUtilization, 3), '–'],
      ...[limited, free].map(({ plan, seconds }) => [
        plan === free.plan ? 'No limit' : `\`--max-changes ${maxChanges}\``,
        plan.changes.high,
        plan.changes.low,
        figure(plan.cost.high),
        figure(plan.cost.low),
        fixed(plan.maxUtilization, 3),
        fixed(seconds, 1),
      ]),
    ],
  ),
]);
