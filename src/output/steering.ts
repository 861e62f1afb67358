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

/** Why the planned figures may not be had, and what is had then. */
export function unsteeredSentence({ unsteered, warnings, maxUtilization }: Plan): string[] {
  if (!unsteered) return [];
  const destinations = listOf(unsteeredDestinations(warnings), Infinity) || 'some destinations';
  const peak = percent(unsteered.maxUtilization);
  const outcome = peak === percent(maxUtilization) ? 'the peak is the same' : `the peak is ${peak}`;
  return [
    `The high topology will not hold ${destinations}: marked traffic to those follows the low metrics, and if all of it does, ${outcome}.`,
  ];
}
