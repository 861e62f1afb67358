import { type ByClass, byClass, type Measurement, type Period } from '../../network/model.ts';
import type { Random } from '../../network/random.ts';
import { type Metrics, type Model, sameMetrics } from '../../routing/graph.ts';
import { fit } from './fit.ts';
import { gravity, massesOf, type Shape } from './gravity.ts';
import { classObserver, join, splitClasses, totalObserver } from './observers.ts';
import { egressAt, ingressAt, Routes } from './routes.ts';
import { gravityError, logNormals, scatterOf } from './scatter.ts';

type Demands = ByClass<Float64Array>;

/** The weights tried for traffic that leaves by the router that it entered at: next to none, and as any other pair. */
const LOCAL = { rare: 0.001, usual: 1 };
/** The second is chosen if it leaves this share of the error, among enough routers for that to be no chance. */
const EVIDENCE = { error: 0.7, routers: 8 };
/** The shares tried for the traffic to exits. The middle one stays unless another leaves clearly less error. */
export const LEAVING = { least: 0.03, middle: 0.6, most: 0.97 };
/** Standard deviations of a logarithm: of a class's part of a demand, and of the traffic at an edge with no counter. */
const CLASS_SCATTER = 0.5;
const EDGE_SCATTER = 1;
/** Other matrices are fitted to counters with fresh noise, which is not worth following closely. */
const TOLERANCE = { best: 0.0005, another: 0.01 };

export function routesOf(model: Model, metrics: Metrics): ByClass<Routes> {
  const low = new Routes(model, metrics.low);
  return { low, high: sameMetrics(metrics.high, metrics.low) ? low : new Routes(model, metrics.high) };
}

/** Between the order of `Routes` and that of a `Period`. Traffic that crosses no link is dropped. */
export function transpose(demands: Float64Array, nodes: number): Float64Array {
  const turned = new Float64Array(demands.length);
  for (let a = 0; a < nodes; a++) {
    for (let b = 0; b < nodes; b++) if (a !== b) turned[b * nodes + a] = demands[a * nodes + b];
  }
  return turned;
}

export function bothClasses({ total, high, low }: Measurement): Float64Array {
  return total.map((rate, i) => (rate >= 0 ? rate : high[i] + low[i]));
}

export function hasClassCounters({ high, low }: Measurement): boolean {
  return [high, low].some((counters) => counters.some((rate) => rate >= 0));
}

/** Over the counters that tell the classes apart, or as stated if none does. */
function highShareOf(measurement: Measurement): number {
  let [marked, all] = [0, 0];
  for (const [i, total] of bothClasses(measurement).entries()) {
    const high = measurement.high[i] >= 0 ? measurement.high[i] : total - measurement.low[i];
    if (high >= 0 && total >= 0) [marked, all] = [marked + high, all + total];
  }
  return all > 0 ? Math.min(1, marked / all) : measurement.highShare;
}

/** The gravity model that is nearest to the link counters. */
function shapeOf(routes: Routes, counters: Float64Array): Shape {
  const { routers, exits } = routes.graph;
  let shape = { local: LOCAL.rare, leaving: LEAVING.middle };
  if (routers < EVIDENCE.routers) return shape;
  const others = exits.length > 0 ? [{ leaving: LEAVING.most }, { leaving: LEAVING.least }] : [];
  for (const change of [{ local: LOCAL.usual }, ...others]) {
    const other = { ...shape, ...change };
    if (gravityError(routes, counters, other) < EVIDENCE.error * gravityError(routes, counters, shape)) shape = other;
  }
  return shape;
}

/** Finds matrices that give one period's counters under the metrics in use. */
export class Estimator {
  /** How far demands stray from the gravity model, as the standard deviation of their logarithm. */
  readonly scatter: number;
  private readonly routes: ByClass<Routes>;
  private readonly measurement: Measurement;
  private readonly total: Float64Array;
  private readonly highShare: number;
  private readonly shape: Shape;

  constructor(routes: ByClass<Routes>, measurement: Measurement) {
    this.routes = routes;
    this.measurement = measurement;
    this.total = bothClasses(measurement);
    this.highShare = highShareOf(measurement);
    this.shape = shapeOf(routes.low, this.total);
    this.scatter = scatterOf(routes.low, this.total, this.shape);
  }

  /** The matrix that fits and is nearest to the gravity model. */
  best(): Period {
    return this.periodOf(this.fitted(this.prior(this.shape), TOLERANCE.best));
  }

  /**
   * Another matrix that fits: the one nearest to the gravity model times `factors`, with the counters' noise redrawn,
   * and with this share `leaving` by exits.
   */
  another(factors: Float64Array, random: Random, leaving = this.shape.leaving): Period {
    const prior = this.prior({ ...this.shape, leaving }, random);
    for (const demands of [prior.high, prior.low]) {
      const own = logNormals(random, demands.length, this.highShare % 1 === 0 ? 0 : CLASS_SCATTER);
      for (let pair = 0; pair < demands.length; pair++) demands[pair] *= factors[pair] * own[pair];
    }
    const noise = logNormals(random, this.total.length, this.measurement.noise);
    return this.periodOf(this.fitted(prior, TOLERANCE.another, noise));
  }

  private prior(shape: Shape, random?: Random): Demands {
    const { routes, measurement, total } = this;
    const { graph } = routes.low;
    const doubt = random && logNormals(random, graph.routers, EDGE_SCATTER);
    return byClass((name) => {
      const share = name === 'high' ? this.highShare : 1 - this.highShare;
      const counters = measurement[name].map((rate, i) => (rate >= 0 ? rate : share * total[i]));
      if (!counters.some((rate) => rate > 0)) return new Float64Array(graph.nodes ** 2);
      const { ingress, egress } = massesOf(routes[name], counters);
      for (let router = 0; doubt && router < graph.routers; router++) {
        if (Number.isNaN(counters[ingressAt(graph, router)])) ingress[router] *= doubt[router];
        if (Number.isNaN(counters[egressAt(graph, router)])) egress[router] *= doubt[router];
      }
      return gravity(routes[name], { ingress, egress }, shape);
    });
  }

  private fitted(prior: Demands, tolerance: number, noise?: Float64Array): Demands {
    const { routes, measurement } = this;
    const read = (counters: Float64Array) => counters.map((rate, i) => rate * (noise?.[i] ?? 1));
    if (hasClassCounters(measurement)) {
      const counters = join(read(measurement.high), read(measurement.low), read(measurement.total));
      return splitClasses(fit(classObserver(routes), join(prior.high, prior.low), counters, tolerance));
    }
    const both = prior.low.map((rate, pair) => rate + prior.high[pair]);
    const share = prior.high.map((rate, pair) => rate && rate / both[pair]);
    const demands = fit(totalObserver(routes, share), both, read(measurement.total), tolerance);
    return {
      high: demands.map((rate, pair) => rate * share[pair]),
      low: demands.map((rate, pair) => rate * (1 - share[pair])),
    };
  }

  private periodOf(demands: Demands): Period {
    const { nodes } = this.routes.low.graph;
    return { name: this.measurement.name, ...byClass((name) => transpose(demands[name], nodes)) };
  }
}
