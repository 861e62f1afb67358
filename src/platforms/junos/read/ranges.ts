// Interface ranges. The router expands them first, so that groups reach their ports as if each were written out.
import type { Path } from '../syntax/paths.ts';
import { Node } from '../syntax/tree.ts';

/** Part of a config, and where it is written. */
export interface Written {
  path: Path;
  node: Node;
}

/** Far more than a card has. */
const MOST_PORTS = 1000;

const split = (name: string) => /^([a-z]+-?)(.*)$/.exec(name)?.slice(1) ?? ['', ''];
const isActive = (node: Node | undefined) => node !== undefined && node.mark !== 'inactive';

function span(from: number, to: number): number[] {
  return Array.from({ length: Math.min(MOST_PORTS, to - from + 1) }, (_, i) => from + i);
}

/** The ports that a `member` names, with each list such as `[0-3,7]` written out. Any `*` stays. */
function portsIn(member: string): string[] {
  const [list] = /\[[^\]]*\]/.exec(member) ?? [];
  if (!list) return [member];
  const numbers = (list.match(/\d+(?:-\d+)?/g) ?? []).flatMap((text) => {
    const [from, to = from] = text.split('-').map(Number);
    return span(from, to);
  });
  const ports: string[] = [];
  for (const number of numbers)
    if (ports.length < MOST_PORTS) ports.push(...portsIn(member.replace(list, String(number))));
  return ports;
}

function fits(member: string, port: string): boolean {
  const [parts, numbers] = [member, port].map((name) => split(name)[1].split(/[/:]/));
  const sameShape = split(member)[0] === split(port)[0] && parts.length === numbers.length;
  return sameShape && parts.every((part, i) => part === '*' || part === numbers[i]);
}

/** Only the hardware shows all the ports of a span over several cards, so a name with `*` stands for the rest. */
function portsBetween(from: string, to: string, existing: string[]): string[] {
  const [, stem, first] = /^(.*\D)(\d+)$/.exec(from) ?? [];
  if (stem && to.startsWith(stem) && /^\d+$/.test(to.slice(stem.length)))
    return span(Number(first), Number(to.slice(stem.length))).map((number) => `${stem}${number}`);
  const rank = (name: string) =>
    split(name)[1]
      .split('/')
      .reduce((sum, part) => sum * MOST_PORTS + Number(part), 0);
  const between = (port: string) =>
    split(port)[0] === split(from)[0] && rank(from) < rank(port) && rank(port) < rank(to);
  return [from, ...existing.filter(between), to, `${from}*`];
}

function membersOf(range: Node, existing: string[]): string[] {
  const listed = (keyword: string) =>
    isActive(range.at(keyword)) ? range.each(keyword).filter(([, node]) => isActive(node)) : [];
  return [
    ...listed('member')
      .flatMap(([member]) => portsIn(member))
      .flatMap((member) =>
        member.includes('*') ? [...existing.filter((port) => fits(member, port)), member] : member,
      ),
    ...listed('member-range').flatMap(([from, node]) => portsBetween(from, node.value('to') ?? from, existing)),
  ];
}

function copyOf(own: Node | undefined, line: number): Node {
  const node = new Node(own?.line ?? line);
  [node.inherited, node.origins, node.literal] = [own?.inherited ?? true, own?.origins ?? [], false];
  for (const [word, child] of own?.children ?? []) node.put(word, child);
  return node;
}

/** A copy of `own` with whatever it lacks of the range's settings. */
function withRange(written: Node | undefined, { path, node: shared }: Written, without: string[] = []): Node {
  const own = isActive(written) ? written : undefined;
  const node = copyOf(own, shared.line);
  node.origins = [...node.origins, path];
  for (const [word, child] of shared.children) {
    if (!isActive(child) || without.includes(word)) continue;
    node.put(word, withRange(own?.at(word), { path: [...path, word], node: child }));
  }
  return node;
}

/**
 * A copy of `interfaces` in which the members of each range have its settings. A range may be written in parts, some in
 * groups. `existing` names the ports that a `*` can match.
 */
export function expandRanges(interfaces: Node | undefined, ranges: Written[][], existing: string[]): Node {
  const expanded = copyOf(interfaces, ranges[0][0].node.line);
  for (const parts of ranges) {
    for (const port of new Set(parts.flatMap(({ node }) => membersOf(node, existing)))) {
      for (const part of parts) expanded.put(port, withRange(expanded.at(port), part, ['member', 'member-range']));
    }
  }
  return expanded;
}
