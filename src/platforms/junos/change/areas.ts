// The OSPF areas of a plan, and the entries in them that are not the planned links' own.
import { dottedArea } from '../../../network/area.ts';
import { linksToSetUp, type Target, type TargetLink } from '../../platform.ts';
import { isShared, type Ospf, type OspfEntry } from '../read/ospf.ts';

type StubArea = NonNullable<Target['stubAreas']>[number];

export function areaOf(link: TargetLink, target: Target): string {
  return dottedArea(link.area ?? target.area);
}

export function secondaryOf({ secondary = [] }: TargetLink): { area: string; metric: number }[] {
  return secondary.map(({ area, metric }) => ({ area: dottedArea(area), metric }));
}

/** The link's entries in the further areas that the plan routes over. */
export function plannedSecondary(ospf: Ospf, link: TargetLink): OspfEntry[] {
  const areas = secondaryOf(link).map(({ area }) => area);
  return ospf.secondaryEntries(link.interface).filter(({ area }) => areas.includes(area));
}

/** The statements beneath the area. */
export function stubSettings({ type, summaries, defaultCost }: StubArea): string[] {
  const cost = `${type === 'nssa' ? 'nssa default-lsa' : 'stub'} default-metric ${defaultCost}`;
  return [type, ...(defaultCost === null ? [] : [cost]), ...(summaries ? [] : [`${type} no-summaries`])];
}

/** Those that the router joins with this plan. An area that it is in already stays as it is. */
export function stubAreasToSetUp(ospf: Ospf, target: Target): { area: string; settings: string[] }[] {
  const joined = linksToSetUp(target).flatMap((link) => [
    areaOf(link, target),
    ...secondaryOf(link).map(({ area }) => area),
  ]);
  return (target.stubAreas ?? [])
    .map((stub) => ({ area: dottedArea(stub.area), settings: stubSettings(stub) }))
    .filter(({ area }) => joined.includes(area) && !ospf.node?.has('area', area));
}

interface Other {
  area: string;
  interface: string;
  /** In the high topology, where it must be written. */
  metric: string | null;
}

/** Entries that this stage creates. */
function newOthers(ospf: Ospf, target: Target): Other[] {
  const addsLoopback = target.provision && target.loopback !== null && !ospf.entryFor('lo0.0');
  const secondary = linksToSetUp(target).flatMap((link) =>
    secondaryOf(link)
      .filter(({ area }) => !plannedSecondary(ospf, link).some((entry) => entry.area === area))
      .map(({ area }) => ({ area, interface: link.interface, metric: null })),
  );
  return [...(addsLoopback ? [{ area: dottedArea(target.area), interface: 'lo0.0', metric: null }] : []), ...secondary];
}

/** The OSPF entries that are not those of planned links. Other areas are left alone unless a cost would differ there. */
export function othersOf(ospf: Ospf, target: Target): Other[] {
  const { topology } = target.high;
  const entries = target.links.map((link) => ospf.entryFor(link.interface, link.address));
  const planned = new Set(entries.filter((entry) => entry && !isShared(entry)).map((entry) => entry?.node));
  const areas = new Set([
    dottedArea(target.area),
    ...target.links.flatMap((link, i) => [
      entries[i]?.area ?? areaOf(link, target),
      ...secondaryOf(link).map(({ area }) => area),
    ]),
  ]);
  const secondary = new Map(
    target.links.flatMap((link) => plannedSecondary(ospf, link).map((entry) => [entry, link.interface])),
  );
  const metricOf = (entry: OspfEntry): string | null => {
    // A topology follows `metric`, so it would miss a cost that is written as the default topology's.
    if (!entry.node.has('topology', topology, 'metric'))
      return entry.node.value('topology', 'default', 'metric') ?? null;
    const name = secondary.get(entry);
    return name === undefined ? null : String(ospf.costOf(name, entry).cost);
  };
  const others = ospf.entries
    .filter(({ node }) => !planned.has(node) && !node.has('disable'))
    .map((entry) => ({ area: entry.area, interface: entry.name, metric: metricOf(entry) }))
    .filter((other) => areas.has(other.area) || other.metric !== null || other.interface.startsWith('lo0.'));
  return [...newOthers(ospf, target), ...others];
}
