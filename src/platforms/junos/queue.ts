// How mtrgen's priority queue fits with the operator's class of service.
import { formatDscp, parseDscp } from '../../network/dscp.ts';
import { listOf } from '../../network/wording.ts';
import type { Target } from '../platform.ts';
import type { Edits } from './edits.ts';
import { isOurs } from './ownership.ts';
import { globMatches, type Path, splitUnit } from './paths.ts';
import type { Node } from './tree.ts';

const COS = 'class-of-service';
const CODE = 'queue-in-the-way';
const DEFAULT_CLASSES = ['best-effort', 'expedited-forwarding', 'assured-forwarding', 'network-control'];
/** What the default DSCP rewrite rule writes for each of the first four queues. */
const DEFAULT_REWRITE = ['be', 'ef', 'af11', 'cs6'];

export interface Classes {
  high: string;
  control: string;
  low: string;
}

/** The entries under `class-of-service interfaces` that cover a port, its own first. */
export function entriesFor(root: Node, port: string): Path[] {
  const wildcards = root
    .words(COS, 'interfaces')
    .filter((name) => name === 'all' || (name.includes('*') && globMatches(name, port)));
  const names = [port, ...wildcards.sort((a, b) => Number(a === 'all') - Number(b === 'all'))];
  return names.map((name) => [COS, 'interfaces', name]).filter((path) => root.has(...path));
}

/** The places that hold class of service for a logical interface, the most specific first. */
export function placesFor(root: Node, name: string): Path[] {
  const [port, unit] = splitUnit(name);
  return entriesFor(root, port).flatMap((entry) => [[...entry, 'unit', unit], [...entry, 'unit', '*'], entry]);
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

function classOfQueue(root: Node, queue: number): string {
  const defined = root.at(COS, 'forwarding-classes');
  const byClass = defined?.each('class').find(([, node]) => node.value('queue-num') === String(queue));
  return defined?.value('queue', String(queue)) ?? byClass?.[0] ?? DEFAULT_CLASSES[queue];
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

/** A rule that re-marks the high class takes it out of the high topology at the next router. */
function checkRewrite(edits: Edits, name: string, { high }: Classes, dscp: number[]): void {
  const { active } = edits.router;
  for (const kind of ['dscp', 'inet-precedence']) {
    const node = placesFor(active, name)
      .map((place) => active.at(...place, 'rewrite-rules', kind))
      .find(Boolean);
    const rule = node?.value();
    if (rule === undefined) continue;
    const defined = active.at(COS, 'rewrite-rules', kind, rule);
    const queue = [0, 1, 2, 3].find((number) => classOfQueue(active, number) === high);
    const usesDefault = (rule === 'default' || defined?.has('import', 'default')) && queue !== undefined;
    const written =
      defined?.value('forwarding-class', high, 'loss-priority', 'low', 'code-point') ??
      (usesDefault ? (kind === 'dscp' ? DEFAULT_REWRITE[queue] : (queue * 2).toString(2).padStart(3, '0')) : undefined);
    if (written === undefined) continue;
    const bits = active.value(COS, 'code-point-aliases', kind, written) ?? written;
    const isBinary = /^(?:[01]{3}){1,2}$/.test(bits);
    const value = isBinary ? Number.parseInt(bits, 2) : bits === 'ef' && kind !== 'dscp' ? 2 : parseDscp(bits);
    if (kind === 'dscp' ? dscp.includes(value ?? -1) : dscp.every((point) => point >> 3 === value)) continue;
    edits.stop(
      'rewrite-in-the-way',
      node,
      `on ${name} the ${kind} rewrite rule ${rule} re-marks ${high} as ${written}, so the next router would not classify it`,
      `Make it a dscp rule that writes ${formatDscp(dscp[0])} for ${high}, or take it off the link.`,
    );
  }
}

/** Interfaces outside the plan whose classifier puts packets into the class. */
function openInterfaces(root: Node, trusted: string[], high: string): [string, Node][] {
  const admits = ([kind, applied]: [string, Node]) => {
    const defined = root.at(COS, 'classifiers', kind, applied.value() ?? '');
    const isDefault = applied.has('default') || defined?.has('import', 'default');
    return defined?.has('forwarding-class', high) || (isDefault && high === classOfQueue(root, 1));
  };
  const isOpen = (node: Node) => node.each('classifiers').some(admits) || node.value('forwarding-class') === high;
  const isTrusted = (name: string) => trusted.some((own) => own === name || splitUnit(own)[0] === name);
  return root
    .each(COS, 'interfaces')
    .flatMap(([port, entry]): [string, Node][] => [
      [port, entry],
      ...entry.each('unit').map(([unit, node]): [string, Node] => [`${port}.${unit}`, node]),
    ])
    .filter(([name, node]) => isOpen(node) && !isTrusted(name));
}

export function checkQueues(edits: Edits, { scope, high }: Target): void {
  const { active } = edits.router;
  const classes = classesOf(active, scope.links);
  for (const name of scope.links) {
    checkRewrite(edits, name, classes, high.dscp);
    if (takesOurMap(active, name)) checkPort(edits, name, classes);
    else if (operatorMap(active, name)) checkOperatorMap(edits, name, classes);
    else {
      const hint = `Give ${classes.high} "priority strict-high" on the ports that carry it.`;
      edits.warn('queue-not-strict', undefined, `${name} has no queues of its own, so it gets no priority queue`, hint);
    }
  }
  const open = openInterfaces(active, [...scope.links, ...scope.edge], classes.high);
  if (open.length > 0 && scope.links.some((name) => takesOurMap(active, name))) {
    edits.warn(
      'queue-open',
      open[0][1],
      `classifiers on ${listOf(open.map(([name]) => name))} also admit packets to ${classes.high}, which becomes a strict queue`,
      'Make sure that what arrives there is trusted or policed: it could starve the backbone.',
    );
  }
}
