import { loadInventory } from '../src/inventory/load.ts';
import { byClass } from '../src/network/model.ts';
import { Random } from '../src/network/random.ts';
import { peakRange } from '../src/plan/uncertainty.ts';
import { evaluate } from '../src/routing/evaluate.ts';
import { type Case, dayCases, liveCases, mixedCase } from './estimate-cases.ts';
import { writeCase } from './estimate-inputs.ts';
import { generate } from './instance.ts';
import { fixed, percent, table } from './markdown.ts';
import { benchmark, measurePlan, publish, searchFlags, userPath } from './run.ts';
import { sum } from './traffic.ts';

const command = benchmark('bench:estimate', 'Plans made on noisy counters alone, scored on the true matrix')
  .argument('[data]', 'a folder with abilene/day/ and live/')
  .option('--mixed <n>', 'generated networks of mixed capacities', '12')
  .option('--network-seed <n>', 'of the first of them, and of the noise', '201')
  .option('--routers <n>', 'of the network on which estimating is timed against planning; 0 for none', '500')
  .parse();
const options = command.opts<{ mixed: string; networkSeed: string; routers: string }>();
const [seed, routers] = [Number(options.networkSeed), Number(options.routers)];

/** Every other case has counters for each class. */
function score(known: Case, index: number) {
  const files = writeCase(known, index % 2 === 1, new Random(seed, index));
  const ideal = measurePlan(files.truth, searchFlags(command)).plan;
  const { links, peakRange: range } = measurePlan(files.counters, searchFlags(command)).plan;
  const metrics = byClass((name) => Int32Array.from(links, ({ metric }) => metric[name]));
  const peak = evaluate(known.model, metrics).score.maxUtilization;
  const [least, most] = range ?? [0, 0];
  console.error(
    `${known.name}: ${[ideal.current.maxUtilization, ideal.maxUtilization, peak, least, most].map((share) => fixed(share)).join(' ')}`,
  );
  return {
    overToday: peak / ideal.current.maxUtilization,
    overIdeal: peak / ideal.maxUtilization,
    inRange: least <= peak && peak <= most,
    width: most - least,
  };
}

function row(label: string, scores: ReturnType<typeof score>[]): (string | number)[] {
  const mean = (pick: (one: (typeof scores)[number]) => number) => sum(scores.map(pick)) / scores.length;
  return [
    label,
    scores.length,
    fixed(mean(({ overToday }) => overToday)),
    fixed(Math.max(...scores.map(({ overToday }) => overToday))),
    fixed(mean(({ overIdeal }) => overIdeal)),
    scores.filter(({ inRange }) => inRange).length,
    percent(
      mean(({ width }) => width),
      0,
    ),
  ];
}

/** CPU time to read the counters and make the estimate, its alternatives and the range, over that to plan on the true matrix. */
function timing(): string {
  const problem = generate({ topology: 'random', nodes: routers, utilization: 0.55, seed });
  const files = writeCase({ name: 'random', model: problem, current: problem.current }, true, new Random(seed));
  const began = process.cpuUsage();
  peakRange(loadInventory(files.counters).network, problem.current);
  const { user, system } = process.cpuUsage(began);
  const ratio = (user + system) / 1e6 / measurePlan(files.truth, searchFlags(command)).cpuSeconds;
  return `Estimating ${routers} routers, with the alternatives and the range, takes ${fixed(ratio)} of the CPU time of planning them.`;
}

const data = command.args[0] && userPath(command.args[0]);
const sets: [string, Case[]][] = [
  ['Abilene, measured', data ? dayCases(data) : []],
  ['Real maps, synthetic traffic', data ? liveCases(data) : []],
  ['Mixed capacities, heavy pairs', Array.from({ length: Number(options.mixed) }, (_, i) => mixedCase(seed + i))],
];
const scored = sets.filter(([, cases]) => cases.length > 0).map(([label, cases]) => [label, cases.map(score)] as const);
const all = scored.flatMap(([, scores]) => scores);
const rows = [...scored.map(([label, scores]) => row(label, scores)), row('All', all)];
const header = ['Networks', 'Cases', "Over today's, mean", 'Worst', 'Over ideal, mean', 'In range', 'Width of range'];
publish(command, 'estimate', [...(scored.length > 0 ? [table(header, rows)] : []), ...(routers > 0 ? [timing()] : [])]);
