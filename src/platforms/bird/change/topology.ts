// The high OSPF instance.
import type { Target } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { entryFor } from '../read/ospf.ts';
import { type BirdRouter, deviceOf, highEntry } from '../read/router.ts';
import { type AreaPlan, deployedAreas, highAreas } from './areas.ts';
import { costEdits, type Edit, kernelEdits, writeBlock } from './edits.ts';
import { renderBlock } from './render.ts';
import { routeRemoval } from './routes.ts';

type Cost = [name: string, cost: number];

/** The template's entries make way for copies of the router's own, so that no password passes through a plan. */
function createTopology(target: Target, areas: AreaPlan[], costs: Cost[], templates: Templates): string[] {
  return [
    ...writeBlock('topology', renderBlock('topology', { ...target, links: [] }, templates, areas).split('\n')),
    ...costs.flatMap(([name, cost]) => [`add high ${name}`, `cost high ${name} ${cost}`]),
    'carry stubs',
  ];
}

function deployedCosts(router: BirdRouter): Cost[] {
  return (router.high?.entries ?? [])
    .filter(({ stub }) => !stub)
    .map(({ patterns, cost }): Cost => [patterns[0].name ?? '', cost])
    .filter(([name]) => entryFor(router.low, deviceOf(router, name)));
}

function rebuildTopology(router: BirdRouter, target: Target, templates: Templates): string[] {
  const { high } = router;
  if (!high) return ['drop topology'];
  const old = { ...target.high, topology: high.topology, mtId: high.id };
  const areas = deployedAreas(router);
  return createTopology({ ...target, topologies: 2, high: old }, areas, deployedCosts(router), templates);
}

/** Whatever leads traffic to the high instance goes before it does, and comes back after it. */
export function removalEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  if (!router.high) return [];
  return [
    ...kernelEdits(router, 'classifier', ''),
    ...routeRemoval(router, target, templates),
    ...(['queue', 'fallback', 'forwarding'] as const).flatMap((name) => kernelEdits(router, name, '')),
    [['drop topology'], rebuildTopology(router, target, templates)],
  ];
}

export function highEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  const { high } = router;
  const areas = highAreas(router, target);
  const kept = high?.topology === target.high.topology && high.id === target.high.mtId;
  if (kept && (!target.deploy || JSON.stringify(areas) === JSON.stringify(deployedAreas(router)))) {
    return target.links.flatMap(({ interface: name, metric }): Edit[] => {
      const entry = highEntry(router, name);
      if (entry) return costEdits('high', name, entry, metric.high);
      return target.deploy ? [[[`add high ${name}`, `cost high ${name} ${metric.high}`], [`remove high ${name}`]]] : [];
    });
  }
  if (!target.deploy || target.topologies === 1) return [];
  const planned = target.links.map((link): Cost => [link.interface, link.metric.high]);
  const costs = [...new Map([...(kept ? deployedCosts(router) : []), ...planned])];
  // Carried routes have statements inside the block, which are set aside while it is written again.
  const aside = routeRemoval(router, target, templates);
  return [
    ...aside,
    [createTopology(target, areas, costs, templates), rebuildTopology(router, target, templates)],
    ...aside.toReversed().map(([forth, back]): Edit => [back, forth]),
  ];
}
