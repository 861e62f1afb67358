import { type Diagnostic, note } from '../network/diagnostics.ts';
import { byClass, CLASSES, type Network, type Period } from '../network/model.ts';
import { listOf, plural } from '../network/wording.ts';
import { type Guarded, type Optimized, problemOf } from '../optimize/problem.ts';
import { TRANSIENT_ALLOWANCE } from '../rollout/transition.ts';
import { evaluate, isOverloaded, type Score } from '../routing/evaluate.ts';
import { currentMetrics, type Metrics, type Model, modelOf, withLinksDown } from '../routing/graph.ts';
import { outcomesOf } from '../routing/matrices.ts';
import { type Worst, worstPeriodFinder } from '../routing/worst-period.ts';
import { indexOfLargest } from '../traffic/series.ts';
import { type Element, elementsOf, withoutOwnTraffic } from './elements.ts';

/** The search is run again to lower the series' peak at most this often. To keep a guard, it is run as often as it takes. */
const MOST_ROUNDS = 3;
/** A period that peaks this much above the planned ones is worth another search. */
const WORTH_A_ROUND = 1.02;

const FIGURES: ((score: Score) => number)[] = [
  ({ maxUtilization }) => maxUtilization,
  ({ peak }) => peak.high,
  ({ peak }) => peak.low,
  ({ slaViolations }) => slaViolations,
  ({ worstDelay }) => worstDelay,
  ({ cutOff }) => cutOff.high + cutOff.low,
];

/** The network with these periods of its series too. Where the traffic is estimated, every alternative gains them. */
function withPeriods(network: Network, names: readonly string[]): Network {
  const { periods, series = periods, alternatives } = network;
  const places = new Map(periods.map(({ name }, place) => [name, place]));
  const kept = series.filter(({ name }) => places.has(name) || names.includes(name));
  const widen = (own: Period[]) => kept.map((period) => own[places.get(period.name) ?? -1] ?? period);
  return { ...network, periods: widen(periods), ...(alternatives && { alternatives: alternatives.map(widen) }) };
}

/** The periods, beside those `known`, that it takes for each worst figure of these metrics to be that of the whole series. */
function periodsOfFigures(whole: Model, metrics: Metrics, known: readonly Period[]): string[] {
  const { periods, utilization } = evaluate(whole, metrics);
  const have = new Set(known.map(({ name }) => whole.periods.findIndex((period) => period.name === name)));
  const need = (figures: number[]) => {
    const worst = indexOfLargest(figures);
    if (![...have].some((period) => figures[period] >= figures[worst])) have.add(worst);
  };
  for (const figure of FIGURES) need(periods.map(({ score }) => figure(score)));
  for (const trafficClass of CLASSES)
    need(whole.periods.map((period) => period[trafficClass].reduce((a, b) => a + b, 0)));
  for (const [arc, most] of utilization.entries()) {
    if (isOverloaded(most)) need(periods.map((period) => Number(isOverloaded(period.utilization[arc]))));
  }
  return [...have].map((period) => whole.periods[period].name);
}

function underFailures(network: Network, metrics: Metrics): Metrics[] {
  return elementsOf(network).flatMap(({ kind, links }) => (kind === 'router' ? [] : [withLinksDown(metrics, links)]));
}

/** The states of a rollout in which routers move one by one. */
function alongOrder({ graph }: Model, from: Metrics, to: Metrics, order: readonly number[]): Metrics[] {
  const moved = new Set<number>();
  return order.map((router) => {
    moved.add(router);
    return byClass((trafficClass) =>
      from[trafficClass].map((metric, arc) => (moved.has(graph.from[arc]) ? to[trafficClass][arc] : metric)),
    );
  });
}

/** The network with the periods that set the series' peaks under these metrics, intact and at the worst failure. */
export function withPeakPeriods(network: Network, metrics: Metrics, failed: readonly Element[] = []): Network {
  if (!network.series) return network;
  const whole = withoutOwnTraffic({ ...modelOf(network), periods: network.series }, failed);
  const worstOf = worstPeriodFinder(whole);
  const names = outcomesOf(problemOf(network), metrics).flatMap((each) => [
    worstOf(underFailures(network, each)).period.name,
    ...periodsOfFigures(whole, each, network.periods),
  ]);
  return withPeriods(network, names);
}

/** What of a search's result is checked. */
type Found = Pick<Optimized, 'metrics' | 'single' | 'budgets'> & { guarded?: Pick<Guarded, 'order' | 'alignment'> };

function alongRollout(model: Model, from: Metrics, to: Metrics, guarded: Found['guarded']): Metrics[] {
  const { alignment, order = [] } = guarded ?? {};
  const held = alignment ? byClass(() => alignment.metric) : from;
  return [...alongOrder(model, from, held, alignment?.order ?? []), ...alongOrder(model, held, to, order)];
}

/** Measures the metrics in use once, and gives the check of a search's result against every period of the series. */
function seriesCheck(network: Network, whole: Model) {
  const { ceiling, peakCeiling = ceiling, window, sla } = network.guards;
  const current = currentMetrics(network);
  const worstOf = worstPeriodFinder(whole);
  const figuresOf = (metrics: Metrics) => {
    const scores = evaluate(whole, metrics).periods.map(({ score }) => score);
    const worst = (figures: number[]): Worst => {
      const period = indexOfLargest(figures);
      return { period: whole.periods[period], peak: figures[period] };
    };
    return {
      intact: worst(scores.map(({ maxUtilization }) => maxUtilization)),
      late: worst(scores.map(({ slaViolations }) => slaViolations)),
      failure: worstOf(underFailures(network, metrics)),
    };
  };
  const starts = outcomesOf(whole, current);
  const todays = starts.map(figuresOf);
  const checkOutcome = (metrics: Metrics, outcome: number, guarded: Found['guarded']) => {
    const today = todays[outcome];
    const { intact, late, failure } = figuresOf(metrics);
    const onTheWay = Math.max(ceiling / window, TRANSIENT_ALLOWANCE * Math.max(today.intact.peak, intact.peak));
    const limits: [Worst, number][] = [
      [intact, Math.max(peakCeiling, today.intact.peak)],
      [failure, Math.max(ceiling, today.failure.peak)],
      [late, sla ? today.late.peak : Infinity],
      [worstOf(alongRollout(whole, starts[outcome], metrics, guarded)), onTheWay],
    ];
    const harmed = guarded ? limits.filter(([{ peak }, limit]) => peak > limit).map(([{ period }]) => period.name) : [];
    const rollout = limits[3][0];
    return {
      intact,
      harmed,
      peaks: [intact, failure, ...(rollout.peak > intact.peak ? [rollout] : [])].map(({ period }) => period.name),
    };
  };
  const check = ({ metrics, guarded }: Found) => {
    const checks = outcomesOf(whole, metrics).map((each, outcome) => checkOutcome(each, outcome, guarded));
    const all = (list: 'harmed' | 'peaks'): string[] => checks.flatMap((each) => each[list]);
    return { intact: checks[0].intact, harmed: all('harmed'), peaks: all('peaks') };
  };
  const limiting = todays
    .flatMap(({ intact, failure, late }) => [intact, failure, ...(sla ? [late] : [])])
    .map(({ period }) => period.name);
  return { current, limiting, check, worstOf };
}

function plannedPeriods({ periods }: Network, series: Period[], described: Network): Diagnostic {
  const names = listOf(
    periods.map(({ name }) => name),
    Infinity,
  );
  const message = `The metrics were planned on ${periods.length} of ${plural(series.length, 'period')}, and checked against all: ${names}`;
  const hint = `The peak and the worst link failure are those of the whole series. Costs, single links and the states within a wave are for the ${described.periods.length} periods that the report lists.`;
  return note('planned-periods', message, { hint });
}

/**
 * Searches on a few periods of a long series, and again with each other period that the result would harm. The network
 * that it gives back has every period that sets a peak, so that a plan described on it is true of the whole series.
 */
export async function searchSeries<F extends Found>(
  start: Network,
  search: (network: Network) => Promise<F>,
): Promise<{ network: Network; found: F; diagnostics: Diagnostic[] }> {
  const { series } = start;
  if (!series) return { network: start, found: await search(start), diagnostics: [] };
  const whole = { ...problemOf(start), periods: series };
  const { current, limiting, check, worstOf } = seriesCheck(start, whole);
  // With the periods of today's peaks, the guards' limits are those of the whole series.
  let network = withPeriods(start, limiting);
  for (let round = 1; ; round++) {
    const found = await search(network);
    const { intact, harmed, peaks } = check(found);
    const isNew = (name: string) => !network.periods.some((period) => period.name === name);
    const higher = intact.peak > WORTH_A_ROUND * evaluate(modelOf(network), found.metrics).score.maxUtilization;
    const wider = withPeriods(network, [...harmed, ...peaks]);
    // Each alternative has limits of its own, which only a search can hold on a new period.
    const again = network.alternatives ? peaks.some(isNew) : higher && round < MOST_ROUNDS;
    if (again || harmed.some(isNew)) {
      network = wider;
      continue;
    }
    const others = [byClass(() => found.single), ...found.budgets.map(({ metrics }) => metrics)];
    const shown = () => [
      ...[current, ...outcomesOf(whole, found.metrics)].flatMap((metrics) =>
        periodsOfFigures(whole, metrics, wider.periods),
      ),
      ...others.map((metrics) => worstOf([metrics]).period.name),
    ];
    const described = network.alternatives ? network : withPeriods(wider, shown());
    return { network: described, found, diagnostics: [plannedPeriods(network, series, described)] };
  }
}
