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

/** An arc that has long been slack keeps this share of the top multiplier, so that it can become dear again soon. */
const LEAST_MULTIPLIER = 1e-7;
const LARGEST_EXPONENT = 50;

/** The exponential method of multipliers. Only the ratios of its prices matter. */
class PeakTariff implements Tariff {
  private readonly relaxation: Relaxation;
  private readonly multiplier: Float64Array;
  private peak = 1;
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
    const prices = load.map((amount, arc) => this.priceAt(arc, amount));
    const top = largest(prices);
    this.multiplier.set(prices.map((price) => Math.max(price / top, LEAST_MULTIPLIER)));
    this.peak = valueAt(this.relaxation, load);
    this.stiffness = stiffness;
  }
}

export function tariffFor(relaxation: Relaxation): Tariff {
  return relaxation.goal === 'cost' ? new CostTariff(relaxation) : new PeakTariff(relaxation);
}
