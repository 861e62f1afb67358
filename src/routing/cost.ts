import type { ByClass } from '../network/model.ts';

/** The objective's own pair, compared high first: ⟨Φ_H, Φ_L⟩, ⟨Λ, Φ_L⟩ or the two peaks. */
export type Cost = ByClass<number>;

/** Costs closer than this share are a tie: sums of the same loads in another order differ in the last bits. */
export const COST_TOLERANCE = 1e-9;

/** The Fortz–Thorup cost φ of a load on a capacity. With no capacity left, every unit costs 5000. */
export function arcCost(load: number, capacity: number): number {
  if (3 * load <= capacity) return load;
  if (3 * load <= 2 * capacity) return 3 * load - (2 / 3) * capacity;
  if (10 * load <= 9 * capacity) return 10 * load - (16 / 3) * capacity;
  if (load <= capacity) return 70 * load - (178 / 3) * capacity;
  if (10 * load <= 11 * capacity) return 500 * load - (1468 / 3) * capacity;
  return 5000 * load - (16318 / 3) * capacity;
}

/** Delay in ms that high-priority packets of `packetSize` bytes see on an arc (Kwong et al. §3). */
export function arcDelay(highLoad: number, capacity: number, propagation: number, packetSize: number): number {
  return ((packetSize * 8) / (capacity * 1000)) * (arcCost(highLoad, capacity) / capacity + 1) + propagation;
}

export function compareValues(a: number, b: number): number {
  return Math.abs(a - b) <= COST_TOLERANCE * Math.max(Math.abs(a), Math.abs(b)) ? 0 : Math.sign(a - b);
}

/** Negative if `a` is better. */
export function compareCosts(a: Cost, b: Cost): number {
  return compareValues(a.high, b.high) || compareValues(a.low, b.low);
}
