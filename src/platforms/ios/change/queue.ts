import { warning } from '../../../network/diagnostics.ts';
import { formatDscp } from '../../../network/dscp.ts';
import { listOf } from '../../../network/wording.ts';
import {
  carriersOf,
  classesUnder,
  classMapOf,
  INPUT,
  isOurs,
  matchedBy,
  OLD_QUEUES,
  OUTPUT,
} from '../read/policies.ts';
import { bundlesOf } from '../read/ports.ts';
import { textOf } from '../syntax/grammar.ts';
import { mainOf, typeOf } from '../syntax/interface-names.ts';
import { argument, child, children, type Statement } from '../syntax/parse.ts';
import { queueKind } from './render.ts';
import { type Step, stop } from './step.ts';

function policyOn(root: Statement, name: string, key: string): Statement | undefined {
  return child(child(root, `interface ${name}`), key);
}

function theirs(root: Statement, name: string, key: string): Statement | undefined {
  const policy = policyOn(root, name, key);
  return policy && !isOurs(policy) ? policy : undefined;
}

function drop(wanted: Statement, name: string, key: string): void {
  child(wanted, `interface ${name}`)?.children.delete(key);
}

function warn({ target, diagnostics }: Step, code: string, names: string[], message: string, hint: string): void {
  if (names.length > 0) diagnostics.push(warning(code, `${target.router} ${listOf(names)}: ${message}`, { hint }));
}

function dscpOf({ target }: Step): string {
  return target.high.dscp.map(formatDscp).join(' ');
}

/** Whether every high DSCP reaches a priority class. Within a policy, the first class that matches takes the packet. */
function prioritises({ root, target }: Step, attachment: Statement): boolean {
  const classes = classesUnder(root, attachment);
  return target.high.dscp.every((point) => {
    const first = classes.find(
      (each) => matchedBy(classMapOf(root, each)).includes(point) && !child(each, 'service-policy'),
    );
    return child(first, 'priority') !== undefined;
  });
}

/** An interface takes one output policy. The operator's stays, and must do the queue's job. */
function fitOutput(step: Step, wanted: Statement): void {
  const { root, target } = step;
  const bundles = bundlesOf(root);
  const kept: string[] = [];
  const reported = new Set<string | undefined>();
  for (const link of target.links) {
    const carriers = carriersOf(link.interface, bundles);
    const policies = carriers.flatMap((name) => theirs(root, name, OUTPUT) ?? []);
    const ours = carriers.flatMap((name) => policyOn(wanted, name, OUTPUT) ?? []);
    if (policies.length === 0 || ours.length === 0) continue;
    const members = bundles.get(link.interface)?.map(({ words }) => words[1]) ?? [];
    const onMembers = policies.every(({ parent }) => members.includes(parent?.words[1] ?? ''));
    for (const name of carriers) if (!onMembers || theirs(root, name, OUTPUT)) drop(wanted, name, OUTPUT);
    const works = (policy: Statement) => prioritises(step, policy) || textOf(policy) === textOf(ours[0]);
    const failing = onMembers || !policies.some(works) ? policies.find((policy) => !works(policy)) : undefined;
    if (!failing) kept.push(link.interface);
    if (!failing || reported.has(failing.words[2])) continue;
    reported.add(failing.words[2]);
    stop(
      step,
      'ios-output-policy',
      failing,
      `${target.router} ${failing.parent?.words[1]} has output policy ${failing.words[2]}, which gives DSCP ${dscpOf(step)} no priority queue`,
      `mtrgen does not replace it. Give it (or its child, under a shaper) a first class that has "match ip dscp ${dscpOf(step)}" ` +
        `and "priority percent ${link.queuePercent}", or detach it; then save the config and plan again.`,
    );
  }
  const hint =
    'Check that its priority rate covers the planned high-priority load, and that it protects routing protocols.';
  warn(
    step,
    'ios-queue-kept',
    kept,
    'your output policy stays, and its priority class stands in for the planned queue',
    hint,
  );
}

/** The label that trusted packets get on the way in, if one of the wanted queues looks for it. */
function labelInUse(wanted: Statement): string | undefined {
  const classes = children(wanted, 'interface').flatMap((block) => classesUnder(wanted, child(block, OUTPUT)));
  const matches = classes.flatMap((each) => children(classMapOf(wanted, each), 'match'));
  return matches.find(({ words }) => words[1] === 'qos-group')?.words[2];
}

/** An interface takes one input policy. The operator's stays, and must set the label itself. */
function fitInput(step: Step, wanted: Statement, label: string | undefined): void {
  const { root, target } = step;
  const links = new Set(target.scope.links);
  const reported = new Set<string>();
  const unlabelled: string[] = [];
  for (const block of children(wanted, 'interface')) {
    const name = block.words[1];
    const ours = child(block, INPUT);
    const policy = theirs(root, name, INPUT);
    if (!ours) continue;
    const onlyLabels = classesUnder(wanted, ours).every((each) =>
      children(each).every(({ key }) => key === 'set qos-group'),
    );
    if (policy || (!label && onlyLabels)) drop(wanted, name, INPUT);
    if (!policy || !label) continue;
    if (classesUnder(root, policy).some((each) => argument(each, 'set qos-group') === label)) continue;
    // Traffic from an edge only waits with the rest at this one hop, which is no reason to stop.
    if (!links.has(name)) unlabelled.push(name);
    else if (!reported.has(policy.words[2])) {
      reported.add(policy.words[2]);
      stop(
        step,
        'ios-input-policy',
        policy,
        `${target.router} ${name} has input policy ${policy.words[2]}, so marked traffic from that link would miss the priority queue`,
        `mtrgen does not replace it. Add "set qos-group ${label}" to its class for DSCP ${dscpOf(step)}, or detach it; ` +
          'then save the config and plan again.',
      );
    }
  }
  const message = 'your input policy stays, so marked traffic from there misses the priority queue on this router';
  warn(
    step,
    'ios-edge-policy',
    unlabelled,
    message,
    `Add "set qos-group ${label}" to its class for DSCP ${dscpOf(step)}.`,
  );
}

function warnOfPlacement(step: Step, wanted: Statement): void {
  const { links } = step.target.scope;
  const queued = links.filter((name) => policyOn(wanted, name, OUTPUT));
  const code = 'ios-queue-placement';
  warn(
    step,
    code,
    queued.filter((name) => queueKind(name) === 'shaped'),
    "the queue sits under a shaper at the link's capacity, which limits all traffic to that rate",
    'Check the capacity in the inventory.',
  );
  warn(
    step,
    code,
    queued.filter(
      (name) => typeOf(name) === 'Port-channel' || (mainOf(name) !== name && queued.includes(mainOf(name))),
    ),
    'many platforms refuse a queue on a port-channel, or on both a port and its subinterface',
    'Try it on one router first. A port-channel whose members are in the saved config gets the queue on those.',
  );
  warn(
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
      stop(step, 'ios-output-policy', old, message, 'Remove the line, save the config and plan again.');
    }
  }
}

/** Fits the queue and the marking of trusted packets around the operator's service policies. */
export function fitQueues(step: Step, wanted: Statement): void {
  fitOutput(step, wanted);
  checkOldQueues(step, wanted);
  const label = labelInUse(wanted);
  fitInput(step, wanted, label);
  warnOfPlacement(step, wanted);
  if (step.target.classify) warnOfTrust(step, label);
}
