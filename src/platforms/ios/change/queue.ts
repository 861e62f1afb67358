import { warning } from '../../../network/diagnostics.ts';
import { formatNumber } from '../../../network/wording.ts';
import { STATE_CAPACITY, type TargetLink } from '../../platform.ts';
import { type Occurrence, reportStatements } from '../../statements.ts';
import { classesTaking } from '../read/classes.ts';
import { carriersOf, OLD_QUEUES, OUTPUT, operatorPolicy } from '../read/policies.ts';
import { bundlesOf } from '../read/ports.ts';
import { textOf } from '../syntax/grammar.ts';
import { mainOf, typeOf } from '../syntax/interface-names.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { priorityAdvice, removing, withCommands } from './advice.ts';
import { checkPolicies, warnOfMlsQos } from './marking.ts';
import { dropUnusedLabel, fitInput, labelInUse } from './qos-group.ts';
import { lacksShaperRate, queueKind } from './render.ts';
import { dscpOf, positionOf, type Step, stop, warnOfInterfaces } from './step.ts';
import { named } from './surroundings.ts';

function policyOn(root: Statement, name: string, key: string): Statement | undefined {
  return child(child(root, `interface ${name}`), key);
}

/** The priority class for a DSCP. A parent class that goes by VLAN or address is taken to cover the link. */
function priorityClass(root: Statement, attachment: Statement | undefined, dscp: number): Statement | undefined {
  const takers = classesTaking(root, attachment, dscp);
  const nested = takers.flatMap(({ trafficClass }) => classesTaking(root, child(trafficClass, 'service-policy'), dscp));
  return [...takers, ...nested].find(({ trafficClass, certain }) => certain && child(trafficClass, 'priority'))
    ?.trafficClass;
}

/** From `priority [level N] percent P` or `priority [level N] KBPS`; 0 where the line sets no limit. */
function priorityPercent(priority: Statement, { capacity }: TargetLink): number {
  const [, percent, rate = 0] = /^priority(?: level \d)?(?: (percent))? (\d+)/.exec(textOf(priority)) ?? [];
  return percent ? Number(rate) : Number(rate) / (capacity * 10);
}

/** Where a policy that stands in for the queue may give the high class less than the plan assumes. */
function shortcomingsOf(step: Step, link: TargetLink, attachment: Statement): Occurrence[] {
  const { root, target } = step;
  const found = (at: Statement, keywords: string, effect: string, hint: string) => ({
    row: named(effect, hint),
    keywords,
    place: `policy ${attachment.words[2]}`,
    position: positionOf(step, at),
  });
  return target.high.dscp
    .flatMap((dscp) => classesTaking(root, attachment, dscp))
    .flatMap(({ trafficClass, certain }) => {
      const priority = child(trafficClass, 'priority');
      if (!priority && !certain && !child(trafficClass, 'service-policy')) {
        const effect = 'goes by more than the DSCP, so it may take marked packets ahead of the priority class';
        return found(trafficClass, 'class', effect, 'Check that it matches none, or put the priority class first.');
      }
      const percent = priority && priorityPercent(priority, link);
      if (!priority || !percent || percent >= link.queuePercent) return [];
      const effect = `allows ${formatNumber(percent)}% of a congested link, and the high class may need ${link.queuePercent}%`;
      return found(priority, 'priority', effect, 'Raise it, or marked packets will be dropped.');
    });
}

/** An interface takes one output policy. The operator's stays, and must do the queue's job. Gives those that do not. */
function fitOutput(step: Step, wanted: Statement): Set<string> {
  const { root, target, diagnostics } = step;
  const bundles = bundlesOf(root);
  const missedBy = (policy: Statement) => target.high.dscp.filter((dscp) => !priorityClass(root, policy, dscp));
  const kept: string[] = [];
  const shortcomings: Occurrence[] = [];
  const refused = new Set<string>();
  // The busiest link comes first, so that advice for a shared policy suits every link.
  for (const link of target.links.toSorted((a, b) => b.queuePercent - a.queuePercent)) {
    const carriers = carriersOf(link.interface, bundles);
    const policies = carriers.flatMap((name) => operatorPolicy(root, name, OUTPUT) ?? []);
    const ours = carriers.flatMap((name) => policyOn(wanted, name, OUTPUT) ?? []);
    if (policies.length === 0 || ours.length === 0) continue;
    const members = bundles.get(link.interface)?.map(({ words }) => words[1]) ?? [];
    const onMembers = policies.every(({ parent }) => members.includes(parent?.words[1] ?? ''));
    for (const name of carriers.filter((each) => !onMembers || operatorPolicy(root, each, OUTPUT))) {
      child(wanted, `interface ${name}`)?.children.delete(OUTPUT);
    }
    const working = policies.filter((policy) => missedBy(policy).length === 0 || textOf(policy) === textOf(ours[0]));
    const others = policies.filter((policy) => !working.includes(policy));
    // Each member needs a queue. Of a subinterface and its port, one is enough.
    const failing = onMembers ? others : working.length > 0 ? [] : others.slice(0, 1);
    if (failing.length === 0) kept.push(link.interface);
    shortcomings.push(...working.flatMap((policy) => shortcomingsOf(step, link, policy)));
    for (const policy of failing) {
      if (refused.has(policy.words[2])) continue;
      refused.add(policy.words[2]);
      const message = `${target.router} ${policy.parent?.words[1]} has output policy ${policy.words[2]}, which gives DSCP ${dscpOf(step)} no priority queue`;
      stop(step, 'ios-output-policy', policy, message, priorityAdvice(step, link, policy, missedBy(policy)));
    }
  }
  diagnostics.push(...reportStatements(target.router, shortcomings));
  warnOfInterfaces(
    step,
    'ios-queue-kept',
    target.scope.links.filter((name) => kept.includes(name)),
    'your output policy stays, and its priority class stands in for the planned queue',
    'Check that its priority rate covers the planned high-priority load, and that it protects routing protocols.',
  );
  return refused;
}

function warnOfPlacement(step: Step, wanted: Statement): void {
  const { links } = step.target.scope;
  const queued = links.filter((name) => policyOn(wanted, name, OUTPUT));
  const policed = children(step.root, 'interface').filter((block) => child(block, OUTPUT));
  const underPolicy = new Set(
    policed
      .map(({ words }) => words[1])
      .filter((name) => mainOf(name) !== name)
      .map(mainOf),
  );
  const code = 'ios-queue-placement';
  warnOfInterfaces(
    step,
    code,
    queued.filter((name) => queueKind(name) === 'shaped'),
    "the queue sits under a shaper at the link's capacity, which limits all traffic to that rate",
    'Check the capacity in the inventory.',
  );
  warnOfInterfaces(
    step,
    code,
    queued.filter(
      (name) =>
        typeOf(name) === 'Port-channel' ||
        underPolicy.has(name) ||
        (mainOf(name) !== name && queued.includes(mainOf(name))),
    ),
    'many platforms refuse a queue on a port-channel, or on both a port and its subinterface',
    'Try it on one router first. A port-channel whose members are in the saved config gets the queue on those.',
  );
  warnOfInterfaces(
    step,
    code,
    step.target.links.filter(lacksShaperRate).map((link) => link.interface),
    'mtrgen adds no priority queue, since its shaper would limit all traffic to a guessed rate',
    STATE_CAPACITY,
  );
  warnOfInterfaces(
    step,
    code,
    links.filter((name) => queueKind(name) === 'none'),
    'a VLAN or bridge interface has no queue, so high-priority traffic gets no priority there',
    'Configure a priority queue on the ports that carry it.',
  );
}

/** The same for every router, so that a plan says it once. */
function warnOfTrust(step: Step, label: string | undefined): void {
  const message =
    `IOS classifies on every port: packets marked ${dscpOf(step)} from untrusted ones also follow the high topology, ` +
    `and enter the priority queue${label ? ' from the next router on' : ''}`;
  const hint = 'Clear that mark where untrusted traffic comes in, as docs/ios.md shows.';
  step.diagnostics.push(warning('ios-untrusted-ports', message, { hint }));
}

function checkOldQueues(step: Step, wanted: Statement): void {
  for (const { words } of children(wanted, 'interface').filter((block) => child(block, OUTPUT))) {
    for (const old of OLD_QUEUES.flatMap((key) => policyOn(step.root, words[1], key) ?? [])) {
      const message = `${step.target.router} ${words[1]} has "${old.key}", which rules out the priority queue's policy`;
      stop(step, 'ios-output-policy', old, message, withCommands('Remove it', removing(old)));
    }
  }
}

/** Fits the queue around the operator's service policies. */
export function fitQueues(step: Step, wanted: Statement): void {
  const refused = fitOutput(step, wanted);
  checkOldQueues(step, wanted);
  checkPolicies(step, refused);
  dropUnusedLabel(wanted);
  fitInput(step, wanted);
  warnOfPlacement(step, wanted);
  warnOfMlsQos(step);
  if (step.target.classify) warnOfTrust(step, labelInUse(wanted));
}
