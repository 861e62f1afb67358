import { type Diagnostic, warning } from '../network/diagnostics.ts';
import { byClass, type Network } from '../network/model.ts';
import { percent } from '../network/wording.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Templates } from '../platforms/templates.ts';
import { evaluate, isOverloaded } from '../routing/evaluate.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { type DescribedChange, describeChange } from './diff.ts';
import type { Routing } from './failures.ts';
import { changeRouter, diagnosticsOf, type RouterChange } from './router-change.ts';
import { chooseRoute, finalTarget } from './stages.ts';
import type { Start } from './starting-state.ts';
import { type Rollout, STAGE_NAMES, type StageName, type Wave } from './types.ts';
import { planWaves } from './waves/waves.ts';

export interface Move {
  network: Network;
  model: Model;
  starts: Start[];
  current: Routing;
  planned: Routing;
  /** From the search: a good order for the metrics stage. */
  order?: number[];
  /** Per arc, the queue rate that the planned load needs. */
  queues: Float64Array;
  templates: Templates;
}

export interface RolloutPlan {
  rollout: Rollout;
  routers: DescribedChange[];
  predicted: SavedConfig[];
  diagnostics: Diagnostic[];
}

function congestionWarning(stage: StageName, waves: Wave[]): Diagnostic {
  const worst = waves.reduce((a, b) => (b.peakWithin > a.peakWithin ? b : a));
  return warning(
    'rollout-congestion',
    `No order was found that keeps the ${stage} stage within 2% of the load at its start and end: a link can reach ${percent(worst.peakWithin)} during wave ${waves.indexOf(worst) + 1}`,
    {
      hint: isOverloaded(worst.peakWithin)
        ? 'Packets can be lost during that wave. Push when traffic is low, or make a smaller plan with --max-changes, which usually has a safe order.'
        : 'That is still within its capacity.',
    },
  );
}

function planStages(
  move: Move,
  changes: RouterChange[],
  settled: boolean,
  diagnostics: Diagnostic[],
): Rollout['stages'] {
  const { model, current, planned } = move;
  const names = move.network.routers.map(({ name }) => name);
  const held: Metrics = settled ? current.metrics : byClass(() => current.metrics.low);
  const peak = evaluate(model, held).score.maxUtilization;
  return STAGE_NAMES.flatMap((name) => {
    const movers = [...changes.keys()].filter((router) => changes[router].steps.some(({ stage }) => stage === name));
    if (movers.length === 0) return [];
    if (name !== 'align' && name !== 'metrics') {
      return {
        name,
        waves: [
          { routers: movers.map((router) => names[router]), peakAfter: peak, peakWithin: peak, exhaustive: true },
        ],
      };
    }
    const [from, to] = name === 'align' ? [current.metrics, held] : [held, planned.metrics];
    const { waves, congests } = planWaves(model, names, from, to, movers, name === 'metrics' ? move.order : undefined);
    if (congests) diagnostics.push(congestionWarning(name, waves));
    return { name, waves };
  });
}

/** The commands that take every router to the planned metrics and back, and the order in which to send them. */
export function planRollout(move: Move): RolloutPlan {
  const { starts, current, planned, queues, templates } = move;
  const route = chooseRoute(starts);
  const finals = starts.map((start) => finalTarget(start, current.metrics, planned.metrics, queues));
  const changes = starts.map((start, i) => changeRouter(route, start, finals[i], templates));
  const diagnostics = diagnosticsOf(changes);
  const stages = planStages(move, changes, route.settled, diagnostics);
  const names = stages.map(({ name }) => name);
  const routers = starts.map(({ config }, i) => describeChange(config, finals[i], changes[i], names, templates));
  const waves = stages.find(({ name }) => name === 'metrics')?.waves.map((wave) => wave.routers) ?? [];
  return { rollout: { waves, stages }, routers, predicted: changes.map(({ predicted }) => predicted), diagnostics };
}
