// What the configs say about routers in a plan of several areas: where each is reached, and what borders announce.
import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import type { StubArea } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import type { Draft } from '../draft.ts';
import type { Connection } from './links.ts';
import { announcedBy, bordersOf, homeOf, type Member, memberOf, settingsOf } from './members.ts';
import { areaName, ascending, commonest, groupBy } from './ports.ts';
import { type BoundRouter, showsAddresses } from './routers.ts';

/** One for each router, in order. */
function membersOf({ exits }: Draft, routers: BoundRouter[], links: Connection[]): Member[] {
  const ends = links.flatMap(({ ends, ports, areas, fault }) =>
    fault ? [] : ends.map(({ router }, side) => ({ router, port: ports[side], areas })),
  );
  const endsAt = groupBy(ends, ({ router }) => [router]);
  const leaving = new Set(exits.flatMap((exit) => (exit.routers.length > 1 ? exit.routers : [])));
  return routers.map(({ router }, index) => {
    const own = endsAt.get(index) ?? [];
    const ports = own.flatMap(({ port }) => port ?? []);
    const areas = own.flatMap((end) => end.areas);
    return { ...memberOf(router.name, ports, areas, router.loopback), isExit: leaving.has(index) };
  });
}

/** Only a router in two areas can be reached in another area than the model's. */
function loopbackWarning(members: Member[], routers: BoundRouter[]): Diagnostic[] {
  const doubts = members.flatMap((member, index) => {
    const { name, ports, areas, loopback, loopbackArea } = member;
    const { area, position } = routers[index].router;
    if (!ports.length || areas.length < 2 || area !== null || !showsAddresses(ports[0])) return [];
    const loopbacks = announcedBy(ports[0].config, ports[0].facts.ospf.process).filter(
      (one) => one.kind === 'loopback',
    );
    if (loopbackArea !== null && loopbacks.every((other) => other.area === loopbackArea)) return [];
    const reason =
      loopbackArea === null ? 'its loopback is not in OSPF' : `by ${loopback}, of loopbacks in several areas`;
    return { text: `${name} in ${areaName(homeOf(member))} (${reason})`, position };
  });
  if (!doubts.length) return [];
  const message = `The plan takes traffic to reach ${listOf(doubts.map(({ text }) => text))}. Traffic to its addresses in another area may take other paths.`;
  const hint = 'State the "area" in which most of its traffic ends, and a "loopback" in that area if it has one.';
  return [warning('loopback-area', message, { position: doubts[0].position, hint })];
}

function bindRouterAreas(
  members: Member[],
  routers: BoundRouter[],
  isSingle: boolean,
  diagnostics: Diagnostic[],
): void {
  if (!isSingle) diagnostics.push(...loopbackWarning(members, routers));
  for (const [index, member] of members.entries()) {
    const { router } = routers[index];
    const { loopback, loopbackArea } = member;
    if (router.area !== null && loopbackArea !== null && router.area !== loopbackArea) {
      const message = `The loopback of ${router.name}, ${loopback}, is in ${areaName(loopbackArea)}, but the inventory says ${areaName(router.area)}.`;
      const hint = 'Correct or remove the router\'s "area".';
      diagnostics.push(error('area-differs', message, { position: router.position, hint }));
    }
    member.loopbackArea ??= router.area;
    // A plan for one area takes every loopback to be in it.
    if (!isSingle && member.areas.length) router.area = homeOf(member);
  }
}

export function stubAreasOf(members: Member[], areas: number[]): StubArea[] {
  return areas.flatMap((area) => {
    const types = members.flatMap((member) => {
      const port = member.ports.find(({ facts }) => facts.ospf.area === area);
      return port?.facts.ospf.adjacency?.areaType ?? settingsOf(member, area)?.type ?? [];
    });
    const type = commonest(types) ?? 'normal';
    if (type === 'normal') return [];
    const borders = bordersOf(members, area);
    // A router that the plan makes a border announces what the others do.
    const isSetUp = ({ router }: (typeof borders)[number]) => settingsOf(members[router], area) !== undefined;
    const model = borders.find(isSetUp) ?? { summaries: true, defaultCost: type === 'stub' ? 1 : null };
    return { area, type, borders: borders.map((own) => (isSetUp(own) ? own : { ...model, router: own.router })) };
  });
}

/** Fills in each router's area. */
export function bindAreaRouters(stated: Draft, routers: BoundRouter[], links: Connection[], diagnostics: Diagnostic[]) {
  const members = membersOf(stated, routers, links);
  const areas = ascending(links.flatMap((link) => link.areas));
  bindRouterAreas(members, routers, areas.length < 2, diagnostics);
  // Within one area, its type matters only to an end that is set up. A deployed BIRD instance must not change type.
  const isBird = routers.some(({ router }) => router.platform === 'bird');
  const matters = areas.length > 1 || (!isBird && links.some(({ ports }) => ports.includes(null)));
  return { members, stubAreas: matters ? stubAreasOf(members, areas) : [] };
}
