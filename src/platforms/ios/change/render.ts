import { formatDscp } from '../../../network/dscp.ts';
import type { SavedConfig } from '../../facts.ts';
import { PREFIX, type Target, type TargetLink } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { parse } from '../read/router.ts';
import { withMask } from '../syntax/addresses.ts';
import { isLogical, mainOf, typeOf } from '../syntax/interface-names.ts';
import type { Statement } from '../syntax/parse.ts';
import { areaContext, stubAreaLines } from './areas.ts';
import { type Copies, carries, NO_COPIES, routeContext } from './routes.ts';

/** The most that `maximum-paths` takes on the releases that have multi-topology routing. */
export const MAX_PATHS = 16;
/** A label that stays inside the router. Unusual, so that it is unlikely to be in use. */
const QOS_GROUP = 61;

/** What the router's own config adds to a target. */
export interface Site {
  /** Member ports by port-channel. */
  members: Map<string, string[]>;
  loopback: string;
  overloaded: boolean;
  /** The operator's class-routing policy, which mtrgen's class joins. */
  routingPolicy?: string;
  /** The config, whose area settings the high topology repeats. */
  root?: Statement;
  copies: Copies;
}

export const BARE_SITE: Site = { members: new Map(), loopback: 'Loopback0', overloaded: false, copies: NO_COPIES };

export const SECTIONS = [
  'topology',
  'provision',
  'areas',
  'metrics',
  'routes',
  'queue',
  'trust',
  'classifier',
] as const;
export type Section = (typeof SECTIONS)[number];

/** Only a port has a queue of its own. A subinterface or tunnel gets one from a shaper, and a VLAN interface none. */
export function queueKind(name: string): 'port' | 'shaped' | 'none' {
  if (/^(Vlan|BDI|BVI)$/.test(typeOf(name))) return 'none';
  return mainOf(name) !== name || typeOf(name) === 'Tunnel' ? 'shaped' : 'port';
}

export function lacksShaperRate(link: TargetLink): boolean {
  return queueKind(link.interface) === 'shaped' && link.capacityGuessed === true;
}

function distinct<T extends { name: string }>(items: T[]): T[] {
  return [...new Map(items.map((item) => [item.name, item])).values()];
}

function queueContext(links: TargetLink[], site: Site) {
  const queued = links
    .filter((link) => queueKind(link.interface) !== 'none' && !lacksShaperRate(link))
    .map((link) => {
      const queue = { name: `${PREFIX}-QUEUE-${link.queuePercent}`, percent: link.queuePercent };
      const kbps = Math.max(8, Math.round(link.capacity * 1000));
      const shaper = { name: `${PREFIX}-SHAPE-${kbps}K-${queue.percent}`, bitRate: kbps * 1000, queue: queue.name };
      return { name: link.interface, queue, shaper: queueKind(link.interface) === 'shaped' ? shaper : null };
    });
  return {
    queues: distinct(queued.map(({ queue }) => queue)).sort((a, b) => a.percent - b.percent),
    shapers: distinct(queued.flatMap(({ shaper }) => shaper ?? [])),
    queued: queued.flatMap(({ name, queue, shaper }) =>
      (site.members.get(name) ?? [name]).map((port) => ({ interface: port, policy: (shaper ?? queue).name })),
    ),
  };
}

function contextOf(target: Target, site: Site) {
  return {
    prefix: PREFIX,
    router: target.router,
    process: target.scope.process,
    area: target.area,
    topology: target.high.topology,
    mtId: target.high.mtId,
    dscp: target.high.dscp.map(formatDscp),
    maxPaths: target.maxPaths ?? MAX_PATHS,
    overloaded: site.overloaded,
    qosGroup: QOS_GROUP,
    routingPolicy: site.routingPolicy ?? `${PREFIX}-TOPOLOGY`,
    loopback: target.loopback && { interface: site.loopback, address: target.loopback },
    links: target.links.map((link) => ({
      ...link,
      area: link.area ?? target.area,
      secondary: link.secondary ?? [],
      isNew: target.provision || (link.isNew ?? false),
      broadcast: link.broadcast ?? false,
      address: link.address && withMask(link.address),
      unnumbered: link.address ? null : site.loopback,
      vlan: /Ethernet|GigE|Port-channel/.test(link.interface) ? (link.interface.split('.')[1] ?? null) : null,
    })),
    trusted: [...new Set([...target.scope.links, ...target.scope.edge])],
    ...queueContext(target.links, site),
    ...areaContext(target, site.root),
    ...routeContext(site.copies),
  };
}

export function renderSections(target: Target, templates: Templates, site: Site): Map<Section, string> {
  const context = contextOf(target, site);
  const toSetUp = {
    ...context,
    loopback: target.provision ? context.loopback : null,
    links: context.links.filter(({ isNew }) => isNew),
  };
  const used: Record<Section, boolean> = {
    topology: true,
    provision: target.provision || toSetUp.links.length > 0,
    areas: true,
    metrics: true,
    routes: carries(target, 'static') || carries(target, 'external'),
    queue: target.topologies !== 1,
    trust: target.topologies !== 1,
    classifier: target.classify,
  };
  const sections = SECTIONS.filter((section) => used[section]);
  return new Map(
    sections.map((section) => [
      section,
      templates.render(`ios/${section}`, section === 'provision' ? toSetUp : context),
    ]),
  );
}

export function baseline(target: Target): SavedConfig {
  const { process } = target.scope;
  const inOspf = (area = target.area) => `ip ospf ${process} area ${area}`;
  const link = ({ interface: name, address, metric, area, secondary = [], broadcast }: TargetLink) => {
    if (target.provision) return isLogical(name) ? [] : [[`interface ${name}`, 'no ip address', 'shutdown']];
    const addressed = address ? `ip address ${withMask(address)}` : 'ip unnumbered Loopback0';
    const network = broadcast ? [] : ['ip ospf network point-to-point'];
    const further = secondary.map(
      (each) => `ip ospf multi-area ${each.area}${each.metric === metric.low ? '' : ` cost ${each.metric}`}`,
    );
    return [[`interface ${name}`, addressed, ...network, inOspf(area), ...further, `ip ospf cost ${metric.low}`]];
  };
  const running = !target.provision;
  const blocks = [
    [`hostname ${target.router.replace(/[^\w.-]/g, '-')}`],
    ...(running && target.loopback
      ? [['interface Loopback0', `ip address ${target.loopback} 255.255.255.255`, inOspf()]]
      : []),
    ...target.links.flatMap(link),
    ...target.scope.edge.filter((name) => !target.scope.links.includes(name)).map((name) => [`interface ${name}`]),
    ...(running ? [[`router ospf ${process}`, ...(target.stubAreas ?? []).flatMap(stubAreaLines)]] : []),
  ];
  return parse(`${target.router}.cfg`, `${blocks.map((lines) => `${lines.join('\n ')}\n!\n`).join('')}end\n`);
}
