import { ownTopologies } from '../inventory/configs/blind-spots.ts';
import { areasOfLink, nodeNames, type Segment, segmentsOf } from '../network/layout.ts';
import { byClass, type LinkEnd, MAX_METRIC, type Network, ROUTE_KINDS, type StubArea } from '../network/model.ts';
import { type InterfaceFacts, type OspfInterface, ospfOn, type SavedConfig } from '../platforms/facts.ts';
import type { Target, TargetLink } from '../platforms/platform.ts';
import { platformOf } from '../platforms/registry.ts';
import type { Templates } from '../platforms/templates.ts';
import { arcsOut, type Graph } from '../routing/graph.ts';

/** One router before the change. */
export interface Start {
  index: number;
  config: SavedConfig;
  /** The arcs of `target.links`. */
  arcs: number[];
  /** As the plan leaves it, but with the metrics that its config holds today. */
  target: Target;
  /** Whether the plan changes the routes in its high topology, and whether the operator has yet to. */
  routes: { change: boolean; byHand: boolean };
}

export function interfaceOf({ facts }: SavedConfig, name: string): InterfaceFacts | undefined {
  return facts.interfaces.find((candidate) => candidate.name === name);
}

export function ospfOf(
  config: SavedConfig | undefined,
  link: Pick<TargetLink, 'interface' | 'address'>,
): OspfInterface | null {
  return config ? ospfOn(interfaceOf(config, link.interface), link.address) : null;
}

/** An overloaded router advertises 65535 whatever its costs are, and they must still be there when it returns. */
function configuredMetric(config: SavedConfig | undefined, end: LinkEnd): Pick<TargetLink, 'metric' | 'automatic'> {
  const ospf = ospfOf(config, end);
  if (!config || !ospf) return { metric: end.current };
  const topology = config.facts.classifier?.topology ?? '';
  const high = ospf.topologyCosts.get(topology);
  if (!ospf.costGuessed) return { metric: { low: ospf.cost, high: high ?? ospf.cost } };
  // The inventory may know the speed that the config does not show.
  const low = end.current.low === MAX_METRIC ? ospf.cost : end.current.low;
  const follows = high === undefined || !!ospf.automatic?.topologies.includes(topology);
  return { metric: { low, high: follows ? low : high }, automatic: { low: true, high: follows } };
}

/** For a router with no planned link in OSPF yet: a second process would share no routes with the one that it has. */
function processFor(saved: SavedConfig | undefined, usual: number): number {
  const ids = saved?.facts.processes.flatMap(({ id }) => id ?? []) ?? [];
  return ids.length === 1 ? ids[0] : usual;
}

type Configs = ReadonlyMap<string, SavedConfig>;

/** One of a router's interfaces as it is today. `names` are those of the nodes. */
function targetLink(
  segment: Segment,
  side: number,
  names: string[],
  configs: Configs,
): Omit<TargetLink, 'queuePercent'> {
  const [end, far] = [segment.ends[side] as LinkEnd, segment.ends[1 - side]];
  const neighbour = names[segment.nodes[1 - side]];
  const saved = configs.get(names[end.router]);
  const isGuess = saved && segment.capacityAssumed && !interfaceOf(saved, end.interface)?.shaperRate;
  const secondary = segment.secondary?.map(({ area, metric }) => ({ area, metric: metric[side] }));
  return {
    interface: end.interface,
    neighbour,
    area: ospfOf(saved, end)?.area ?? segment.area,
    ...(secondary && { secondary }),
    address: end.address,
    capacity: segment.capacity,
    ...(isGuess && { capacityGuessed: true }),
    ...configuredMetric(saved, end),
    locked: segment.locked || segment.drained,
    isNew: end.isNew ?? false,
    broadcast: !far || ospfOf(configs.get(neighbour), far)?.pointToPoint === false,
  };
}

function stubAreasOf({ stubAreas }: Network, router: number, links: TargetLink[]): Pick<Target, 'stubAreas'> {
  const areas = links.flatMap(areasOfLink);
  const own = stubAreas
    .filter(({ area }) => areas.includes(area))
    .map(({ area, type, borders }) => {
      const { summaries = true, defaultCost = null } = borders.find((border) => border.router === router) ?? {};
      return { area, type, summaries, defaultCost };
    });
  return own.length > 0 ? { stubAreas: own } : {};
}

/** Whether the router is inside a stub area into which some border router announces only a default route. */
function followsDefault({ stubAreas }: Network, areas: number[]): boolean {
  const onlyDefault = ({ area, borders }: StubArea) =>
    areas.includes(area) && borders.some(({ summaries, defaultCost }) => !summaries && defaultCost !== null);
  return !areas.includes(0) && stubAreas.some(onlyDefault);
}

/** Routers must agree on whether a default route wins, so that changes only while the two topologies do. */
function movesFallback({ facts }: SavedConfig, target: Target): boolean {
  const yields = facts.topologies.find(({ name }) => name === target.high.topology)?.yields;
  return yields !== undefined && yields !== Boolean(target.followsDefault || target.carriesDefaults);
}

/** The target for a change that leaves the routes in the high topology as they are. */
export function leavingRoutes(target: Target): Target {
  const { routes: _, ...scope } = target.scope;
  return { ...target, scope };
}

function routeChanges(config: SavedConfig, target: Target, templates: Templates): Start['routes'] {
  if (target.topologies === 1) return { change: false, byHand: false };
  if (!target.scope.routes) return { change: movesFallback(config, target), byHand: false };
  const platform = platformOf(config.platform);
  const [carrying, leaving] = [target, leavingRoutes(target)].map((one) => platform.change(config, one, templates));
  const change = movesFallback(config, target) || carrying.commands !== leaving.commands;
  return { change, byHand: carrying.byHand !== undefined };
}

/** Each router's saved config, or one made from what the inventory says is in use. */
export function startingStates(
  network: Network,
  graph: Graph,
  configs: Configs,
  queues: Float64Array,
  templates: Templates,
): Start[] {
  const topologies = ownTopologies(configs, network);
  const [segments, names] = [segmentsOf(network), nodeNames(network)];
  const high = network.topologies === 2 ? network.high : { ...network.high, routes: undefined };
  const severalAreas = new Set(segments.flatMap(areasOfLink)).size > 1;
  const carriesDefaults = Boolean(high.routes?.length) && !network.unsteered;
  const starts = network.routers.map((router, index) => {
    const saved = configs.get(router.name);
    const arcs = [...arcsOut(graph, index)];
    const links = arcs.map((arc) => ({
      ...targetLink(segments[arc >> 1], arc & 1, names, configs),
      queuePercent: queues[arc],
    }));
    const ospf = links.map((link) => ospfOf(saved, link)).find(Boolean);
    const guessed = links.filter(({ automatic }) => automatic).map((link) => link.interface);
    const concerned = [...(high.routes ?? []), ...(saved?.facts.routes?.owned ?? [])];
    const routes = ROUTE_KINDS.filter((kind) => concerned.includes(kind));
    const target: Target = {
      router: router.name,
      scope: {
        links: links.map((link) => link.interface),
        edge: router.edge,
        topologies,
        process: ospf?.process ?? processFor(saved, network.ospf.process),
        ...(guessed.length > 0 && { guessed }),
        ...(saved?.facts.sharedEntries && { sharedEntries: true }),
        ...(routes.length > 0 && { routes }),
        ...(severalAreas && { severalAreas }),
      },
      area: router.area,
      ...stubAreasOf(network, index, links),
      ...(severalAreas && followsDefault(network, links.flatMap(areasOfLink)) && { followsDefault: true }),
      ...(carriesDefaults && { carriesDefaults }),
      loopback: router.loopback,
      provision: router.isNew,
      links,
      maxPaths: router.maxPaths,
      high,
      topologies: network.topologies,
      classify: network.topologies === 2,
      deploy: true,
    };
    const config = saved ?? statedConfig(network, index, target, templates);
    return { index, arcs, target, config, routes: routeChanges(config, target, templates) };
  });
  if (!starts.some(({ routes }) => routes.byHand)) return starts;
  // No traffic may enter a topology whose routes are still to be completed by hand.
  return starts.map((start) => ({ ...start, target: { ...start.target, classify: false } }));
}

function statedConfig(network: Network, index: number, target: Target, templates: Templates): SavedConfig {
  const platform = platformOf(network.routers[index].platform);
  const plain = platform.baseline(target);
  if (!network.statedDeployed || target.provision) return plain;
  const deployed: Target = { ...target, topologies: 2, classify: true };
  return platform.apply(plain, platform.change(plain, deployed, templates).commands);
}

/** The target with the high metrics equal to the low ones, so that the two topologies agree. */
export function aligned(target: Target): Target {
  const links = target.links.map((link) => ({
    ...link,
    metric: byClass(() => link.metric.low),
    automatic: link.automatic?.low ? byClass(() => true) : undefined,
  }));
  return { ...target, links };
}
