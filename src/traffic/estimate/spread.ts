import type { Period } from '../../network/model.ts';
import { Random } from '../../network/random.ts';
import type { Estimator } from './estimator.ts';
import { logNormals } from './scatter.ts';

/** Seeds. They are fixed, since the estimate is part of the input to a search with any seed. */
const [ALTERNATIVES, SAMPLES] = [1, 2];

/** Matrices for the guards to hold on. Every pair of routers is heavy in one of them. */
export function alternativesOf(estimators: Estimator[], nodes: number, count: number): Period[][] {
  const random = new Random(ALTERNATIVES);
  const turns = random.shuffle(Int32Array.from({ length: nodes * nodes }, (_, pair) => pair % count));
  return Array.from({ length: count }, (_, turn) =>
    estimators.map((estimator) => {
      const heavy = Math.exp(2.5 * estimator.scatter);
      const factors = Float64Array.from(turns, (own) => ((own === turn ? heavy : 1) * count) / (heavy + count - 1));
      return estimator.another(factors, random);
    }),
  );
}

/** Matrices that fit, drawn at random and apart from the alternatives, one set of periods at a time. */
export function* samplesOf(estimators: Estimator[], nodes: number, count: number): Generator<Period[]> {
  for (let sample = 0; sample < count; sample++) {
    const random = new Random(SAMPLES, sample);
    yield estimators.map((estimator) =>
      estimator.another(logNormals(random, nodes * nodes, estimator.scatter), random),
    );
  }
}
