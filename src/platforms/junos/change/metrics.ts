// The OSPF entries of planned links.
import type { Target } from '../../platform.ts';
import { entryPath, isShared, type Ospf, type OspfEntry } from '../read/ospf.ts';
import { isSingleValue, OSPF_ENTRY } from '../syntax/grammar.ts';
import { formatPath, matches, type Path, samePath, startsWith } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';

const DEPTH = OSPF_ENTRY.length;

/** An entry of its own inherits nothing from `interface all`, so it is given the same settings. */
function carryOver(edits: Edits, shared: OspfEntry, name: string, target: Target): Path[] {
  const own = entryPath({ area: shared.area, name });
  const secret = shared.node.words().find((word) => word.startsWith('authentication'));
  if (secret) {
    edits.stop(
      'interface-all',
      shared.node.at(secret),
      `${name} takes its OSPF authentication from "interface ${shared.name}", and a metric of its own would lose it; mtrgen copies no keys`,
      `Run "copy ${formatPath(entryPath(shared))} to interface ${name}", then save the config again.`,
    );
    return [];
  }
  const isRemoved = ([keyword, topology]: Path) =>
    target.deploy &&
    keyword === 'topology' &&
    topology !== target.high.topology &&
    target.scope.topologies.includes(topology);
  return shared.node
    .statements()
    .filter((path) => path.length > 0 && !isRemoved(path) && isLive(shared.node, path))
    .map((path) => [...own, ...path]);
}

/** Not an inherited value that another overrides. */
function isLive(entry: Node, path: Path): boolean {
  return !isSingleValue(path) || entry.value(...path.slice(0, -1)) === path.at(-1);
}

/** The statement that makes a metric the default topology's cost; none if it is that already. */
function lowMetric(edits: Edits, ospf: Ospf, name: string, entry: OspfEntry, path: Path): Path[] {
  const { cost, guessed } = ospf.costOf(name, entry);
  const dynamic = entry.node.at('bandwidth-based-metrics');
  // A guessed cost is written out: if the guess were wrong, the two topologies would disagree while classifiers change.
  if (cost === Number(path.at(-1)) && (!guessed || dynamic)) return [];
  if (dynamic) {
    const hint = 'Mark the link "locked" in the inventory, or delete bandwidth-based-metrics.';
    edits.stop(
      'metric-follows-bandwidth',
      dynamic,
      `the metric of ${name} follows its bandwidth, which would override the planned one`,
      hint,
    );
  }
  return [entry.node.has('topology', 'default', 'metric') ? path.toSpliced(DEPTH, 0, 'topology', 'default') : path];
}

/** Fits the missing statements to the way in which each link has its cost today. `carried` lists links that get an entry. */
export function fitMetrics(
  edits: Edits,
  ospf: Ospf,
  target: Target,
  missing: Path[],
  all: Path[],
): { statements: Path[]; carried: string[] } {
  const links = new Map<string, [string, OspfEntry]>();
  for (const { interface: name } of target.links) {
    const entry = ospf.runningEntry(name);
    if (entry) links.set(isShared(entry) ? name : entry.name, [name, entry]);
  }
  const linkOf = (path: Path) => (matches(path, OSPF_ENTRY) ? links.get(path[DEPTH - 1]) : undefined);
  const lacking = new Set(missing);
  const needed = all.flatMap((path) => {
    const link = linkOf(path);
    if (link && samePath(path.slice(DEPTH, -1), ['metric'])) return lowMetric(edits, ospf, ...link, path);
    return lacking.has(path) ? [path] : [];
  });
  const carried: string[] = [];
  const statements = needed.flatMap((path) => {
    const [name, entry] = linkOf(path) ?? [];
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
      `List ${name} under its area with the settings that it should have, then save the config again.`,
    );
  }
}
