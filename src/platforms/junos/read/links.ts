// What a plan owns, or rests on, in the OSPF entry of a planned link.
import type { Scope } from '../../platform.ts';
import type { Path } from '../syntax/paths.ts';
import { entryPath, isShared, keyOf, type Ospf, type OspfEntry } from './ospf.ts';

function entryStatements(ospf: Ospf, scope: Scope, name: string, entry: OspfEntry): Path[] {
  const { node } = entry;
  const metric = ['metric', String(ospf.costOf(name, entry).cost)];
  const low = node.has('topology', 'default', 'metric') ? ['topology', 'default', ...metric] : metric;
  const inTopology = (topology: string): Path => {
    if (node.has('topology', topology, 'disable')) return ['disable'];
    const { cost, guessed, automatic } = ospf.costOf(name, entry, topology);
    // A diff must not show a guess as if it were going to be written.
    return guessed && automatic ? [] : ['metric', String(cost)];
  };
  const high = scope.topologies
    .filter((topology) => ospf.topologies().includes(topology))
    .sort()
    .map((topology) => ['topology', topology, ...inTopology(topology)]);
  const flags = [['passive'], ['bandwidth-based-metrics'], ['topology', 'default', 'bandwidth-based-metrics']];
  const path = entryPath(isShared(entry) ? { area: entry.area, name } : entry);
  // A plan gives the link an entry of its own, which would not have a key that the shared one has gained since.
  const key = isShared(entry) && keyOf(entry) ? [[...entryPath(entry), 'authentication']] : [];
  return [...key, ...[...flags.filter((flag) => node.has(...flag)), low, ...high].map((words) => [...path, ...words])];
}

/** With the costs that the router does not print filled in. */
export function linkStatements(ospf: Ospf, scope: Scope, name: string): Path[] {
  return ospf.runningEntries(name).flatMap((entry) => entryStatements(ospf, scope, name, entry));
}
