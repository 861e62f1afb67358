import { dottedArea } from '../../network/area.ts';
import type { Diagnostic } from '../../network/diagnostics.ts';
import { formatDscp } from '../../network/dscp.ts';
import type { HighClass, PlatformName } from '../../network/model.ts';
import { sampleTraffic } from './sample-traffic.ts';

export interface SketchRouter {
  name: string;
  platform?: PlatformName;
  host?: string;
  config?: string;
  loopback?: string;
  lat?: number;
  lon?: number;
  edge?: string[];
  comment?: string;
}

export interface SketchLink {
  /** Indexes into `routers`. */
  routers: [number, number];
  interfaces?: [string, string];
  /** Mbit/s. */
  capacity: number;
  /** ms. */
  delay?: number;
  subnet?: string;
  metric?: [number, number];
  highMetric?: [number, number];
  /** What only sizes the sample traffic, and is not written. */
  guessed?: { capacity: boolean; metric: boolean };
  comment?: string;
}

/** What an importer found, to be written as an inventory. */
export interface Sketch {
  name: string;
  /** The first comment. */
  origin: string;
  current?: string;
  /** Interface counters, as the inventory is to point at them. Without them, the traffic is modelled. */
  counters?: string;
  area?: number;
  high?: HighClass;
  topologies?: 1;
  /** Each is router:interface. */
  ignore?: string[];
  routers: SketchRouter[];
  links: SketchLink[];
  /** What was left out or assumed. */
  diagnostics: Diagnostic[];
}

type Value = string | number | Value[] | { [key: string]: Value | undefined };

/** Bare only where YAML 1.1 and 1.2 both read it as the same text. */
function scalar(text: string): string {
  const isWord = /^[a-z][\w./-]*$/i.test(text) && !/^(y|n|yes|no|on|off|true|false|null|e\d+)$/i.test(text);
  const isQuantity = /^(\d+(\.\d+){3}(\/\d+)?|\d+(\.\d+)?([MGT]|ms))$/.test(text);
  return isWord || isQuantity ? text : JSON.stringify(text);
}

function flow(value: Value): string {
  if (typeof value === 'string') return scalar(value);
  if (typeof value === 'number') return String(value);
  if (Array.isArray(value)) return `[${value.map(flow).join(', ')}]`;
  const entries = Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : `${key}: ${flow(item)}`));
  return entries.length ? `{ ${entries.join(', ')} }` : '{}';
}

/** Text from the user's files must not be able to end the comment. */
function comment(text: string): string {
  return `# ${text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')}`;
}

function commented(line: string, text: string | undefined): string {
  return text ? `${line}  ${comment(text)}` : line;
}

function rate(mbps: number): string {
  const [size, unit] = mbps >= 1e6 ? [1e6, 'T'] : mbps >= 1e3 ? [1e3, 'G'] : [1, 'M'];
  return `${Number((mbps / size).toPrecision(9))}${unit}`;
}

function linkLine(link: SketchLink, routers: SketchRouter[]): string {
  const metric = (pair?: [number, number]) => {
    if (link.guessed?.metric) return undefined;
    return pair && pair[0] === pair[1] ? pair[0] : pair;
  };
  const entry = flow({
    endpoints: link.routers.map(
      (index, side) => routers[index].name + (link.interfaces ? `:${link.interfaces[side]}` : ''),
    ),
    capacity: link.guessed?.capacity ? undefined : rate(link.capacity),
    delay: link.delay === undefined ? undefined : `${link.delay}ms`,
    subnet: link.subnet,
    metric: metric(link.metric),
    high_metric: metric(link.highMetric),
  });
  return commented(`  - ${entry}`, link.comment);
}

function trafficLines(sketch: Sketch): string[] {
  if (sketch.counters !== undefined) return [`traffic: ${flow({ counters: sketch.counters })}`];
  const traffic = sampleTraffic(sketch);
  return [
    comment('MODELLED TRAFFIC, NOT MEASURED. It is sized to fill the busiest link to about 80% today.'),
    comment('Before you push a plan, replace it with measurements, such as { counters: counters.csv }'),
    comment('or { high: high.csv, low: low.csv }.'),
    'traffic:',
    `  high: ${flow({ model: 'gravity', total: rate(traffic.high) })}`,
    `  low: ${flow({ model: 'gravity', total: rate(traffic.low) })}`,
  ];
}

export function inventoryText(sketch: Sketch): string {
  const { name, origin, current, area, high, topologies, ignore, routers, links, diagnostics } = sketch;
  const classes = high && { high: { topology: high.topology, mt_id: high.mtId, dscp: high.dscp.map(formatDscp) } };
  const sections = [
    [
      comment(origin),
      ...(diagnostics.length ? ['#', '# Left out or assumed:'] : []),
      ...diagnostics.map(({ message }) => comment(`- ${message}`)),
    ],
    [
      `name: ${scalar(name)}`,
      current !== undefined &&
        commented(`current: ${scalar(current)}`, 'the saved configs; their metrics win over those below'),
      area !== undefined && `ospf: ${flow({ area: area < 256 ? area : dottedArea(area) })}`,
      classes && `classes: ${flow(classes)}`,
      topologies && `topologies: ${topologies}`,
      ignore?.length && commented(`ignore: ${flow(ignore)}`, 'treated as absent, for the reasons above'),
    ],
    [
      current !== undefined &&
        comment('List under "edge" the interfaces where you trust high-priority marks to enter.'),
      'routers:',
      ...routers.map(({ name, comment, ...rest }) => commented(`  ${scalar(name)}: ${flow(rest)}`, comment)),
    ],
    ['links:', ...links.map((link) => linkLine(link, routers))],
    trafficLines(sketch),
  ];
  return `${sections.map((lines) => lines.filter(Boolean).join('\n')).join('\n\n')}\n`;
}
