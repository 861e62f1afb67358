import type { Model } from '../graph.ts';
import { worstByMatrix } from '../matrices.ts';
import type { Flows } from './flows.ts';
import type { Loads } from './loads.ts';

// Finds the worst of many failures in one area, which the engine would be slow to do one by one for two reasons.
//
// Each failure reads a little of every destination's records, and so misses the cache. Here a batch of failures is
// rerouted for a few destinations at a time, and what moves is added up for each failure.
//
// And most failures are harmless. A path that avoids the failed links is still a shortest path, and its share of its
// demand can only grow, so no arc gains more than the traffic that is yet to be taken off those links. A failure is dropped
// once that bound shows that it cannot matter.

/** Bytes of records and flows that are worked on at a time, and of the loads of a batch of failures. */
const BLOCK_BYTES = 400e3;
const BATCH_BYTES = 24e6;
/** The first batch only has to find a high peak to measure the rest against. */
const FIRST_BATCH = 12;
/** How often the bound is tested on the way through one set of flows. */
const TESTS = 8;

interface Failure {
  /** Its place in the list. */
  index: number;
  arcs: number[];
  /** Mbit/s at `[row * arcs + arc]`, as far as traffic has been rerouted. */
  total: Float64Array;
}

export interface FailurePeaks {
  index: number;
  /** For each row of `Peaks`, the worst of its matrix and outcome. */
  peaks: Float64Array;
}

class Sweep {
  readonly intact: Float64Array;
  private readonly model: Model;
  private readonly layers: ReturnType<Loads['layers']>;
  private readonly perCapacity: Float64Array;

  constructor(model: Model, loads: Loads) {
    const { arcs, capacity } = model.graph;
    this.model = model;
    this.layers = loads.layers();
    this.perCapacity = capacity.map((own) => 1 / own);
    this.intact = new Float64Array(loads.peaks().total.length * arcs);
    for (const { flows, layer, rows } of this.layers) {
      const quantum = flows.demands.quantum[layer];
      for (const row of rows) {
        for (let arc = 0; arc < arcs; arc++) this.intact[row * arcs + arc] += flows.load[layer * arcs + arc] * quantum;
      }
    }
  }

  /** Reroutes the failures that may peak above `floor`, and gives them. */
  run(batch: Failure[], floor: Float64Array): Failure[] {
    let left = batch;
    // The low class has most of the traffic, so it tightens the bound most.
    for (const flows of new Set(this.layers.map((each) => each.flows).reverse())) {
      const slots = flows.demands.destinations.length;
      const block = Math.ceil(slots / Math.max(TESTS, flows.bytes / BLOCK_BYTES));
      const between = Math.ceil(slots / block / TESTS);
      for (let start = 0, count = 0; start < slots; start += block, count++) {
        if (count % between === 0) left = left.filter((failure) => this.mayExceed(failure, floor));
        this.reroute(flows, left, start, start + block);
      }
    }
    return left;
  }

  /** The most that a row can peak at: its peak, once all traffic has left the failed arcs. */
  bound({ arcs: failed, total }: Failure, row: number): number {
    const { perCapacity } = this;
    const start = row * perCapacity.length;
    const unmoved = failed.reduce((sum, arc) => sum + Math.max(total[start + arc], 0), 0);
    let peak = 0;
    for (let arc = 0; arc < perCapacity.length; arc++) {
      const share = (total[start + arc] + unmoved) * perCapacity[arc];
      if (share > peak) peak = share;
    }
    return peak;
  }

  private mayExceed(failure: Failure, floor: Float64Array): boolean {
    return floor.some((least, row) => this.bound(failure, row) >= least);
  }

  private reroute(flows: Flows, failures: Failure[], start: number, end: number): void {
    const { arcs } = this.model.graph;
    const { load, keptLoad, touched, demands } = flows;
    const layers = this.layers.filter((each) => each.flows === flows);
    for (const { arcs: failed, total } of failures) {
      flows.failFor(failed, start, end);
      for (const { layer, rows } of layers) {
        const quantum = demands.quantum[layer];
        for (const row of rows) {
          for (let i = 0; i < flows.touchedCount; i++) {
            const at = layer * arcs + touched[i];
            total[row * arcs + touched[i]] += (load[at] - keptLoad[at]) * quantum;
          }
        }
      }
      flows.undo();
    }
  }
}

/** Which failures are wanted, by their peaks in each row. */
export interface Wanted {
  /** All that reach these. */
  notable?: Float64Array;
  /** Leave the worst unknown, where it is not notable or one of the busiest links. */
  sampled?: boolean;
}

/** The peaks under the wanted failures of these links and under some others, in the order of the list. */
export function sweepFailures(model: Model, loads: Loads, links: number[][], wanted: Wanted = {}): FailurePeaks[] {
  const sweep = new Sweep(model, loads);
  const { intact } = sweep;
  const carried = (arcs: number[]): number => arcs.reduce((sum, arc) => sum + intact[arc], 0);
  const waiting = links
    .map((each, index) => ({ index, arcs: each.flatMap((link) => [2 * link, 2 * link + 1]) }))
    .sort((a, b) => carried(b.arcs) - carried(a.arcs));
  const totals: Float64Array[] = [];
  const found: FailurePeaks[] = [];
  let worst = new Float64Array(intact.length / model.graph.arcs);
  for (let size = FIRST_BATCH; waiting.length > 0; size = Math.ceil(BATCH_BYTES / intact.byteLength)) {
    const batch = waiting.splice(0, size).map((failure, i) => {
      totals[i] ??= new Float64Array(intact.length);
      totals[i].set(intact);
      return { ...failure, total: totals[i] };
    });
    const seeksWorst = !wanted.sampled || found.length === 0;
    const floor = worst.map((peak, row) => Math.min(seeksWorst ? peak : Infinity, wanted.notable?.[row] ?? Infinity));
    for (const failure of sweep.run(batch, floor)) {
      const byRow = worst.map((_, row) => sweep.bound(failure, row));
      const peaks = worstByMatrix(model, byRow);
      worst = worst.map((peak, row) => Math.max(peak, peaks[row]));
      found.push({ index: failure.index, peaks });
    }
  }
  return found.sort((a, b) => a.index - b.index);
}
