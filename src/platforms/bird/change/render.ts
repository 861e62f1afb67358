import { dottedArea } from '../../../network/area.ts';
import { formatDscp } from '../../../network/dscp.ts';
import type { SavedConfig } from '../../facts.ts';
import { PREFIX, type Target, type TargetLink } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { parse } from '../read/facts.ts';
import { MAX_PATHS } from '../read/ospf.ts';
import { type BlockName, wrapBlock } from '../syntax/blocks.ts';
import { type AreaPlan, statedAreas } from './areas.ts';

/** Holds the high topology's routes. */
export const KERNEL_TABLE = 4915;
/** Of each link, for routing protocols. */
const CONTROL_PERCENT = 2;

function tcRate(mbps: number): string {
  const bits = Math.max(8, Math.round(mbps * 1e6));
  if (bits % 1e6 === 0) return `${bits / 1e6}mbit`;
  return bits % 1e3 === 0 ? `${bits / 1e3}kbit` : `${bits}bit`;
}

function queueOf({ capacity, queuePercent }: TargetLink): object {
  const share = (percent: number) => tcRate((capacity * percent) / 100);
  return {
    rate: share(100),
    control: share(CONTROL_PERCENT),
    high: share(queuePercent),
    low: share(100 - CONTROL_PERCENT - queuePercent),
    // A millisecond of traffic: tc's own choice is too small to fill a fast link.
    burst: Math.max(1600, Math.round(capacity * 125)),
  };
}

function typeOf({ broadcast }: TargetLink): string {
  return broadcast ? 'broadcast' : 'ptp';
}

function contextOf(target: Target, areas: AreaPlan[]): object {
  const quoted = (names: string[]) =>
    [...new Set(names)]
      .sort()
      .map((name) => `"${name}"`)
      .join(', ');
  const links = target.links
    .toSorted((a, b) => (a.interface < b.interface ? -1 : 1))
    .map((link) => ({ ...link, type: typeOf(link), queue: queueOf(link) }));
  return {
    ...target,
    prefix: PREFIX,
    area: dottedArea(areas.length === 1 ? areas[0].id : target.area),
    areas: areas.map(({ id, settings }) => ({
      id: dottedArea(id),
      settings,
      links: links.filter(({ area = target.area }) => area === id),
      hasLoopback: id === target.area,
    })),
    maxPaths: MAX_PATHS,
    kernelTable: KERNEL_TABLE,
    links,
    // Numbers, because nft has no name for some code points.
    dscp: target.high.dscp.join(', '),
    dscpNames: target.high.dscp.map(formatDscp).join(', '),
    planned: quoted(target.scope.links),
    trusted: quoted([...target.scope.links, ...target.scope.edge]),
  };
}

/** Empty if the target has no such block. */
export function renderBlock(
  name: BlockName,
  target: Target,
  templates: Templates,
  areas = statedAreas(target),
): string {
  const links = target.links.filter(({ capacityGuessed }) => name !== 'queue' || !capacityGuessed);
  const text = templates.render(`bird/${name}`, contextOf({ ...target, links }, areas)).trimEnd();
  if (target.topologies !== 1 || name === 'addresses' || name === 'ospf') return text;
  // One topology needs nothing of the kernel but ECMP's hashing.
  return name === 'forwarding' ? (text.match(/^#sysctl .*/gm) ?? []).join('\n') : '';
}

function interfaceLines({ loopback, links, scope, provision }: Target, addressed = !provision): string[] {
  const line = (name: string, address: string | null) =>
    `#mtrgen interface ${name}${addressed && address ? ` ${address}` : ''}`;
  return [
    line('lo', loopback && `${loopback}/32`),
    ...links.map((link) => line(link.interface, link.address)),
    ...scope.edge.filter((name) => !scope.links.includes(name)).map((name) => line(name, null)),
  ];
}

const BASE = ['protocol device { }', 'protocol kernel { ipv4 { export all; }; }'];

export function baseline(target: Target): SavedConfig {
  const ospf = [
    'protocol ospf v2 {',
    ...(target.loopback ? [`  router id ${target.loopback};`] : []),
    ...statedAreas(target).flatMap(({ id, settings }) => [
      `  area ${dottedArea(id)} {`,
      ...settings.map((line) => `    ${line}`),
      ...(id === target.area ? ['    interface "lo" { stub yes; };'] : []),
      ...target.links
        .filter(({ area = target.area }) => area === id)
        .map((link) => `    interface "${link.interface}" { type ${typeOf(link)}; cost ${link.metric.low}; };`),
      '  };',
    ]),
    '}',
  ];
  const lines = [...interfaceLines(target), ...BASE, '#mtrgen owned', ...(target.provision ? [] : ospf), ''];
  return parse(`${target.router}.conf`, lines.join('\n'));
}

/** A whole bird.conf, so that it can be checked and run as it stands. */
export function render(target: Target, templates: Templates): string {
  const names: BlockName[] = target.provision ? ['addresses', 'ospf'] : ['ospf'];
  if (target.deploy)
    names.push('topology', 'forwarding', ...(target.stubAreas?.length ? ['fallback' as const] : []), 'queue');
  if (target.deploy && target.classify) names.push('classifier');
  return [
    '# The intended state. On the router, OSPF also keeps its timers, authentication and other interfaces.',
    '# Lines that start with #nft, #tc, #ip or #sysctl are run by mtrgen-bird.',
    ...interfaceLines(target, true),
    ...(target.loopback ? [`router id ${target.loopback};`] : []),
    ...BASE,
    '#mtrgen owned',
    ...names.flatMap((name) => {
      const text = renderBlock(name, target, templates);
      return text === '' ? [] : wrapBlock(name, text);
    }),
  ].join('\n');
}
