import { createRequire } from 'node:module';
import type { Highs, ModelData } from 'highs';
import { largest } from '../../routing/evaluate.ts';
import { ARRIVED, CheapestPaths } from './cheapest-paths.ts';
import { destinationsOf, KNEES, type Relaxation, roomLeft, SLOPES } from './relaxation.ts';

/** A guard that counts work, not time. These programs take one to three pivots a row. */
const PIVOTS_PER_ROW = 20;

let loading: Promise<Highs> | undefined;

function solver(): Promise<Highs> {
  // Loaded on first use, and as CommonJS, which is the form that its type declarations describe.
  const load: () => Promise<Highs> = createRequire(import.meta.url)('highs');
  loading ??= load();
  return loading;
}

interface Column {
  cost: number;
  upper: number;
  entries: [row: number, value: number][];
}

/** Columns that buy room on the arcs: one for each piece of φ, or one for a multiple of the peak. */
function supplyColumns(relaxation: Relaxation, unit: number): Column[] {
  if (relaxation.goal === 'peak') {
    const { capacity } = relaxation.graph;
    const widest = largest(capacity);
    const entries: Column['entries'] = Array.from(capacity, (own, arc) => [arc, own / widest]);
    return [{ cost: 1, upper: Infinity, entries }];
  }
  return [...roomLeft(relaxation)].flatMap((room, arc) =>
    SLOPES.map((cost, piece): Column => {
      const upper = piece < KNEES.length ? ((KNEES[piece] - (KNEES[piece - 1] ?? 0)) * room) / unit : Infinity;
      return { cost, upper, entries: [[arc, 1]] };
    }),
  );
}

/** A flow for each destination and arc. The first rows, one an arc, say that the room bought covers the flows. */
function formulate(relaxation: Relaxation): ModelData {
  const { goal, graph, demand, ahead, metric } = relaxation;
  // The solver's tolerances are absolute, so rates are scaled to about 1.
  const unit = largest(demand);
  const columns = supplyColumns(relaxation, unit);
  const rowLower = Array.from(ahead, (load) => (goal === 'peak' ? load / unit : 0));
  const paths = new CheapestPaths(graph, metric);
  for (const destination of destinationsOf(graph, demand)) {
    const rowOf = new Map<number, number>();
    const { distance, next } = paths.run(destination, new Float64Array(graph.arcs));
    const usable = paths.usable(destination);
    for (let node = 0; node < graph.nodes; node++) {
      if (distance[node] === Infinity || next[node] === ARRIVED) continue;
      rowOf.set(node, rowLower.length);
      rowLower.push(demand[node * graph.nodes + destination] / unit);
    }
    for (let arc = 0; arc < graph.arcs; arc++) {
      const [leaves, enters] = [rowOf.get(graph.from[arc]), rowOf.get(graph.to[arc])];
      if (leaves === undefined || usable[arc] === 0 || distance[graph.to[arc]] === Infinity) continue;
      const column: Column = { cost: 0, upper: Infinity, entries: [[arc, -1]] };
      column.entries.push([leaves, 1]);
      if (enters !== undefined) column.entries.push([enters, -1]);
      columns.push(column);
    }
  }
  const size = { numRows: rowLower.length, numCols: columns.length };
  const starts = [0];
  for (const [index, { entries }] of columns.entries()) starts.push(starts[index] + entries.length);
  const entries = columns.flatMap((column) => column.entries);
  return {
    ...size,
    colCost: columns.map(({ cost }) => cost),
    colLower: columns.map(() => 0),
    colUpper: columns.map(({ upper }) => upper),
    rowLower,
    rowUpper: rowLower.map((lower, row) => (row < graph.arcs ? Infinity : lower)),
    matrix: {
      format: 'csc',
      ...size,
      starts,
      indices: entries.map(([row]) => row),
      values: entries.map(([, value]) => value),
    },
  };
}

/** The arcs' dual prices at the optimum of the linear program, or null if HiGHS does not get there. */
export async function optimalPrices(relaxation: Relaxation): Promise<Float64Array | null> {
  const highs = await solver();
  const program = formulate(relaxation);
  return highs.withModel(program, (model) => {
    model.options.set({ output_flag: false, simplex_iteration_limit: PIVOTS_PER_ROW * program.numRows });
    model.run();
    if (model.getModelStatus() !== highs.constants.modelStatus.optimal) return null;
    return model.getSolution().rowDual.slice(0, relaxation.graph.arcs);
  });
}
