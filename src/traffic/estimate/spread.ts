import type { Period } from '../../network/model.ts';
import { Random } from '../../network/random.ts';
import { type Estimator, LEAVING } from './estimator.ts';
import { logNormals } from './scatter.ts';

/** Seeds. They are fixed, since the estimate is part of the input to a search with any seed. */
const [ALTERNATIVES, SAMPLES] = [1, 2];

/** Alternatives, within limits on their periods and their demands in all, since the search routes every one. */
const COUNT = { least: 3, most: 24, periods: 48, demands: 200_000 };

/**
 * How many times heavier than the rest a heavy pair is made, before the counters cut it down. It rises steeply with the
 * scatter: 5 for traffic near to gravity, and from a scatter of 1, about all that the counters on its path allow.
 */
function heaviness(scatter: number): number {
  return Math.exp(5 * (scatter - 0.25));
}

/**
 * Matrices for the search and its guards. A plan does harm when it moves onto a thin link a pair that is far heavier than
 * estimated, and random matrices seldom make that very pair heavy. So each pair is heavy in one alternative. They take
 * turns as in a Latin square, so that pairs with an end in common do not compete for its edge counter. Counters cannot
 * tell traffic to an exit from traffic to its routers, so they also take turns in having nearly all of it or nearly none.
 */
export function alternativesOf(estimators: Estimator[], nodes: number): Period[][] {
  const affordable = Math.floor(Math.min(COUNT.periods, COUNT.demands / nodes ** 2) / estimators.length);
  const count = Math.max(COUNT.least, Math.min(COUNT.most, nodes, affordable));
  const random = new Random(ALTERNATIVES);
  const [rows, columns] = [0, 1].map(() => random.shuffle(Int32Array.from({ length: nodes }, (_, node) => node)));
  const turnOf = (pair: number) => ((rows[pair % nodes] + columns[Math.floor(pair / nodes)]) % nodes) % count;
  return Array.from({ length: count }, (_, turn) =>
    estimators.map((estimator) => {
      const heavy = heaviness(estimator.scatter);
      const light = count / (heavy + count - 1);
      const factors = new Float64Array(nodes * nodes).map((_, pair) => (turnOf(pair) === turn ? heavy * light : light));
      return estimator.another(factors, random, [LEAVING.most, LEAVING.least, undefined][turn % 3]);
    }),
  );
}

/** Matrices that fit, drawn at random and apart from the alternatives, one set of periods at a time. */
export function* samplesOf(estimators: Estimator[], nodes: number, count: number): Generator<Period[]> {
  for (let sample = 0; sample < count; sample++) {
    const random = new Random(SAMPLES, sample);
    const leaving = LEAVING.least + ((LEAVING.most - LEAVING.least) * (sample + 0.5)) / count;
    yield estimators.map((estimator) =>
      estimator.another(logNormals(random, nodes * nodes, estimator.scatter), random, leaving),
    );
  }
}
