import { DIRECTIVES, standsAlone } from '../syntax/grammar.ts';
import { globMatches, isWildcard, type Path, pattern } from '../syntax/paths.ts';
import { unreadable } from '../syntax/tokens.ts';
import { Node } from '../syntax/tree.ts';
import { expandRanges, type Written } from './ranges.ts';
import { concernsPlan, outsideGroup, SECTIONS } from './sections.ts';

export const EXPANDED = 'Save the config with "show configuration | display inheritance no-comments | no-more".';
/** Groups that the router supplies, or applies only on some routing engine or cluster node. */
const OPTIONAL_GROUP = /^(?:junos-defaults|(?:member\d+-?|lcc\d+-)?(?:re\d)?|node\d)$/;

const REGEX = /[|()\\]/;
const MAY_CONCERN = ['firewall', 'policy-options', 'chassis fpc', 'chassis maximum-ecmp'].map(pattern);

/** What one group holds at the place being read. */
interface Source extends Written {
  group: string;
  inner?: Map<Node, Source>;
}

const isActive = ([, node]: [string, Node]) => node.mark !== 'inactive';

/** A chassis cluster applies each node's group through a variable. */
export function groupNamed(name: string): string {
  return name.replace(/^\$\{node\}$/, 'node0');
}

/** Whether a group gives anything beneath these paths under a condition, or by a regular expression. */
export function isUnsettled(group: Node, paths: Path[]): boolean {
  const isRegex = (word: string) => isWildcard(word) && (group.has('wildcard-type', 'regex') || REGEX.test(word));
  const statements = group.mark === 'inactive' ? [] : paths.flatMap((path) => group.statements(...path));
  return statements.some((statement) => group.has('when') || statement.some(isRegex));
}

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
    if (sources.length === 0) return sources;
    const inner: Source[] = [];
    for (const source of sources) {
      const { group, node, path } = source;
      const found = this.wildcardsOf(node, path).filter(
        ([key]) => key === '<*>' || globMatches(key.slice(1, -1), word),
      );
      const named = node.child(word);
      if (named && named.mark !== 'inactive') found.unshift([word, named]);
      if (found.length > 1) found.sort(([, a], [, b]) => a.line - b.line);
      for (const [key, child] of found) {
        // Thousands of statements may inherit from one place.
        source.inner ??= new Map();
        const known = source.inner.get(child) ?? { group, node: child, path: [...path, key] };
        source.inner.set(child, known);
        inner.push(known);
      }
    }
    return inner;
  }

  private wildcardsOf(node: Node, path: Path): [string, Node][] {
    const known = this.wildcards.get(node);
    if (known) return known;
    const patterns = node.each().filter((child) => isWildcard(child[0]) && isActive(child));
    const isRegex = this.root.has(...path.slice(0, 2), 'wildcard-type', 'regex');
    for (const [key, { line }] of patterns) {
      if ((isRegex || REGEX.test(key)) && concernsPlan([...outsideGroup(path), key]))
        throw unreadable(
          this.file,
          line,
          'This wildcard is a regular expression, which mtrgen does not match',
          EXPANDED,
        );
    }
    this.wildcards.set(node, patterns);
    return patterns;
  }

  /** What the group that an `apply-groups` names holds at that path. */
  resolve(name: string, line: number, path: Path): Source[] {
    const group = groupNamed(name);
    const node = this.root.at('groups', group);
    if (!node && !OPTIONAL_GROUP.test(group)) {
      throw unreadable(this.file, line, 'This line applies a group that the file does not define', EXPANDED);
    }
    if (!node || node.mark === 'inactive' || this.root.at('groups')?.mark === 'inactive') return [];
    const when = node.at('when');
    if (when && (MAY_CONCERN.some((part) => node.has(...part)) || node.statements().some(concernsPlan))) {
      throw unreadable(
        this.file,
        when.line,
        'This group applies only under a condition that mtrgen cannot test',
        EXPANDED,
      );
    }
    return path.reduce<Source[]>(
      (sources, word) => this.descend(sources, word),
      [{ group, node, path: ['groups', group] }],
    );
  }
}

function named(keyword: string, nodes: Node[]): [string, Node][] {
  return nodes.flatMap((node) => (node.at(keyword)?.mark === 'inactive' ? [] : node.each(keyword).filter(isActive)));
}

/** `interfaces` with its ranges expanded, whether they are written there or in groups. */
function withRanges(groups: Groups, own: Node | undefined, sources: Source[]): Node | undefined {
  const keyword = 'interface-range';
  const holders = [...(own ? [{ group: '', node: own, path: ['interfaces'] }] : []), ...sources];
  const lists = holders.flatMap(({ group, node, path }) => {
    const list = node.at(keyword);
    return list && list.mark !== 'inactive' ? { group, node: list, path: [...path, keyword] } : [];
  });
  const namesIn = (places: Source[]) =>
    [...new Set(places.flatMap(({ node }) => node.words()))].filter((name) => !isWildcard(name));
  const ranges = namesIn(lists)
    .map((name) => groups.descend(lists, name))
    .filter((parts) => parts.length > 0);
  return ranges.length > 0 ? expandRanges(own, ranges, namesIn(holders)) : own;
}

/** The same place before an edit. */
interface Earlier {
  written: Node;
  active: Node;
}

/** What decides, at one place, which groups and ranges reach beneath it. */
const SOURCES = ['groups', 'apply-groups', 'apply-groups-except', 'interface-range'];
const appliesGroups = (node: Node | undefined) => node?.child('apply-groups') ?? node?.child('apply-groups-except');

/** The groups that reach beneath a place, in order. A group may itself apply groups, which rank just below it. */
function sourcesAt(groups: Groups, path: Path, written: Node | undefined, outer: Source[]): Source[] {
  if (!appliesGroups(written) && !outer.some(({ node }) => appliesGroups(node))) return outer;
  const here = [...(written ? [written] : []), ...outer.map(({ node }) => node)];
  const seen = new Set(named('apply-groups-except', here).map(([name]) => name));
  const appliedBy = (node: Node): Source[] =>
    named('apply-groups', [node]).flatMap(([name, { line }]) => {
      if (seen.has(name)) return [];
      seen.add(name);
      return groups.resolve(name, line, path).flatMap(withNested);
    });
  const withNested = (source: Source): Source[] => [source, ...appliedBy(source.node)];
  const nearer = written ? appliedBy(written) : [];
  return [...nearer, ...outer.filter(({ group }) => !seen.has(group)).flatMap(withNested)];
}

/** The statement itself comes first, then an interface range, then groups applied nearer to it, then those listed earlier. */
function merge(
  groups: Groups,
  path: string[],
  written: Node | undefined,
  outer: Source[],
  earlier?: Earlier,
): Node | undefined {
  if (written?.literal && outer.length === 0 && path.length > 0) return written;
  const merged = new Node((written ?? outer[0].node).line);
  merged.inherited = written?.inherited ?? true;
  merged.origins = outer.reduce((origins, source) => origins.concat([source.path]), written?.origins ?? merged.origins);
  if (!written?.size && outer.every(({ node }) => node.size === 0)) return merged;

  const sources = sourcesAt(groups, path, written, outer);
  const own = path.length === 1 && path[0] === 'interfaces' ? withRanges(groups, written, sources) : written;
  const before =
    earlier && SOURCES.every((word) => written?.child(word) === earlier.written.child(word)) ? earlier : undefined;
  const mergeChild = (word: string, child: Node | undefined) => {
    if (DIRECTIVES.has(word) || (path.length === 0 && !SECTIONS.includes(word))) return;
    const [was, wasActive] = [before?.written.child(word), before?.active.child(word)];
    if (was && was === written?.child(word)) return wasActive && merged.put(word, wasActive);
    const active = child?.mark === 'inactive' ? undefined : child;
    const inner = groups.descend(sources, word);
    if (!active && !sources.some(({ node }) => node.child(word) && node.child(word)?.mark !== 'inactive')) return;
    path.push(word);
    const result = merge(groups, path, active, inner, was && wasActive && { written: was, active: wasActive });
    path.pop();
    return result && merged.put(word, result);
  };
  for (const child of own?.nodes ?? []) mergeChild(child.word, child);
  for (const { node } of sources) {
    // A wildcard gives settings to what exists, and creates nothing.
    for (const word of node.words())
      if (!isWildcard(word) && !own?.child(word) && !merged.child(word)) mergeChild(word, undefined);
  }
  return merged.size > 0 || own?.size === 0 || standsAlone(path) ? merged : undefined;
}

/**
 * The config in force: groups and interface ranges expanded, deactivated statements left out. What `written` shares with
 * an earlier config, under the same groups, is not worked out again.
 */
export function inForce(file: string, written: Node, earlier?: Earlier): Node {
  return merge(new Groups(file, written), [], written, [], earlier) ?? new Node(1);
}
