import { type Diagnostic, InputError } from '../../network/diagnostics.ts';
import type { Draft, StoredConfig } from '../draft.ts';
import { routerNameFault } from '../names.ts';
import { checkTopologies, ecmpLimits, ecmpWarning } from './blind-spots.ts';
import { dateOf, isOtherKind, looksOld } from './file-names.ts';
import { type Folder, openFolder } from './folder.ts';
import { withAssignedNames } from './intended.ts';
import {
  type BoundLink,
  bindOspf,
  checkAdjacencies,
  fillLink,
  linkWarnings,
  newLinkWarning,
  plannedPorts,
} from './links.ts';
import { matchLinks } from './match.ts';
import { type ActivePort, isActive, portsOf } from './ports.ts';
import { readConfig } from './read-config.ts';
import { bindRouters } from './routers.ts';
import { speedWarnings, withLikelySpeeds } from './speeds.ts';
import { checkSurroundings } from './surroundings.ts';

interface Binding {
  draft: Draft;
  configs: Map<string, StoredConfig>;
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
    return { draft: stated, configs: new Map(), diagnostics: cause.diagnostics };
  }
  const diagnostics: Diagnostic[] = [];
  const { routers, otherFiles } = bindRouters(stated, folder, isOwnFolder, diagnostics);
  const configs = new Map(routers.flatMap(({ router, config }) => (config ? [[router.name, config] as const] : [])));

  const named = withAssignedNames(stated.links, routers);
  const pairs = matchLinks(named, routers, diagnostics);
  const links = withLikelySpeeds(
    pairs.flatMap((ports, index) => (ports ? ({ stated: named[index], ports } as BoundLink) : [])),
  );
  const byStated = new Map(links.map((link) => [link.stated, link]));
  const bound = named.map((link) => byStated.get(link));
  const ospf = bindOspf(stated.ospf, links, [...configs.values()], diagnostics);
  const limits = ecmpLimits(plannedPorts(links));
  for (const { router } of routers) {
    const limit = limits.get(router.name);
    if (limit?.keepsMaxPaths) router.maxPaths = Math.min(router.maxPaths ?? Infinity, limit.maxPaths);
  }

  if (ospf.area !== null) {
    const inside = routers.flatMap(({ ports }) => ports?.filter(isActive) ?? []);
    const edges = new Set(routers.flatMap(({ router }) => router.edge.map((name) => `${router.name}:${name}`)));
    const outside = outsidePorts(folder, otherFiles, inside);
    const atFault = stated.links
      .filter((_, index) => !bound[index])
      .map(({ ends }) => ends.map(({ router }) => stated.routers[router].name));
    diagnostics.push(...checkSurroundings({ links, atFault, area: ospf.area, inside, outside, edges }));
  }
  diagnostics.push(
    ...checkTopologies(configs, stated),
    ...checkAdjacencies(links),
    ...linkWarnings(links),
    ...speedWarnings(links),
    ...ecmpWarning(limits),
  );
  const draft: Draft = {
    ...stated,
    routers: routers.map(({ router }) => router),
    links: bound.map((link, index) => (link ? fillLink(link) : stated.links[index])),
    ospf,
    statedDeployed: false,
  };
  return { draft, configs, diagnostics: [...diagnostics, ...newLinkWarning(draft)] };
}
