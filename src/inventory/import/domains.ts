import { type Diagnostic, error } from '../../network/diagnostics.ts';
import { didYouMean, listOf, plural } from '../../network/wording.ts';
import { adjacencyFault, type Segment, segmentsOf } from '../configs/adjacency.ts';
import { type ActivePort, areaName, componentsOf, describes, groupBy, routersOf } from '../configs/ports.ts';

/** Routers that OSPF joins within one area. */
export interface Domain {
  area: number;
  routers: string[];
  segments: Segment[];
  /** Links between its routers on which no adjacency can form. */
  down: Segment[];
}

/** No address shows where an unnumbered link leads, so two ends pair only if each one's description names the other. */
function unnumberedLinks(ports: readonly ActivePort[]): Segment[] {
  const byRouter = [...groupBy(ports, ({ router, facts }) => (facts.unnumbered ? [router] : []))];
  return byRouter.flatMap(([first, firstPorts], index) =>
    byRouter.slice(index + 1).flatMap(([second, secondPorts]) => {
      const there = firstPorts.filter((port) => describes(port, second));
      const back = secondPorts.filter((port) => describes(port, first));
      if (there.length !== 1 || back.length !== 1 || there[0].facts.ospf.area !== back[0].facts.ospf.area) return [];
      return { subnet: null, area: there[0].facts.ospf.area, ports: [there[0], back[0]] };
    }),
  );
}

export function allSegments(ports: readonly ActivePort[]): Segment[] {
  return [...segmentsOf(ports), ...unnumberedLinks(ports)];
}

export function findDomains(ports: readonly ActivePort[]): Domain[] {
  const meeting = groupBy(allSegments(ports), (segment) => [adjacencyFault(segment.ports) !== null]);
  const all = meeting.get(false) ?? [];
  // Two processes on one router share no routes, so each is a node of its own.
  const node = ({ router, facts }: ActivePort) => `${router} ${facts.ospf.process}`;
  const domains = [...groupBy(all, ({ area }) => [area])].flatMap(([area, inArea]) =>
    componentsOf(inArea.map((segment) => segment.ports.map(node))).map((nodes) => {
      const segments = inArea.filter((segment) => nodes.has(node(segment.ports[0])));
      const down = (meeting.get(true) ?? []).filter(
        (segment) => segment.area === area && segment.ports.every((port) => nodes.has(node(port))),
      );
      return { area, segments, down, routers: routersOf(segments.flatMap((segment) => segment.ports)).sort() };
    }),
  );
  return domains.sort((a, b) => a.area - b.area || (a.routers[0] < b.routers[0] ? -1 : 1));
}

export interface Choice {
  area?: number;
  /** Any router of the wanted domain. */
  router?: string;
}

function flagsFor(domain: Domain, domains: Domain[]): string {
  const others = domains.filter((other) => other !== domain);
  const rivals = others.filter(({ area }) => area === domain.area);
  const area = `--${areaName(domain.area)}`;
  if (!rivals.length) return area;
  const notIn = (these: Domain[]) =>
    domain.routers.find((name) => !these.some(({ routers }) => routers.includes(name)));
  return notIn(others) ? `--router ${notIn(others)}` : `${area} --router ${notIn(rivals) ?? domain.routers[0]}`;
}

export function domainsFitting(domains: Domain[], { area, router }: Choice): Domain[] {
  return domains.filter(
    (domain) => (area ?? domain.area) === domain.area && (router === undefined || domain.routers.includes(router)),
  );
}

/** The backbone, or its largest part; failing that, the largest. One with no link but LANs comes last. */
export function mainDomain(domains: Domain[]): Domain | undefined {
  const links = ({ segments }: Domain) => segments.filter(({ ports }) => ports.length === 2).length;
  const sizes = (domain: Domain) => [
    Math.sign(links(domain)),
    Number(domain.area === 0),
    domain.routers.length,
    links(domain),
  ];
  return domains.toSorted(
    (a, b) =>
      sizes(b)
        .map((size, i) => size - sizes(a)[i])
        .find(Boolean) ?? 0,
  )[0];
}

/** Where the choice leaves none or several: an error that lists them with their flags. */
export function pickDomainError(domains: Domain[], choice: Choice, folder: string): Diagnostic {
  const { area, router } = choice;
  const chosen = domainsFitting(domains, choice);
  const listed = chosen.length ? chosen : domains;
  const flags = listed.map((domain) => flagsFor(domain, domains));
  const width = Math.max(...flags.map(({ length }) => length));
  const rows = listed.map(
    ({ area, routers }, index) =>
      `${flags[index].padEnd(width)}  ${areaName(area)}, ${plural(routers.length, 'router')}: ${listOf(routers, 8)}`,
  );
  const wanted = [area !== undefined && `is in ${areaName(area)}`, router !== undefined && `holds ${router}`];
  const message = chosen.length
    ? `These configs hold ${chosen.length} OSPF domains or areas, and one inventory plans one. Pick it with a flag:`
    : `No OSPF domain here ${wanted.filter(Boolean).join(' and ')}. Pick one of these:`;
  const known = domains.flatMap(({ routers }) => routers);
  const suggestion = router !== undefined && !known.includes(router) && didYouMean(router, known);
  const hint = [
    ...rows,
    chosen.length > 0 && 'Or add --keep-going, which takes the backbone or else the largest.',
    suggestion,
  ]
    .filter(Boolean)
    .join('\n');
  return error('pick-domain', message, { position: { file: folder }, hint });
}
