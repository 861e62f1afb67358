import { dottedArea } from '../../network/area.ts';
import { formatDscp } from '../../network/dscp.ts';
import type { StubArea } from '../../network/model.ts';
import { listOf, plural } from '../../network/wording.ts';
import { sampleTraffic } from './sample-traffic.ts';
import type { Sketch, SketchLan, SketchLink, SketchPort, SketchRouter } from './sketch-types.ts';

export type * from './sketch-types.ts';

type Value = string | number | boolean | Value[] | { [key: string]: Value | undefined };

/** Bare only where YAML 1.1 and 1.2 both read it as the same text. */
function scalar(text: string): string {
  const isWord = /^[a-z][\w./-]*$/i.test(text) && !/^(y|n|yes|no|on|off|true|false|null|e\d+)$/i.test(text);
  const isQuantity = /^(\d+(\.\d+){3}(\/\d+)?|\d+(\.\d+)?([MGT]|ms))$/.test(text);
  return isWord || isQuantity ? text : JSON.stringify(text);
}

function flow(value: Value): string {
  if (typeof value === 'string') return scalar(value);
  if (typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return `[${value.map(flow).join(', ')}]`;
  const entries = Object.entries(value).flatMap(([key, item]) =>
    item === undefined ? [] : `${scalar(key)}: ${flow(item)}`,
  );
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

function areaValue(area: number): string | number {
  return area < 256 ? area : dottedArea(area);
}

/** One value if all are alike, and none if any is missing. */
function oneOrEach<T extends Value>(values: readonly (T | undefined)[] | undefined): Value | undefined {
  if (!values?.every((value) => value !== undefined)) return undefined;
  return new Set(values).size === 1 ? values[0] : [...values];
}

function areasOf({ area, secondary = [] }: Pick<SketchLink, 'area' | 'secondary'>, usual = 0): Value | undefined {
  if (secondary.length) return [area ?? usual, ...secondary.map((further) => further.area)].map(areaValue);
  return area === undefined || area === usual ? undefined : areaValue(area);
}

function endpoint({ name }: SketchRouter, port: string | undefined): string {
  return port === undefined ? name : `${name}:${port}`;
}

function linkLine(link: SketchLink, { routers, area }: Sketch): string {
  const metric = (pair?: [number, number]) => (link.guessed?.metric ? undefined : oneOrEach(pair));
  const entry = flow({
    endpoints: link.routers.map((index, side) => endpoint(routers[index], link.interfaces?.[side])),
    area: areasOf(link, area),
    capacity: link.guessed?.capacity ? undefined : rate(link.capacity),
    delay: link.delay === undefined ? undefined : `${link.delay}ms`,
    subnet: link.subnet,
    metric: metric(link.metric),
    high_metric: metric(link.highMetric),
    secondary_metric: metric(link.secondary?.[0]?.metric),
  });
  return commented(`  - ${entry}`, link.comment);
}

function lanLine(lan: SketchLan, { routers, area }: Sketch): string {
  const each = (read: (port: SketchPort) => string | number | undefined) => oneOrEach(lan.ports.map(read));
  const hasHigh = lan.ports.some(({ highMetric }) => highMetric !== undefined);
  const entry = flow({
    endpoints: lan.ports.map((port) => endpoint(routers[port.router], port.interface)),
    area: areasOf(lan, area),
    capacity: each((port) => (port.guessed?.capacity ? undefined : rate(port.capacity))),
    subnet: lan.subnet,
    metric: each((port) => (port.guessed?.metric ? undefined : port.metric)),
    high_metric: each((port) => (port.guessed?.metric || !hasHigh ? undefined : (port.highMetric ?? port.metric))),
  });
  return commented(`  - ${entry}`, lan.comment);
}

function stubAreaLine({ area, type, borders }: StubArea, { routers }: Sketch): string {
  const costs = borders.flatMap(({ router, defaultCost }) =>
    defaultCost === null ? [] : [[routers[router].name, defaultCost] as const],
  );
  const isShared = costs.length === borders.length && new Set(costs.map(([, cost]) => cost)).size === 1;
  const entry = flow({
    type,
    summaries: borders.length && !borders.some(({ summaries }) => summaries) ? false : undefined,
    default_cost: isShared ? costs[0][1] : Object.fromEntries(costs),
  });
  return `  ${areaValue(area)}: ${entry}`;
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

/** Such as "5 routers, 6 links and 1 LAN". */
export function sizeOf({ routers, links, lans = [] }: Pick<Sketch, 'routers' | 'links' | 'lans'>): string {
  const sizes = [plural(routers.length, 'router'), plural(links.length, 'link')];
  return listOf(lans.length ? [...sizes, plural(lans.length, 'LAN')] : sizes);
}

export function inventoryText(sketch: Sketch): string {
  const { name, origin, current, area, high, topologies, ignore, routers, diagnostics } = sketch;
  const { links, lans = [], stubAreas = [], lsdb = [] } = sketch;
  const section = (key: string, lines: string[]) => (lines.length ? [`${key}:`, ...lines] : []);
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
      lsdb.length > 0 && `lsdb: ${flow(lsdb.length === 1 ? lsdb[0] : lsdb)}`,
      area !== undefined && `ospf: ${flow({ area: areaValue(area) })}`,
      classes && `classes: ${flow(classes)}`,
      topologies && `topologies: ${topologies}`,
      ignore?.length && commented(`ignore: ${flow(ignore)}`, 'treated as absent, for the reasons above'),
    ],
    [
      current !== undefined &&
        comment('List under "edge" the interfaces where you trust high-priority marks to enter.'),
      'routers:',
      ...routers.map(({ name, comment, area: own, ...rest }) => {
        const entry = flow({ ...rest, area: own === undefined ? undefined : areaValue(own) });
        return commented(`  ${scalar(name)}: ${entry}`, comment);
      }),
    ],
    section(
      'links',
      links.map((link) => linkLine(link, sketch)),
    ),
    section(
      'lans',
      lans.map((lan) => lanLine(lan, sketch)),
    ),
    section(
      'stub_areas',
      stubAreas.map((stub) => stubAreaLine(stub, sketch)),
    ),
    trafficLines(sketch),
  ];
  return `${sections
    .map((lines) => lines.filter(Boolean).join('\n'))
    .filter(Boolean)
    .join('\n\n')}\n`;
}
