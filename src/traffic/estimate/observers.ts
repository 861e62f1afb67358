import { type ByClass, byClass, CLASSES } from '../../network/model.ts';
import type { Observer } from './fit.ts';
import { counterCount, type Routes } from './routes.ts';

/** Counters of both classes together. `highShare` is the part of each demand that follows the high metrics. */
export function totalObserver(routes: ByClass<Routes>, highShare: Float64Array): Observer {
  if (routes.high === routes.low) return routes.low;
  const part = new Float64Array(highShare.length);
  const low = new Float64Array(counterCount(routes.low.graph));
  return {
    count(demands, counters) {
      for (let pair = 0; pair < part.length; pair++) part[pair] = demands[pair] * highShare[pair];
      routes.high.count(part, counters);
      for (let pair = 0; pair < part.length; pair++) part[pair] = demands[pair] - part[pair];
      routes.low.count(part, low);
      for (let i = 0; i < low.length; i++) counters[i] += low[i];
    },
    sumAlong(weights, sums) {
      routes.high.sumAlong(weights, part);
      routes.low.sumAlong(weights, sums);
      for (let pair = 0; pair < part.length; pair++) sums[pair] += highShare[pair] * (part[pair] - sums[pair]);
    },
  };
}

export function join(...parts: Float64Array[]): Float64Array {
  const joined = new Float64Array(parts.length * parts[0].length);
  for (const [i, part] of parts.entries()) joined.set(part, i * part.length);
  return joined;
}

export function split(joined: Float64Array, count: number): Float64Array[] {
  const length = joined.length / count;
  return Array.from({ length: count }, (_, i) => joined.subarray(i * length, (i + 1) * length));
}

export function splitClasses(joined: Float64Array): ByClass<Float64Array> {
  const parts = split(joined, CLASSES.length);
  return byClass((name) => parts[CLASSES.indexOf(name)]);
}

/** Demands are the high ones and then the low. Counters are the high, the low, and those of both classes together. */
export function classObserver(routes: ByClass<Routes>): Observer {
  return {
    count(demands, counters) {
      const [high, low, total] = split(counters, 3);
      const parts = splitClasses(demands);
      routes.high.count(parts.high, high);
      routes.low.count(parts.low, low);
      for (let i = 0; i < total.length; i++) total[i] = high[i] + low[i];
    },
    sumAlong(weights, sums) {
      const [high, low, total] = split(weights, 3);
      const withTotal = (own: Float64Array) => own.map((weight, i) => weight + total[i]);
      const parts = splitClasses(sums);
      routes.high.sumAlong(withTotal(high), parts.high);
      routes.low.sumAlong(withTotal(low), parts.low);
    },
  };
}
