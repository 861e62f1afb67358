import { byClass } from '../network/model.ts';
import type { Plan, PlanLan, PlanLink, PlanPort } from './types.ts';

/** One direction of a link or of a LAN's port. */
export interface PlanArc extends PlanLink {
  /** It leads from a LAN to the router whose `interface` this is, and has no metric. */
  received?: true;
}

function arcsOfPort({ name, area, description }: PlanLan, port: PlanPort): PlanArc[] {
  const { router, loadIn, utilizationIn, beforeIn, singleIn, ...sent } = port;
  const shared = { ...sent, area, delay: 0, ...(description && { description }) };
  const none = byClass(() => 0);
  const loads = { load: loadIn, utilization: utilizationIn, before: beforeIn };
  const single = singleIn && { ...singleIn, metric: 0 };
  return [
    { ...shared, from: router, to: name },
    { ...shared, ...loads, from: name, to: router, current: none, metric: none, single, received: true },
  ];
}

const known = new WeakMap<PlanLink[], PlanArc[]>();

/** Every arc by its number: the links, then each port sending and receiving. Older plans have no `lans`. */
export function arcsOf({ links, lans }: Pick<Plan, 'links'> & Partial<Pick<Plan, 'lans'>>): PlanArc[] {
  if (!lans?.length) return links;
  const arcs = known.get(links) ?? [
    ...links,
    ...lans.flatMap((lan) => lan.ports.flatMap((port) => arcsOfPort(lan, port))),
  ];
  known.set(links, arcs);
  return arcs;
}
