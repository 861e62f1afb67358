import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { CLASSES, type TrafficClass } from '../src/network/model.ts';
import type { Random } from '../src/network/random.ts';
import { evaluate } from '../src/routing/evaluate.ts';
import { arcsOut } from '../src/routing/graph.ts';
import { logNormals } from '../src/traffic/estimate/scatter.ts';
import type { Case } from './estimate-cases.ts';
import { scratchFolder } from './run.ts';
import { sum } from './traffic.ts';

/** The standard deviation of each counter, as a share of it. */
const NOISE = 0.02;

const routerName = (node: number) => `r${node + 1}`;

/** Rows of router, interface, and Mbit/s in and out, with noise on each figure. */
function counterRows({ model, current }: Case, classes: readonly TrafficClass[], random: Random): string[] {
  const { graph, periods } = model;
  const { load } = evaluate(model, current);
  const nodes = Array.from({ length: graph.nodes }, (_, node) => node);
  const sent = (arc: number) => sum(classes.map((name) => load[name][arc]));
  const demand = (from: number, to: number) => sum(classes.map((name) => periods[0][name][from * graph.nodes + to]));
  return nodes.flatMap((node) => {
    const row = (port: string, ...rates: number[]) => {
      const noise = logNormals(random, rates.length, NOISE);
      return [routerName(node), port, ...rates.map((rate, i) => (rate * noise[i]).toFixed(4))].join();
    };
    return [
      ...Array.from(arcsOut(graph, node), (arc, port) => row(`xe-0/0/${port}`, sent(arc ^ 1), sent(arc))),
      row('et-1/0/0', sum(nodes.map((to) => demand(node, to))), sum(nodes.map((from) => demand(from, node)))),
    ];
  });
}

/**
 * The case as two inventories: one with the true matrix, and one with only the counters that it gives. Without `classes`,
 * they count both classes together, and the inventory states the high class's share of all traffic.
 */
export function writeCase(known: Case, classes: boolean, random: Random): { truth: string; counters: string } {
  const { graph, periods } = known.model;
  const folder = scratchFolder();
  const write = (name: string, text: string) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  for (const name of CLASSES) {
    const rows = Array.from(periods[0][name], (rate, pair) =>
      rate > 0
        ? `${routerName(Math.floor(pair / graph.nodes))},${routerName(pair % graph.nodes)},${rate.toFixed(6)}\n`
        : '',
    );
    write(`${name}.csv`, `from,to,mbps\n${rows.join('')}`);
  }
  const rows = classes
    ? CLASSES.flatMap((name) => counterRows(known, [name], random).map((row) => `${name},${row}`))
    : counterRows(known, CLASSES, random).map((row) => `all,${row}`);
  write('counters.csv', `class,router,interface,in_mbps,out_mbps\n${rows.join('\n')}\n`);

  const end = (arc: number) => `${routerName(graph.from[arc])}:xe-0/0/${arcsOut(graph, graph.from[arc]).indexOf(arc)}`;
  const links = Array.from({ length: graph.arcs / 2 }, (_, link) => ({
    endpoints: [end(2 * link), end(2 * link + 1)],
    capacity: graph.capacity[2 * link],
    metric: [...known.current.low.subarray(2 * link, 2 * link + 2)],
  }));
  const routers = Object.fromEntries(Array.from({ length: graph.nodes }, (_, node) => [routerName(node), {}]));
  const [high, low] = CLASSES.map((name) => sum(periods[0][name]));
  const share = classes ? {} : { high_share: `${((100 * high) / (high + low)).toFixed(1)}%` };
  return {
    truth: write('truth.yaml', dump({ routers, links, traffic: { high: 'high.csv', low: 'low.csv' } })),
    counters: write('counters.yaml', dump({ routers, links, traffic: { counters: 'counters.csv', ...share } })),
  };
}
