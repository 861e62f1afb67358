import { type Diagnostic, warning } from '../network/diagnostics.ts';
import { byClass, type Network } from '../network/model.ts';
import { percent } from '../network/wording.ts';
import type { Alignment } from '../optimize/problem.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Templates } from '../platforms/templates.ts';
import { planWaves, type WavePlan } from '../rollout/waves.ts';
import { isOverloaded, largest } from '../routing/evaluate.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { plainPeaks, withAlternatives } from '../routing/matrices.ts';
import { changeRouters } from './change-routers.ts';
import type { Depth } from './depth.ts';
import { type DescribedChange, withFiles } from './diff.ts';
import type { Routing } from './failures.ts';
import { chooseRoute, finalTarget, holding, type Route } from './stages.ts';
import type { Start } from './starting-state.ts';
import type { Threads } from './threads/threads.ts';
import { type Rollout, STAGE_NAMES, type StageName } from './types.ts';

export interface Move {
  network: Network;
  model: Model;
  starts: Start[];
  current: Routing;
  planned: Routing;
  /** With guards: a safe order for the metrics stage. */
  order?: number[];
  alignment?: Alignment;
  /** Per arc, the queue rate that the planned load needs. */
  queues: Float64Array;
  templates: Templates;
  depth: Depth;
  threads: Threads;
}

export interface RolloutPlan extends Omit<WavePlan, 'waves'> {
  rollout: Rollout;
  /** The metrics in force when the metrics stage begins. */
  held: Metrics;
  routers: DescribedChange[];
  predicted: SavedConfig[];
  diagnostics: Diagnostic[];
}

function congestionWarning({ name, waves, cutsOffIn }: WavePlan & { name: StageName }): Diagnostic {
  if (cutsOffIn !== undefined) {
    const message = `No order was found that delivers all traffic during the ${name} stage: some can loop or be dropped until wave ${cutsOffIn + 1} is whole`;
    return warning('rollout-congestion', message, {
      hint: 'Push it when such a loss can be borne, or plan with guards.',
    });
  }
  const worst = waves.reduce((a, b) => (b.peakWithin > a.peakWithin ? b : a));
  // The align stage is the same however few metrics the plan changes.
  const smaller = name === 'align' ? '' : ', or make a smaller plan with --max-changes, which usually has a safe order';
  return warning(
    'rollout-congestion',
    `No order was found that keeps the ${name} stage within 2% of the load at its start and end: a link can reach ${percent(worst.peakWithin)} during wave ${waves.indexOf(worst) + 1}`,
    {
      hint: isOverloaded(worst.peakWithin)
        ? `Packets can be lost during that wave. Push when traffic is low${smaller}.`
        : 'That is still within its capacity.',
    },
  );
}

/** The metrics that traffic follows once the classifiers are in place, when the metrics stage begins. */
export function metricsBeforeWaves({ settled }: Route, current: Metrics): Metrics {
  return settled ? current : byClass(() => current.low);
}

/** `alone` are routers whose BGP sessions may reset. */
function planStage(move: Move, name: StageName, movers: number[], alone: number[], held: Metrics): WavePlan {
  const { network, model, current, planned, alignment } = move;
  const order = name === 'align' && alignment ? alignment.order : move.order;
  if (name !== 'align' && name !== 'metrics') {
    const peak = largest(plainPeaks(model, held).total);
    const together = movers.filter((router) => !alone.includes(router));
    const groups = [...(together.length > 0 ? [together] : []), ...alone.map((router) => [router])];
    const state = { peakAfter: peak, peakWithin: peak, exhaustive: true, mayLoop: byClass(() => false) };
    return { waves: groups.map((routers) => ({ routers, ...state })), congests: false, abridged: false };
  }
  const [from, to] = name === 'align' ? [current.metrics, held] : [held, planned.metrics];
  const lineByLine = new Set(movers.filter((router) => network.routers[router].platform === 'ios'));
  const options = { lineByLine, share: move.depth.share };
  if (!order) return planWaves(model, from, to, movers, options);
  const ceiling = network.guards.ceiling / network.guards.window;
  return planWaves(withAlternatives(model, network.alternatives), from, to, movers, { ...options, ceiling, order });
}

/** The commands that take every router to the planned metrics and back, and the order in which to send them. */
export function planRollout(move: Move): RolloutPlan {
  const { network, current, planned, alignment, queues, templates } = move;
  const route = chooseRoute(move.starts);
  const base = { ...current.metrics, low: alignment?.metric ?? current.metrics.low };
  const starts = move.starts.map((start) => holding(start, current.metrics.low, base.low));
  const ends = starts.map((start) => ({ start, final: finalTarget(start, base, planned.metrics, queues) }));
  const { changes, predicted, diagnostics } = changeRouters(move.threads, route, ends, templates);
  const held = metricsBeforeWaves(route, base);
  const found = STAGE_NAMES.flatMap((name) => {
    const steps = changes.map((change) => change.steps.find(({ stage }) => stage === name));
    const movers = [...steps.keys()].filter((router) => steps[router]);
    const alone = movers.filter((router) => steps[router]?.resetsSessions);
    return movers.length === 0 ? [] : { name, ...planStage(move, name, movers, alone, held) };
  });
  diagnostics.push(...found.filter(({ congests }) => congests).map(congestionWarning));
  const stages = found.map(({ name, waves }) => ({
    name,
    waves: waves.map((wave) => ({ ...wave, routers: wave.routers.map((router) => network.routers[router].name) })),
  }));
  const names = stages.map(({ name }) => name);
  const routers = changes.map((change, i) => withFiles(change, starts[i], names));
  const waves = stages.find(({ name }) => name === 'metrics')?.waves.map((wave) => wave.routers) ?? [];
  return {
    rollout: { waves, stages },
    held,
    routers,
    predicted,
    diagnostics,
    congests: found.some(({ congests }) => congests),
    abridged: found.some(({ abridged }) => abridged),
  };
}
