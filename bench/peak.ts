import { join } from 'node:path';
import { inventoriesIn } from './inventories.ts';
import { fixed, gap, table } from './markdown.ts';
import { benchmark, measurePlan, publish, unguardedFlags, userPath } from './run.ts';

const command = benchmark('bench:peak', 'Peak utilisation within a time limit, against the least that any routing has')
  .argument('<data>', 'its peak/ folder holds inventories with the utilization objective')
  .option('--time-limit <seconds>', 'for each search', '10')
  .parse();
const planFor = (file: string, seconds: string) =>
  measurePlan(file, [...unguardedFlags(command), '--time-limit', seconds]);

const rows = [...inventoriesIn(join(userPath(command.args[0]), 'peak'))].map(([name, file]) => {
  const hurried = planFor(file, '1').plan;
  const { plan } = planFor(file, command.opts<{ timeLimit: string }>().timeLimit);
  const peaks = [plan.current, hurried, plan].map(({ maxUtilization }) => fixed(maxUtilization, 3));
  return [name, plan.routers.length, ...peaks, gap(plan.maxUtilization, plan.bound.low)];
});
publish(command, 'peak', [table(['Network', 'Routers', 'Current', 'In 1 s', 'Planned', 'Over bound'], rows)]);
