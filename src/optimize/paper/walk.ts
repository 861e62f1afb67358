import { byClass, CLASSES, type TrafficClass } from '../../network/model.ts';
import type { Random } from '../../network/random.ts';
import type { Metrics } from '../../routing/graph.ts';
import type { Problem } from '../problem.ts';
import type { Settings } from './settings.ts';
import { type Change, isBetter, type Standing, State } from './state.ts';

export interface Run {
  problem: Problem;
  settings: Settings;
  random: Random;
  /** Asked before each round, with the share of the search that is done and that at which this phase ends. */
  proceed: (done: number, phaseEnd: number) => boolean;
}

/**
 * The paper leaves the first weights open. These are equal and mid-range, so that they can move either way. Starting
 * from the current metrics would let a second plan, made after the first is pushed, find further changes.
 */
export function startingWeights({ problem, settings }: Run, current: Int32Array): Int32Array {
  return current.map((metric, arc) => (problem.locked[arc] ? metric : Math.ceil(settings.maxWeight / 2)));
}

/** What both of the paper's searches do: step to the best neighbour, remember the best point, and shake when stuck. */
export class Walk {
  readonly state: State;
  readonly free: number[];
  best: { metrics: Metrics; standing: Standing };
  private readonly run: Run;
  private idleRounds = 0;

  constructor(run: Run, start: Metrics | Int32Array) {
    this.run = run;
    this.state = new State(run.problem, start);
    this.free = [...run.problem.locked.keys()].filter((arc) => !run.problem.locked[arc]);
    this.best = this.snapshot();
  }

  /** Moves to the best of the neighbours if it improves the objective. `onSeen` hears of each. */
  step(trafficClass: TrafficClass, neighbours: Change[][], onSeen?: (at: Standing, by: Change[]) => void): void {
    let chosen: Change[] | undefined;
    let standing = this.state.standing;
    for (const changes of neighbours) {
      const tried = this.state.test(trafficClass, changes);
      onSeen?.(tried, changes);
      if (!isBetter(tried, standing)) continue;
      chosen = changes;
      standing = tried;
    }
    if (chosen) this.state.apply(trafficClass, chosen);
  }

  /** Ends a round. True after every M rounds in a row with no new best. */
  isStuck(): boolean {
    if (isBetter(this.state.standing, this.best.standing)) {
      this.best = this.snapshot();
      this.idleRounds = 0;
      return false;
    }
    this.idleRounds = (this.idleRounds + 1) % this.run.settings.patience;
    return this.idleRounds === 0;
  }

  /** Gives random weights to a share of the arcs. */
  perturb(trafficClass: TrafficClass, share: number): void {
    const { random, settings } = this.run;
    const arcs = random.shuffle(this.free.slice()).slice(0, Math.ceil(share * this.free.length));
    this.state.apply(
      trafficClass,
      arcs.map((arc) => [arc, 1 + random.below(settings.maxWeight)]),
    );
  }

  returnToBest(): void {
    for (const trafficClass of CLASSES) {
      const [best, now] = [this.best.metrics[trafficClass], this.state.metrics[trafficClass]];
      this.state.apply(
        trafficClass,
        this.free.filter((arc) => now[arc] !== best[arc]).map((arc) => [arc, best[arc]]),
      );
    }
    this.idleRounds = 0;
  }

  private snapshot(): Walk['best'] {
    const { metrics, standing } = this.state;
    return { metrics: byClass((trafficClass) => metrics[trafficClass].slice()), standing };
  }
}
