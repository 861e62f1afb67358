import type { TrafficClass } from '../../network/model.ts';
import type { Model } from '../graph.ts';

/** Traffic matrices that follow one set of metrics, laid out for the engine. Each matrix is a layer. */
export interface Demands {
  layers: number;
  /** The nodes that receive any traffic. A slot is a position in this list. */
  destinations: Int32Array;
  /** Whole quanta at `[(slot * layers + layer) * nodes + source]`. */
  quanta: Float64Array;
  /** Mbit/s in a quantum, per layer. */
  quantum: Float64Array;
}

/** Whole numbers this small add up exactly in a double, so loads never drift however many moves are made. */
const QUANTUM_BITS = 51;

/** Rows that are transposed together, so that both sides stay in the cache. */
const BAND = 16;

/** Numbers that threads read without a copy each. */
export function sharedNumbers(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}

export function demandsOf(nodes: number, matrices: Float64Array[]): Demands {
  const receives = new Uint8Array(nodes);
  const quantum = Float64Array.from(matrices, (matrix) => {
    let total = 0;
    for (let pair = 0, node = 0; pair < matrix.length; pair++, node = node + 1 === nodes ? 0 : node + 1) {
      total += matrix[pair];
      if (matrix[pair] > 0) receives[node] = 1;
    }
    return total === 0 ? 1 : 2 ** (Math.ceil(Math.log2(total)) - QUANTUM_BITS);
  });
  const destinations = Int32Array.from(receives.keys()).filter((node) => receives[node] === 1);
  const layers = matrices.length;
  const quanta = sharedNumbers(destinations.length * layers * nodes);
  for (const [layer, matrix] of matrices.entries()) {
    for (let band = 0; band < nodes; band += BAND) {
      for (let slot = 0; slot < destinations.length; slot++) {
        const destination = destinations[slot];
        const row = (slot * layers + layer) * nodes;
        for (let source = band, end = Math.min(band + BAND, nodes); source < end; source++) {
          if (source === destination) continue;
          quanta[row + source] = Math.ceil(matrix[source * nodes + destination] / quantum[layer]);
        }
      }
    }
  }
  return { layers, destinations, quanta, quantum };
}

/** The demands of some periods, by the classes that they hold. */
export type Layouts = Map<string, Demands>;

const laidOut = new WeakMap<object, Layouts>();

/** Those made so far. Another thread that is given them can add them to its own. */
export function layoutsOf({ periods }: Model): Layouts {
  const known = laidOut.get(periods) ?? new Map<string, Demands>();
  laidOut.set(periods, known);
  return known;
}

export function demandsFor(model: Model, classes: TrafficClass[]): Demands {
  const known = layoutsOf(model);
  const matrices = classes.flatMap((trafficClass) => model.periods.map((period) => period[trafficClass]));
  const demands = known.get(classes.join()) ?? demandsOf(model.graph.nodes, matrices);
  known.set(classes.join(), demands);
  return demands;
}
