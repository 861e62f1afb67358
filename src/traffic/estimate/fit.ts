/** A linear map from demands to counters, with no negative entry and none above 1. */
export interface Observer {
  count(demands: Float64Array, counters: Float64Array): void;
  sumAlong(weights: Float64Array, sums: Float64Array): void;
}

/** Counters below this share of the average are held to it, not to their own size. */
const SMALL = 0.01;
const MOST_STEPS = 60;
const MOST_ITERATIONS = 60;
/** No demand grows by more than e to this power in one step. */
const LONGEST_STEP = 4;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Solves `times(x) = target` roughly, by conjugate gradients. Where `inverse`, the preconditioner, is 0, so is x. */
function solve(times: (x: Float64Array) => Float64Array, target: Float64Array, inverse: Float64Array): Float64Array {
  const x = new Float64Array(target.length);
  const residual = target.slice();
  const direction = residual.map((value, i) => value * inverse[i]);
  let size = dot(residual, direction);
  const enough = size * 0.01;
  for (let iteration = 0; iteration < MOST_ITERATIONS && size > enough; iteration++) {
    const image = times(direction);
    const step = size / dot(direction, image);
    let next = 0;
    for (let i = 0; i < x.length; i++) {
      x[i] += step * direction[i];
      residual[i] -= step * image[i];
      next += residual[i] * residual[i] * inverse[i];
    }
    for (let i = 0; i < x.length; i++) direction[i] = residual[i] * inverse[i] + (next / size) * direction[i];
    size = next;
  }
  return x;
}

/**
 * The demands nearest to `prior` in relative entropy that give the `measured` counters, of which NaN ones are free (Zhang,
 * Roughan, Lund and Donoho, SIGCOMM 2003). Counters that contradict each other give way in proportion to their size.
 * `tolerance` is the share by which one of average size gives way when its demands must change by a factor of e, and how near
 * each must come to where it would settle.
 *
 * Each demand is its prior times e to the sum of one multiplier for each counter on its path. Newton's method finds the
 * multipliers: scaling for one counter at a time would need the whole routing matrix, and never settles on noisy counters.
 */
export function fit(observer: Observer, prior: Float64Array, measured: Float64Array, tolerance: number): Float64Array {
  const known = measured.filter((rate) => rate > 0);
  if (known.length === 0) return new Float64Array(prior.length);
  const average = known.reduce((sum, rate) => sum + rate, 0) / known.length;
  const target = measured.map((rate) => rate || 0);
  const scale = target.map((rate) => rate + SMALL * average);
  const give = target.map((rate) => (tolerance * (rate + 1e-4 * average) * (rate + average)) / (2 * average));
  const isFree = (i: number) => Number.isNaN(measured[i]);

  let [demands, trial] = [prior.slice(), new Float64Array(prior.length)];
  const change = new Float64Array(prior.length);
  const [multipliers, counted, image] = [0, 1, 2].map(() => new Float64Array(measured.length));
  const curvature = (direction: Float64Array): Float64Array => {
    observer.sumAlong(direction, change);
    for (let pair = 0; pair < change.length; pair++) change[pair] *= demands[pair];
    observer.count(change, image);
    for (let i = 0; i < image.length; i++) image[i] += give[i] * direction[i];
    return image;
  };

  for (let step = 0; step < MOST_STEPS; step++) {
    observer.count(demands, counted);
    // A counter that no demand crosses can only be reported.
    const inverse = counted.map((rate, i) => (isFree(i) || rate === 0 ? 0 : 1 / (rate + give[i])));
    const shortfall = target.map((rate, i) => (inverse[i] === 0 ? 0 : rate - counted[i] - give[i] * multipliers[i]));
    if (shortfall.every((rate, i) => Math.abs(rate) <= tolerance * scale[i])) break;
    const direction = solve(curvature, shortfall, inverse);
    observer.sumAlong(direction, change);
    let [steepest, stiffness] = [0, 0];
    for (let pair = 0; pair < change.length; pair++) if (demands[pair] > 0) steepest = Math.max(steepest, change[pair]);
    for (let i = 0; i < give.length; i++) stiffness += give[i] * direction[i] * direction[i];
    const slope = dot(shortfall, direction);
    let length = Math.min(1, LONGEST_STEP / steepest);
    for (; length > 1e-6; length /= 2) {
      let excess = (length * length * stiffness) / 2;
      for (let pair = 0; pair < change.length; pair++) {
        const rate = demands[pair];
        trial[pair] = rate && rate * Math.exp(length * change[pair]);
        excess += trial[pair] - rate - rate * length * change[pair];
      }
      if (excess <= 0.9 * length * slope) break;
    }
    if (length <= 1e-6) break;
    [demands, trial] = [trial, demands];
    for (let i = 0; i < multipliers.length; i++) multipliers[i] += length * direction[i];
  }
  return demands;
}
