import type { ByClass, Measurement, Period } from '../../network/model.ts';
import { bothClasses, transpose } from './estimator.ts';
import type { Routes } from './routes.ts';

/** How far the link loads that a matrix gives are from the counters. */
export interface Misfit {
  /** The sum of the errors over the sum of the counters. */
  share: number;
  /** The arc whose error is the largest part of its capacity, in Mbit/s. Null if no link has a counter. */
  worst: { arc: number; measured: number; modelled: number; ofCapacity: number } | null;
}

/** The period includes `growth`, and the counters do not. */
export function misfitOf(routes: ByClass<Routes>, period: Period, measurement: Measurement, growth: number): Misfit {
  const { arcs, nodes, capacity } = routes.low.graph;
  const [high, low] = (['high', 'low'] as const).map((name) =>
    routes[name].count(transpose(period[name], nodes)).map((rate) => rate / growth),
  );
  const total = bothClasses(measurement);
  let [errors, sum] = [0, 0];
  let worst: Misfit['worst'] = null;
  for (let arc = 0; arc < arcs; arc++) {
    const pairs = [
      [total[arc], high[arc] + low[arc]],
      [measurement.low[arc], low[arc]],
      [measurement.high[arc], high[arc]],
    ];
    const [measured, modelled] = pairs.find(([rate]) => rate >= 0) ?? [];
    if (measured === undefined || modelled === undefined) continue;
    const error = Math.abs(measured - modelled);
    [errors, sum] = [errors + error, sum + measured];
    const ofCapacity = error / capacity[arc];
    if (!worst || ofCapacity > worst.ofCapacity) worst = { arc, measured, modelled, ofCapacity };
  }
  return { share: errors && errors / (sum || errors), worst };
}
