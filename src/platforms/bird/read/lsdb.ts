import { parseArea } from '../../../network/area.ts';
import {
  addressAt,
  type Capture,
  type DumpLine,
  type DumpReader,
  damaged,
  type Lsa,
  metricAt,
  prefixAt,
  type RouterLink,
} from '../../lsdb.ts';
import { HIGH_PROTOCOL } from './ospf.ts';

const COMMAND = /\bsh\w* ospf (?:st|top)\w*(?: all\b)?(?: ["']*([A-Za-z_][\w.-]*))?/;
const LINK_KINDS: Record<string, RouterLink['kind']> = {
  router: 'router',
  network: 'transit',
  stubnet: 'stub',
  vlink: 'virtual',
};
const ENTRY = /^(router|network|stubnet|vlink|xnetwork|xrouter|external|nssa-ext|distance|unreachable|dr)\b/;
const OSPF_V3 = /^(network \[[\d.]+-\d+\]|(stubnet|address|xnetwork|external) \S*:)/;

function prefixOf(line: DumpLine, text: string): string {
  const [address, length = ''] = text.split('/');
  return prefixAt(line, address, length);
}

/** Where it lacks the network LSA, BIRD gives the designated router's address in brackets. */
function linkId(line: DumpLine, kind: RouterLink['kind'], text: string): string {
  if (kind === 'router' || kind === 'virtual') return addressAt(line, text);
  return text.startsWith('[') ? text : prefixOf(line, text);
}

function addEntry(line: DumpLine, node: Lsa, capture: Capture): void {
  const [word, value = '', label, metric = ''] = line.text.split(' ');
  const { position } = line;
  if (word === 'unreachable') node.unreachable = true;
  else if (node.type === 'network') {
    if (word === 'dr') node.router = addressAt(line, value);
    if (word === 'router') node.attached.push(addressAt(line, value));
  } else if (node.type === 'router') {
    const kind = LINK_KINDS[word];
    if (word === 'distance' && value === '0') capture.owner = node.router;
    // Links are printed before all else.
    if (!['distance', 'vlink', 'router', 'network'].includes(word)) node.mayBeCut = false;
    if (kind && label !== 'metric') throw damaged(line, 'a metric is expected');
    if (kind) {
      const id = linkId(line, kind, value);
      node.links.push({ kind, id, address: null, metric: metricAt(line, metric), topologies: null, position });
    } else if (word === 'xnetwork') {
      const { area, router } = node;
      const summary = { area, router, age: 0, sequence: null, position, prefix: prefixOf(line, value) };
      capture.lsas.push({ ...summary, type: 'summary', metric: Number(metric) });
      node.isBorder = true;
    }
  }
}

/** A pager may eat the indentation, so a node's first line is told from an entry by what follows it. */
function nodeAt(line: DumpLine, next: DumpLine | undefined, area: number): Lsa | null {
  const [, word, value] = /^(router|network) (\S+)$/.exec(line.text) ?? [];
  if (!word || !/^(distance|unreachable|dr)\b/.test(next?.text ?? '')) return null;
  const header = { area, age: 0, sequence: null, mayBeCut: true, position: line.position };
  if (word === 'router')
    return { ...header, type: 'router', router: addressAt(line, value), isBorder: false, links: [] };
  const prefix = prefixOf(line, value);
  return { ...header, type: 'network', router: '', id: prefix, prefix, attached: [] };
}

/** The answer stops just after the first line of the next node. */
function isCutHeading({ text }: DumpLine, node: Lsa, [next]: DumpLine[]): boolean {
  return node.type === 'router' && /^(router|network) \S+$/.test(text) && !ENTRY.test(next?.text ?? '');
}

interface Reply {
  /** From the prompt at which birdc was started. */
  host: string | null;
  process: string | null;
  lines: DumpLine[];
}

function readCapture({ host, process, lines }: Reply): Capture {
  const { position } = lines[0];
  const isHigh = process === null ? position.file.includes(HIGH_PROTOCOL) : process === HIGH_PROTOCOL;
  const capture: Capture = { platform: 'bird', host: '', process, owner: null, isHigh, lsas: [], position };
  let area: number | null = null;
  let node: Lsa | null = null;
  for (const [at, line] of lines.entries()) {
    const heading = /^(?:area (\S+)|other ASBRs)$/.exec(line.text);
    const next: Lsa | null = area === null ? null : nodeAt(line, lines[at + 1], area);
    if (heading || next) {
      if (node) node.mayBeCut = false;
      node = next;
      if (heading) area = parseArea(heading[1] ?? '');
      if (next) capture.lsas.push(next);
    } else if (node && ENTRY.test(line.text) && !isCutHeading(line, node, lines.slice(at + 1, at + 2)))
      addEntry(line, node, capture);
  }
  return { ...capture, host: host ?? capture.owner ?? '' };
}

function read(lines: readonly DumpLine[]): Capture[] {
  const answers: Reply[] = [];
  let host: string | null = null;
  let process: string | null = null;
  let lastArea = Infinity;
  for (const { text: raw, position } of lines) {
    // `birdc -v` puts the reply's code before a line.
    const text = raw.replace(/^\d{4}[- ] ?/, '');
    const command = COMMAND.exec(text);
    const area = parseArea(/^area (\d+(?:\.\d+){3})$/.exec(text)?.[1] ?? '');
    if (command || /^BIRD \S+ ready/.test(text)) lastArea = Infinity;
    host = /^\[?(?:[\w.-]+@)?([\w.-]+)\b.*[#$%] .*\bbirdc/.exec(text)?.[1] ?? host;
    if (command) process = command[1] ?? null;
    // One answer has each area once, in ascending order.
    if (area !== null && area <= lastArea) {
      answers.push({ host, process, lines: [] });
      process = null;
    }
    lastArea = area ?? lastArea;
    if (lastArea !== Infinity) answers.at(-1)?.lines.push({ text, position });
  }
  return answers.filter((answer) => !answer.lines.some(({ text }) => OSPF_V3.test(text))).map(readCapture);
}

export const birdDump: DumpReader = {
  commands: ['show ospf state all'],
  listing: /^Type LS ID Router (Sequence|Age) /,
  read,
};
