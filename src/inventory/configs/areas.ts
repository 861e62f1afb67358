// The OSPF process and the areas of links and LANs.
import { type Diagnostic, error, formatPosition, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import type { SavedConfig } from '../../platforms/facts.ts';
import type { Draft } from '../draft.ts';
import { sharedSecondaries } from './adjacency.ts';
import { type Connection, plannedPorts } from './links.ts';
import { type ActivePort, areaId, areaName, commonest, groupBy, portName, processOf } from './ports.ts';

function checkProcesses(stated: number | null, links: Connection[]): Diagnostic[] {
  const found = [...groupBy(plannedPorts(links), ({ router }) => [router])].flatMap(([router, ports]) => {
    const ids = new Set(ports.map(({ facts }) => String(facts.ospf.process)));
    if (ids.size === 1) return [];
    const joined = ports.some((port) => processOf(port)?.redistributesOspf);
    const relation = joined ? 'Redistribution joins them, which the model does not hold.' : '';
    const message = `The links of ${router} are in OSPF processes ${listOf([...ids])}${joined ? `. ${relation}` : ', which share no routes.'}`;
    const link = links.find((one) => one.ports.includes(ports[0]));
    const position = link?.ends[link.ports.indexOf(ports[0])].position;
    return error('several-processes', message, { position, hint: 'Plan each process with an inventory of its own.' });
  });
  const others = plannedPorts(links).filter(({ facts: { ospf } }) => ospf.process !== null && ospf.process !== stated);
  if (stated === null || !others.length) return found;
  const listed = listOf([...new Set(others.map(({ router, facts }) => `${router} (${facts.ospf.process})`))]);
  const message = `The OSPF process is not the inventory's ${stated} on ${listed}. The plan uses each router's own.`;
  return [...found, warning('process-differs', message, { position: others[0].facts.position })];
}

/** The usual area and process of the planned links, which routers with no config then get too. */
export function bindOspf(
  stated: Draft['ospf'],
  links: Connection[],
  configs: SavedConfig[],
  diagnostics: Diagnostic[],
): Draft['ospf'] {
  const ports = plannedPorts(links);
  // Where every link is yet to be set up, the routers' other interfaces show where it belongs.
  const known = ports.length ? ports.map(({ facts }) => facts) : configs.flatMap(({ facts }) => facts.interfaces);
  diagnostics.push(...checkProcesses(stated.process, links));
  return {
    area: stated.area ?? commonest(known.flatMap(({ ospf }) => ospf?.area ?? [])),
    process: stated.process ?? commonest(known.flatMap(({ ospf }) => ospf?.process ?? [])),
  };
}

/** A link, or all the ports of a LAN. */
interface Entry {
  links: Connection[];
  ports: ActivePort[];
  /** The areas of its own entry in the inventory. */
  stated: number[];
  /** The area that most of its ports are in, then the further ones that they share. Empty if it has no port yet. */
  configured: number[];
}

function entryOf(links: Connection[]): Entry {
  const [{ lan, stated: own }] = links;
  const stated = 'ends' in own ? [own.area, ...(own.furtherAreas?.areas ?? [])] : [lan?.area ?? null];
  const ports = plannedPorts(links);
  const first = commonest(ports.map(({ facts }) => facts.ospf.area));
  // A new router's end gets a second adjacency only if the inventory asks for one.
  const further = lan ? [] : sharedSecondaries(ports).filter((area) => ports.length > 1 || stated.includes(area));
  const configured = first === null ? [] : [first, ...further];
  return { links, ports, stated: stated.filter((area) => area !== null), configured };
}

function subjectOf(ports: readonly ActivePort[]): string {
  return `${listOf(ports.map(portName))} ${ports.length > 1 ? 'are' : 'is'}`;
}

function checkAreas(entries: Entry[], everywhere: number | null): Diagnostic[] {
  const isSplit = ({ ports, configured }: Entry) => ports.some(({ facts }) => facts.ospf.area !== configured[0]);
  const split = entries.filter(isSplit).map(({ links: [{ lan, stated }], ports }) => {
    const groups = [...groupBy(ports, ({ facts }) => [facts.ospf.area])];
    const message = `${groups.map(([area, group]) => `${subjectOf(group)} in ${areaName(area)}`).join(', but ')}.`;
    const places = listOf(groups.map(([, [{ facts }]]) => formatPosition(facts.position)));
    const hint = `See ${places}. Neighbours must be in one area: make them agree and back them up again, or remove the ${lan ? 'port' : 'link'}.`;
    return error('area-differs', message, { position: (lan ?? stated).position, hint });
  });
  const misplaced = entries.flatMap((entry) => {
    const { stated, configured } = entry;
    const expected = stated.length || everywhere === null ? stated : [everywhere];
    const lacking = expected.find((area) => !configured.includes(area));
    return configured.length && lacking !== undefined && !isSplit(entry) ? { ...entry, lacking } : [];
  });
  const groups = groupBy(misplaced, ({ configured, lacking }) => [`${configured[0]} ${lacking}`]);
  const differing = [...groups.values()].map((group) => {
    const [{ links, ports, configured, lacking }] = group;
    const message = `${subjectOf(group.flatMap((entry) => entry.ports))} in ${areaName(configured[0])}, but the inventory says ${areaName(lacking)}.`;
    const hint = `See ${formatPosition(ports[0].facts.position)}. Give each such link or LAN "area: ${areaId(configured[0])}", or state no area at all.`;
    return error('area-differs', message, { position: links[0].ends[0].position, hint });
  });
  return [...split, ...differing];
}

/**
 * Gives each connection its areas. One that only second adjacencies are in is planned only if the inventory names it.
 * `everywhere` is the inventory's `ospf.area`, and `usual` is that or else the commonest.
 */
export function withAreas(
  links: Connection[],
  everywhere: number | null,
  usual: number,
  diagnostics: Diagnostic[],
): Connection[] {
  const entries = [...groupBy(links, ({ lan, stated }) => [lan ?? stated]).values()].map(entryOf);
  diagnostics.push(...checkAreas(entries, everywhere));
  const planned = new Set([everywhere, ...entries.flatMap(({ stated, configured }) => [...stated, configured[0]])]);
  const portsAt = groupBy(
    links.flatMap(({ ends, ports }) =>
      ports.flatMap((port, side) => (port ? { port, router: ends[side].router } : [])),
    ),
    ({ router }) => [router],
  );
  // A link that is yet to be set up, from a router within one area, stays in that area.
  const areaBeside = (entry: Entry) => {
    const beside = entry.links.flatMap(({ ends }) => ends.flatMap(({ router }) => portsAt.get(router) ?? []));
    const [area = usual, other] = new Set(beside.map(({ port }) => port.facts.ospf.area));
    return everywhere ?? (other === undefined ? area : usual);
  };
  return entries.flatMap((entry) => {
    const { stated, configured } = entry;
    const areas = configured.length ? configured.filter((area) => planned.has(area)) : stated;
    return entry.links.map((link) => ({ ...link, areas: areas.length ? areas : [areaBeside(entry)] }));
  });
}
