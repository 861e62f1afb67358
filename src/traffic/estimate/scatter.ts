import { Random } from '../../network/random.ts';
import { gravity, massesOf, type Shape } from './gravity.ts';
import type { Routes } from './routes.ts';

/** Limits on the scatter. Abilene's measured demands have 0.75. */
const LEAST = 0.5;
const MOST = 2;
const BISECTIONS = 4;
/** Small networks repeat the trial until it has about this many demands. */
const TRIAL_DEMANDS = 5000;

/** Positive factors with a mean of 1, whose logarithms are normal with this standard deviation. */
export function logNormals(random: Random, count: number, deviation: number): Float64Array {
  const factors = new Float64Array(count).fill(1);
  for (let i = 0; deviation > 0 && i < count; i++) {
    const normal = Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
    factors[i] = Math.exp(deviation * normal - (deviation * deviation) / 2);
  }
  return factors;
}

/** How far the gravity model, made from the edge counters, is from the link counters. */
export function gravityError(routes: Routes, counters: Float64Array, shape: Shape): number {
  const modelled = routes.count(gravity(routes, massesOf(routes, counters), shape));
  let error = 0;
  for (let arc = 0; arc < routes.graph.arcs; arc++) {
    if (counters[arc] >= 0) error += Math.abs(Math.sqrt(counters[arc]) - Math.sqrt(modelled[arc]));
  }
  return error;
}

/**
 * How far single demands stray from the gravity model, as the standard deviation of their logarithm: the one at which
 * simulated traffic leaves the model as far from the link counters as the real traffic does.
 */
export function scatterOf(routes: Routes, counters: Float64Array, shape: Shape): number {
  const model = gravity(routes, massesOf(routes, counters), shape);
  const seen = gravityError(routes, counters, shape);
  const trials = Math.min(20, Math.ceil(TRIAL_DEMANDS / model.length));
  const simulated = (scatter: number): number => {
    let error = 0;
    for (let trial = 0; trial < trials; trial++) {
      const demands = logNormals(new Random(0, trial), model.length, scatter).map(
        (factor, pair) => factor * model[pair],
      );
      const counted = routes.count(demands).map((rate, i) => (counters[i] >= 0 ? rate : Number.NaN));
      error += gravityError(routes, counted, shape);
    }
    return error / trials;
  };
  let [least, most] = [LEAST, MOST];
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = (least + most) / 2;
    // With no link that tells, the wider scatter is the safer.
    if (simulated(middle) > seen && seen > 0) most = middle;
    else least = middle;
  }
  return most;
}
