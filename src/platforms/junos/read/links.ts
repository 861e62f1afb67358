// What a plan owns, or rests on, in the OSPF entry of a planned link.
import type { Scope } from '../../platform.ts';
import type { Path } from '../syntax/paths.ts';
import { entryPath, isShared, keyOf, type Ospf, type OspfEntry } from './ospf.ts';

/** What must match the far end. A copy made before one of them changed would drop the adjacency. */
const COPIED = ['interface-type', 'hello-interval', 'dead-interval', 'mtu'];

const AREA_SETTINGS = ['stub', 'nssa', 'area-range', 'network-summary-export', 'network-summary-import'];

/** `interface all` and its like. */
export function sharedStatements(ospf: Ospf, scope: Scope): Path[] {
  return ospf.entries.filter(isShared).flatMap((entry) => {
    const keywords = scope.sharedEntries ? COPIED.filter((keyword) => entry.node.has(keyword)) : [];
    const settings = keywords.map((keyword) => [keyword, entry.node.value(keyword) ?? '']);
    return [[], ...settings].map((words) => [...entryPath(entry), ...words]);
  });
}

function entryStatements(ospf: Ospf, scope: Scope, name: string, entry: OspfEntry): Path[] {
  const { node } = entry;
  // A diff must not show a guess as if it were written, or hide that a planned cost which equals it is.
  const metric = (topology?: string): Path => {
    const { cost, guessed, automatic } = ospf.costOf(name, entry, topology);
    return guessed && automatic && scope.guessed?.includes(name) ? [] : ['metric', String(cost)];
  };
  const low = node.has('topology', 'default', 'metric') ? ['topology', 'default', ...metric()] : metric();
  const inTopology = (topology: string) => (node.has('topology', topology, 'disable') ? ['disable'] : metric(topology));
  const high = scope.topologies
    .filter((topology) => ospf.topologies().includes(topology))
    .sort()
    .map((topology) => ['topology', topology, ...inTopology(topology)]);
  const flags = ['passive', 'bandwidth-based-metrics'].filter((flag) => node.has(flag)).map((flag) => [flag]);
  const path = entryPath(isShared(entry) ? { area: entry.area, name } : entry);
  // A plan gives the link an entry of its own, which would not have a key that the shared one has gained since.
  const key = isShared(entry) && keyOf(entry) ? [[...entryPath(entry), 'authentication']] : [];
  return [...key, ...[...flags, low, ...high].map((words) => [...path, ...words])];
}

/** The settings of the links' areas that decide the routes between areas, and the links' secondary adjacencies. */
export function areaStatements(ospf: Ospf, scope: Scope): Path[] {
  if (!scope.severalAreas) return [];
  const entries = scope.links.flatMap((name) => [...ospf.runningEntries(name), ...ospf.secondaryEntries(name)]);
  const settings = [...new Set(entries.map(({ area }) => area))].flatMap((area) =>
    AREA_SETTINGS.flatMap((keyword) => ospf.node?.statements('area', area, keyword) ?? []),
  );
  const secondary = scope.links.flatMap((name) =>
    ospf
      .secondaryEntries(name)
      .flatMap((entry) => [[...entryPath(entry), 'secondary'], ...entryStatements(ospf, scope, name, entry)]),
  );
  return [...settings.map((path) => ['protocols', 'ospf', ...path]), ...secondary];
}

/** With the costs that the router does not print filled in. */
export function linkStatements(ospf: Ospf, scope: Scope, name: string): Path[] {
  return ospf.runningEntries(name).flatMap((entry) => entryStatements(ospf, scope, name, entry));
}
