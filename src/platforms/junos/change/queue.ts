// How mtrgen's priority queue fits with the operator's class of service.
import { formatDscp } from '../../../network/dscp.ts';
import { listOf } from '../../../network/wording.ts';
import type { Target } from '../../platform.ts';
import {
  COS,
  classOfQueue,
  definedClasses,
  entriesFor,
  forwardingClasses,
  type OperatorMap,
  operatorMap,
  priorityOf,
} from '../read/class-of-service.ts';
import { type Classes, rolesOf } from '../read/forwarding-classes.ts';
import { pattern, setLine, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { run } from './advice.ts';
import type { Edits } from './edits.ts';
import { checkAdmission, checkRewrite } from './marking.ts';
import { ownEntryCommands, priorityAdvice, unitMapCommands } from './queue-advice.ts';
import { groupsAwaiting } from './wildcards.ts';

const CODE = 'queue-in-the-way';
const CLASS_CODE = 'forwarding-class';

/** What Junos refuses to commit beside a port's scheduler map: under `interfaces`, and in its class of service. */
const SCHEDULER_MODES = ['per-unit-scheduler', 'hierarchical-scheduler', 'shared-scheduler'];
const EXCLUDING = [
  'forwarding-class-set',
  'input-traffic-control-profile-remaining',
  'unit * scheduler-map',
  'unit * input-scheduler-map',
  'unit * output-traffic-control-profile',
  'unit * input-traffic-control-profile',
].map(pattern);

/** Whether a link is to get mtrgen's scheduler map. */
export function takesOurMap(root: Node, name: string): boolean {
  return !operatorMap(root, name) && !/^(?:irb|vlan|lo0)\./.test(name);
}

/** A named class that a new router lacks is defined on it, if it has no class of service that could depend on the old. */
export function classesToDefine(root: Node, { high }: Target): { name: string; queue: number }[] {
  const named = [
    { name: high.forwardingClass ?? '', queue: 1 },
    { name: high.controlClass ?? '', queue: 3 },
  ];
  return root.has(COS) ? [] : named.filter(({ name }) => name && !forwardingClasses(root).has(name));
}

/** False, with an error, where the router lacks a named class or its config does not settle the high one. */
function checkClasses(edits: Edits, target: Target, classes: Classes): boolean {
  const { active } = edits.router;
  const queues = forwardingClasses(active);
  if (target.provision) for (const { name, queue } of classesToDefine(active, target)) queues.set(name, queue);
  const node = active.at(COS, 'forwarding-classes') ?? active;
  const choices = `This router has ${listOf([...queues.keys()], 16)}.`;
  const free = [1, 2, 3, 4, 5, 6, 7].filter((queue) => ![...definedClasses(active).values()].includes(queue));
  const named = { high: target.high.forwardingClass, control: target.high.controlClass };
  const missing = Object.entries(named).filter(([, name]) => name !== undefined && !queues.has(name));
  for (const [i, [role, name = '']] of missing.entries()) {
    // A class on one of the first four queues would replace a default one that the config may use.
    const queue = free.filter((number) => number > 3)[i];
    const define = setLine([COS, 'forwarding-classes', 'class', name, 'queue-num', String(queue)]);
    const hint = `${choices} Name one that every router has, or leave the key out${queue ? `, or ${run([define])}` : ''}.`;
    edits.stop(
      CLASS_CODE,
      node,
      `there is no forwarding class ${name}, which classes.${role}.forwarding_class names`,
      hint,
    );
  }
  const dscp = listOf(target.high.dscp.map(formatDscp));
  const nameIt = `Name the high class's under classes.high.forwarding_class in the inventory. ${choices}`;
  if (classes.rivals) {
    const message =
      classes.rivals.length > 0
        ? `the config gives ${dscp} to more than one forwarding class: ${listOf(classes.rivals)}`
        : `the config does not show which forwarding class is meant for ${dscp}`;
    edits.stop(CLASS_CODE, node, message, nameIt);
    return false;
  }
  if (queues.get(classes.high) !== 0) return missing.length === 0;
  edits.stop(CLASS_CODE, node, `${classes.high} is in queue 0, with unmarked traffic`, nameIt);
  return false;
}

function checkOperatorMap(edits: Edits, name: string, theirs: OperatorMap, classes: Classes): void {
  const { active } = edits.router;
  const { map, node } = theirs;
  const { high } = classes;
  const priority = priorityOf(active, map, high);
  const what = map ? `the scheduler map ${map}` : 'a traffic-control profile with no scheduler map';
  if (priority === 'strict-high') {
    edits.note('queue-kept', node, `${what} stays, and marked traffic uses its strict queue, ${high}`);
    return;
  }
  const hint = priorityAdvice(active, theirs, classes);
  if (priority === 'high')
    edits.warn('queue-not-strict', node, `${what} puts ${high} first only up to its transmit rate`, hint);
  else edits.stop(CODE, node, `${name} has ${what}, which gives ${high} no priority`, hint);
}

function checkPort(edits: Edits, name: string, classes: Classes): void {
  const { active } = edits.router;
  const [port] = splitUnit(name);
  const [first] = entriesFor(active, port);
  if (first && first[2] !== port) {
    edits.stop(
      CODE,
      active.at(...first),
      `${port} takes its class of service from "${first[2]}", which an entry for mtrgen's queue could override`,
      `Give the port an entry of its own: ${run(ownEntryCommands(active, first, port))}.`,
    );
  }
  const groups = first ? [] : groupsAwaiting(edits.router, port);
  if (groups.length > 0) {
    const commands = groups.map((group) => setLine([COS, 'interfaces', port, 'apply-groups-except', group]));
    edits.stop(
      CODE,
      edits.router.written.at('groups', groups[0], COS, 'interfaces'),
      `${port} has no class-of-service entry, and one for mtrgen's queue would bring the settings of group ${listOf(groups)} into force`,
      `If they are meant for it, apply the group on the port. To keep them off, ${run(commands)}.`,
    );
  }
  const [[path, node] = []] = [
    ...SCHEDULER_MODES.flatMap((mode) => active.find(['interfaces', port, mode])),
    ...(first ? EXCLUDING.flatMap((shape) => active.at(...first)?.find(shape) ?? []) : []),
  ];
  if (!path) return;
  const keyword = path[path.length - 1];
  const hint =
    keyword === 'forwarding-class-set'
      ? `Schedule the port by a map in which ${classes.high} is strict-high instead, or plan one topology.`
      : `Give the unit a map of your own, which mtrgen then uses: ${run(unitMapCommands(active, name, classes))}.`;
  edits.stop(
    CODE,
    node,
    `${name} cannot have mtrgen's scheduler map: Junos refuses one on a port with "${keyword}"`,
    hint,
  );
}

/** What mtrgen's map means for the operator's other classes. */
function checkOurMap(edits: Edits, target: Target, classes: Classes): void {
  const { active } = edits.router;
  const roles = rolesOf(active, classes);
  const withRole = (wanted: string) => [...roles].filter(([, role]) => role === wanted).map(([name]) => name);
  checkAdmission(edits, target, withRole('high'));
  const node = active.at(COS, 'forwarding-classes') ?? active.at(COS);
  if (withRole('low').length > 1) {
    const message = `${listOf(withRole('low'), 16)} get equal shares of what ${classes.high} and ${classes.control} leave; to weigh them, give the links a map of your own`;
    edits.note('queue-shared', node, message);
  }
  // Unless told otherwise, Junos sends OSPF from queue 3, whatever the classifiers say.
  const sender = active.value(COS, 'host-outbound-traffic', 'forwarding-class') ?? classOfQueue(active, 3);
  if (sender === undefined || (roles.get(sender) ?? 'low') !== 'low' || roles.get(classes.control) !== 'control')
    return;
  const path = [COS, 'host-outbound-traffic', 'forwarding-class'];
  edits.warn(
    'queue-control',
    active.at(...path) ?? node,
    `the router sends its own OSPF packets in ${sender}, which has no priority, and not in ${classes.control}`,
    `To move all its own packets there, ${run([setLine([...path, classes.control])])}.`,
  );
}

export function checkQueues(edits: Edits, target: Target, classes: Classes): void {
  const { scope, high } = target;
  const { active } = edits.router;
  if (scope.links.length + scope.edge.length === 0) return;
  const isKnown = checkClasses(edits, target, classes);
  for (const name of scope.links) {
    const theirs = operatorMap(active, name);
    if (takesOurMap(active, name)) checkPort(edits, name, classes);
    // The rest depends on which class is the high one.
    if (!isKnown) continue;
    checkRewrite(edits, name, classes.high, high.dscp);
    if (theirs) checkOperatorMap(edits, name, theirs, classes);
    else if (!takesOurMap(active, name)) {
      const hint = `Give ${classes.high} "priority strict-high" on the ports that carry it.`;
      edits.warn('queue-not-strict', undefined, `${name} has no queues of its own, so it gets no priority queue`, hint);
    }
  }
  if (isKnown && scope.links.some((name) => takesOurMap(active, name))) checkOurMap(edits, target, classes);
}
