import { type ByClass, byClass, type HighClass } from '../network/model.ts';
import type { ClassifierFacts, TopologyFacts } from '../platforms/facts.ts';
import type { Target, TargetLink } from '../platforms/platform.ts';
import type { Metrics } from '../routing/graph.ts';
import { aligned, interfaceOf, leavingRoutes, ospfOf, type Start } from './starting-state.ts';
import type { StageName } from './types.ts';

/**
 * A router that classifies, or carries a route, next to one that does not can loop packets if the two topologies differ.
 * So those change only while the topologies agree, and a topology is created or removed only while no router classifies.
 */
export interface Route {
  /** The network classifies already, and its classifiers or the routes in its high topology must change. */
  align: boolean;
  unclassify: boolean;
  /** Every router classifies as it should, so the high metrics in use can stay until the metrics stage. */
  settled: boolean;
}

export function classifiesOn(classifier: ClassifierFacts, name: string): boolean {
  return classifier.interfaces === 'all' || classifier.interfaces.includes(name);
}

function hasTopology({ config, target: { scope, high, links } }: Start): boolean {
  const ours = config.facts.topologies.filter(({ name }) => scope.topologies.includes(name));
  return (
    ours.length === 1 &&
    ours[0].name === high.topology &&
    ours[0].mtId === high.mtId &&
    links.every((link) => ospfOf(config, link)?.topologyCosts.has(high.topology))
  );
}

/** Edge interfaces do not count: a packet crosses one only once, so they cannot make a loop. */
function coversLinks({ config: { facts }, target }: Start): boolean {
  return target.scope.links.every((name) => facts.classifier === null || classifiesOn(facts.classifier, name));
}

export function chooseRoute(all: Start[]): Route {
  // A router with nothing to classify on never gets a classifier, and must not keep the others from settling.
  const starts = all.filter(({ config, target }) => target.links.length > 0 || config.facts.classifier !== null);
  const live = starts.some(({ config }) => config.facts.classifier !== null);
  if (all.some(({ target }) => target.topologies === 1)) return { align: live, unclassify: live, settled: false };
  // While some routers carry a wide route and others lack their narrower ones, even equal topologies misroute.
  const complete =
    starts.every((start) => hasTopology(start) && coversLinks(start)) &&
    !all.some(({ routes }) => routes.change || routes.byHand);
  const settled =
    complete &&
    starts.every(({ config, target }) => String(config.facts.classifier?.dscp) === String(target.high.dscp));
  return { align: live && !settled, unclassify: live && !complete, settled };
}

/** The high class as the router has it today, if it has a topology of ours. */
function deployedClass({ config: { facts }, target }: Start): HighClass | undefined {
  const names = facts.classifier ? [facts.classifier.topology] : target.scope.topologies;
  const topology = facts.topologies.find(({ name }) => names.includes(name));
  if (!topology?.mtId) return undefined;
  return { topology: topology.name, mtId: topology.mtId, dscp: facts.classifier?.dscp ?? target.high.dscp };
}

/** The target narrowed to what the router classifies today, so that reaching it leaves the classifier alone. */
function keepingClassifier(target: Target, classifier: ClassifierFacts | null): Target {
  if (!classifier) return { ...target, classify: false };
  const kept = (name: string): boolean => classifiesOn(classifier, name);
  return {
    ...target,
    scope: { ...target.scope, links: target.scope.links.filter(kept), edge: target.scope.edge.filter(kept) },
    links: target.links.filter((link) => kept(link.interface)),
    high: { ...target.high, dscp: classifier.dscp },
  };
}

/** A cost that the router computes stays unwritten for as long as the plan does not move it. */
function withMetric(link: TargetLink, metric: ByClass<number>): TargetLink {
  if (!link.automatic?.low || metric.low !== link.metric.low) return { ...link, metric, automatic: undefined };
  const high = metric.high === metric.low && (link.automatic.high || metric.high !== link.metric.high);
  return { ...link, metric, automatic: { low: true, high } };
}

/** The arcs that a router's align stage does not reach: it changes only those on which the router classifies today. */
export function unalignableArcs(start: Start): number[] {
  const { classifier } = start.config.facts;
  const aligns = (name: string): boolean => !!deployedClass(start) && (!classifier || classifiesOn(classifier, name));
  return start.arcs.filter((_, i) => !aligns(start.target.links[i].interface));
}

/** The start from which the stages before `metrics` hold the low metrics `shared`, in place of `current`. */
export function holding(start: Start, current: Int32Array, shared: Int32Array): Start {
  const links = start.target.links.map((link, i) => {
    const arc = start.arcs[i];
    return shared[arc] === current[arc] ? link : withMetric(link, { ...link.metric, low: shared[arc] });
  });
  return { ...start, target: { ...start.target, links } };
}

/** The state in which the plan leaves a router. `queues` has, per arc, the queue rate that the planned load needs. */
export function finalTarget(start: Start, current: Metrics, planned: Metrics, queues: Float64Array): Target {
  const { target, arcs, config } = start;
  const links = target.links.map((link, i) => {
    const arc = arcs[i];
    const metric = byClass((trafficClass) => {
      const wanted = planned[trafficClass][arc];
      return wanted === current[trafficClass][arc] ? link.metric[trafficClass] : wanted;
    });
    // A queue that is large enough stays; a new one also has to carry today's load until the metrics stage.
    const inPlace = interfaceOf(config, link.interface)?.queuePercent ?? 0;
    const queuePercent = inPlace >= queues[arc] ? inPlace : Math.max(queues[arc], link.queuePercent);
    return { ...withMetric(link, metric), queuePercent };
  });
  return target.topologies === 1 ? aligned({ ...target, links }) : { ...target, links };
}

/** Routes go out with a topology that is removed, and otherwise wait for their own stage. */
function beforeRoutes(target: Target, { config: { facts } }: Start): Target {
  const { scope, high, topologies } = target;
  const stays = ({ name, mtId }: TopologyFacts) => topologies === 2 && name === high.topology && mtId === high.mtId;
  const removes =
    topologies === 1 || facts.topologies.some((one) => scope.topologies.includes(one.name) && !stays(one));
  return removes ? { ...target, high: { ...high, routes: undefined } } : leavingRoutes(target);
}

/** The states that one router goes through, the last being `final`. */
export function stageTargets(route: Route, start: Start, final: Target): [StageName, Target][] {
  const { classifier } = start.config.facts;
  const links = start.target.links.map((link, i) => ({ ...link, queuePercent: final.links[i].queuePercent }));
  const held = route.settled ? { ...final, links } : aligned({ ...final, links });
  const asDeployed: Target = { ...held, topologies: 2, classify: true, deploy: false, provision: false };
  const targets: [StageName, Target][] = [];
  const deployed = deployedClass(start);
  if (route.align && deployed) {
    const old = keepingClassifier({ ...asDeployed, high: deployed }, classifier);
    targets.push(['align', old]);
    if (route.unclassify) targets.push(['unclassify', { ...old, classify: false }]);
  } else if (route.unclassify && classifier) {
    targets.push(['unclassify', { ...asDeployed, classify: false }]);
  }
  const unchanged = keepingClassifier(held, route.unclassify ? null : classifier);
  targets.push(['topology', beforeRoutes(unchanged, start)]);
  if (final.scope.routes) targets.push(['routes', unchanged]);
  if (final.classify) targets.push(['classify', held]);
  return [...targets, ['metrics', final]];
}
