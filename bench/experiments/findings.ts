import type { Cost } from '../../src/routing/cost.ts';
import type { Recipe } from '../instance.ts';
import { fixed, table } from '../markdown.ts';
import { geometricMean } from '../ratios.ts';
import { TABLE_1 } from './published.ts';
import { figures, type Panel } from './table-1.ts';
import { medians, type Trials } from './trials.ts';

export interface Claim {
  says: string;
  /** What was measured, and the test that it was put to. */
  evidence: string;
  holds: boolean;
}

export interface Finding {
  title: string;
  tables: string;
  claims: Claim[];
}

// The paper's words, as thresholds.
const NEAR_ONE = 1.1;
const WIDE = 2;

const SLA = { kind: 'sla' } as const;
const RANDOM_LOADS = [0.5, 0.65, 0.8];
const POWER_LAW_LOADS = [0.48, 0.63, 0.78];

/** Each median R_H is near 1, and R_L is clearly higher somewhere between the lightest and the heaviest load. */
function shapeClaims(objective: string, curves: Cost[][][]): Claim[] {
  const highs = curves.flatMap((curve) => medians(curve, 'high'));
  const [least, most] = [Math.min(...highs), Math.max(...highs)];
  const humped = curves.map((curve) => {
    const lows = medians(curve);
    return Math.max(...lows) > NEAR_ONE * Math.max(lows[0], lows[lows.length - 1]);
  });
  const flat = TABLE_1.filter((_, i) => !humped[i]).map(({ title }) => title.toLowerCase());
  return [
    {
      says: `R_H stays near 1 (${objective})`,
      evidence: `From ${fixed(least)} to ${fixed(most)}`,
      holds: least >= 1 / NEAR_ONE && most <= NEAR_ONE,
    },
    {
      says: `R_L rises with load, then falls (${objective})`,
      evidence: flat.length === 0 ? 'On all three topologies' : `Not on: ${flat.join(', ')}`,
      holds: flat.length === 0,
    },
  ];
}

async function loadAndSla(trials: Trials, panels: Panel[]): Promise<Finding> {
  const curves: Cost[][][] = [];
  for (const { topology, utilizations } of panels)
    curves.push(await trials.curve({ topology, objective: SLA }, utilizations));
  const tables = panels.map(({ title, utilizations }, i) =>
    table(figures(`${title}, at mean utilisation`, utilizations), [figures('R_L, SLA objective', medians(curves[i]))]),
  );
  const strict = panels.map(({ curves: [load] }) => load);
  const claims = [...shapeClaims('load', strict), ...shapeClaims('SLA', curves)];
  return { title: 'load, under the SLA objective', tables: tables.join('\n'), claims };
}

/** Median R_L of each variant at each load, and the geometric mean of each row. */
async function contrast(
  trials: Trials,
  loads: number[],
  variants: Record<string, Omit<Recipe, 'utilization'>>,
): Promise<{ tables: string; means: number[] }> {
  const rows: number[][] = [];
  for (const recipe of Object.values(variants)) rows.push(medians(await trials.curve(recipe, loads)));
  const means = rows.map(geometricMean);
  const body = Object.keys(variants).map((label, i) => figures(label, [...rows[i], means[i]]));
  return { tables: table([...figures('R_L at mean utilisation', loads), 'Geometric mean'], body), means };
}

function exceeds(says: string, larger: number, smaller: number): Claim {
  return { says, evidence: `${fixed(larger)} against ${fixed(smaller)}`, holds: larger > smaller };
}

async function highShare(trials: Trials): Promise<Finding> {
  const { tables, means } = await contrast(trials, RANDOM_LOADS, {
    'f = 20%': { topology: 'random', highShare: 0.2 },
    'f = 40%': { topology: 'random', highShare: 0.4 },
  });
  const claims = [exceeds('R_L is larger at f = 40% than at 20%', means[1], means[0])];
  return { title: 'the share of high-priority traffic (random topology, load objective)', tables, claims };
}

async function density(trials: Trials): Promise<Finding> {
  const { tables, means } = await contrast(trials, RANDOM_LOADS, {
    'Load objective, k = 10%': { topology: 'random' },
    'Load objective, k = 30%': { topology: 'random', density: 0.3 },
    'SLA objective, k = 10%': { topology: 'random', objective: SLA },
    'SLA objective, k = 30%': { topology: 'random', objective: SLA, density: 0.3 },
  });
  const claims = [
    exceeds('R_L is larger at k = 10% than at 30% (load)', means[0], means[1]),
    exceeds('R_L is larger at k = 30% than at 10% (SLA)', means[3], means[2]),
  ];
  return { title: 'the share of pairs with high-priority traffic (random topology)', tables, claims };
}

async function sinks(trials: Trials): Promise<Finding> {
  const { tables, means } = await contrast(trials, POWER_LAW_LOADS, {
    'Clients near the sinks': { topology: 'power-law', highShare: 0.2, clients: 'local' },
    'Clients anywhere': { topology: 'power-law', highShare: 0.2, clients: 'uniform' },
  });
  const claims = [
    { says: 'Clients near the sinks give R_L near 1', evidence: fixed(means[0]), holds: means[0] <= NEAR_ONE },
    { says: 'Clients anywhere give a large gain', evidence: fixed(means[1]), holds: means[1] >= WIDE },
  ];
  return { title: 'sinks (power-law topology, load objective, f = 20%)', tables, claims };
}

async function relaxation(trials: Trials, panels: Panel[]): Promise<Finding> {
  const bounds = [25, 30, 35];
  const curve: Cost[][] = [];
  for (const delayBound of bounds) {
    curve.push(
      await trials.ratios({ topology: 'random', utilization: 0.5, density: 0.3, objective: { ...SLA, delayBound } }),
    );
  }
  const loose = medians(curve).slice(1);
  const peaks = panels.map(({ curves }) => Math.max(...medians(curves[curves.length - 1])));
  const list = (values: number[]): string => values.map((value) => fixed(value)).join(', ');
  const claims = [
    {
      says: 'ε = 30% leaves a wide gap (load)',
      evidence: `Highest R_L of each topology: ${list(peaks)}`,
      holds: peaks.every((peak) => peak >= WIDE),
    },
    {
      says: 'From θ = 30 ms, one topology matches two (SLA)',
      evidence: `R_L at 30 and 35 ms: ${list(loose)}`,
      holds: loose.every((ratio) => ratio <= NEAR_ONE),
    },
  ];
  const rows = [figures('R_H', medians(curve, 'high')), figures('R_L', medians(curve))];
  const title = 'a looser delay bound (random topology, SLA objective, f = k = 30%, mean utilisation 0.5)';
  return { title, tables: table(['θ', ...bounds.map((bound) => `${bound} ms`)], rows), claims };
}

/** The paper's five findings, in its order. */
export async function testFindings(trials: Trials, panels: Panel[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const test of [loadAndSla, highShare, density, sinks, relaxation]) findings.push(await test(trials, panels));
  return findings;
}

export function verdictTable(findings: Finding[]): string {
  const rows = findings.flatMap(({ claims }, i) =>
    claims.map(({ says, evidence, holds }) => [`${i + 1}. ${says}`, holds ? 'Agrees' : '**Disagrees**', evidence]),
  );
  return table(['The paper finds', 'mtrgen', 'Measured'], rows, 3);
}
