import { byClass, type Period } from '../network/model.ts';
import { routeClass } from './evaluate.ts';
import type { Metrics, Model } from './graph.ts';

/** Neighbouring periods are alike, so the most that each pair sends in a few of them bounds them closely. */
const BLOCK = 8;

function envelope(periods: Period[]): Period {
  const most = (rates: Float64Array[]) => rates.reduce((a, b) => a.map((rate, pair) => Math.max(rate, b[pair])));
  return { name: '', ...byClass((trafficClass) => most(periods.map((period) => period[trafficClass]))) };
}

function peaksOf(model: Model, periods: Period[], metrics: Metrics): number[] {
  const { high, low } = byClass((trafficClass) =>
    routeClass({ ...model, periods }, trafficClass, metrics[trafficClass]),
  );
  return high.map(({ load }, period) =>
    load.reduce((peak, own, arc) => Math.max(peak, (own + low[period].load[arc]) / model.graph.capacity[arc]), 0),
  );
}

export interface Worst {
  period: Period;
  peak: number;
}

/**
 * Finds the period with the highest peak under any of several sets of metrics, such as one for each failure. The answer
 * is exact: load grows with traffic, so periods are passed over only where their envelope peaks no higher.
 */
export function worstPeriodFinder(model: Model): (cases: Metrics[]) => Worst {
  const blocks = Array.from({ length: Math.ceil(model.periods.length / BLOCK) }, (_, i) =>
    model.periods.slice(i * BLOCK, (i + 1) * BLOCK),
  );
  const envelopes = blocks.map(envelope);
  const whole = [envelope(envelopes)];
  return (cases) => {
    let worst = { period: model.periods[0], peak: 0 };
    const bounded = cases.map((metrics) => ({ metrics, bound: peaksOf(model, whole, metrics)[0] }));
    for (const { metrics, bound } of bounded.sort((a, b) => b.bound - a.bound)) {
      if (bound <= worst.peak) break;
      const bounds = peaksOf(model, envelopes, metrics);
      const periods = blocks.filter((_, block) => bounds[block] > worst.peak).flat();
      for (const [i, peak] of peaksOf(model, periods, metrics).entries()) {
        if (peak > worst.peak) worst = { period: periods[i], peak };
      }
    }
    return worst;
  };
}
