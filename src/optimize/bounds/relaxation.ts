import { arcCost } from '../../routing/cost.ts';
import { largest } from '../../routing/evaluate.ts';
import type { Graph } from '../../routing/graph.ts';
import { CheapestPaths } from './cheapest-paths.ts';

/** One class in one period, free to split its traffic in any shares, over any paths that the areas allow. */
export interface Relaxation {
  /** What to minimise: the sum of φ over the arcs, or the highest utilisation. */
  goal: 'cost' | 'peak';
  graph: Graph;
  demand: Float64Array;
  /** Per arc: the load of the class that is served first. */
  ahead: Float64Array;
  /** The planned metrics: a good routing to start from, and the arcs that are down. */
  metric: Int32Array;
}

/** φ has slope `SLOPES[i]` up to utilisation `KNEES[i]`, and the last slope from there on. */
export const SLOPES = [1, 3, 10, 70, 500, 5000];
export const KNEES = [1 / 3, 2 / 3, 9 / 10, 1, 11 / 10];
export const STEEPEST = SLOPES[KNEES.length];

export function roomLeft({ graph, ahead }: Relaxation): Float64Array {
  return graph.capacity.map((capacity, arc) => Math.max(capacity - ahead[arc], 0));
}

export function destinationsOf({ nodes }: Graph, demand: Float64Array): number[] {
  const wanted = new Uint8Array(nodes);
  for (let pair = 0; pair < demand.length; pair++) if (demand[pair] > 0) wanted[pair % nodes] = 1;
  return [...wanted.keys()].filter((node) => wanted[node]);
}

/** The goal's value for a routing with these loads. */
export function valueAt(relaxation: Relaxation, load: Float64Array): number {
  const { goal, graph, ahead } = relaxation;
  if (goal === 'peak') return largest(load.map((own, arc) => (own + ahead[arc]) / graph.capacity[arc]));
  return roomLeft(relaxation).reduce((sum, room, arc) => sum + arcCost(load[arc], room), 0);
}

/** The least that any routing pays at these prices. Traffic with no path pays nothing, as in the evaluator. */
function leastBill({ graph, demand, metric }: Relaxation, price: Float64Array): number {
  const paths = new CheapestPaths(graph, metric);
  let bill = 0;
  for (const destination of destinationsOf(graph, demand)) {
    const { distance } = paths.run(destination, price);
    for (let source = 0; source < graph.nodes; source++) {
      if (distance[source] < Infinity) bill += demand[source * graph.nodes + destination] * distance[source];
    }
  }
  return bill;
}

/** The most by which price × load can exceed φ on unit capacity. φ is piecewise linear, so that is at a knee. */
function rebate(price: number): number {
  return largest(KNEES.map((knee) => price * knee - arcCost(knee, 1)));
}

/**
 * Turns any arc prices at all into a true lower bound, by weak duality. Solvers only suggest prices, so their
 * tolerances and faults can loosen a bound but cannot make it false.
 */
export function certify(relaxation: Relaxation, suggested: Float64Array): number {
  const { goal, graph, ahead } = relaxation;
  // For φ, a price above its last slope proves nothing, and one below its first gives away what is certain.
  const [least, most] = goal === 'cost' ? [SLOPES[0], STEEPEST] : [0, 1e100];
  const price = suggested.map((value) => (value > least ? Math.min(value, most) : least));
  const bill = leastBill(relaxation, price);
  if (goal === 'cost') return roomLeft(relaxation).reduce((left, room, arc) => left - room * rebate(price[arc]), bill);
  // The peak is at least any weighted mean of the utilisations; arc a weighs price × capacity.
  const worth = (amounts: Float64Array): number => amounts.reduce((sum, amount, arc) => sum + amount * price[arc], 0);
  const total = worth(graph.capacity);
  return total > 0 ? (bill + worth(ahead)) / total : 0;
}
