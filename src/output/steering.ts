import { unsteeredDestinations } from '../network/unsteered.ts';
import { listOf, percent } from '../network/wording.ts';
import type { Plan } from '../plan/types.ts';

/** Labelled packets are never classified, so a second topology has nothing to steer. */
export function isLabelSwitched({ warnings, topologies }: Plan): boolean {
  return topologies === 2 && warnings.some(({ code }) => code === 'mpls');
}

export function awaitsOperator({ routers }: Plan): boolean {
  return routers.some(({ byHand }) => byHand);
}

function destinationsOf({ warnings }: Plan, most: number): string {
  return listOf(unsteeredDestinations(warnings), most) || 'some destinations';
}

/** For the headline. */
export function steeringLimit(plan: Plan): string[] {
  return plan.unsteered ? [`Marked traffic to ${destinationsOf(plan, 3)} is not steered.`] : [];
}

/** Why the planned figures may not be had, and what is had then. */
export function unsteeredSentence(plan: Plan): string[] {
  const { unsteered, maxUtilization } = plan;
  if (!unsteered) return [];
  const destinations = destinationsOf(plan, Infinity);
  const peak = percent(unsteered.maxUtilization);
  const outcome = peak === percent(maxUtilization) ? 'the peak is the same' : `the peak is ${peak}`;
  return [
    `The high topology will not hold ${destinations}: marked traffic to those follows the low metrics, and if all of it does, ${outcome}.`,
  ];
}
