import { CLASSES, type RouteKind, type TrafficClass } from '../network/model.ts';
import { packagePath } from '../network/package.ts';
import { Random } from '../network/random.ts';
import type { Metrics } from '../routing/graph.ts';
import { edgeAddresses, TRACER, uplinkAddresses } from './addresses.ts';
import type { Lab } from './lab.ts';
import { type Destination, destinationsOf, endsByAddress, type NextHops, predictHops } from './prediction.ts';
import { pathOf, run } from './programs.ts';

interface Flow {
  class: TrafficClass;
  from: number;
  /** Index of the destination. */
  to: number;
}

export interface Trace {
  class: TrafficClass;
  from: string;
  to: string;
  /** The routers that answered, in order. For a destination outside the network, the last is the exit. */
  path: string[];
  /** `strayed` arrived, but by a link or an exit that is on no predicted path. */
  outcome: 'as predicted' | 'strayed' | 'looped' | 'lost';
}

const MAX_PAIRS = 2000;

/** The addresses that answer as the time to live grows, for a packet from each flow's test host. */
async function probe(lab: Lab, flows: readonly Flow[], destinations: Destination[]): Promise<string[][]> {
  const { dscp } = lab.network.high;
  const probes = flows.map((flow, index) => ({
    device: `host${flow.from}`,
    source: TRACER,
    port: 10_000 + index,
    destination: destinations[flow.to].address,
    dscp: flow.class === 'high' ? dscp[(flow.from + flow.to) % dscp.length] : 0,
  }));
  const args = ['netns', 'exec', lab.hosts, pathOf('python3'), '-S', packagePath('templates/lab/trace.py')];
  return JSON.parse(await run('ip', args, JSON.stringify(probes))) as string[][];
}

/** The routers from which every predicted path arrives. After a failure, a route may lead to a router that has none. */
function arriving(hops: NextHops, to: number, last: number[], routerAt: (address: string) => number): Set<number> {
  const found = new Set(last);
  for (let known = 0; known < found.size; ) {
    known = found.size;
    for (const [router, row] of hops.entries())
      if (row[to]?.length && row[to].every((gateway) => found.has(routerAt(gateway)))) found.add(router);
  }
  return found;
}

/** Traces both classes from every router to every destination that it can reach, or a sample on a large network. */
export async function traceAll(lab: Lab, metrics: Metrics, carried: readonly RouteKind[] = []): Promise<Trace[]> {
  const { routers } = lab.network;
  const [predicted, destinations] = [predictHops(lab, metrics, carried), destinationsOf(lab)];
  const owners = new Map([...endsByAddress(lab.network)].map(([address, end]) => [address, end.router]));
  for (const [router, { loopback }] of routers.entries())
    owners.set(String(loopback), router).set(edgeAddresses(router).router, router);
  const routerAt = (address: string) => owners.get(address) ?? -1;
  const sources = destinations.map((destination, to) =>
    CLASSES.map((name) => arriving(predicted[name], to, destination.routers, routerAt)),
  );
  const pairs = routers.flatMap((_, from) =>
    sources.flatMap((sets, to) => (from !== to && sets.every((set) => set.has(from)) ? { from, to } : [])),
  );
  const sample = pairs.length > MAX_PAIRS ? new Random(1).shuffle(pairs).slice(0, MAX_PAIRS) : pairs;
  const flows = sample.flatMap((pair) => CLASSES.map((name): Flow => ({ class: name, ...pair })));
  return (await probe(lab, flows, destinations)).map((answers, index) => {
    const { class: name, from, to } = flows[index];
    const { address } = destinations[to];
    const visited = answers.map(routerAt).filter((router) => router >= 0);
    // A router answers from the interface that the packet came in on, but the destination from its own address.
    const onPath = answers.slice(1).every((answer, step) => {
      const router = routerAt(answers[step]);
      const gateways = predicted[name][router]?.[to] ?? [];
      if (answer !== address) return gateways.includes(answer);
      return gateways.some((gateway) => routerAt(gateway) === to || gateway === uplinkAddresses(router).peer);
    });
    const ending = answers.at(-1) !== address ? 'lost' : onPath ? 'as predicted' : 'strayed';
    const outcome = new Set(visited).size < visited.length ? 'looped' : ending;
    const path = visited.map((router) => routers[router].name);
    return { class: name, from: routers[from].name, to: destinations[to].name, path, outcome };
  });
}
