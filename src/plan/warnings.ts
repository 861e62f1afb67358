import { basename } from 'node:path';
import { type Diagnostic, note, warning } from '../network/diagnostics.ts';
import { segmentsOf } from '../network/layout.ts';
import type { Network } from '../network/model.ts';
import { formatNumber, formatRate, listOf, percent, plural } from '../network/wording.ts';
import { isOverloaded } from '../routing/evaluate.ts';
import { arcsOf, type PlanArc } from './arcs.ts';
import { worstFailure } from './failures.ts';
import type { Plan } from './types.ts';

type Rule = (plan: Plan, network: Network) => Diagnostic | false | undefined;

function fullLinks(plan: Plan, utilization: (link: PlanArc) => number): string[] {
  return arcsOf(plan)
    .filter((link) => isOverloaded(utilization(link)))
    .sort((a, b) => utilization(b) - utilization(a))
    .map((link) => `${link.from} → ${link.to} (${percent(utilization(link))})`);
}

const modelledTraffic: Rule = ({ traffic }) =>
  traffic.modelled &&
  warning('modelled-traffic', 'The traffic is modelled, not measured, so these figures are only a first look', {
    hint: 'Measure a traffic matrix before you push; docs/traffic.md says how.',
  });

const overload: Rule = (plan) => {
  const links = fullLinks(plan, (link) => link.utilization);
  if (links.length === 0) return false;
  const limited = plan.search?.maxChanges != null ? ', or allow more changes' : '';
  const locked = arcsOf(plan).some((link) => link.locked && !link.drained) ? ', or unlock links' : '';
  const other = plan.objective.kind === 'utilization' ? '' : '; objective.kind: utilization aims at the peak alone';
  const slack = plan.topologies === 1 ? 'single_slack' : 'high_slack';
  const first =
    plan.traffic.total.high > 0 ? ` The high class's cost comes first; objective.${slack} lets it give way.` : '';
  const which = plan.search ? 'planned' : 'current';
  const dropped = plan.traffic.total.low > 0 ? 'Low-priority packets' : 'Packets';
  return warning('overload', `The ${which} metrics offer more traffic than fits on ${listOf(links, 10)}`, {
    hint: plan.search
      ? `${dropped} will be dropped there. Add capacity${limited}${locked}${other}.${first}`
      : undefined,
  });
};

/** The search goes for the fullest links first, and the guards allow any link to be as full as those are today. */
const assumedOverload: Rule = (plan, network) => {
  const segments = segmentsOf(network);
  const assumed = new Set(arcsOf(plan).filter((_, arc) => segments[arc >> 1].capacityAssumed));
  const links = fullLinks(plan, (link) => (assumed.has(link) ? link.before.utilization : 0));
  return (
    links.length > 0 &&
    warning('assumed-capacity', `Today's overload on ${listOf(links)} rests on an assumed capacity, and may be false`, {
      hint: 'The plan and its guards take it for real. State the capacity, and plan again before you push.',
    })
  );
};

const highOverload: Rule = (plan) => {
  const links = fullLinks(plan, (link) => link.load.high / link.capacity);
  return (
    links.length > 0 &&
    warning('high-overload', `High-priority traffic alone overloads ${listOf(links, 10)}`, {
      hint: 'It will be dropped there and starve the low class. The delay and SLA figures do not show that loss.',
    })
  );
};

/** The share of a port at which templates/junos/queue.hbs polices the strict queue. */
const JUNOS_QUEUE_LIMIT = 0.9;

const highPoliced: Rule = (plan) => {
  const onJunos = new Set(plan.routers.filter(({ platform }) => platform === 'junos').map(({ name }) => name));
  const links = arcsOf(plan)
    .map(({ from, to, load, capacity }) => ({ from, to, share: load.high / capacity }))
    .filter(({ from, share }) => onJunos.has(from) && isOverloaded(share / JUNOS_QUEUE_LIMIT) && !isOverloaded(share))
    .map(({ from, to, share }) => `${from} → ${to} (${percent(share)})`);
  return (
    plan.topologies === 2 &&
    links.length > 0 &&
    warning(
      'high-policed',
      `mtrgen's Junos queue drops high-priority traffic above ${percent(JUNOS_QUEUE_LIMIT)} of a port, and more is planned on ${listOf(links, 10)}`,
      { hint: 'Add capacity or admit less. Where your own scheduler map stays, its limit applies instead.' },
    )
  );
};

const cutOff: Rule = ({ planned: { cutOff } }) =>
  cutOff.high + cutOff.low > 0 &&
  warning(
    'cut-off',
    `${formatRate(cutOff.high)} of high-priority and ${formatRate(cutOff.low)} of low-priority traffic has no path`,
  );

const worseFailure: Rule = ({ failures, objective }) => {
  const [before, after] = [worstFailure(failures, 'current'), worstFailure(failures, 'planned')];
  if (!before || !after || after.planned.maxUtilization <= before.current.maxUtilization * 1.005) return false;
  return warning(
    'worse-failure',
    `The plan makes the worst failure worse: losing ${after.name} takes a link to ${percent(after.planned.maxUtilization)}, against ${percent(before.current.maxUtilization)} for ${before.name} today`,
    {
      hint:
        objective.failures === 'none'
          ? 'Set objective.failures: links to plan for failures too.'
          : 'Raise objective.failure_slack to give failures more weight.',
    },
  );
};

const worseRouterFailure: Rule = ({ failures }) => {
  const [worst] = failures.cases;
  const today = Math.max(...failures.cases.map(({ current }) => current.maxUtilization));
  if (worst?.kind !== 'router' || worst.planned.maxUtilization <= today * 1.005) return false;
  return warning(
    'worse-router-failure',
    `Losing the router ${worst.name} takes a link to ${percent(worst.planned.maxUtilization)}; no analysed failure goes above ${percent(today)} today`,
  );
};

const moreViolations: Rule = ({ current, planned, objective }, { guards }) =>
  planned.slaViolations > current.slaViolations &&
  warning(
    'more-sla-violations',
    `High-priority pairs with a delay over ${formatNumber(objective.delayBound)} ms rise from ${current.slaViolations} to ${planned.slaViolations}`,
    {
      hint: guards.sla
        ? 'A guarded plan keeps them to the number that there is today.'
        : 'State objective.delay_bound, and the guards keep them to the number that there is today.',
    },
  );

const noEdge: Rule = ({ withoutEdge, maxUtilization }) => {
  if (!withoutEdge) return false;
  const { routers, maxUtilization: peak } = withoutEdge;
  const effect =
    percent(peak) === percent(maxUtilization) ? '' : `, for a peak of ${percent(peak)}, not ${percent(maxUtilization)}`;
  return warning(
    'no-edge',
    `High-priority traffic enters at ${plural(routers.length, 'router')} with no edge interface: ${listOf(routers)}`,
    {
      hint: `Its first hop would follow the low metrics${effect}. List the trusted interfaces under each router's "edge".`,
    },
  );
};

const assignedNames: Rule = (plan) => {
  const { routers } = plan;
  const made = new Set(
    arcsOf(plan)
      .filter(({ assigned }) => assigned)
      .map(({ from }) => from),
  );
  const names = routers.filter((router) => !router.new && made.has(router.name)).map(({ name }) => name);
  return (
    names.length > 0 &&
    warning(
      'assigned-interfaces',
      `Interface names were made up for ${listOf(names)}, so the playbooks will refuse to push this plan`,
      {
        hint: 'Give saved configs with --current, name the interfaces in the links, or mark the routers "new".',
      },
    )
  );
};

const noSavedConfigs: Rule = ({ routers }) =>
  routers.some((router) => router.basis === 'inventory' && !router.new) &&
  note(
    'no-saved-configs',
    'With no saved configs, the diffs and the rollback rest on what the inventory says is in use',
    {
      hint: 'ansible/backup.yml fetches them; then plan again with --current.',
    },
  );

const noHighTraffic: Rule = ({ traffic, rollout, topologies }) =>
  topologies === 2 &&
  traffic.total.high === 0 &&
  rollout.stages.some(({ name }) => name === 'topology') &&
  note(
    'no-high-traffic',
    'There is no high-priority traffic, so the high topology is created with the current metrics and is not optimised',
  );

const realignment: Rule = ({ rollout, topologies }) =>
  topologies === 2 &&
  rollout.stages.some(({ name }) => name === 'align' || name === 'unclassify') &&
  warning(
    'realignment',
    'The deployed classifiers or routes must change, so high-priority traffic follows the low metrics for part of the rollout',
    {
      hint: 'They can change without loops only while the two topologies agree.',
    },
  );

const byHand: Rule = ({ routers }) => {
  const names = routers.filter((router) => router.byHand).map(({ name }) => name);
  return (
    names.length > 0 &&
    warning(
      'routes-by-hand',
      `BGP on ${listOf(names)} is for you to change, so this plan steers no traffic into the high topology yet`,
      { hint: 'Push it, enter the commands under changes/by-hand on each router, save the configs, and plan again.' },
    )
  );
};

const timedOut: Rule = ({ search }) =>
  search?.timedOut && note('time-limit', 'The clock ended the search, so another run may give other metrics');

const RULES = [
  modelledTraffic,
  cutOff,
  assumedOverload,
  highOverload,
  overload,
  worseFailure,
  worseRouterFailure,
  moreViolations,
];
const PUSH_RULES = [byHand, highPoliced, realignment, noEdge, assignedNames, noSavedConfigs, noHighTraffic, timedOut];

export function planWarnings(plan: Plan, network: Network): Diagnostic[] {
  return [...RULES, ...(plan.search ? PUSH_RULES : [])].flatMap((rule) => rule(plan, network) || []);
}

/** A push that does harm comes first, and notes last. */
export function byUrgency(diagnostics: Diagnostic[]): Diagnostic[] {
  const rank = ({ code, severity }: Diagnostic): number =>
    code === 'rollout-congestion' || code === 'guard-broken' ? 0 : severity === 'note' ? 2 : 1;
  return diagnostics.toSorted((a, b) => rank(a) - rank(b));
}

/** As plan.json holds them: the same wherever the files are kept and whatever folder mtrgen runs in. */
export function portable(diagnostics: Diagnostic[]): Diagnostic[] {
  return diagnostics.map(({ severity, code, message, position, hint }) => ({
    severity,
    code,
    message,
    ...(position && { position: { ...position, file: basename(position.file) } }),
    ...(hint && { hint }),
  }));
}
