// How mtrgen's priority queue fits with the operator's class of service.
import type { Target } from '../../platform.ts';
import { COS, classOfQueue, entriesFor, placesFor } from '../read/class-of-service.ts';
import { isOurs } from '../read/ownership.ts';
import { splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';
import { checkAdmission, checkRewrite } from './marking.ts';

const CODE = 'queue-in-the-way';

export interface Classes {
  high: string;
  control: string;
  low: string;
}

/** The operator's scheduler map for an interface. The name is absent where a profile only shapes. */
function operatorMap(root: Node, name: string): { map?: string; node?: Node } | undefined {
  for (const place of placesFor(root, name)) {
    const map = root.words(...place, 'scheduler-map').find((word) => !isOurs(word));
    if (map) return { map, node: root.at(...place, 'scheduler-map') };
    const node = root.at(...place, 'output-traffic-control-profile');
    if (node) return { map: root.value(COS, 'traffic-control-profiles', node.value() ?? '', 'scheduler-map'), node };
  }
  return undefined;
}

function priorityOf(root: Node, map: string | undefined, forwardingClass: string): string | undefined {
  const scheduler = root.value(COS, 'scheduler-maps', map ?? '', 'forwarding-class', forwardingClass, 'scheduler');
  return root.value(COS, 'schedulers', scheduler ?? '', 'priority');
}

/** The router's own names. High priority takes the operator's strict queue if a planned link has one, or else queue 1. */
export function classesOf(root: Node, links: string[]): Classes {
  const [low, second, control] = [0, 1, 3].map((queue) => classOfQueue(root, queue));
  const strict = links.flatMap((name) => {
    const map = operatorMap(root, name)?.map ?? '';
    const classes = root.words(COS, 'scheduler-maps', map, 'forwarding-class');
    return classes.filter((candidate) => candidate !== control && priorityOf(root, map, candidate) === 'strict-high');
  });
  return { high: strict.includes(second) ? second : (strict[0] ?? second), control, low };
}

/** Whether a link is to get mtrgen's scheduler map. */
export function takesOurMap(root: Node, name: string): boolean {
  return !operatorMap(root, name) && !/^(?:irb|vlan|lo0)\./.test(name);
}

function checkOperatorMap(edits: Edits, name: string, { high }: Classes): void {
  const { active } = edits.router;
  const { map, node } = operatorMap(active, name) ?? {};
  const priority = priorityOf(active, map, high);
  const what = map ? `the scheduler map ${map}` : 'a traffic-control profile with no scheduler map';
  const hint = `In ${map ?? 'a scheduler map for that profile'}, give forwarding class ${high} a scheduler with "priority strict-high". mtrgen then uses it and adds no map of its own.`;
  if (priority === 'strict-high')
    edits.note('queue-kept', node, `${what} stays, and marked traffic uses its strict queue, ${high}`);
  else if (priority === 'high')
    edits.warn('queue-not-strict', node, `${what} puts ${high} first only up to its transmit rate`, hint);
  else edits.stop(CODE, node, `${name} has ${what}, which gives ${high} no priority`, hint);
}

function checkPort(edits: Edits, name: string, { high }: Classes): void {
  const { active } = edits.router;
  const [port, unit] = splitUnit(name);
  const [first] = entriesFor(active, port);
  if (first && first[2] !== port) {
    edits.stop(
      CODE,
      active.at(...first),
      `${port} takes its class of service from "${first[2]}", which an entry for mtrgen's queue could override`,
      `Give the port an entry of its own with "copy class-of-service interfaces ${first[2]} to ${port}", then save the config again.`,
    );
  }
  const perUnit = active.at('interfaces', port, 'per-unit-scheduler');
  if (perUnit) {
    const hint = `Give unit ${unit} a scheduler map in which ${high} has "priority strict-high". mtrgen then uses it.`;
    edits.stop(CODE, perUnit, `${port} schedules each unit by itself, so it cannot take mtrgen's scheduler map`, hint);
  }
}

export function checkQueues(edits: Edits, target: Target): void {
  const { scope, high } = target;
  const { active } = edits.router;
  const classes = classesOf(active, scope.links);
  for (const name of scope.links) {
    checkRewrite(edits, name, classes.high, high.dscp);
    if (takesOurMap(active, name)) checkPort(edits, name, classes);
    else if (operatorMap(active, name)) checkOperatorMap(edits, name, classes);
    else {
      const hint = `Give ${classes.high} "priority strict-high" on the ports that carry it.`;
      edits.warn('queue-not-strict', undefined, `${name} has no queues of its own, so it gets no priority queue`, hint);
    }
  }
  if (scope.links.some((name) => takesOurMap(active, name))) checkAdmission(edits, target, classes.high);
}
