import type { Cost } from '../../src/routing/cost.ts';
import { fixed, percent, table } from '../markdown.ts';
import { geometricMean } from '../ratios.ts';
import { type Published, SLACKS, TABLE_1 } from './published.ts';
import { type Method, medians, type Trial, type Trials } from './trials.ts';

export interface Panel extends Published {
  /** Our curve for each of `SLACKS`. */
  curves: Cost[][][];
}

export async function measurePanels(trials: Trials): Promise<Panel[]> {
  const panels: Panel[] = [];
  for (const published of TABLE_1) {
    const curves = [];
    for (const singleSlack of SLACKS) {
      curves.push(
        await trials.curve({ topology: published.topology, objective: { singleSlack } }, published.utilizations),
      );
    }
    panels.push({ ...published, curves });
  }
  return panels;
}

export function figures(label: string, values: number[]): string[] {
  return [label, ...values.map((value) => fixed(value))];
}

function panelTable({ title, utilizations, ratios, curves }: Panel, withRange: boolean): string {
  const extreme = (pick: (...values: number[]) => number): number[] =>
    curves[0].map((networks) => pick(...networks.map(({ low }) => low)));
  const [strict, ...relaxed] = SLACKS.map((slack, i) => {
    const name = slack === 0 ? 'R_L' : `ε = ${percent(slack, 0)}`;
    return [figures(`${name}, paper`, ratios[i]), figures(`**${name}, mtrgen**`, medians(curves[i]))];
  });
  const range = withRange ? [figures('… least', extreme(Math.min)), figures('… most', extreme(Math.max))] : [];
  return table(figures(`${title}, at mean utilisation`, utilizations), [...strict, ...range, ...relaxed.flat()]);
}

/** `withRange` adds the least and most R_L over the networks, which the plot shows as a band. */
export function table1(panels: Panel[], withRange = false): string {
  return panels.map((panel) => panelTable(panel, withRange)).join('\n');
}

const METHODS: Method[] = [
  { algorithm: 'paper', effort: 'normal' },
  { algorithm: 'default', effort: 'quick' },
  { algorithm: 'default', effort: 'normal' },
];

export const STRENGTH_TITLE = `Searches of different strength, with one topology and with two.
Geometric means over the loads of Table 1, on the first network of each kind. Costs are relative to --algorithm paper's.`;

export async function strengthTable(trials: Trials): Promise<string> {
  const rows: string[][] = [];
  for (const { topology, title, utilizations } of TABLE_1) {
    const results: Trial[][] = [];
    for (const method of METHODS) {
      const row: Trial[] = [];
      for (const utilization of utilizations) row.push(await trials.one({ topology, utilization }, method));
      results.push(row);
      const mean = (pick: (trial: Trial, first: Trial) => number): number =>
        geometricMean(row.map((trial, i) => pick(trial, results[0][i])));
      const costs = (['single', 'dual'] as const).flatMap((routing) => [
        fixed(
          mean((trial, first) => trial[routing].high / first[routing].high),
          3,
        ),
        fixed(mean((trial, first) => trial[routing].low / first[routing].low)),
      ]);
      const gain = fixed(mean(({ single, dual }) => single.low / dual.low));
      rows.push([`${title}: \`${method.algorithm}\`, \`${method.effort}\``, ...costs, gain]);
    }
  }
  return table(['Algorithm and effort', 'One: high', 'One: low', 'Two: high', 'Two: low', 'R_L'], rows);
}
