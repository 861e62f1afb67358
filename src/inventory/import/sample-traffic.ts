import { type ByClass, DEFAULT_OBJECTIVE, type PlatformName } from '../../network/model.ts';
import { platformOf } from '../../platforms/registry.ts';
import { evaluate } from '../../routing/evaluate.ts';
import { buildGraph } from '../../routing/graph.ts';
import { gravity } from '../../traffic/gravity.ts';

const PEAK = 0.8;
const HIGH_SHARE = 0.2;

interface Topology {
  routers: { platform?: PlatformName }[];
  links: { routers: [number, number]; capacity: number; metric?: [number, number]; highMetric?: [number, number] }[];
}

/** Gravity totals in Mbit/s that load the network enough for a plan to show something, and overload nothing. */
export function sampleTraffic({ routers, links }: Topology): ByClass<number> {
  const weights = routers.map(() => 0);
  for (const link of links) for (const router of link.routers) weights[router] += link.capacity;
  const low = gravity(1, weights) ?? new Float64Array(routers.length ** 2);
  const graph = buildGraph(
    routers.length,
    links.map(({ routers: [from, to], capacity }) => ({ from, to, capacity, delay: 0 })),
  );
  const periods = [{ name: '', high: new Float64Array(low.length), low }];
  const { defaultCost } = platformOf('junos');
  const metric = Int32Array.from(links.flatMap((link) => link.metric ?? Array(2).fill(defaultCost(link.capacity))));
  const { score } = evaluate({ graph, periods, objective: DEFAULT_OBJECTIVE }, { high: metric, low: metric });
  const total = PEAK / score.maxUtilization;
  const round = (share: number) => Number((total * share).toPrecision(2));
  return { high: round(HIGH_SHARE), low: round(1 - HIGH_SHARE) };
}
