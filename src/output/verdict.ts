import { areasOfLink } from '../network/layout.ts';
import { CLASSES } from '../network/model.ts';
import { formatNumber, formatRate, listOf, percent, plural } from '../network/wording.ts';
import { arcsOf } from '../plan/arcs.ts';
import { WORTHWHILE_RATIO } from '../plan/describe.ts';
import type { Plan, SingleTopology, StageName, Wave } from '../plan/types.ts';
import { compareValues } from '../routing/cost.ts';
import type { Score } from '../routing/evaluate.ts';
import { pushRisks } from './guards.ts';
import { keyFigures } from './key-figures.ts';
import { awaitsOperator, isLabelSwitched, steeringLimit } from './steering.ts';

function gap(cost: number, bound: number): string | undefined {
  if (cost <= bound * (1 + 1e-7)) return 'is the best';
  if (bound <= 0) return undefined;
  // Rounded up, so that "within" is true as printed.
  if (cost < 2 * bound) return `is within ${percent(Math.ceil((cost / bound - 1) * 1000) / 1000)} of the best`;
  return `is at most ${formatNumber(Math.ceil((cost / bound) * 10) / 10)} times the best`;
}

/** How far each cost is from its lower bound. */
export function boundSentences({ cost, bound, traffic }: Plan): string[] {
  return CLASSES.flatMap((trafficClass) => {
    const least = bound[trafficClass];
    const distance = least === null || traffic.total[trafficClass] === 0 ? undefined : gap(cost[trafficClass], least);
    const beside = trafficClass === 'low' && traffic.total.high > 0 ? ' beside this high-priority load' : '';
    return distance ? `The ${trafficClass} cost ${distance} any routing could do${beside}.` : [];
  });
}

function whyNoSearch(plan: Plan): string | undefined {
  const [{ total }, links] = [plan.traffic, arcsOf(plan)];
  if (total.high + total.low === 0) return 'there is no traffic to plan for';
  if (!links.every(({ locked, drained }) => locked || drained)) return undefined;
  return `every link is locked${links.some(({ drained }) => drained) ? ' or drained' : ''}`;
}

function priceToHighClass({ ratio: { high } }: SingleTopology): string {
  if (high === null) return 'the high class has a cost that this plan spares it';
  if (high < 1.0005) return 'the high class pays nothing';
  return `the high class's cost is ${percent(high - 1)} higher`;
}

/** With no change allowed, both sets of metrics are today's, and say nothing of what either could do. */
function isCompared(plan: Plan): boolean {
  return plan.topologies === 2 && plan.search?.maxChanges !== 0 && !whyNoSearch(plan) && !awaitsOperator(plan);
}

/** Whether the plan should have been made with one topology. */
export function oneWillDo(plan: Plan): boolean {
  return (plan.search !== null && isLabelSwitched(plan)) || (isCompared(plan) && plan.single?.worthIt === false);
}

/** Whether a second topology is worth running here. */
export function singleSentence(plan: Plan): string | undefined {
  const { single, search, traffic } = plan;
  if (isLabelSwitched(plan))
    return 'Plan this label-switched core with one topology: labelled packets never enter a second one.';
  if (!single || !isCompared(plan)) return undefined;
  const [high, low] = [single.ratio.high, single.ratio.low].map((ratio) => (ratio === null ? '∞' : ratio.toFixed(2)));
  const ratios = `(R_H ${high}, R_L ${low}: one topology's costs over this plan's)`;
  if (traffic.total.high === 0 || traffic.total.low === 0)
    return `With one class of traffic, a second topology gains nothing ${ratios}.`;
  const outcome = `with one, the peak is ${percent(single.maxUtilization)} and ${priceToHighClass(single)} ${ratios}`;
  if (single.worthIt && plan.unsteered)
    return `A second topology pays here only as far as marked traffic is steered: ${outcome}.`;
  if (single.worthIt) return `A second topology is worth it here: ${outcome}.`;
  // Metrics that stay for want of time, or of a large gain, say nothing about what two topologies could do.
  const heldBack = search?.timedOut || plan.objective.minGain >= WORTHWHILE_RATIO - 1;
  if (heldBack && plan.changes.high + plan.changes.low === 0)
    return `One topology does about as well as the metrics in use, or better: ${outcome}.`;
  return `The gain from a second topology is negligible here: ${outcome}.`;
}

/** Said wherever someone may approve a push. */
export function untriedSentence({ routers }: Plan): string | undefined {
  const names = Object.entries({ junos: 'Junos', ios: 'IOS' }).flatMap(([name, title]) =>
    routers.some(({ platform, steps }) => platform === name && steps.length > 0) ? title : [],
  );
  return names.length > 0
    ? `mtrgen's ${listOf(names)} commands have not run on a real router. Try them on a spare one first.`
    : undefined;
}

export function trafficSentence({ traffic: { total }, periods }: Plan): string {
  const when = periods.length > 1 ? ", each in its class's busiest period" : '';
  return `The traffic is ${formatRate(total.high)} of high priority and ${formatRate(total.low)} of low${when}.`;
}

export function planFacts(plan: Plan): string[] {
  const { routers, links, lans, exits, objective, periods, traffic, failed, topologies } = plan;
  const areas = new Set([...links, ...lans].flatMap(areasOfLink));
  const facts = [
    plural(routers.length, 'router'),
    plural(links.length / 2, 'link'),
    lans.length > 0 && plural(lans.length, 'LAN'),
    areas.size > 1 && plural(areas.size, 'area'),
    exits.length > 0 && plural(exits.length, 'exit'),
    topologies === 1 && 'one topology',
    `${objective.kind} objective`,
    objective.failures === 'links' && 'planning for failures',
    periods.length > 1 && plural(periods.length, 'period'),
    objective.highSlack > 0 && `high slack ${percent(objective.highSlack)}`,
    traffic.modelled && 'modelled traffic',
    traffic.estimated && 'traffic estimated from counters',
    traffic.growth !== 1 && `traffic × ${formatNumber(traffic.growth)}`,
    failed.length > 0 && `with ${listOf(failed)} down`,
  ];
  return facts.filter((fact) => fact !== false);
}

/** The peak, and what the changes are for if they do not lower it. */
function gainSentence(plan: Plan): string {
  if (plan.changes.high + plan.changes.low === 0)
    return `The metrics stay as they are, with a peak utilisation of ${percent(plan.maxUtilization)}.`;
  const [peak, ...others] = keyFigures(plan);
  if (plan.unsteered) {
    const [steered, not] = [plan.planned, plan.unsteered].map(({ maxUtilization }) => percent(maxUtilization));
    const outcome = steered === not ? steered : `${steered} if all marked traffic is steered, or ${not} if none is`;
    return `Peak utilisation goes from ${peak.current} to ${outcome}.`;
  }
  const trends = { better: `falls from ${peak.current} to`, worse: `rises from ${peak.current} to`, same: 'stays at' };
  const opening = `Peak utilisation ${trends[peak.trend]} ${peak.planned}`;
  const gain = peak.trend === 'better' ? undefined : others.find(({ trend }) => trend === 'better');
  if (gain) return `${opening}. ${gain.label}: from ${gain.current} to ${gain.planned}.`;
  if (plan.planned.overloaded > 0)
    return `${opening}, which still overloads ${plural(plan.planned.overloaded, 'link direction')}.`;
  return plan.current.overloaded > 0 ? `${opening}, and no link stays overloaded.` : `${opening}.`;
}

/** For estimated traffic, which a single figure would make look surer than it is. */
export function rangeSentence({ peakRange, search }: Plan): string[] {
  if (!peakRange) return [];
  const [least, most] = peakRange.map((peak) => percent(peak, 0));
  return [`Over traffic that fits the counters, the ${search ? 'planned ' : ''}peak is between ${least} and ${most}.`];
}

function edgeRisk({ withoutEdge, maxUtilization }: Plan): string[] {
  if (!withoutEdge || withoutEdge.maxUtilization <= maxUtilization + 0.01) return [];
  return [`While edge interfaces are missing, the peak is ${percent(withoutEdge.maxUtilization)}.`];
}

/** The search uses ties between exits, and a router shares among them only if it is told to. */
function tieLimit({ warnings }: Plan): string[] {
  const isTied = warnings.some(({ code }) => code === 'exit-tie');
  return isTied ? ['The figures hold only if BGP shares traffic between equally near exits.'] : [];
}

export function headline(plan: Plan): string {
  const advice = isLabelSwitched(plan) ? ['On this label-switched core, one topology is the better plan.'] : [];
  return [
    gainSentence(plan),
    ...steeringLimit(plan),
    ...advice,
    ...tieLimit(plan),
    ...rangeSentence(plan),
    ...edgeRisk(plan),
    ...pushRisks(plan),
  ].join(' ');
}

export function failureScope({ failures: { cases, omitted } }: Plan): string {
  return omitted > 0
    ? `the ${cases.length} riskiest analysed, ${formatNumber(omitted)} left out`
    : `all ${cases.length} analysed`;
}

/** Traffic that `--fail` has already cut off is not put down to a further failure. */
export function cutOffSentence({ failures, planned: before }: Plan): string | undefined {
  const lost = ({ cutOff }: Score): number => cutOff.high + cutOff.low;
  const splits = failures.cases
    .filter(({ planned }) => compareValues(lost(planned), lost(before)) > 0)
    .map(({ name }) => name);
  return splits.length > 0
    ? `${lost(before) > 0 ? 'More traffic' : 'Traffic'} is cut off by losing ${splits.length > 1 ? 'any of ' : ''}${listOf(splits)}.`
    : undefined;
}

export function hasChanges({ rollout }: Plan): boolean {
  return rollout.stages.length > 0;
}

function whyNoneFound({ objective: { minGain }, search, guards }: Plan): string {
  if (search?.maxChanges === 0) return '--max-changes is 0';
  const gain = minGain > 0 ? `${percent(minGain)} or more` : 'anything';
  const allowed = search?.maxChanges == null ? '' : ` with at most ${plural(search.maxChanges, 'change')}`;
  return `no metrics were found${search?.timedOut ? ' in the time allowed' : ''} that gain ${gain}${allowed}${guards ? ' and keep the guards' : ''}`;
}

export function changeSentence(plan: Plan): string {
  const { changes, routers, rollout } = plan;
  const stay = whyNoSearch(plan) ?? whyNoneFound(plan);
  if (!hasChanges(plan) && awaitsOperator(plan))
    return 'There is nothing to push, but BGP has yet to be changed by hand.';
  if (!hasChanges(plan)) return `No changes: every router is in the intended state, and ${stay}.`;
  const touched = plural(routers.filter(({ steps }) => steps.length > 0).length, 'router');
  const stages = `${touched} in ${plural(rollout.stages.length, 'stage')}`;
  if (changes.high + changes.low === 0) return `The plan touches ${stages}. The metrics stay: ${stay}.`;
  if (plan.topologies === 2)
    return `The plan touches ${stages}, and changes ${changes.high} high and ${changes.low} low metrics.`;
  const removal = rollout.stages.some(({ name }) => name === 'unclassify') ? ' takes the high topology out,' : '';
  return `The plan touches ${stages},${removal} and changes ${plural(changes.low, 'metric')}.`;
}

const STAGE_PURPOSES: Record<StageName, string> = {
  align: 'make the two topologies agree, so that classifiers and routes can change safely',
  unclassify: 'take the old classifiers out',
  topology: 'set up the high topology, ECMP and the queue; shortest paths stay',
  routes: 'change which routes from outside OSPF the high topology holds; shortest paths stay',
  classify: 'steer high-priority traffic into the high topology',
  metrics: 'move to the planned metrics',
};

export function stagePurpose({ topologies, routers }: Plan, stage: StageName): string {
  const resetting = routers.filter(({ steps }) => steps.some((step) => step.stage === stage && step.resetsSessions));
  const caution =
    resetting.length > 0
      ? `. BGP sessions may reset on ${listOf(resetting.map(({ name }) => name))}, so each is changed alone`
      : '';
  if (topologies === 1 && stage === 'topology')
    return `set up ECMP, and take out any high topology and its queue; shortest paths stay${caution}`;
  return STAGE_PURPOSES[stage] + caution;
}

export function wavePeaks({ peakAfter, peakWithin, exhaustive }: Wave): string {
  return `peak ${percent(peakAfter)} after, ${exhaustive ? 'at most' : 'highest found'} ${percent(peakWithin)} during`;
}

export function loopRisk({ topologies }: Plan, { mayLoop: { high, low } }: Wave): string {
  if (!high && !low) return 'no loop';
  if (high && low) return topologies === 1 ? 'may loop' : 'both classes may loop';
  return `${high ? 'high' : 'low'} may loop`;
}

export function loopSentence({ rollout }: Plan): string[] {
  const waves = rollout.stages.flatMap((stage) => stage.waves);
  return waves.some(({ mayLoop }) => mayLoop.high || mayLoop.low)
    ? ['In a wave that may loop, packets can circle until the routers have run SPF, as after any metric change.']
    : [];
}
