import { loadInventory } from '../src/inventory/load.ts';
import { byClass } from '../src/network/model.ts';
import { Random } from '../src/network/random.ts';
import type { Plan } from '../src/plan/types.ts';
import { evaluate } from '../src/routing/evaluate.ts';
import { type Model, modelOf } from '../src/routing/graph.ts';
import { inventoryIn } from './inventories.ts';
import { figure, fixed, table } from './markdown.ts';
import { benchmark, measurePlan, publish, searchFlags, userPath } from './run.ts';

const SAMPLES = 200;

/** Checks a plan's waves from plan.json alone, with random parts of each, and without the code that chose them. */
function sampledPeak(model: Model, { links, rollout }: Plan): number {
  const random = new Random(2);
  const peaks = rollout.waves.flatMap((wave, index) =>
    Array.from({ length: SAMPLES }, (_, sample) => {
      const moved = [
        ...rollout.waves.slice(0, index).flat(),
        ...wave.filter(() => sample === 0 || random.next() < 0.5),
      ];
      const metrics = byClass((name) =>
        Int32Array.from(links, (link) => (moved.includes(link.from) ? link.metric : link.current)[name]),
      );
      return evaluate(model, metrics).score.maxUtilization;
    }),
  );
  return Math.max(0, ...peaks);
}

const command = benchmark('bench:rollout', 'The highest utilisation on the way to the planned metrics')
  .argument('<data>', 'a folder of inventories')
  .argument('[networks...]', 'the inventories to plan', ['abilene', 'geant2009', 'random30'])
  .parse();
const [data, networks] = command.processedArgs as [string, string[]];

const rows = networks.flatMap((network) => {
  const file = inventoryIn(userPath(data), network);
  const model = modelOf(loadInventory(file).network);
  const row = (flags: string[]): string[] => {
    const { plan } = measurePlan(file, [...searchFlags(command), ...flags]);
    const stated = Math.max(0, ...(plan.rollout.stages.at(-1)?.waves.map(({ peakWithin }) => peakWithin) ?? []));
    const peaks = [plan.current.maxUtilization, plan.maxUtilization, stated, sampledPeak(model, plan)];
    const warns = plan.warnings.some(({ code }) => code === 'rollout-congestion');
    const label = [network, ...(flags.length > 0 ? [`\`${flags.join(' ')}\``] : [])].join(' ');
    return [
      label,
      figure(plan.cost.low),
      String(plan.rollout.waves.length),
      ...peaks.map((peak) => fixed(peak, 3)),
      warns ? 'yes' : 'no',
    ];
  };
  const plain = row([]);
  return plain.at(-1) === 'yes' ? [plain, row(['--max-changes', '20'])] : [plain];
});
publish(command, 'rollout', [
  table(['Network', 'Low cost', 'Waves', 'Start', 'End', 'On the way, stated', 'On the way, sampled', 'Warns'], rows),
]);
