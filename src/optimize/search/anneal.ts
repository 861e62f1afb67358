import type { Ranked } from '../objective.ts';
import type { GuardName, Problem } from '../problem.ts';
import { Annealer, type Run } from './annealer.ts';
import type { GuardCase } from './state.ts';

export interface Annealed extends Ranked {
  /** For each guard, the best value of the level, at the price of its changes, among metrics that broke it. */
  forbidden: Record<GuardName, number>;
  /** The share of the work that was done before the time ran out, or 1. */
  done: number;
}

const FINAL_HEAT = 0.003;
/** The last part of a run is a descent from the best state. */
const DESCENT = 0.04;
const BATCH = 16;
/** Overloads are worked on in spells of this many moves, for as long as each takes this share off them. */
const SPELL = 400;
const PROGRESS = 0.02;
const MOST_SPELLS = 40;

function relieveOverloads(annealer: Annealer, inTime: () => boolean): void {
  annealer.returnToBest();
  let { overload } = annealer;
  for (let spell = 0, before = Infinity; spell < MOST_SPELLS && overload < before * (1 - PROGRESS); spell++) {
    before = overload;
    for (let moves = 0; moves < SPELL && overload > 0 && inTime(); moves += BATCH) {
      for (let i = 0; i < BATCH; i++) annealer.relieve();
      overload = annealer.overload;
    }
  }
}

/** Simulated annealing, with these guard cases followed move by move. The result is no worse than the start. */
export function anneal(problem: Problem, run: Run, cases: GuardCase[] = []): Annealed {
  const began = performance.now();
  const annealer = new Annealer(problem, run, cases);
  const timeUsed = (): number => (Number.isFinite(run.seconds) ? (performance.now() - began) / 1000 / run.seconds : 0);
  const inTime = (): boolean => timeUsed() < 1;
  const { hints } = run;
  if (hints && !annealer.unbeatable) for (const metrics of hints.to) annealer.adopt(hints.from, metrics, inTime);
  const finalHeat = Math.min(FINAL_HEAT, run.heat);
  let descending = run.heat === 0;
  let elapsed = 0;
  while (annealer.work < run.work && !annealer.unbeatable) {
    elapsed = timeUsed();
    if (!(elapsed < 1)) break;
    const done = Math.max(annealer.work / run.work, elapsed) / (1 - DESCENT);
    if (done >= 1 && !descending) annealer.returnToBest();
    descending ||= done >= 1;
    const heat = descending ? 0 : run.heat * (finalHeat / run.heat) ** done;
    for (let i = 0; i < BATCH; i++) annealer.step(heat);
  }
  if (run.relieves) relieveOverloads(annealer, inTime);
  if (run.criteria.changes) annealer.dropTrifles();
  const { metrics, rank } = annealer.best;
  return { metrics, rank, forbidden: annealer.forbidden, done: elapsed < 1 ? 1 : annealer.work / run.work };
}
