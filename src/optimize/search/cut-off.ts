import type { Loads } from '../../routing/engine/loads.ts';
import type { Model } from '../../routing/graph.ts';

// In one area, only a failure cuts traffic off. Between areas, metrics can also lead it into a loop or to a router with no
// route, and since it then loads fewer links, a search would take that for a gain.

/** Splits round, so amounts this near are the same. */
export const CUT_OFF_TOLERANCE = 1e-6;
/** Newly cutting off traffic counts as much as a link up to this far over its limit. */
const OVERSHOOT = 0.1;

/** Mbit/s for each period: of the high class, then the low class, then the high class unsteered if it may be. */
export function cutOffIn({ periods: { length } }: Model, { flows: { high, low } }: Loads): number[] {
  const [marked, byLow] = [high, low].map(({ lost, demands }) =>
    Array.from(lost, (quanta, layer) => quanta * demands.quantum[layer]),
  );
  return high === low ? marked : [...marked, ...byLow.slice(-length), ...byLow.slice(0, -length)];
}

export function cutOffOvershoot(cutOff: number[], limits: number[]): number {
  let sum = 0;
  for (const [row, rate] of cutOff.entries()) {
    if (rate > limits[row] * (1 + CUT_OFF_TOLERANCE)) sum += OVERSHOOT * (1 - limits[row] / rate / 2);
  }
  return sum;
}

/** Next hops in use beyond the routers' ECMP limits, and each kbit/s that is cut off where metrics decide that. */
export function misrouted({ graph }: Model, loads: Loads): number {
  return graph.areas ? loads.excess + Math.round(1000 * loads.lost) : loads.excess;
}
