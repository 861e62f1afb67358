// The OSPF entries of planned links.
import type { Target, TargetLink } from '../../platform.ts';
import { areaIn, entryPath, isShared, keyOf, type Ospf, type OspfEntry } from '../read/ospf.ts';
import { deletionOf } from '../read/router.ts';
import { isSingleValue, OSPF_ENTRY } from '../syntax/grammar.ts';
import { formatPath, globMatches, isWildcard, matches, type Path, samePath, startsWith } from '../syntax/paths.ts';
import { MASKED } from '../syntax/tokens.ts';
import { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';
import { removedTopologies } from './topology.ts';

const DEPTH = OSPF_ENTRY.length;

/** `groups NAME` comes first in the path of an entry in a group. */
const NAME_IN_GROUP = DEPTH + 1;

/** Whether a group gives this to the link's own entry too, by a wildcard. */
function reaches(setting: Node, name: string): boolean {
  const patterns = setting.origins.map((origin) => origin[NAME_IN_GROUP]);
  return setting.inherited && patterns.every((word) => isWildcard(word) && globMatches(word.slice(1, -1), name));
}

/** Why the shared entry's settings cannot be copied, if they hold a secret or may. */
function secretIn(edits: Edits, shared: OspfEntry, name: string): [{ line: number }, string] | undefined {
  const key = keyOf(shared);
  const unplaced = edits.router.unplacedKeys.find(({ path, line }) => path.length === 0 || line === key?.line);
  const from = `from "interface ${shared.name}", and a metric of its own would lose it`;
  if (key && !reaches(key, name) && key.line !== unplaced?.line)
    return [key, `takes its OSPF authentication ${from}; mtrgen copies no keys`];
  if (unplaced) return [unplaced, `may take the OSPF authentication that the backup tool removed here ${from}`];
  const [, masked] =
    [...shared.node.walk()].find(([path]) => path.includes(MASKED) && shared.node.at(path[0]) !== key) ?? [];
  return masked && [masked, `takes a setting that is masked here ${from}`];
}

/** The commands that give a link a copy of the shared entry, in each place where that is written. */
function copyCommands(shared: OspfEntry, name: string): string {
  const inGroups = shared.node.origins.filter((origin) => origin[NAME_IN_GROUP] === shared.name);
  const places = [...(shared.node.inherited ? [] : [entryPath(shared)]), ...inGroups];
  return places.map((path) => `"copy ${formatPath(path)} to interface ${name}"`).join(' and ');
}

/** An entry of its own inherits nothing from `interface all`, so it is given the same settings. */
function carryOver(edits: Edits, shared: OspfEntry, name: string, target: Target): Path[] {
  const [place, reason] = secretIn(edits, shared, name) ?? [];
  if (place) {
    const hint = `Run ${copyCommands(shared, name)}, then save the config again.`;
    edits.stop('interface-all', new Node(place.line), `${name} ${reason}`, hint);
    return [];
  }
  const removed = removedTopologies(target);
  const isLeftOut = ([keyword, topology]: Path) =>
    keyword === 'topology' ? removed.includes(topology) : keyword.startsWith('authentication');
  return shared.node
    .statements()
    .filter((path) => path.length > 0 && !isLeftOut(path) && isLive(shared.node, path))
    .map((path) => [...entryPath({ area: shared.area, name }), ...path]);
}

/** Not an inherited value that another overrides. */
function isLive(entry: Node, path: Path): boolean {
  return !isSingleValue(path) || entry.value(...path.slice(0, -1)) === path.at(-1);
}

/** The statement that makes a metric the default topology's cost; none if it is that already, or must stay automatic. */
function lowMetric(ospf: Ospf, link: TargetLink, entry: OspfEntry, path: Path): Path[] {
  const { cost, guessed } = ospf.costOf(link.interface, entry);
  // That a planned cost equals a guess does not make it the one in force.
  if (link.automatic?.low || (cost === Number(path.at(-1)) && !guessed)) return [];
  return [entry.node.has('topology', 'default', 'metric') ? path.toSpliced(DEPTH, 0, 'topology', 'default') : path];
}

/** Leaves the link in the topology with no metric of its own, so that it has the interface's. */
function followLow(edits: Edits, { interface: name }: TargetLink, entry: OspfEntry, topology: string): Path[] {
  const member = [...entryPath(entry), 'topology', topology];
  const metric = entry.node.at('topology', topology, 'metric');
  if (metric && (isShared(entry) || metric.origins.length > 0)) {
    edits.stop(
      'topology-in-the-way',
      metric,
      `${name} inherits a metric in topology ${topology}, which must equal an automatic cost that the config does not show`,
      `Run ${deletionOf(edits.router, [...member, 'metric'])}, then save the config again.`,
    );
  } else if (metric) edits.delete([...member, 'metric']);
  // A shared entry joins the topology as a whole.
  return isShared(entry) || entry.node.has('topology', topology) ? [] : [member];
}

/** Fits the missing statements to the way in which each link has its cost today. `carried` lists links that get an entry. */
export function fitMetrics(
  edits: Edits,
  ospf: Ospf,
  target: Target,
  missing: Path[],
  all: Path[],
): { statements: Path[]; carried: string[] } {
  const links = new Map<string, [TargetLink, OspfEntry]>();
  for (const link of target.links) {
    const entry = ospf.runningEntry(link.interface, link.address);
    if (entry) links.set(isShared(entry) ? link.interface : entry.name, [link, entry]);
  }
  const linkOf = (path: Path) => {
    const found = matches(path, OSPF_ENTRY) ? links.get(path[DEPTH - 1]) : undefined;
    // A secondary entry has the same name in another area.
    return found && found[1].area === areaIn(path) ? found : undefined;
  };
  const { topology } = target.high;
  const lacking = new Set(missing);
  const needed = all.flatMap((path) => {
    const [link, entry] = linkOf(path) ?? [];
    if (link && entry && path[DEPTH] === 'metric') return lowMetric(ospf, link, entry, path);
    if (link?.automatic?.high && entry && matches(path, ['topology', topology], DEPTH))
      return followLow(edits, link, entry, topology);
    return lacking.has(path) ? [path] : [];
  });
  const carried: string[] = [];
  const statements = needed.flatMap((path) => {
    const [link, entry] = linkOf(path) ?? [];
    const name = link?.interface;
    if (!name || !entry || !isShared(entry) || carried.includes(name)) return [path];
    carried.push(name);
    const isReplaced = (old: Path) =>
      needed.some((fresh) => startsWith(fresh, isSingleValue(old) ? old.slice(0, -1) : old));
    return [...carryOver(edits, entry, name, target).filter((old) => !isReplaced(old)), path];
  });
  return { statements, carried };
}

/** A wildcard group may match the new entry although it did not match `all`. */
export function checkCarried(edits: Edits, before: Ospf, after: Ospf, names: string[]): void {
  const settings = (entry?: OspfEntry) =>
    (entry?.node.statements() ?? [])
      .filter(
        (path) =>
          path.length > 0 && path[0] !== 'topology' && path[0] !== 'metric' && entry && isLive(entry.node, path),
      )
      .map(formatPath)
      .sort();
  for (const name of names) {
    const [old, fresh] = [before.entryFor(name), after.entryFor(name)];
    if (!old || samePath(settings(old), settings(fresh))) continue;
    edits.stop(
      'interface-all',
      old.node,
      `${name} is in OSPF through "interface ${old.name}", and an entry of its own would inherit other settings from a group`,
      `Run ${copyCommands(old, name)}, check what the new entry inherits with "show | display inheritance", then save the config again.`,
    );
  }
}
