import type { TrafficClass } from '../../network/model.ts';
import type { Problem } from '../problem.ts';
import { isMirrored } from './ports.ts';
import type { State } from './state.ts';

/** New metrics for a few arcs of one class. It refuses whatever would break a lock, the range or symmetry. */
export class Move {
  readonly arcs: Int32Array;
  readonly values: Int32Array;
  size = 0;

  private readonly trafficClass: TrafficClass;
  private readonly state: State;
  private readonly metric: Int32Array;
  private readonly locked: Uint8Array;
  private readonly mirrored: Uint8Array;
  /** Per arc: the largest metric allowed. */
  private readonly top: Int32Array;

  constructor(problem: Problem, state: State, trafficClass: TrafficClass, top: Int32Array) {
    this.trafficClass = trafficClass;
    this.state = state;
    this.metric = state.metrics[trafficClass];
    this.locked = problem.locked;
    this.mirrored = problem.locked.map((_, arc) => Number(isMirrored(problem, arc)));
    this.top = top;
    this.arcs = new Int32Array(problem.graph.arcs);
    this.values = new Int32Array(problem.graph.arcs);
  }

  clear(): void {
    this.size = 0;
  }

  add(arc: number, value: number): boolean {
    if (value < 1 || value > this.top[arc] || value === this.metric[arc] || !this.isOpen(arc)) return false;
    this.push(arc, value);
    if (this.mirrored[arc] === 1) this.push(arc ^ 1, value);
    return true;
  }

  /** Returns an arc, or a symmetric link, to its metrics in `current`, whatever they are. */
  restore(arc: number, current: Int32Array): boolean {
    if (this.metric[arc] === current[arc] || !this.isOpen(arc)) return false;
    this.push(arc, current[arc]);
    if (this.mirrored[arc] === 1) this.push(arc ^ 1, current[arc ^ 1]);
    return true;
  }

  /** By how many the move raises the number of metrics that differ from `current`. */
  addedChanges(current: Int32Array): number {
    let added = 0;
    for (let i = 0; i < this.size; i++) {
      const arc = this.arcs[i];
      added += Number(this.values[i] !== current[arc]) - Number(this.metric[arc] !== current[arc]);
    }
    return added;
  }

  /** Puts the move on trial. */
  apply(): void {
    for (let i = 0; i < this.size; i++) this.state.set(this.trafficClass, this.arcs[i], this.values[i]);
  }

  private isOpen(arc: number): boolean {
    for (let i = 0; i < this.size; i++) if (this.arcs[i] === arc) return false;
    return this.locked[arc] === 0 && !(this.mirrored[arc] === 1 && this.locked[arc ^ 1] === 1);
  }

  private push(arc: number, value: number): void {
    this.arcs[this.size] = arc;
    this.values[this.size++] = value;
  }
}
