import { standsAlone } from '../syntax/grammar.ts';
import { globMatches, type Path } from '../syntax/paths.ts';
import { unreadable } from '../syntax/tokens.ts';
import { Node } from '../syntax/tree.ts';

/** The parts of a config that bear on a plan. */
export const SECTIONS = [
  'system',
  'chassis',
  'interfaces',
  'routing-options',
  'routing-instances',
  'protocols',
  'policy-options',
  'firewall',
  'class-of-service',
  'forwarding-options',
];

const EXPANDED = 'Save the config with "show configuration | display inheritance no-comments | no-more".';
/** Groups that the router supplies, or applies only on some routing engine or cluster node. */
const OPTIONAL_GROUP = /^(?:junos-defaults|(?:member\d+-?|lcc\d+-)?(?:re\d)?|node\d)$/;

/** What one group holds at the place being read. */
interface Source {
  group: string;
  node: Node;
}

const isWildcard = (word: string) => word.startsWith('<') && word.endsWith('>');
const isActive = ([, node]: [string, Node]) => node.mark !== 'inactive';

/** A group's children at one place, sorted out once however many statements inherit from them. */
class Groups {
  private readonly file: string;
  private readonly root: Node;
  private readonly wildcards = new Map<Node, [string, Node][]>();

  constructor(file: string, root: Node) {
    this.file = file;
    this.root = root;
  }

  descend(sources: Source[], word: string): Source[] {
    return sources.flatMap(({ group, node }) => {
      const patterns = this.wildcards.get(node) ?? node.each().filter(([key]) => isWildcard(key));
      this.wildcards.set(node, patterns);
      const found = patterns.filter(([key]) => globMatches(key.slice(1, -1), word)).map(([, child]) => child);
      const named = node.at(word);
      const all = named ? [named, ...found].sort((a, b) => a.line - b.line) : found;
      return all.filter(({ mark }) => mark !== 'inactive').map((child) => ({ group, node: child }));
    });
  }

  /** What the group that an `apply-groups` names holds at that path. */
  resolve(name: string, line: number, path: Path): Source[] {
    const group = name.replace(/^\$\{node\}$/, 'node0');
    const node = this.root.at('groups', group);
    if (!node && !OPTIONAL_GROUP.test(group)) {
      throw unreadable(this.file, line, 'This line applies a group that the file does not define', EXPANDED);
    }
    if (!node || node.mark === 'inactive' || this.root.at('groups')?.mark === 'inactive') return [];
    const when = node.at('when');
    if (when && node.words().some((word) => SECTIONS.includes(word) && word !== 'system')) {
      throw unreadable(
        this.file,
        when.line,
        'This group applies only under a condition that mtrgen cannot test',
        EXPANDED,
      );
    }
    return path.reduce((sources, word) => this.descend(sources, word), [{ group, node }]);
  }
}

function named(keyword: string, nodes: Node[]): [string, Node][] {
  return nodes.flatMap((node) => (node.at(keyword)?.mark === 'inactive' ? [] : node.each(keyword).filter(isActive)));
}

/** The statement itself comes first, then groups applied nearer to it, then those listed earlier. */
function merge(groups: Groups, path: Path, own: Node | undefined, outer: Source[]): Node | undefined {
  if (own?.literal && outer.length === 0 && path.length > 0) return own;
  const here = [...(own ? [own] : []), ...outer.map(({ node }) => node)];
  const merged = new Node(here[0].line);
  merged.inherited = !own;
  if (here.every(({ children }) => children.size === 0)) return merged;

  const excepted = named('apply-groups-except', here).map(([name]) => name);
  const seen = new Set(excepted);
  // A group may itself apply groups, which rank just below it.
  const appliedBy = (node: Node): Source[] =>
    named('apply-groups', [node]).flatMap(([name, { line }]) => {
      if (seen.has(name)) return [];
      seen.add(name);
      return groups.resolve(name, line, path).flatMap(withNested);
    });
  const withNested = (source: Source): Source[] => [source, ...appliedBy(source.node)];
  const nearer = own ? appliedBy(own) : [];
  const sources = [...nearer, ...outer.filter(({ group }) => !seen.has(group)).flatMap(withNested)];
  // A wildcard gives settings to what exists, and creates nothing.
  const offered = sources.flatMap(({ node }) => node.words().filter((word) => !isWildcard(word)));
  for (const word of new Set([...(own?.words() ?? []), ...offered])) {
    if (word.startsWith('apply-') || (path.length === 0 && !SECTIONS.includes(word))) continue;
    const written = own?.at(word);
    const active = written?.mark === 'inactive' ? undefined : written;
    const inner = groups.descend(sources, word);
    if (!active && !sources.some(({ node }) => node.has(word) && node.at(word)?.mark !== 'inactive')) continue;
    const child = merge(groups, [...path, word], active, inner);
    if (child) merged.put(word, child);
  }
  return merged.children.size > 0 || own?.children.size === 0 || standsAlone(path) ? merged : undefined;
}

/** A slot, PIC or port of an interface range: a number, `*`, or a bracketed list of numbers and spans. */
function partMatches(part: string, number: string): boolean {
  if (!part.startsWith('[')) return part === '*' || part === number;
  return (part.match(/\d+(?:-\d+)?/g) ?? []).some((span) => {
    const [from, to = from] = span.split('-').map(Number);
    return from <= Number(number) && Number(number) <= to;
  });
}

function inRange(range: Node, port: string): boolean {
  const split = (name: string) => /^([a-z]+-?)(.*)$/.exec(name)?.slice(1) ?? ['', ''];
  const rank = (name: string) =>
    split(name)[1]
      .split('/')
      .reduce((sum, part) => sum * 1000 + Number(part), 0);
  const [type, place] = split(port);
  const numbers = place.split('/');
  const isMember = (member: string) => {
    const parts = split(member)[1].split('/');
    return (
      split(member)[0] === type && parts.length === numbers.length && parts.every((p, i) => partMatches(p, numbers[i]))
    );
  };
  const spans = range.each('member-range');
  return (
    range.words('member').some(isMember) ||
    spans.some(
      ([from, to]) => split(from)[0] === type && rank(from) <= rank(port) && rank(port) <= rank(to.value('to') ?? ''),
    )
  );
}

/** A copy of `own` with whatever it lacks of `shared`. */
function withRange(own: Node | undefined, shared: Node): Node {
  const node = new Node((own ?? shared).line);
  node.inherited = own?.inherited ?? true;
  for (const [word, child] of own?.children ?? []) node.put(word, child);
  for (const [word, child] of shared.children) {
    if (word !== 'member' && word !== 'member-range') node.put(word, withRange(own?.at(word), child));
  }
  return node;
}

function expandRanges(interfaces: Node): void {
  for (const [, range] of interfaces.each('interface-range')) {
    const spanned = range.each('member-range').flatMap(([from, to]) => {
      const [, stem, first] = /^(.*\/)(\d{1,3})$/.exec(from) ?? [];
      const last = to.value('to') ?? '';
      const count =
        stem && last.startsWith(stem) ? Math.min(999, Number(last.slice(stem.length))) - Number(first) + 1 : 0;
      return Array.from({ length: count }, (_, i) => `${stem}${Number(first) + i}`);
    });
    const listed = range.words('member').filter((member) => !/[*[]/.test(member));
    for (const port of new Set([...listed, ...spanned, ...interfaces.words().filter((name) => inRange(range, name))])) {
      interfaces.put(port, withRange(interfaces.at(port), range));
    }
  }
}

/** The config in force: groups and interface ranges expanded, deactivated statements left out. */
export function inForce(file: string, written: Node): Node {
  const root = merge(new Groups(file, written), [], written, []) ?? new Node(1);
  const interfaces = root.at('interfaces');
  // Expanded in a copy, because the node may be shared with the config as written.
  if (interfaces?.has('interface-range')) expandRanges(root.put('interfaces', withRange(interfaces, new Node(0))));
  return root;
}
