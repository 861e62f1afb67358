import { parseArea } from '../../../network/area.ts';
import { plural } from '../../../network/wording.ts';
import { typedAtPrompt } from '../../capture.ts';
import {
  addressAt,
  type Capture,
  type DumpLine,
  type DumpReader,
  interfaceAddress,
  type Lsa,
  type LsaHeader,
  listsFewer,
  metricAt,
  type NetworkLsa,
  prefixAt,
  type RouterLink,
  sequenceOf,
} from '../../lsdb.ts';

const SECTION = /^OSPF3? .*database(?:, area ([\d.]+))?/i;
/** Type, a star on the router's own, ID, advertising router, sequence, age, options, checksum and length. */
const ROW = /^(\w+?) ?(\*)? ?(\d+(?:\.\d+){3}) (\S+) 0x([\da-f]+) (\d+)(?: \S+ \S+ (\d+))?/i;
const LINK = /^id (\S+), data (\S+), type .*\(([1-4])\)/i;
const LINK_KINDS = ['router', 'transit', 'stub', 'virtual'] as const;
/** Releases before 9.0 speak of TOS. */
const BASE_METRIC = /^(?:Topology count:|TOS count) (\d+), (?:Default metric:|TOS 0 metric) (.+)/;
const TOPOLOGY_METRIC = /^(?:Topology|TOS)\b(?:.*\(ID| ID:?)? (\d+)\W+metric:? (\d+)$/i;

function readLink(lines: DumpLine[], at: number): RouterLink | null {
  const line = lines[at];
  const [, id, data, type] = LINK.exec(line.text) ?? [];
  const [, count, metric] = BASE_METRIC.exec(lines[at + 1]?.text ?? '') ?? [];
  if (!type || !count) return null;
  const others = lines.slice(at + 2, at + 2 + Number(count)).flatMap((other) => {
    const [, mtId, value] = TOPOLOGY_METRIC.exec(other.text) ?? [];
    return mtId ? [[Number(mtId), metricAt(other, value)] as const] : [];
  });
  const kind = LINK_KINDS[Number(type) - 1];
  return {
    kind,
    id: kind === 'stub' ? prefixAt(line, id, data) : addressAt(line, id),
    address: kind === 'stub' ? null : interfaceAddress(line, data),
    metric: metricAt(lines[at + 1], metric),
    topologies: others.length === Number(count) ? new Map(others) : null,
    position: lines[at + 1].position,
  };
}

function find(lines: DumpLine[], pattern: RegExp): { line: DumpLine; values: string[] }[] {
  return lines.flatMap((line) => {
    const values = pattern.exec(line.text)?.slice(1);
    return values ? { line, values } : [];
  });
}

/** Null for other types, and for a bare row, as in a listing. */
function readLsa([row, ...lines]: DumpLine[], area: number): Lsa | null {
  const [, type, , id, router, sequence, age, length] = ROW.exec(row.text) ?? [];
  const header: LsaHeader = {
    area,
    router: addressAt(row, router),
    // The top bit is DoNotAge (RFC 1793 §2.2).
    age: Number(age) % 2 ** 15,
    sequence: sequenceOf(sequence),
    position: row.position,
  };
  const [bits] = find(lines, /^bits 0x([\da-f]+), link count (\d+)/i);
  if (type === 'Router' && bits) {
    const count = Number(bits.values[1]);
    const links = lines.flatMap((_, at) => readLink(lines, at) ?? []);
    const cut = links.length === count ? undefined : `has ${plural(count, 'link')}, and the dump shows ${links.length}`;
    return { ...header, type: 'router', isBorder: (Number.parseInt(bits.values[0], 16) & 1) === 1, links, cut };
  }
  const [mask] = find(lines, /^mask (\S+)/);
  if (!mask || (type !== 'Network' && type !== 'Summary')) return null;
  const prefix = prefixAt(mask.line, id, mask.values[0]);
  if (type === 'Summary') {
    const [metric] = find(lines, /^(?:Topology default \(ID 0\) ->|TOS 0x0,) metric:? (\d+)/i);
    return metric ? { ...header, type: 'summary', prefix, metric: Number(metric.values[0]) } : null;
  }
  const attached = find(lines, /^attached router (\S+)/).map(({ line, values }) => addressAt(line, values[0]));
  const lsa: NetworkLsa = { ...header, type: 'network', id, prefix, attached };
  return { ...lsa, mayBeCut: listsFewer(lsa, Number(length ?? Infinity)) };
}

function read(lines: readonly DumpLine[]): Capture[] {
  const captures: Capture[] = [];
  const entries: { capture: Capture; area: number; lines: DumpLine[] }[] = [];
  let [host, process] = ['', 'master'];
  let area: number | null = null;
  let open: DumpLine[] | null = null;
  for (const line of lines) {
    const { text, position } = line;
    const [section, row, typed] = [SECTION.exec(text), ROW.exec(text), typedAtPrompt(text)];
    if (section || row || typed !== null) open = null;
    if (section) {
      area = text.startsWith('OSPF3') ? null : parseArea(section[1] ?? '');
      if (area !== null) captures.push({ platform: 'junos', host, process, owner: null, lsas: [], position });
    } else if (typed !== null)
      [host, process] = [text.split(/[#>]/)[0], /\binstance (\S+)/.exec(typed)?.[1] ?? 'master'];
    else if (text.startsWith('Instance: ')) process = text.split(' ')[1];
    else if (row && area !== null) {
      const capture = captures[captures.length - 1];
      if (row[2]) capture.owner = row[4];
      open = [line];
      entries.push({ capture, area, lines: open });
    } else open?.push(line);
  }
  for (const entry of entries) {
    const lsa = readLsa(entry.lines, entry.area);
    if (lsa) entry.capture.lsas.push(lsa);
  }
  return captures;
}

export const junosDump: DumpReader = {
  commands: ['show ospf database router extensive', 'show ospf database network extensive'],
  listing: /^Type ID Adv Rtr Seq /,
  read,
};
