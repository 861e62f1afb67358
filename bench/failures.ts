import type { Plan } from '../src/plan/types.ts';
import { largest } from '../src/routing/evaluate.ts';
import { inventoryIn, variantOf } from './inventories.ts';
import { figure, fixed, table } from './markdown.ts';
import { benchmark, measurePlan, publish, unguardedFlags, userPath } from './run.ts';

function worstLinkFailure({ failures }: Plan): number {
  return largest(failures.cases.filter(({ kind }) => kind === 'link').map(({ planned }) => planned.maxUtilization));
}

const command = benchmark('bench:failures', 'What planning for link failures gains and costs')
  .argument('<data>', 'a folder of inventories')
  .option('--network <name>', 'the inventory to plan', 'random30')
  .option('--traffic <factor>', 'multiplies its traffic', '0.8')
  .parse();
const { network, traffic } = command.opts<{ network: string; traffic: string }>();
const file = inventoryIn(userPath(command.args[0]), network);

const runs = ['none', 'links'].map((failures) =>
  measurePlan(variantOf(file, { growth: Number(traffic), objective: { failures } }), unguardedFlags(command)),
);
const [plain] = runs;
publish(command, 'failures', [
  table(
    [
      `${network} × ${traffic}`,
      'High cost',
      'Low cost',
      'Intact peak',
      'Worst peak, one link down',
      'Over plain',
      'Seconds',
      'Over plain',
    ],
    runs.map(({ plan, seconds }) => [
      `\`failures: ${plan.objective.failures}\``,
      figure(plan.cost.high),
      figure(plan.cost.low),
      fixed(plan.maxUtilization, 3),
      fixed(worstLinkFailure(plan), 3),
      fixed(worstLinkFailure(plan) / worstLinkFailure(plain.plan), 3),
      fixed(seconds, 1),
      fixed(seconds / plain.seconds, 1),
    ]),
  ),
]);
