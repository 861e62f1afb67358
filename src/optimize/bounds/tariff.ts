import { largest } from '../../routing/evaluate.ts';
import { KNEES, type Relaxation, roomLeft, SLOPES, STEEPEST, valueAt } from './relaxation.ts';

/**
 * Arc prices that rise smoothly with load: the gradient of an augmented Lagrangian. Balancing the flows and settling
 * in turn is the method of multipliers, whose prices tend to the dual optimum of the goal itself.
 */
export interface Tariff {
  priceAt(arc: number, load: number): number;
  /** Takes the prices at these loads as the new multipliers. `stiffness` is how sharply prices then answer to load. */
  settle(load: Float64Array, stiffness: number): void;
}

/** The proximal point of φ's conjugate: a slope of φ between knees, and a ramp from one slope to the next at each. */
class CostTariff implements Tariff {
  private readonly room: Float64Array;
  private readonly multiplier: Float64Array;
  private readonly ramp: Float64Array;

  constructor(relaxation: Relaxation) {
    this.room = roomLeft(relaxation);
    this.multiplier = this.room.map((room) => (room > 0 ? SLOPES[0] : STEEPEST));
    this.ramp = new Float64Array(this.room.length);
  }

  priceAt(arc: number, load: number): number {
    for (let piece = 0; piece < KNEES.length; piece++) {
      const price = this.multiplier[arc] + this.ramp[arc] * (load - this.room[arc] * KNEES[piece]);
      if (price < SLOPES[piece + 1]) return Math.max(price, SLOPES[piece]);
    }
    return STEEPEST;
  }

  settle(load: Float64Array, stiffness: number): void {
    for (const [arc, room] of this.room.entries()) {
      this.multiplier[arc] = this.priceAt(arc, load[arc]);
      // Prices span 1 to 5000, so each moves in proportion to itself.
      if (room > 0) this.ramp[arc] = (stiffness * this.multiplier[arc]) / room;
    }
  }
}

/** Slack arcs together keep this share of the top price × capacity, so that any of them can soon be dear again. */
const SLACK_WEIGHT = 5e-4;
const LARGEST_EXPONENT = 50;

/** The exponential method of multipliers. Only the ratios of its prices matter. */
class PeakTariff implements Tariff {
  private readonly relaxation: Relaxation;
  private readonly multiplier: Float64Array;
  private peak = Infinity;
  private stiffness = 0;

  constructor(relaxation: Relaxation) {
    this.relaxation = relaxation;
    this.multiplier = relaxation.graph.capacity.map((capacity) => 1 / capacity);
  }

  priceAt(arc: number, load: number): number {
    const { graph, ahead } = this.relaxation;
    const excess = (load + ahead[arc]) / (graph.capacity[arc] * this.peak) - 1;
    return this.multiplier[arc] * Math.exp(Math.min(this.stiffness * excess, LARGEST_EXPONENT));
  }

  settle(load: Float64Array, stiffness: number): void {
    const { capacity } = this.relaxation.graph;
    const weights = load.map((amount, arc) => this.priceAt(arc, amount) * capacity[arc]);
    const top = largest(weights);
    const least = SLACK_WEIGHT / weights.length;
    this.multiplier.set(weights.map((weight, arc) => Math.max(weight / top, least) / capacity[arc]));
    this.peak = Math.min(this.peak, valueAt(this.relaxation, load));
    this.stiffness = stiffness;
  }
}

export function tariffFor(relaxation: Relaxation): Tariff {
  return relaxation.goal === 'cost' ? new CostTariff(relaxation) : new PeakTariff(relaxation);
}
