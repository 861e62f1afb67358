import { parseArea } from '../../../network/area.ts';
import { plural } from '../../../network/wording.ts';
import { typedAtPrompt } from '../../capture.ts';
import {
  addressAt,
  type Capture,
  type DumpLine,
  type DumpReader,
  damaged,
  interfaceAddress,
  type Lsa,
  type LsaHeader,
  listsFewer,
  MAX_AGE,
  metricAt,
  type NetworkLsa,
  prefixAt,
  type RouterLink,
  sequenceOf,
} from '../../lsdb.ts';

const PROCESS = /^OSPF Router with ID ?\(([\d.]+)\) ?\(Process ID (\w+)\)/;
const SECTION = /^[\w -]*Link States(?: \(Area ([\d.]+)\))?$/;
const LINK_KINDS: [RegExp, RouterLink['kind']][] = [
  [/point-to-point/i, 'router'],
  [/transit/i, 'transit'],
  [/stub/i, 'stub'],
  [/virtual/i, 'virtual'],
];

/** The lines from one that matches up to the next. Those before the first are left out. */
function split(lines: readonly DumpLine[], start: RegExp): DumpLine[][] {
  const parts: DumpLine[][] = [];
  for (const line of lines) {
    if (start.test(line.text)) parts.push([]);
    parts.at(-1)?.push(line);
  }
  return parts;
}

function field(lines: readonly DumpLine[], pattern: RegExp): [DumpLine, string] | undefined {
  const line = lines.find(({ text }) => pattern.test(text));
  return line && [line, pattern.exec(line.text)?.[1] ?? ''];
}

/** Null if part of it is missing. */
function readLink(lines: DumpLine[]): RouterLink | null {
  const [, kind] = LINK_KINDS.find(([pattern]) => pattern.test(lines[0].text)) ?? [];
  const id = field(lines, /^\(Link ID\).*: (\S+)/);
  const data = field(lines, /^\(Link Data\).*: (\S+)/);
  const metric = field(lines, /^(?:TOS|MTID) 0 Metrics: (.+)/);
  const topologies = new Map<number, number>();
  for (const line of lines) {
    const [, mtId, value] = /^(?:TOS|MTID) ([1-9]\d*) Metrics: (.+)/.exec(line.text) ?? [];
    if (mtId) topologies.set(Number(mtId), metricAt(line, value));
  }
  const stated = Number(field(lines, /^Number of (?:TOS|MTID) metrics: (\d+)/)?.[1] ?? 0);
  if (!kind || !id || !data || !metric || topologies.size < stated) return null;
  return {
    kind,
    id: kind === 'stub' ? prefixAt(data[0], addressAt(...id), data[1]) : addressAt(...id),
    address: kind === 'stub' ? null : interfaceAddress(...data),
    metric: metricAt(...metric),
    topologies,
    position: metric[0].position,
  };
}

function readRouter(lines: DumpLine[], header: LsaHeader): Lsa {
  const links = split(lines, /^Link connected to/).flatMap((part) => readLink(part) ?? []);
  const count = field(lines, /^Number of Links: (\d+)/)?.[1];
  const shown = count === undefined ? 'shows no count of links' : `has ${plural(Number(count), 'link')}`;
  const cut = links.length === Number(count) ? undefined : `${shown}, and the dump shows ${links.length}`;
  return { ...header, type: 'router', isBorder: !!field(lines, /^Area Border Router/), links, cut };
}

function readNetwork(lines: DumpLine[], header: LsaHeader, id: string): Lsa {
  const mask = field(lines, /^Network Mask: ?(\S+)/);
  const attached = lines.flatMap((line) => {
    const router = field([line], /^Attached Router: (\S+)/);
    return router ? addressAt(...router) : [];
  });
  const prefix = mask ? prefixAt(mask[0], id, mask[1]) : null;
  const lsa: NetworkLsa = { ...header, type: 'network', id, prefix, attached };
  return { ...lsa, mayBeCut: listsFewer(lsa, Number(field(lines, /^Length: (\d+)/)?.[1] ?? Infinity)) };
}

/** Null for other types, and where the header is cut short: whatever refers to the LSA then shows the gap. */
function readLsa(lines: DumpLine[], area: number, unreachable: boolean): Lsa | null {
  const type = field(lines, /^LS Type: (Router Links|Network Links|Summary Links ?\(Network\))/)?.[1];
  const id = field(lines, /^Link State ID: (\S+)/);
  const router = field(lines, /^Advertising Router: (\S+)/);
  if (!type || !id || !router) return null;
  if (/[a-z]/i.test(router[1]))
    throw damaged(router[0], 'it has a name for a router ID, as "ip ospf name-lookup" gives. Turn that off');
  const sequence = field(lines, /^LS Seq Number: (?:0x)?([\da-f]{1,8})$/i)?.[1];
  const header: LsaHeader = {
    area,
    router: addressAt(...router),
    age: /MAXAGE/i.test(lines[0].text) ? MAX_AGE : Number(/\d+/.exec(lines[0].text)?.[0] ?? 0),
    sequence: sequence ? sequenceOf(sequence) : null,
    unreachable,
    position: router[0].position,
  };
  if (type === 'Router Links') return readRouter(lines, header);
  if (type === 'Network Links') return readNetwork(lines, header, addressAt(...id));
  const [mask, metric] = [field(lines, /^Network Mask: ?(\S+)/), field(lines, /^(?:TOS|MTID): 0 Metric: (\d+)/)];
  if (!mask || !metric) return null;
  return { ...header, type: 'summary', prefix: prefixAt(mask[0], id[1], mask[1]), metric: Number(metric[1]) };
}

function read(lines: readonly DumpLine[]): Capture[] {
  const captures: Capture[] = [];
  const entries: { capture: Capture; area: number; unreachable: boolean; lines: DumpLine[] }[] = [];
  let [host, unreachable, isV3] = ['', false, false];
  let area: number | null = null;
  let open: DumpLine[] | null = null;
  for (const line of lines) {
    const { text, position } = line;
    const [process, section] = [PROCESS.exec(text), SECTION.exec(text)];
    if (process || text.startsWith('OSPFv3 ')) isV3 = !process;
    if (process || section) [area, open] = [isV3 ? null : parseArea(section?.[1] ?? ''), null];
    if (process || (section && !captures.length)) {
      const [, owner = null, id = null] = process ?? [];
      captures.push({ platform: 'ios', host, process: id, owner, lsas: [], position });
    } else if (typedAtPrompt(text) !== null) [host, open] = [text.split(/[(#>]/)[0], null];
    else if (text.startsWith('Adv Router is not-reachable')) unreachable ||= !/with MTID [1-9]/.test(text);
    else if (text.startsWith('LS age:') && area !== null) {
      open = [line];
      entries.push({ capture: captures[captures.length - 1], area, unreachable, lines: open });
      unreachable = false;
    } else open?.push(line);
  }
  for (const entry of entries) {
    const lsa = readLsa(entry.lines, entry.area, entry.unreachable);
    if (lsa) entry.capture.lsas.push(lsa);
  }
  return captures;
}

export const iosDump: DumpReader = {
  commands: ['show ip ospf database router', 'show ip ospf database network'],
  listing: /^Link ID ADV Router Age /,
  read,
};
