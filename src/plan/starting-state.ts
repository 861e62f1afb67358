import { ownTopologies } from '../inventory/configs/blind-spots.ts';
import { byClass, type LinkEnd, MAX_METRIC, type Network } from '../network/model.ts';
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

/** Each router's saved config, or one made from what the inventory says is in use. */
export function startingStates(
  network: Network,
  graph: Graph,
  configs: ReadonlyMap<string, SavedConfig>,
  queues: Float64Array,
  templates: Templates,
): Start[] {
  const topologies = ownTopologies(configs, network);
  return network.routers.map((router, index) => {
    const saved = configs.get(router.name);
    const arcs = [...arcsOut(graph, index)];
    const links = arcs.map((arc) => {
      const end = network.links[arc >> 1].ends[arc & 1];
      const neighbour = network.routers[graph.to[arc]].name;
      const farOspf = ospfOf(configs.get(neighbour), network.links[arc >> 1].ends[1 - (arc & 1)]);
      const isGuess =
        saved && network.links[arc >> 1].capacityAssumed && !interfaceOf(saved, end.interface)?.shaperRate;
      return {
        interface: end.interface,
        neighbour,
        address: end.address,
        capacity: graph.capacity[arc],
        ...(isGuess && { capacityGuessed: true }),
        ...configuredMetric(saved, end),
        locked: network.links[arc >> 1].locked || network.links[arc >> 1].drained,
        queuePercent: queues[arc],
        isNew: end.isNew ?? false,
        broadcast: farOspf?.pointToPoint === false,
      };
    });
    const ospf = links.map((link) => ospfOf(saved, link)).find(Boolean);
    const guessed = links.filter(({ automatic }) => automatic).map((link) => link.interface);
    const target: Target = {
      router: router.name,
      scope: {
        links: links.map((link) => link.interface),
        edge: router.edge,
        topologies,
        process: ospf?.process ?? processFor(saved, network.ospf.process),
        ...(guessed.length > 0 && { guessed }),
        ...(saved?.facts.sharedEntries && { sharedEntries: true }),
      },
      area: ospf?.area ?? network.ospf.area,
      loopback: router.loopback,
      provision: router.isNew,
      links,
      maxPaths: router.maxPaths,
      high: network.high,
      topologies: network.topologies,
      classify: network.topologies === 2,
      deploy: true,
    };
    return { index, arcs, target, config: saved ?? statedConfig(network, index, target, templates) };
  });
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
