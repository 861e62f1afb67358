import { compareValues } from '../../routing/cost.ts';
import type { Change, Standing } from './state.ts';
import { type Run, startingWeights, Walk } from './walk.ts';

/**
 * The points seen whose high cost is within a share of the least so far, less those that another beats in both costs.
 * Keeping only the lowest low cost would not do: a later fall in the least high cost can put that point out of bounds.
 */
export class Shortlist<T> {
  private readonly slack: number;
  private points: { at: Standing; value: T }[] = [];

  constructor(slack: number) {
    this.slack = slack;
  }

  offer(at: Standing, make: () => T): void {
    const covers = (a: Standing, b: Standing): boolean =>
      compareValues(a.high, b.high) <= 0 && compareValues(a.low, b.low) <= 0;
    if (at.excess > 0 || this.points.some((point) => covers(point.at, at))) return;
    const limit = (1 + this.slack) * Math.min(at.high, ...this.points.map((point) => point.at.high));
    if (compareValues(at.high, limit) > 0) return;
    this.points = this.points.filter((point) => !covers(at, point.at) && compareValues(point.at.high, limit) <= 0);
    this.points.push({ at, value: make() });
  }

  /** The one with the lowest low cost. */
  get choice(): T | undefined {
    return this.points.toSorted((a, b) => a.at.low - b.at.low)[0]?.value;
  }
}

/** Under the SLA objective the paper relaxes the delay bound, and otherwise the high cost (§5.3). */
function relax(run: Run): { run: Run; slack: number } {
  const { objective } = run.problem;
  if (objective.kind !== 'sla') return { run, slack: objective.singleSlack };
  const delayBound = objective.delayBound * (1 + objective.singleSlack);
  return { run: { ...run, problem: { ...run.problem, objective: { ...objective, delayBound } } }, slack: 0 };
}

/**
 * The paper's baseline: one set of weights for both classes, by Fortz and Thorup's single weight changes. It gets
 * N + K rounds of m neighbours, so that it routes each class as often as Algorithm 1 does.
 */
export function searchSingle(strict: Run): Int32Array {
  const { run, slack } = relax(strict);
  const { problem, settings, random } = run;
  const walk = new Walk(run, startingWeights(run, problem.current.low));
  const shortlist = new Shortlist<Int32Array>(slack);
  const note = (at: Standing, changes: Change[]): void => shortlist.offer(at, () => walk.state.preview('low', changes));
  const neighbour = (): Change[] => [[walk.free[random.below(walk.free.length)], 1 + random.below(settings.maxWeight)]];

  const rounds = settings.rounds + settings.refineRounds;
  for (let round = 0; round < rounds && run.proceed(round / rounds, 1); round++) {
    note(walk.state.standing, []);
    walk.step('low', Array.from({ length: settings.neighbours }, neighbour), note);
    if (!walk.isStuck()) continue;
    walk.returnToBest();
    walk.perturb('low', settings.perturbBoth);
  }
  return shortlist.choice ?? walk.best.metrics.low;
}
