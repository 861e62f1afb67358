// The shipped queue goes by DSCP. An overridden one may go by a QoS group instead, which trust.hbs sets on the way in.
import { classesUnder } from '../read/classes.ts';
import { INPUT, OUTPUT, operatorPolicy } from '../read/policies.ts';
import { argument, child, children, type Statement } from '../syntax/parse.ts';
import { dscpOf, type Step, stop, warnOfInterfaces } from './step.ts';

/** The QoS group that one of the wanted queues looks for. */
export function labelInUse(wanted: Statement): string | undefined {
  const classes = children(wanted, 'interface').flatMap((block) => classesUnder(wanted, child(block, OUTPUT)));
  const matches = classes.flatMap(({ words }) => children(child(wanted, `class-map ${words[1]}`), 'match'));
  return matches.find(({ words }) => words[1] === 'qos-group')?.words[2];
}

/** Leaves out input policies that only set a label, if no queue looks for one. */
export function dropUnusedLabel(wanted: Statement): void {
  if (labelInUse(wanted)) return;
  for (const block of children(wanted, 'interface')) {
    const actions = classesUnder(wanted, child(block, INPUT)).flatMap((each) => children(each));
    if (actions.every(({ key }) => key === 'set qos-group')) block.children.delete(INPUT);
    if (block.children.size === 0) wanted.children.delete(block.key);
  }
}

/** An interface takes one input policy. The operator's stays, and must set the label itself. */
export function fitInput(step: Step, wanted: Statement): void {
  const { root, target } = step;
  const label = labelInUse(wanted);
  const advice = `Add "set qos-group ${label}" to its class for DSCP ${dscpOf(step)}`;
  const reported = new Set<string>();
  const unlabelled: string[] = [];
  for (const block of children(wanted, 'interface')) {
    const name = block.words[1];
    const policy = operatorPolicy(root, name, INPUT);
    if (!policy || !block.children.delete(INPUT) || !label) continue;
    if (classesUnder(root, policy).some((each) => argument(each, 'set qos-group') === label)) continue;
    // Traffic from an edge only waits with the rest at this one hop, which is no reason to stop.
    if (!target.scope.links.includes(name)) unlabelled.push(name);
    else if (!reported.has(policy.words[2])) {
      reported.add(policy.words[2]);
      const message = `${target.router} ${name} has input policy ${policy.words[2]}, so marked traffic from that link would miss the priority queue`;
      const hint = `mtrgen does not replace it. ${advice}, or detach it; then save the config and plan again.`;
      stop(step, 'ios-input-policy', policy, message, hint);
    }
  }
  const message = 'your input policy stays, so marked traffic from there misses the priority queue on this router';
  warnOfInterfaces(step, 'ios-edge-policy', unlabelled, message, `${advice}.`);
}
