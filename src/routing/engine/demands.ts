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

export function demandsOf(nodes: number, matrices: Float64Array[]): Demands {
  const receives = new Uint8Array(nodes);
  const quantum = Float64Array.from(matrices, (matrix) => {
    let total = 0;
    for (let pair = 0; pair < matrix.length; pair++) {
      total += matrix[pair];
      if (matrix[pair] > 0) receives[pair % nodes] = 1;
    }
    return total === 0 ? 1 : 2 ** (Math.ceil(Math.log2(total)) - QUANTUM_BITS);
  });
  const destinations = Int32Array.from(receives.keys()).filter((node) => receives[node] === 1);
  const quanta = new Float64Array(destinations.length * matrices.length * nodes);
  let at = 0;
  for (const destination of destinations) {
    for (const [layer, matrix] of matrices.entries()) {
      for (let source = 0; source < nodes; source++) {
        quanta[at++] = source === destination ? 0 : Math.ceil(matrix[source * nodes + destination] / quantum[layer]);
      }
    }
  }
  return { layers: matrices.length, destinations, quanta, quantum };
}
