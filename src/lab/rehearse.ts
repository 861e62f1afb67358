import type { Inventory } from '../inventory/draft.ts';
import { byClass, CLASSES, type Network, ROUTE_KINDS, type RouteKind, type TrafficClass } from '../network/model.ts';
import { arcsOf } from '../plan/arcs.ts';
import { makePlan } from '../plan/make-plan.ts';
import type { Plan, Rollout, StageName, Wave } from '../plan/types.ts';
import { bird } from '../platforms/bird/index.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Templates } from '../platforms/templates.ts';
import { currentMetrics, type Metrics, sameMetrics, withLinksDown } from '../routing/graph.ts';
import { converge } from './converge.ts';
import { type Lab, withConfigs } from './lab.ts';
import { compareHops, type Mismatch } from './routes.ts';
import { resetSince, sessionStarts } from './sessions.ts';
import { type Trace, traceAll } from './trace.ts';

/** The lab against the prediction, at one point of the rollout. */
export interface Check {
  title: string;
  ok: boolean;
  /** Those that have a kernel table at this point. */
  classes: readonly TrafficClass[];
  /** The kinds of route that the high table holds at this point, beside OSPF's own. */
  carried: readonly RouteKind[];
  /** Sets of next hops compared: one for each router, destination and class. */
  compared: number;
  mismatches: Mismatch[];
  traced: number;
  /** Traces that did not go as predicted. */
  astray: Trace[];
  /** BGP sessions that the wave has reset. */
  reset: string[];
  /** The two classes of one pair, on different paths if any pair's are. */
  example: Trace[];
}

export interface LabWave {
  stage: StageName;
  title: string;
  /** Change files by router. */
  files: Map<string, string>;
}

export async function check(
  lab: Lab,
  title: string,
  metrics: Metrics,
  classes: readonly TrafficClass[] = CLASSES,
  carried: readonly RouteKind[] = [],
): Promise<Check> {
  await converge(lab);
  const live = withLinksDown(metrics, lab.failed);
  const mismatches = await compareHops(lab, live, classes, carried);
  const traces = await traceAll(lab, live, carried);
  const astray = traces.filter(({ outcome }) => outcome !== 'as predicted');
  const pairs = traces.flatMap((trace, index) => (index % 2 ? [] : [[trace, traces[index + 1]]]));
  const example =
    pairs.find(([high, low]) => high.path.length !== low.path.length) ??
    pairs.find(([high, low]) => String(high.path) !== String(low.path)) ??
    pairs[0] ??
    [];
  const { length } = lab.network.routers;
  const compared = classes.length * length * (length - 1 + lab.outside.routes.length);
  return {
    title,
    ok: mismatches.length + astray.length === 0,
    classes,
    carried,
    compared,
    mismatches,
    traced: traces.length,
    astray,
    reset: [],
    example,
  };
}

/** The real stages that take the lab from the configs that it has now to these metrics. */
export async function planLab(
  lab: Lab,
  metrics: Metrics,
  templates: Templates,
  topologies = lab.network.topologies,
  high = lab.network.high,
): Promise<Plan> {
  const options = { seed: 1, effort: 'quick', algorithm: 'default', templates, metrics } as const;
  const inventory = await lab.inventory();
  return (await makePlan({ ...inventory, network: { ...inventory.network, topologies, high } }, options)).plan;
}

export function wavesOf({ rollout, routers }: Plan): LabWave[] {
  return rollout.stages.flatMap(({ name: stage, waves }) =>
    waves.map((wave, index) => ({
      stage,
      title: waves.length > 1 ? `${stage}, wave ${index + 1} of ${waves.length}` : stage,
      files: new Map(
        routers
          .filter(({ name }) => wave.routers.includes(name))
          .flatMap(({ name, steps }) =>
            steps.filter((step) => step.stage === stage).map((step) => [name, step.commands] as const),
          ),
      ),
    })),
  );
}

function carriedToday({ statedDeployed, high }: Network, configs: Inventory['configs']): RouteKind[] {
  if (statedDeployed) return high.routes ?? [];
  return ROUTE_KINDS.filter((kind) => [...configs.values()].some(({ facts }) => facts.routes?.carried.includes(kind)));
}

/** Brings the lab to the state that the inventory's network is in today, with its high topology if it has one. */
export async function start(lab: Lab, { network, configs }: Inventory, templates: Templates): Promise<Check> {
  const current = currentMetrics(network);
  const deployed =
    network.statedDeployed ||
    !sameMetrics(current.high, current.low) ||
    [...configs.values()].some(({ facts }) => facts.classifier);
  const routes = deployed ? carriedToday(network, configs) : [];
  await lab.up();
  if (deployed) {
    const plan = await planLab(lab, current, templates, 2, {
      ...network.high,
      routes: routes.length ? routes : undefined,
    });
    // No traffic is at stake yet, so a stage needs no waves, and no time to settle.
    for (const { files } of wavesOf(plan)) await lab.apply(files);
  }
  return check(lab, 'start', current, deployed ? CLASSES : ['low'], routes);
}

/** The lab's plan with the waves that the real routers would get, in each stage that moves the same routers. */
export function inOrderOf(real: Rollout, plan: Plan): Plan {
  const movers = (waves: Wave[]) => String(waves.flatMap(({ routers }) => routers).sort());
  const stages = plan.rollout.stages.map(
    (own) => real.stages.find(({ name, waves }) => name === own.name && movers(waves) === movers(own.waves)) ?? own,
  );
  return { ...plan, rollout: { ...plan.rollout, stages } };
}

/** Goes through the stages and waves, with a check after each. Like the playbook, it stops at the first that fails. */
export async function* rollOut(
  lab: Lab,
  real: Plan,
  templates: Templates,
  carriedBefore: readonly RouteKind[],
): AsyncGenerator<Check> {
  const planned = plannedMetrics(real);
  const { network, configs } = await lab.inventory();
  const waves = wavesOf(inOrderOf(real.rollout, await planLab(lab, planned, templates)));
  let predicted: SavedConfig[] = [...configs.values()];
  let metrics = currentMetrics(network);
  const carriedAfter = (network.topologies === 2 && network.high.routes) || [];
  const sessions = sessionStarts(lab);
  for (const [index, wave] of waves.entries()) {
    const { stage, title, files } = wave;
    await lab.apply(files);
    predicted = predicted.map((config, router) => bird.apply(config, files.get(network.routers[router].name) ?? ''));
    // The other stages must move no path, whatever costs they write.
    if (stage === 'align' || stage === 'metrics') metrics = currentMetrics(withConfigs(network, predicted));
    if (wave === waves.at(-1)) metrics = planned;
    const hasHigh = predicted.some(({ facts }) => facts.topologies.length > 0);
    // While the topologies agree, the paths are the same whether a route is carried or not.
    const areRoutesDue = waves.slice(index + 1).some((later) => later.stage === 'routes');
    const carried = stage === 'align' ? carriedBefore : areRoutesDue ? [] : carriedAfter;
    const result = await check(lab, title, metrics, hasHigh ? CLASSES : ['low'], carried);
    const reset = resetSince(lab, sessions);
    const ok = result.ok && reset.length === 0;
    yield { ...result, ok, reset };
    if (!ok) return;
  }
}

/** An arc out of a LAN has no metric, and holds 1 so that it is not down. */
export function plannedMetrics(plan: Plan): Metrics {
  return byClass((name) => Int32Array.from(arcsOf(plan), ({ metric, received }) => (received ? 1 : metric[name])));
}
