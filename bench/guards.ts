import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadInventory } from '../src/inventory/load.ts';
import { byClass, type Network } from '../src/network/model.ts';
import { Random } from '../src/network/random.ts';
import type { Plan } from '../src/plan/types.ts';
import { evaluate } from '../src/routing/evaluate.ts';
import { type Metrics, modelOf, withLinksDown } from '../src/routing/graph.ts';
import { SHAPES, writeBackbone } from './backbones.ts';
import { inventoriesIn } from './inventories.ts';
import { fixed, table } from './markdown.ts';
import { benchmark, fail, measurePlan, publish, scratchFolder, searchFlags, unguardedFlags, userPath } from './run.ts';

const SAMPLES = 200;
/** Of the generated networks. */
const SIZES = [20, 30, 50, 80];
const PEAK = 0.95;

/** A plan's figures from plan.json's metrics and waves alone, by the plain evaluator and none of the code that chose them. */
function audit(network: Network, { links, rollout }: Plan) {
  const model = modelOf(network);
  const random = new Random(2);
  const metricsWith = (moved: (router: string) => boolean): Metrics =>
    byClass((name) => Int32Array.from(links, (link) => (moved(link.from) ? link.metric : link.current)[name]));
  const peakOf = (states: Metrics[]): number =>
    Math.max(0, ...states.map((metrics) => evaluate(model, metrics).score.maxUtilization));
  const indices = [...network.links.keys()];
  const groups = [...new Set(network.links.flatMap(({ srlg }) => srlg))];
  const failures = [
    ...indices.map((link) => [link]),
    ...groups.map((group) => indices.filter((link) => network.links[link].srlg.includes(group))),
  ];
  const [before, after] = [false, true].map((moved) => {
    const metrics = metricsWith(() => moved);
    return { peak: peakOf([metrics]), failure: peakOf(failures.map((down) => withLinksDown(metrics, down))) };
  });
  const parts = rollout.waves.flatMap((wave, index) =>
    Array.from({ length: SAMPLES }, (_, sample) => {
      const moved = [
        ...rollout.waves.slice(0, index).flat(),
        ...wave.filter(() => sample === 0 || random.next() < 0.5),
      ];
      return metricsWith((router) => moved.includes(router));
    }),
  );
  const onTheWay = peakOf(parts);
  const { ceiling, window } = network.guards;
  const kept = [
    [after.peak, before.peak],
    [after.failure, before.failure],
    [window * onTheWay, window * 1.02 * Math.max(before.peak, after.peak)],
  ].every(([figure, limit]) => figure <= Math.max(ceiling, limit) * (1 + 1e-9));
  return { before, after, onTheWay, kept };
}

interface Unguarded {
  low: number;
  changes: { high: number; low: number };
}

const command = benchmark('bench:guards', 'What the guards keep, and what they cost')
  .argument('[data]', 'a folder of inventories with metrics in use; default: eight generated ones')
  .argument('[networks...]', 'the inventories to plan; default: all')
  .option('--no-time', 'leave out the unguarded runs that the times are set against')
  .parse();
const [data, chosen] = command.processedArgs as [string | undefined, string[]];

function generated(): string {
  const folder = scratchFolder();
  for (const shape of SHAPES) for (const routers of SIZES) writeBackbone(folder, shape, routers, PEAK);
  return folder;
}

const folder = data ? userPath(data) : generated();
const referenceFile = join(folder, 'unguarded.json');
const reference: Record<string, { unguarded: Unguarded }> = existsSync(referenceFile)
  ? JSON.parse(readFileSync(referenceFile, 'utf8'))
  : {};

const results = [...inventoriesIn(folder)]
  .filter(([name]) => chosen.length === 0 || chosen.includes(name))
  .map(([name, file]) => {
    const { plan, cpuSeconds } = measurePlan(file, searchFlags(command));
    const { guards } = plan;
    if (!guards) fail(`${file} plans without guards`);
    const bare = command.opts().time && measurePlan(file, unguardedFlags(command));
    const { low, changes } = reference[name]?.unguarded ?? { ...guards.unguarded, low: guards.unguarded.cost.low };
    return {
      ...audit(loadInventory(file).network, plan),
      name,
      plan,
      share: (plan.current.cost.low - plan.cost.low) / (plan.current.cost.low - low),
      changes: [changes, plan.changes].map(({ high, low }) => high + low),
      time: bare ? fixed(cpuSeconds / bare.cpuSeconds, 2) : '–',
    };
  });

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const percent = (share: number): string => `${fixed(100 * share, 0)}%`;
const rows = results.map(({ name, plan, before, after, onTheWay, share, changes, time }) => [
  name,
  ...(['peak', 'failure'] as const).map((figure) => `${percent(before[figure])} → ${percent(after[figure])}`),
  percent(onTheWay),
  plan.rollout.waves.length,
  percent(share),
  `${changes[1]} of ${changes[0]}`,
  plan.guards?.furtherRound ? 'yes' : 'no',
  time,
]);
const [all, made] = [0, 1].map((side) => sum(results.map(({ changes }) => changes[side])));
const mean = sum(results.map(({ share }) => share)) / results.length;
publish(command, data ? 'guards' : 'guards-generated', [
  table(
    ['Network', 'Peak', 'Worst failure', 'On the way', 'Waves', 'Gain kept', 'Changes', 'Further round', 'CPU time'],
    [...rows, ['Mean or total', '', '', '', '', percent(mean), `${made} of ${all}`, '', '']],
  ),
]);
const broken = results.filter(({ kept }) => !kept).map(({ name }) => name);
if (broken.length > 0) fail(`A guard is broken on ${broken.join(', ')}`);
