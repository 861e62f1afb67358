import { dottedArea } from '../../../network/area.ts';
import { formatDscp } from '../../../network/dscp.ts';
import { PREFIX, type Target, type TargetLink } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { MAX_PATHS } from '../read/ospf.ts';
import type { BlockName } from '../syntax/blocks.ts';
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

export function typeOf({ broadcast }: TargetLink): string {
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
  const context = contextOf({ ...target, links }, areas);
  // An operator who needs another bit sets it in forwarding.hbs.
  const mark = name === 'fallback' && /\bfwmark (\S+)/.exec(templates.render('bird/forwarding', context))?.[1];
  const text = templates.render(`bird/${name}`, { ...context, mark: mark || '0x10000000/0x10000000' }).trimEnd();
  if (target.topologies !== 1 || name === 'addresses' || name === 'ospf') return text;
  // One topology needs nothing of the kernel but ECMP's hashing.
  return name === 'forwarding' ? (text.match(/^#sysctl .*/gm) ?? []).join('\n') : '';
}
