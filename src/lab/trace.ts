import { CLASSES, type TrafficClass } from '../network/model.ts';
import { packagePath } from '../network/package.ts';
import { Random } from '../network/random.ts';
import type { Metrics } from '../routing/graph.ts';
import type { Lab } from './lab.ts';
import { pathOf, run } from './programs.ts';
import { edgeAddresses } from './restate.ts';
import { predictHops } from './routes.ts';

export interface Flow {
  class: TrafficClass;
  from: number;
  to: number;
}

export interface Trace {
  class: TrafficClass;
  from: string;
  to: string;
  /** The routers that answered, in order. */
  path: string[];
  /** `strayed` arrived, but by a link that is on no predicted path. */
  outcome: 'as predicted' | 'strayed' | 'looped' | 'lost';
}

const MAX_PAIRS = 2000;

/** The addresses that answer as the time to live grows, for a packet from each flow's test host. */
async function probe(lab: Lab, flows: readonly Flow[]): Promise<string[][]> {
  const { routers, high } = lab.network;
  const probes = flows.map((flow, index) => ({
    device: `host${flow.from}`,
    source: edgeAddresses(flow.from).host,
    port: 10_000 + index,
    destination: routers[flow.to].loopback,
    dscp: flow.class === 'high' ? high.dscp[(flow.from + flow.to) % high.dscp.length] : 0,
  }));
  const args = ['netns', 'exec', lab.hosts, pathOf('python3'), '-S', packagePath('templates/lab/trace.py')];
  return JSON.parse(await run('ip', args, JSON.stringify(probes))) as string[][];
}

/** Traces both classes between every two routers that have a path, or between a sample of them on a large network. */
export async function traceAll(lab: Lab, metrics: Metrics): Promise<Trace[]> {
  const { routers, links } = lab.network;
  const predicted = predictHops(lab.network, metrics);
  const pairs = routers.flatMap((_, from) =>
    routers.flatMap((_, to) => (predicted.low[from][to].length ? { from, to } : [])),
  );
  const sample = pairs.length > MAX_PAIRS ? new Random(1).shuffle(pairs).slice(0, MAX_PAIRS) : pairs;
  const flows = sample.flatMap((pair) => CLASSES.map((name): Flow => ({ class: name, ...pair })));
  const ends = links.flatMap((link) => link.ends);
  // A router answers from the interface that the packet came in on, which names the arc.
  const answerers = new Map<string | null | undefined, { router: number; arc?: number }>([
    ...routers.flatMap(({ loopback }, router) =>
      [loopback, edgeAddresses(router).router].map((own) => [own, { router }] as const),
    ),
    ...ends.map(({ address, router }, arc) => [address?.split('/')[0], { router, arc: arc ^ 1 }] as const),
  ]);
  return (await probe(lab, flows)).map((answers, index) => {
    const { class: name, from, to } = flows[index];
    const hops = answers.flatMap((answer) => answerers.get(answer) ?? []);
    const onPath = hops
      .slice(1)
      .every(({ router, arc }, step) =>
        predicted[name][hops[step].router][to].some((hop) => ends[hop ^ 1].router === router && hop === (arc ?? hop)),
      );
    const path = hops.map(({ router }) => routers[router].name);
    const ending = path.at(-1) !== routers[to].name ? 'lost' : onPath ? 'as predicted' : 'strayed';
    const outcome = new Set(path).size < path.length ? 'looped' : ending;
    return { class: name, from: routers[from].name, to: routers[to].name, path, outcome };
  });
}
