import { byClass, CLASSES, type TrafficClass } from '../../network/model.ts';
import { compareCosts } from '../../routing/cost.ts';
import type { Metrics } from '../../routing/graph.ts';
import { RankDraw } from './neighbours.ts';
import type { Change, Standing } from './state.ts';
import { type Run, startingWeights, Walk } from './walk.ts';

/** FindH and FindL: each neighbour makes a costly arc longer and a cheap one shorter. */
function finder({ settings, random }: Run, walk: Walk, trafficClass: TrafficClass): () => void {
  const { state, free } = walk;
  const draw = new RankDraw(free.length, settings.neighbours, settings.tau);
  const ranked = free.slice();
  let rankedAt: Standing | undefined;
  const rank = (): void => {
    const costs = Array.from(state.metrics.high, (_, arc) => state.costOf(arc));
    ranked.sort((a, b) => (trafficClass === 'high' ? compareCosts(costs[b], costs[a]) : costs[b].low - costs[a].low));
    rankedAt = state.standing;
  };
  const moved = (arc: number, direction: number): Change => {
    const weight = state.metrics[trafficClass][arc] + direction * (1 + random.below(settings.maxStep));
    return [arc, Math.min(Math.max(weight, 1), settings.maxWeight)];
  };
  return () => {
    if (rankedAt !== state.standing) rank();
    const neighbours = draw.pairs(random).map(([raise, lower]) => [moved(ranked[raise], 1), moved(ranked[lower], -1)]);
    walk.step(trafficClass, neighbours);
  };
}

/** Algorithm 1 of Kwong et al., "Improving Service Differentiation in IP Networks through Dual Topology Routing". */
export function searchDual(run: Run): Metrics {
  const { rounds, refineRounds, perturbHigh, perturbLow, perturbBoth } = run.settings;
  const walk = new Walk(
    run,
    byClass((trafficClass) => startingWeights(run, run.problem.current[trafficClass])),
  );
  const find = byClass((trafficClass) => finder(run, walk, trafficClass));
  const total = 2 * (rounds + refineRounds);
  const shares = { high: perturbHigh, low: perturbLow };

  for (const [phase, trafficClass] of CLASSES.entries()) {
    const end = ((phase + 1) * rounds) / total;
    for (let round = 0; round < rounds && run.proceed((phase * rounds + round) / total, end); round++) {
      find[trafficClass]();
      if (walk.isStuck()) walk.perturb(trafficClass, shares[trafficClass]);
    }
    walk.returnToBest();
  }
  for (let round = 0; round < refineRounds && run.proceed((2 * (rounds + round)) / total, 1); round++) {
    find.high();
    find.low();
    if (!walk.isStuck()) continue;
    walk.returnToBest();
    for (const trafficClass of CLASSES) walk.perturb(trafficClass, perturbBoth);
  }
  return walk.best.metrics;
}
