import { type ByClass, byClass } from '../network/model.ts';
import { Random } from '../network/random.ts';
import { arcsOut, type Metrics, type Model } from '../routing/graph.ts';
import { evaluationsIn } from '../routing/work.ts';
import { type LoopTest, loopTest } from './loops.ts';
import { FAR_OFF, inOrder, safeOrder, withFewerLoops } from './order.ts';
import { type Packing, packWaves } from './pack.ts';
import { type Checked, partsOf, worstOf } from './parts.ts';
import { allAtOnce, halveWaves, joinCongested, joinWaves, type Sampling } from './sampled.ts';
import { type State, stateOf, Transition } from './transition.ts';

const WORK = 5e7;
const FEWEST_EVALUATIONS = 100;
const MOST_EVALUATIONS = 12_000;
/** For the plain evaluator: enough for the worst part and the end of every wave of about 500 routers. */
const RECHECK_WORK = 2e8;
/** However large the network, a guarded wave may have this many routers. */
const GUARDED_WAVE = 7;
/** With less than the usual work: these have a quarter as many parts. */
const QUICK_WAVE = 5;

export interface WaveOptions {
  /** With guards: the utilisation that any state may reach. Every part of every wave is then evaluated. */
  ceiling?: number;
  /** An order that is known to be safe. */
  order?: number[];
  /** Routers that apply their metrics one at a time. */
  lineByLine?: ReadonlySet<number>;
  /** Of the usual work. Default 1. */
  share?: number;
}

export interface WavePlan {
  waves: { routers: number[]; peakAfter: number; peakWithin: number; exhaustive: boolean; mayLoop: ByClass<boolean> }[];
  /** Some state on the way peaks above its limit, or cuts off traffic. */
  congests: boolean;
  /** The first wave in which one cuts off traffic that the start and the end deliver. */
  cutsOffIn?: number;
  /** There were too many parts for the plain evaluator, which saw only the worst that the engine found. */
  abridged: boolean;
}

/** The order with the fewest steps found that can loop the high class, and a rule for packing that adds none. */
function avoidingLoops({ transition, budget }: Sampling, order: number[], mayLoop: LoopTest) {
  const { model, from, to } = transition;
  const changesHigh = new Set(
    order.filter((router) => arcsOut(model.graph, router).some((arc) => from.high[arc] !== to.high[arc])),
  );
  const loops = (base: State, router: number): boolean => mayLoop('high', base, [router]);
  const routers = withFewerLoops(transition, order, loops, Math.ceil(budget / 4 / (changesHigh.size + 1)));
  const loopFree = new Set(
    routers.filter((router, step) => changesHigh.has(router) && !loops(stateOf(routers.slice(0, step)), router)),
  );
  const mayJoin: Packing['mayJoin'] = (base, wave, router, overtaken) => {
    if (!changesHigh.has(router)) return true;
    if (overtaken.some((other) => loopFree.has(other))) return false;
    return !loopFree.has(router) || mayLoop('high', base, wave) || !mayLoop('high', base, [...wave, router]);
  };
  return { routers, mayJoin };
}

/** The largest wave at which all parts of all waves are about `evaluations`. */
function largestWaveFor(movers: number, evaluations: number): number {
  let size = 2;
  while (size < movers && (2 ** (size + 1) * movers) / (size + 1) < evaluations) size++;
  return size;
}

/** Each wave's parts, from its base on, with the one that the engine finds worst and the state after it. */
function statesOf(transition: Transition, waves: number[][]) {
  return waves.map((routers, index) => {
    const base = stateOf(waves.slice(0, index).flat());
    const parts = [...partsOf(base, routers)];
    const worst = parts.reduce((a, b) => (transition.peakRatio(b) > transition.peakRatio(a) ? b : a));
    return { routers, parts, worst, after: base | stateOf(routers) };
  });
}

/** The plain evaluator's figures for waves that the engine has packed. */
function checkWaves(transition: Transition, waves: number[][]): Checked[] {
  const all = statesOf(transition, waves);
  transition.prefetch(all.flatMap(({ parts }) => parts));
  return all.map(({ routers, parts, worst }) => {
    transition.confirm(worst);
    return { routers, exhaustive: true, ...worstOf(transition, parts) };
  });
}

/** The same where parts are too many: it sees the worst part and the end of each of the `most` worst waves. */
function checkWorstWaves(transition: Transition, waves: number[][], most: number): Checked[] {
  const all = statesOf(transition, waves);
  const due = all
    .toSorted((a, b) => transition.peakRatio(b.worst) - transition.peakRatio(a.worst))
    .slice(0, most)
    .flatMap(({ worst, after }) => [worst, after]);
  transition.prefetch(due);
  for (const state of due) transition.confirm(state);
  return all.map(({ routers, parts }) => {
    for (const state of parts) transition.trust(state);
    return { routers, exhaustive: true, ...worstOf(transition, parts) };
  });
}

function guardedWaves(job: Sampling, movers: number[], mayLoop: LoopTest, share: number) {
  const { transition, random, budget } = job;
  const safe = safeOrder(transition, movers, Math.max(budget / 2, 4 * movers.length), random);
  const { routers, mayJoin } = avoidingLoops(job, safe.routers, mayLoop);
  const largestWave = Math.max(share < 1 ? QUICK_WAVE : GUARDED_WAVE, largestWaveFor(movers.length, budget / 3));
  const waves = packWaves(transition, routers, { largestWave, budget, mayJoin });
  const abridged = waves.reduce((parts, wave) => parts + 2 ** wave.length, 0) > budget;
  const most = Math.max(1, Math.floor(evaluationsIn(share * RECHECK_WORK, transition.model) / 2));
  return { waves: abridged ? checkWorstWaves(transition, waves, most) : checkWaves(transition, waves), abridged };
}

function unguardedWaves(job: Sampling, movers: number[]): Checked[] {
  const { transition, random } = job;
  if (job.budget < 8 * movers.length) return halveWaves(job, movers);
  const together = allAtOnce(job, movers);
  if (together) return together;
  const { routers, ratio } = safeOrder(transition, movers, job.budget / 10, random);
  const budget = job.budget / (ratio > FAR_OFF ? 16 : 2);
  const packing = { largestWave: largestWaveFor(movers.length, budget / 4), budget: budget / 4 };
  return joinWaves({ ...job, budget }, checkWaves(transition, packWaves(transition, routers, packing)));
}

/** Few waves that take `movers` from one set of metrics to another without congestion on the way. */
export function planWaves(
  model: Model,
  from: Metrics,
  to: Metrics,
  movers: number[],
  { ceiling, order = [], lineByLine = new Set(), share = 1 }: WaveOptions = {},
): WavePlan {
  const transition = new Transition(model, from, to, ceiling);
  const mayLoop = loopTest(transition, lineByLine);
  const budget = share * Math.min(MOST_EVALUATIONS, Math.max(FEWEST_EVALUATIONS, evaluationsIn(WORK, model)));
  const job = { transition, random: new Random(1), budget };
  const found =
    ceiling === undefined
      ? { waves: unguardedWaves(job, movers), abridged: false }
      : guardedWaves(job, inOrder(order, movers), mayLoop, share);
  const checked = joinCongested(job, found.waves);
  const baseOf = (index: number): State => stateOf(checked.slice(0, index).flatMap((earlier) => earlier.routers));
  const waves = checked.map(({ routers, peak, exhaustive }, index) => {
    const base = baseOf(index);
    const peakAfter = transition.peak(base | stateOf(routers));
    return {
      routers: routers.toSorted((a, b) => a - b),
      peakAfter,
      peakWithin: Math.max(peak, peakAfter, transition.peak(base)),
      exhaustive,
      mayLoop: byClass((name) => mayLoop(name, base, routers)),
    };
  });
  const congests = checked.some(({ ratio }) => ratio > 1);
  const cutsOffIn = checked.findIndex(({ routers }, index) => transition.cutsOff(baseOf(index), stateOf(routers)));
  return { waves, congests, ...(cutsOffIn >= 0 && { cutsOffIn }), abridged: found.abridged };
}
