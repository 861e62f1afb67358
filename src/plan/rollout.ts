import { type Diagnostic, throwIfErrors, warning } from '../network/diagnostics.ts';
import { byClass, type Network } from '../network/model.ts';
import { percent } from '../network/wording.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Target } from '../platforms/platform.ts';
import { platformOf } from '../platforms/registry.ts';
import type { Templates } from '../platforms/templates.ts';
import { evaluate, isOverloaded } from '../routing/evaluate.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { unifiedDiff } from './diff.ts';
import type { Routing } from './failures.ts';
import { changeRouter, type RouterChange, rpfFaults } from './router-change.ts';
import { chooseRoute } from './stages.ts';
import { interfaceOf, type Start } from './starting-state.ts';
import { type PlanRouter, type Rollout, STAGE_NAMES, type StageName, type Wave } from './types.ts';
import { unownedChanges } from './unowned.ts';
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
  routers: Pick<PlanRouter, 'scope' | 'before' | 'after' | 'config' | 'diff' | 'steps'>[];
  predicted: SavedConfig[];
  diagnostics: Diagnostic[];
}

function finalTarget({ current, planned, queues }: Move, { target, arcs, config }: Start): Target {
  const links = target.links.map((link, i) => {
    const arc = arcs[i];
    const metric = byClass((trafficClass) => {
      const wanted = planned.metrics[trafficClass][arc];
      return wanted === current.metrics[trafficClass][arc] ? link.metric[trafficClass] : wanted;
    });
    // A queue that is large enough stays; a new one also has to carry today's load until the metrics stage.
    const inPlace = interfaceOf(config, link.interface)?.queuePercent ?? 0;
    return {
      ...link,
      metric,
      queuePercent: inPlace >= queues[arc] ? inPlace : Math.max(queues[arc], link.queuePercent),
    };
  });
  return { ...target, links };
}

/** Stops a plan that the configs do not allow before any time goes into the search. */
export function checkDeployable(starts: Start[], templates: Templates): void {
  const obstacles = starts.flatMap(
    ({ config, target }) => platformOf(config.platform).change(config, target, templates).diagnostics,
  );
  throwIfErrors([...starts.flatMap(rpfFaults), ...obstacles.filter(({ severity }) => severity === 'error')]);
}

/** Each stage sees the same obstacle again. */
function distinct(diagnostics: Diagnostic[]): Diagnostic[] {
  return [
    ...new Map(
      diagnostics.toReversed().map((found) => [`${found.code} ${found.position?.file} ${found.message}`, found]),
    ).values(),
  ].reverse();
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
  const { starts, templates } = move;
  const route = chooseRoute(starts);
  const finals = starts.map((start) => finalTarget(move, start));
  const changes = starts.map((start, i) => changeRouter(route, start, finals[i], templates));
  const diagnostics = distinct(changes.flatMap((change) => change.diagnostics));
  throwIfErrors(diagnostics);
  const stages = planStages(move, changes, route.settled, diagnostics);
  const routers = starts.map(({ config }, i) => {
    const platform = platformOf(config.platform);
    const { router, scope } = finals[i];
    const before = platform.owned(config, scope);
    const after = changes[i].steps.at(-1)?.after ?? before;
    const steps = changes[i].steps.map((step) => {
      const file = `${stages.findIndex(({ name }) => name === step.stage) + 1}-${step.stage}/${router}.${platform.commandExtension}`;
      return { ...step, changeFile: `changes/${file}`, rollbackFile: `rollback/${file}` };
    });
    const [removed, added] = unownedChanges(
      { config, owned: before },
      { config: changes[i].predicted, owned: after },
      steps.map(({ rollback }) => rollback).join(''),
    );
    const diff = unifiedDiff(`${router}.${platform.extension}`, [...before, ...removed], [...after, ...added]);
    return { scope, before, after, config: platform.render(finals[i], templates), diff, steps };
  });
  const waves = stages.find(({ name }) => name === 'metrics')?.waves.map((wave) => wave.routers) ?? [];
  return { rollout: { waves, stages }, routers, predicted: changes.map(({ predicted }) => predicted), diagnostics };
}
