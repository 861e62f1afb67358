import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLASSES } from '../src/network/model.ts';
import type { Algorithm } from '../src/optimize/problem.ts';
import type { Cost } from '../src/routing/cost.ts';
import { inventoriesIn } from './inventories.ts';
import { figure, fixed, gap, table } from './markdown.ts';
import { costRatios, geometricMean } from './ratios.ts';
import { benchmark, fail, type Measured, measurePlan, publish, ROOT, unguardedFlags, userPath } from './run.ts';

/**
 * An entry of reference.json: another implementation's run of Algorithm 1, on a share of its 11 million evaluations.
 * For example: { "ring": { "paper": { "high": 1200, "low": 5400, "budgetShare": 1, "cppSeconds": 80 } } }
 */
interface Reference {
  paper: Cost & { budgetShare: number; cppSeconds: number };
}

interface Result extends Record<Algorithm, Measured> {
  name: string;
}

function runsTable(results: Result[]): string {
  const row = (name: string, { plan, seconds, cpuSeconds, peakMiB }: Measured): string[] => [
    name,
    plan.search?.algorithm ?? '',
    ...CLASSES.flatMap((side) => [figure(plan.cost[side]), gap(plan.cost[side], plan.bound[side])]),
    fixed(plan.maxUtilization, 3),
    fixed(seconds, 1),
    fixed(cpuSeconds, 1),
    fixed(peakMiB, 0),
  ];
  return table(
    [
      'Network',
      'Algorithm',
      'High cost',
      'Over bound',
      'Low cost',
      'Over bound',
      'Peak',
      'Seconds',
      'CPU seconds',
      'MiB',
    ],
    results.flatMap((result) => [row(result.name, result.default), row(result.name, result.paper)]),
    2,
  );
}

interface Contest {
  name: string;
  ours: Measured;
  theirs: Cost;
  seconds: number;
  inMean: boolean;
}

function ratioTable(contests: Contest[], meanLabel: string): string {
  const rows = contests.map(({ ours, theirs, seconds }) => {
    const { high, low } = costRatios(ours.plan.cost, theirs, ours.plan.objective.kind);
    return [high, low, ours.seconds / seconds];
  });
  const counted = rows.filter((_, i) => contests[i].inMean);
  const mean = [0, 1, 2].map((column) => geometricMean(counted.map((row) => row[column])));
  const format = (name: string, values: number[]): string[] => [name, ...values.map((value) => fixed(value, 4))];
  return table(
    ['Network', 'High cost', 'Low cost', 'Time'],
    [...rows.map((row, i) => format(contests[i].name, row)), ...(counted.length > 0 ? [format(meanLabel, mean)] : [])],
  );
}

function againstReference(results: Result[], references: Record<string, Reference>): Contest[] {
  return results
    .filter(({ name }) => Object.hasOwn(references, name))
    .map(({ name, default: ours }) => {
      const { paper } = references[name];
      const inMean = paper.budgetShare === 1;
      const label = inMean ? name : `${name} (reference had ${100 * paper.budgetShare}% of the budget)`;
      return { name: label, ours, theirs: paper, seconds: paper.cppSeconds, inMean };
    });
}

const command = benchmark('bench', 'Quality, time and memory of `plan`: the default search against `--algorithm paper`')
  .argument('[folder]', 'holds <name>.yaml or <name>/inventory.yaml, and perhaps reference.json (default: inventories)')
  .option('--only <names...>', 'leave out the other inventories')
  .parse();
const folder = command.args[0] ? userPath(command.args[0]) : join(ROOT, 'inventories');
const inventories = inventoriesIn(folder);
const results = (command.opts<{ only?: string[] }>().only ?? [...inventories.keys()]).map((name): Result => {
  const file = inventories.get(name) ?? fail(`${folder} holds no inventory named ${name}`);
  const run = (algorithm: Algorithm): Measured =>
    measurePlan(file, [...unguardedFlags(command), '--algorithm', algorithm]);
  return { name, default: run('default'), paper: run('paper') };
});

// These ratios follow from the first table, so the page does without them.
const overPaper = [
  'The default search over `--algorithm paper` at the same effort. Below 1 is better.',
  ratioTable(
    results.map(({ name, default: ours, paper }) => ({
      name,
      ours,
      theirs: paper.plan.cost,
      seconds: paper.seconds,
      inMean: true,
    })),
    'Geometric mean',
  ),
];
const blocks = [runsTable(results)];
const referenceFile = join(folder, 'reference.json');
if (existsSync(referenceFile)) {
  blocks.push('The default search over the run of Algorithm 1 in reference.json. Below 1 is better.');
  const contests = againstReference(results, JSON.parse(readFileSync(referenceFile, 'utf8')));
  blocks.push(ratioTable(contests, 'Geometric mean, where the reference had the full budget'));
}
publish(command, 'compare', blocks);
console.log(overPaper.join('\n\n'));
