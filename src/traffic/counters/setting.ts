import type { Position } from '../../network/diagnostics.ts';
import type { Graph } from '../../routing/graph.ts';
import type { Collector } from './collector.ts';
import type { Wiring } from './wiring.ts';

/** What one period's counters are read with. */
export interface Setting {
  graph: Graph;
  wiring: Wiring[];
  collector: Collector;
  /** Where the inventory names the counters. */
  namedAt: Position | undefined;
  /** Where an interface's counters for this period are. */
  locate(router: number, name: string): Position | undefined;
  /** Names the period in messages, if there are several. */
  where: string;
}

/** Of a router or a LAN. */
export function nodeName({ collector: { topology }, graph }: Setting, node: number): string {
  return (topology.routers[node] ?? topology.lans[node - graph.firstLan]).name;
}

/** The interface that an arc leaves by, or enters by if it leaves a LAN. */
export function portAt(setting: Setting, arc: number): { name: string; position: Position | undefined } {
  const { ends } = setting.collector.segments[arc >> 1];
  const end = ends[arc & 1] ?? ends[0];
  const counted = setting.wiring[end.router].links.get(arc)?.[0]?.plus[0] ?? end.interface;
  return { name: `${nodeName(setting, end.router)}:${counted}`, position: setting.locate(end.router, counted) };
}
