import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { byClass } from '../../src/network/model.ts';
import { paperSearch } from '../../src/optimize/paper/search.ts';
import type { Algorithm, Effort, Problem, SearchOptions } from '../../src/optimize/problem.ts';
import { findOptima } from '../../src/optimize/search/optimum.ts';
import { Session } from '../../src/optimize/workers/session.ts';
import type { Cost } from '../../src/routing/cost.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import type { Metrics } from '../../src/routing/graph.ts';
import { generate, PAPER_OBJECTIVE, type Recipe } from '../instance.ts';
import { costRatios, median } from '../ratios.ts';

export interface Method {
  algorithm: Algorithm;
  effort: Effort;
}

/** The best costs found with two topologies and with one. */
export interface Trial {
  dual: Cost;
  single: Cost;
}

/** The searches alone: `optimize` would go on to take back changes, which the paper does not. */
async function searchBoth(problem: Problem, options: SearchOptions): Promise<{ metrics: Metrics; single: Int32Array }> {
  if (options.algorithm === 'paper') return paperSearch(problem, options);
  const session = new Session(problem, options);
  const [dual, single] = await findOptima(session).finally(() => session.close());
  return { metrics: dual.metrics, single: single.metrics.low };
}

async function runTrial(recipe: Recipe, method: Method): Promise<Trial> {
  const problem = generate(recipe);
  const { metrics, single } = await searchBoth(problem, { ...method, seed: 1, threads: 1 });
  const costOf = (weights: Metrics): Cost => evaluate(problem, weights).score.cost;
  return { dual: costOf(metrics), single: costOf(byClass(() => single)) };
}

/** Runs each trial once, and keeps the costs in a file so that a run can be resumed. */
export class Trials {
  readonly networks: number;
  readonly method: Method;
  private readonly file: string;
  private readonly done: Record<string, Trial>;

  constructor(options: { networks: number; effort: Effort; file: string; resume: boolean }) {
    this.networks = options.networks;
    this.method = { algorithm: 'default', effort: options.effort };
    this.file = options.file;
    this.done = options.resume && existsSync(this.file) ? JSON.parse(readFileSync(this.file, 'utf8')) : {};
    mkdirSync(dirname(this.file), { recursive: true });
  }

  async one(recipe: Recipe, method = this.method): Promise<Trial> {
    const { topology, utilization, highShare = 0.3, density = 0.1, clients = 'any', seed = 1 } = recipe;
    const { kind, delayBound, singleSlack } = { ...PAPER_OBJECTIVE, ...recipe.objective };
    const traffic = `load=${utilization} f=${highShare} k=${density} clients=${clients}`;
    const key = `${topology} ${seed} ${traffic} ${kind} θ=${delayBound} ε=${singleSlack} ${method.algorithm} ${method.effort}`;
    if (!this.done[key]) {
      console.error(key);
      this.done[key] = await runTrial(recipe, method);
      writeFileSync(this.file, JSON.stringify(this.done, null, 1));
    }
    return this.done[key];
  }

  /** R_H and R_L on each network. A relaxed single topology is set against the two topologies of the strict run. */
  async ratios(recipe: Recipe): Promise<Cost[]> {
    const ratios: Cost[] = [];
    for (let seed = 1; seed <= this.networks; seed++) {
      const { single } = await this.one({ ...recipe, seed });
      const { dual } = await this.one({ ...recipe, seed, objective: { ...recipe.objective, singleSlack: 0 } });
      ratios.push(costRatios(single, dual, recipe.objective?.kind));
    }
    return ratios;
  }

  /** `ratios` at each mean utilisation. */
  async curve(recipe: Omit<Recipe, 'utilization'>, utilizations: number[]): Promise<Cost[][]> {
    const curve: Cost[][] = [];
    for (const utilization of utilizations) curve.push(await this.ratios({ ...recipe, utilization }));
    return curve;
  }
}

/** Median R_H or R_L over the networks, at each point of a curve. */
export function medians(curve: Cost[][], side: keyof Cost = 'low'): number[] {
  return curve.map((ratios) => median(ratios.map((ratio) => ratio[side])));
}
