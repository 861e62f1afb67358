import { Random } from '../src/network/random.ts';
import { demandsOf } from '../src/routing/engine/demands.ts';
import { Flows } from '../src/routing/engine/flows.ts';
import { buildGraph, type Graph, type GraphLink } from '../src/routing/graph.ts';

// The engine's time for a move with LANs, areas and exits, against the same network without: npx tsx bench/layouts.ts [ROUTERS]

const REGIONS = 10;
const EXITS = 8;
const MOVES = 1000;
const size = Math.ceil(Number(process.argv[2] ?? 600) / REGIONS);
const routers = REGIONS * size;

/** Regions that each join the first at two routers. A chain of links stands in for each LAN. */
function graphWith(features: string[]): Graph {
  const random = new Random(1);
  const exits = features.includes('exits') ? EXITS : 0;
  const links: GraphLink[] = [];
  let lans = 0;
  for (let region = 0; region < REGIONS; region++) {
    const area = features.includes('areas') ? region : 0;
    const join = (from: number, to: number) => from !== to && links.push({ from, to, area, capacity: 1, delay: 1 });
    const members = Array.from({ length: size }, (_, i) => region * size + i);
    if (region > 0) members.push((2 * region) % size, (2 * region + 1) % size);
    const any = (): number => members[random.below(members.length)];
    for (let i = 1; i < members.length; i++) join(members[random.below(i)], members[i]);
    for (let i = 0; i < 0.6 * size; i++) join(any(), any());
    for (let i = 0; i < size / 8; i++) {
      const ends = [...new Set([any(), any(), any(), any()])];
      const lan = features.includes('LANs') ? routers + exits + lans++ : null;
      for (const [port, end] of ends.entries()) join(end, lan ?? ends[port - 1] ?? end);
    }
  }
  return buildGraph(routers + exits + lans, links, {
    lans,
    exits: Array.from({ length: exits }, (_, exit) => [0, 1, 2].map((i) => (3 * exit + i) % size)),
    bird: Array(routers).fill(features.includes('BIRD')),
  });
}

/** Processor time, after as many moves again to warm up. */
function microsecondsPerMove(graph: Graph): number {
  const { nodes, arcs, firstLan, from } = graph;
  const random = new Random(2);
  const matrix = new Float64Array(nodes * nodes).map((_, pair) =>
    pair < routers * nodes && pair % nodes < firstLan ? random.next() : 0,
  );
  const metric = new Int32Array(arcs).map(() => 1 + random.below(20));
  const flows = new Flows(graph, new Int32Array(nodes).fill(16), demandsOf(nodes, [matrix]), metric);
  const ports = [...from.keys()].filter((arc) => from[arc] < routers);
  const timed = (): number => {
    const began = process.cpuUsage();
    for (let move = 0; move < MOVES; move++) {
      const arc = ports[random.below(ports.length)];
      flows.set(arc, 1 + ((metric[arc] + random.below(19)) % 20));
      flows.undo();
    }
    return process.cpuUsage(began).user / MOVES;
  };
  timed();
  return timed();
}

const cases = [[], ['LANs'], ['exits'], ['areas'], ['LANs', 'areas', 'exits'], ['LANs', 'BIRD']];
const times = cases.map((features) => microsecondsPerMove(graphWith(features)));
console.log(`| ${routers} routers with | µs a move | Ratio |\n|---|---:|---:|`);
for (const [i, features] of cases.entries()) {
  console.log(
    `| ${features.join(', ') || 'links only'} | ${times[i].toFixed(0)} | ${(times[i] / times[0]).toFixed(2)} |`,
  );
}
