import { Flows } from './flows.ts';
import { certify, type Relaxation, valueAt } from './relaxation.ts';
import { tariffFor } from './tariff.ts';

const PASSES_PER_CHECK = 4;
/** Settling after every pass is quickest but can cycle, so after each run of this many the flows get one pass more. */
const EAGER_PASSES = 100;
/** Chosen by measurement: from half to twice this does about as well. */
const STIFFNESS = 5;

export interface Limits {
  passes: number;
  /** Stop when a splittable routing is in hand that is within this share of the bound. */
  tolerance: number;
  /** On the clock of `performance.now()`. */
  deadline?: number;
}

/** A bound from shortest paths alone. More passes only tighten it; `closed` says that the tolerance was met. */
export function ascend(relaxation: Relaxation, limits: Limits): { bound: number; closed: boolean } {
  const { passes, tolerance, deadline = Infinity } = limits;
  const tariff = tariffFor(relaxation);
  const flows = new Flows(relaxation, tariff);
  let bound = certify(
    relaxation,
    flows.load.map((_, arc) => tariff.priceAt(arc, 0)),
  );
  let reached = valueAt(relaxation, flows.load);
  const isClosed = (): boolean => reached <= bound * (1 + tolerance);
  // Passes after the last check would be wasted.
  const last = passes - (passes % PASSES_PER_CHECK);
  for (let pass = 1; pass <= last && !isClosed() && performance.now() < deadline; pass++) {
    if ((pass - 1) % Math.ceil(pass / EAGER_PASSES) === 0) tariff.settle(flows.load, STIFFNESS);
    flows.balance();
    reached = Math.min(reached, valueAt(relaxation, flows.load));
    if (pass % PASSES_PER_CHECK === 0) bound = Math.max(bound, certify(relaxation, flows.price));
  }
  return { bound, closed: isClosed() };
}
