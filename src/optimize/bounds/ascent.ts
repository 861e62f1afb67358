import { Flows } from './flows.ts';
import { certify, type Relaxation, valueAt } from './relaxation.ts';
import { tariffFor } from './tariff.ts';

/** Stop when a splittable routing is in hand that is within this share of the bound. */
const CLOSE_ENOUGH = 2e-5;
const PASSES_PER_CHECK = 4;
/** Settling after every pass is quickest but can cycle, so after each run of this many the flows get one pass more. */
const EAGER_PASSES = 100;
/** Chosen by measurement: from half to twice this does about as well. */
const STIFFNESS = 5;

/** A bound from shortest paths alone, for networks whose linear program is too slow. More passes only tighten it. */
export function ascend(relaxation: Relaxation, passes: number, outOfTime: () => boolean = () => false): number {
  const tariff = tariffFor(relaxation);
  const flows = new Flows(relaxation, tariff);
  let bound = certify(
    relaxation,
    flows.load.map((_, arc) => tariff.priceAt(arc, 0)),
  );
  let reached = valueAt(relaxation, flows.load);
  for (let pass = 1; pass <= passes && reached > bound * (1 + CLOSE_ENOUGH) && !outOfTime(); pass++) {
    if ((pass - 1) % Math.ceil(pass / EAGER_PASSES) === 0) tariff.settle(flows.load, STIFFNESS);
    flows.balance();
    reached = Math.min(reached, valueAt(relaxation, flows.load));
    if (pass % PASSES_PER_CHECK === 0) bound = Math.max(bound, certify(relaxation, flows.price));
  }
  return bound;
}
