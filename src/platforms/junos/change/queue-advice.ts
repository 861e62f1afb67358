// The commands that give the high class priority where mtrgen's own scheduler map cannot go.
import { COS, type OperatorMap, priorityOf, schedulersIn, strictClasses } from '../read/class-of-service.ts';
import { type Classes, rolesOf } from '../read/forwarding-classes.ts';
import { isOurs } from '../read/ownership.ts';
import { type Path, pattern, setLine, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { deleteLine, run } from './advice.ts';

const LIMIT = 'shaping-rate percent 90';
const SCHEDULERS = {
  high: ['priority strict-high', LIMIT, 'buffer-size percent 15'],
  control: ['priority high', 'transmit-rate percent 5', 'buffer-size percent 5'],
  low: ['transmit-rate remainder', 'buffer-size remainder'],
};

function freeName(root: Node, section: string, stem: string): string {
  let name = stem;
  for (let n = 2; root.has(COS, section, name); n++) name = `${stem}-${n}`;
  return name;
}

const setAll = (at: Path, statements: string[]) => statements.map((words) => setLine([...at, ...pattern(words)]));

/** A map of the operator's in which the high class is strict: one that exists, or the commands that define one. */
function strictMap(root: Node, classes: Classes): { map: string; commands: string[] } {
  const isFit = (name: string) => !isOurs(name) && priorityOf(root, name, classes.high) === 'strict-high';
  const existing = root.words(COS, 'scheduler-maps').find(isFit);
  if (existing) return { map: existing, commands: [] };
  const map = freeName(root, 'scheduler-maps', 'PRIORITY');
  const commands = [...rolesOf(root, classes)].flatMap(([name, role]) => {
    const scheduler = freeName(root, 'schedulers', `${map}-${role.toUpperCase()}`);
    return [
      ...setAll([COS, 'schedulers', scheduler], SCHEDULERS[role]),
      setLine([COS, 'scheduler-maps', map, 'forwarding-class', name, 'scheduler', scheduler]),
    ];
  });
  return { map, commands: [...new Set(commands)] };
}

/** For a port that takes no map. Junos lets a unit have one only through a profile if the port is hierarchical. */
export function unitMapCommands(root: Node, name: string, classes: Classes): string[] {
  const [port, unit] = splitUnit(name);
  const entry = [COS, 'interfaces', port, 'unit', unit];
  const { map, commands } = strictMap(root, classes);
  if (!root.has('interfaces', port, 'hierarchical-scheduler')) {
    return [...commands, setLine([...entry, 'scheduler-map', map])];
  }
  const profile = freeName(root, 'traffic-control-profiles', map);
  return [
    ...commands,
    setLine([COS, 'traffic-control-profiles', profile, 'scheduler-map', map]),
    ...setAll([COS, 'traffic-control-profiles', profile], ['shaping-rate percent 100']),
    setLine([...entry, 'output-traffic-control-profile', profile]),
  ];
}

/** The high class gets a scheduler of its own, so that no other class or map changes with it. */
function strictSchedulerCommands(root: Node, map: string, classes: Classes): string[] {
  const scheduler = freeName(root, 'schedulers', `${map.slice(0, 50)}-STRICT`);
  const sharing = [...rolesOf(root, classes)].filter(([, role]) => role === 'high').map(([name]) => name);
  const old = root.at(COS, 'schedulers', schedulersIn(root, map).get(classes.high) ?? '');
  const kept = old?.statements('buffer-size') ?? [];
  return [
    ...setAll([COS, 'schedulers', scheduler], ['priority strict-high', LIMIT]),
    ...kept.map((path) => setLine([COS, 'schedulers', scheduler, ...path])),
    ...sharing.flatMap((name) => {
      const entry = [COS, 'scheduler-maps', map, 'forwarding-class', name];
      const isWritten = root.at(...entry)?.inherited === false;
      return [...(isWritten ? [deleteLine(entry)] : []), setLine([...entry, 'scheduler', scheduler])];
    }),
  ];
}

/** For a map or profile of the operator's in which the high class is not strict. */
export function priorityAdvice(root: Node, { map, profile = '' }: OperatorMap, classes: Classes): string {
  if (map === undefined) {
    const strict = strictMap(root, classes);
    const attach = setLine([COS, 'traffic-control-profiles', profile, 'scheduler-map', strict.map]);
    return `Give the profile a map, on every interface that has it: ${run([...strict.commands, attach])}.`;
  }
  const [rival] = strictClasses(root, map).filter((name) => name !== classes.control);
  if (rival) {
    // Most hardware has one strict queue to a port.
    return `Its strict queue is ${rival}. Name that under classes.high.forwarding_class, or give ${classes.high} the priority "high" in ${map}.`;
  }
  const demoted = strictClasses(root, map).flatMap((name) => {
    const priority = [COS, 'schedulers', schedulersIn(root, map).get(name) ?? '', 'priority'];
    return [...(root.at(...priority)?.inherited ? [] : [deleteLine(priority)]), setLine([...priority, 'high'])];
  });
  const also = demoted.length > 0 ? `, with ${classes.control} served beside it` : '';
  return `Make it strict on every interface that has the map${also}: ${run([...demoted, ...strictSchedulerCommands(root, map, classes)])}.`;
}

/** A port's own entry may hide a wildcard's, so it needs the same statements. */
export function ownEntryCommands(root: Node, wildcard: Path, port: string): string[] {
  return root.statements(...wildcard).map((path) => setLine(path.with(2, port)));
}
