import { type Diagnostic, InputError } from '../../network/diagnostics.ts';
import type { Draft, StoredConfig } from '../draft.ts';
import { routerNameFault } from '../names.ts';

import { adjacencyFault } from './adjacency.ts';
import { bindAreaRouters } from './area-routers.ts';
import { bindOspf, withAreas } from './areas.ts';
import { checkTopologies, ecmpLimits, ecmpWarning } from './blind-spots.ts';

import { dateOf, isOtherKind, looksOld } from './file-names.ts';
import { type Folder, openFolder } from './folder.ts';
import { withAssignedNames } from './intended.ts';
import { checkRivalProcesses } from './inter-area.ts';
import { fillLan, lanConnections } from './lans.ts';
import {
  type Connection,
  checkAdjacencies,
  fillLink,
  linkWarnings,
  newLinkWarning,
  plannedPorts,
  subnetOfLink,
} from './links.ts';
import { matchPorts } from './match.ts';
import type { Member } from './members.ts';
import { type ActivePort, ascending, groupBy, isActive, portsOf } from './ports.ts';
import { readConfig } from './read-config.ts';
import { bindRouters } from './routers.ts';
import { speedWarnings, withLikelySpeeds } from './speeds.ts';
import { checkSurroundings } from './surroundings.ts';

interface Binding {
  draft: Draft;
  configs: Map<string, StoredConfig>;
  /** One for each router, or none if the folder cannot be read. */
  members: Member[];
  connections: Connection[];
  /** With any error among them, the draft is only partly filled. */
  diagnostics: Diagnostic[];
}

/** OSPF ports of the folder's other routers. Those are no part of the plan, so a file that cannot be read is no fault. */
function outsidePorts(folder: Folder, files: string[], inside: ActivePort[]): ActivePort[] {
  const taken = new Set(inside.flatMap(({ facts }) => facts.addresses));
  const rank = (file: string) => (looksOld(file, []) ? 0 : Number(dateOf(file) ?? Number.MAX_SAFE_INTEGER));
  const names = new Set(inside.map(({ router }) => router));
  const liveFirst = files.filter((file) => !isOtherKind(file)).sort((a, b) => rank(b) - rank(a));
  return liveFirst.flatMap((file) => {
    const config = readConfig(folder, file, []);
    if (!config) return [];
    const { hostname } = config.facts;
    const name = hostname && !names.has(hostname) && !routerNameFault(hostname) ? hostname : file;
    const ports = portsOf(name, { ...config, text: '' }).filter(isActive);
    const addresses = ports.flatMap(({ facts }) => facts.addresses);
    // With another router's address, it is an old copy of that router or part of another network.
    if (addresses.some((address) => taken.has(address))) return [];
    for (const address of addresses) taken.add(address);
    names.add(name);
    return ports;
  });
}

/** A port once for each next hop that it gives. */
function nextHopPorts(links: readonly Connection[]): ActivePort[] {
  return plannedPorts(links.flatMap((link) => Array<Connection>((link.lan?.ports.length ?? 2) - 1).fill(link)));
}

/**
 * Fills what the inventory leaves out from the saved configs, and reports where the two disagree. `isOwnFolder`: the
 * inventory itself names this folder.
 */
export function bindConfigs(stated: Draft, path: string, isOwnFolder: boolean): Binding {
  let folder: Folder;
  try {
    folder = openFolder(path);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    return { draft: stated, configs: new Map(), members: [], connections: [], diagnostics: cause.diagnostics };
  }
  const diagnostics: Diagnostic[] = [];
  const { routers, otherFiles } = bindRouters(stated, folder, isOwnFolder, diagnostics);
  const configs = new Map(routers.flatMap(({ router, config }) => (config ? [[router.name, config] as const] : [])));

  const inside = routers.flatMap(({ ports }) => ports?.filter(isActive) ?? []);
  const outside = outsidePorts(folder, otherFiles, inside);
  const named = withAssignedNames(stated, routers);
  const matched = matchPorts(named, routers, diagnostics);
  const unplaced = [
    ...named.links.flatMap((link, index): Connection[] => {
      const ports = matched.links[index] as [ActivePort | null, ActivePort | null] | null;
      if (!ports) return [];
      const subnet = subnetOfLink(link, ports);
      return [{ stated: link, ends: link.ends, ports, subnet, fault: adjacencyFault(ports), areas: [] }];
    }),
    ...matched.lans.flatMap((lan) => (lan ? lanConnections(lan, outside, diagnostics) : [])),
  ];
  const ospf = bindOspf(stated.ospf, unplaced, [...configs.values()], diagnostics);
  const links = withLikelySpeeds(withAreas(unplaced, stated.ospf.area, ospf.area ?? 0, diagnostics));
  const { members, stubAreas } = bindAreaRouters(stated, routers, links, diagnostics);
  const limits = ecmpLimits(nextHopPorts(links));
  for (const { router } of routers) {
    const limit = limits.get(router.name);
    if (limit?.keepsMaxPaths) router.maxPaths = Math.min(router.maxPaths ?? Infinity, limit.maxPaths);
  }

  if (ospf.area !== null) {
    const edges = new Set(routers.flatMap(({ router }) => router.edge.map((name) => `${router.name}:${name}`)));
    const atFault = [
      ...named.links.flatMap(({ ends }, index) => (matched.links[index] ? [] : [ends])),
      ...named.lans.flatMap(({ ports }, index) => (matched.lans[index] ? [] : [ports])),
    ].map((ends) => ends.map(({ router }) => stated.routers[router].name));
    diagnostics.push(...checkSurroundings({ links, atFault, usualArea: ospf.area, inside, outside, edges }));
  }
  diagnostics.push(
    ...checkRivalProcesses(members, [...inside, ...outside]),
    ...checkTopologies(configs, stated),
    ...checkAdjacencies(links),
    ...linkWarnings(links, stubAreas),
    ...speedWarnings(links),
    ...ecmpWarning(limits),
  );
  const bound = groupBy(links, (link) => [link.lan ?? link.stated]);
  const draft: Draft = {
    ...stated,
    routers: routers.map(({ router }) => router),
    links: named.links.map((link) => bound.get(link)?.map((one) => fillLink(link, one))[0] ?? link),
    lans: named.lans.map((lan) => fillLan(lan, bound.get(lan) ?? [], routers, outside, diagnostics)),
    stubAreas,
    configuredAreas: ascending(links.flatMap(({ ports, areas }) => (ports.some(Boolean) ? areas : []))),
    ospf,
    statedDeployed: false,
  };
  return { draft, configs, members, connections: links, diagnostics: [...diagnostics, ...newLinkWarning(draft)] };
}
