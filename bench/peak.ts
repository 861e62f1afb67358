import { join } from 'node:path';
import { inventoriesIn } from './inventories.ts';
import { fixed, gap, table } from './markdown.ts';
import { benchmark, measurePlan, publish, unguardedFlags, userPath } from './run.ts';

const command = benchmark('bench:peak', 'Peak utilisation within a time limit, against the least that any routing has')
  .argument('<data>', 'its peak/ folder holds inventories with the utilization objective')
  .option('--time-limit <seconds>', 'for each search', '10')
  .parse();
const flags = [...unguardedFlags(command), '--time-limit', command.opts<{ timeLimit: string }>().timeLimit];

const rows = [...inventoriesIn(join(userPath(command.args[0]), 'peak'))].map(([name, file]) => {
  const { plan, seconds } = measurePlan(file, flags);
  const peaks = [plan.current.maxUtilization, plan.maxUtilization, plan.bound.low ?? 0].map((peak) => fixed(peak, 3));
  return [name, plan.routers.length, ...peaks, gap(plan.maxUtilization, plan.bound.low), fixed(seconds, 1)];
});
publish(command, 'peak', [
  table(['Network', 'Routers', 'Current peak', 'Planned peak', 'Bound', 'Over bound', 'Seconds'], rows),
]);
