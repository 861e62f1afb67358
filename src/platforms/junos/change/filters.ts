// Which input filters each interface is to have.
import { listOf } from '../../../network/wording.ts';
import type { Target } from '../../platform.ts';
import { classifiedIn, filterNode, inputFilters, isDormant } from '../read/filters.ts';
import { isOurs } from '../read/ownership.ts';
import type { Ports } from '../read/ports.ts';
import type { Router } from '../read/router.ts';
import { INPUT_KEYWORDS } from '../syntax/grammar.ts';
import { inetPath, type Path, samePath, setLine, splitUnit } from '../syntax/paths.ts';
import { type Node, unitsOf } from '../syntax/tree.ts';
import { deleteLine, run } from './advice.ts';
import type { Edits } from './edits.ts';
import { acceptsAll, chain, IN_THE_WAY } from './filter-chain.ts';
import { checkSteering } from './steering.ts';

const MOST_IN_LIST = 16;

const attachmentPath = (name: string): Path => [...inetPath(name), 'filter'];

/** Each `input`, `input-list` or `input-chain` statement that an interface inherits, overridden or not. */
function inheritedOn(active: Node, name: string): [Path, Node][] {
  return INPUT_KEYWORDS.flatMap((keyword) => active.find([...attachmentPath(name), keyword, '*'])).filter(
    ([, node]) => node.inherited,
  );
}

/** The commands that leave every interface its filters, and give this one its own statement for them. */
function ownAttachmentCommands({ active, written }: Router, name: string): string[] {
  const origins = inheritedOn(active, name).flatMap(([, node]) => node.origins);
  const isOrigin = (path: Path) => origins.some((origin) => samePath(origin, path));
  const inForce = (path: Path) => path.at(-2) !== 'input' || active.value(...path.slice(0, -1)) === path.at(-1);
  const heirs = unitsOf(active)
    .flatMap((unit) => inheritedOn(active, unit))
    .filter(([path, node]) => node.origins.some(isOrigin) && inForce(path));
  // A group that is applied must not be left empty.
  const emptied = origins.filter(
    ([section, group]) => section === 'groups' && written.statements(section, group).every(isOrigin),
  );
  const kept = emptied.map((origin) => origin.slice(0, origin.lastIndexOf('inet') + 1));
  return [...new Set([...origins.map(deleteLine), ...kept.map(setLine), ...heirs.map(([path]) => setLine(path))])];
}

/** False, with an error for each reason, where the way in which the filters are attached leaves no room for another. */
function canJoin(edits: Edits, name: string, theirs: string[]): boolean {
  const { active } = edits.router;
  const path = attachmentPath(name);
  const obstacles: [string, string][] = [];
  if (inheritedOn(active, name).length > 0) {
    const commands = ownAttachmentCommands(edits.router, name);
    obstacles.push([
      'an input filter from a group or interface range',
      `Write it on each interface that inherits it: ${run(commands)}.`,
    ]);
  }
  if (active.has(...path, 'input-chain')) {
    const commands = [deleteLine([...path, 'input-chain']), setLine([...path, 'input', theirs[0]])];
    obstacles.push([
      'an input-chain',
      theirs.length === 1
        ? `Apply the filter by itself: ${run(commands)}.`
        : 'Merge them into one filter. In an input-list, a packet that one filter accepts would skip the rest.',
    ]);
  }
  if (theirs.length >= MOST_IN_LIST) {
    obstacles.push([
      `a full input-list of ${MOST_IN_LIST} filters`,
      'Move the terms of one to the end of the one before it.',
    ]);
  }
  for (const [obstacle, hint] of obstacles) {
    const message = `${name} has ${obstacle} (${listOf(theirs)}), which mtrgen cannot join`;
    edits.stop(IN_THE_WAY, active.at(...path), message, hint);
  }
  return obstacles.length === 0;
}

/** Whether a `topology` action would do on this interface what the plan means. */
function canClassify(edits: Edits, name: string, instance: string | null): boolean {
  const [port, unit] = splitUnit(name);
  const families = edits.router.active.at('interfaces', port, 'unit', unit, 'family');
  const isSwitched = ['ethernet-switching', 'bridge', 'ccc', 'vpls'].some((family) => families?.has(family));
  if (instance === null && !isSwitched) return true;
  const reason = isSwitched
    ? 'is a layer 2 interface'
    : `is in the routing instance ${instance}, which the classifier would let packets out of`;
  edits.stop(
    'cannot-classify',
    families,
    `${name} ${reason}`,
    'List only routed interfaces of the main instance under "edge".',
  );
  return false;
}

/** Only an overridden template can get this wrong, and it would cut the router off. */
function passesUnmarked(edits: Edits, wanted: Node, ours: string[]): boolean {
  const terms = ours.flatMap((filter) => filterNode(wanted, filter)?.each('term') ?? []);
  if (terms.some(([, term]) => acceptsAll(term))) return true;
  edits.stop(
    'template',
    undefined,
    `the filter ${listOf(ours)} would discard unmarked packets, OSPF included`,
    'End it, in junos/classifier.hbs, with a term that has only "then accept".',
  );
  return false;
}

/** The input filters that an interface should have, in order. Adds to `wanted` the copies that chaining needs. */
function filtersFor(edits: Edits, ports: Ports, target: Target, wanted: Node, name: string): string[] | undefined {
  const { active } = edits.router;
  const ours = inputFilters(wanted, name);
  const attached = inputFilters(active, name).filter((filter) => !isOurs(filter));
  if (ours.length === 0) return attached;
  if (!canClassify(edits, name, ports.instanceOf(name))) return undefined;
  const theirs = attached.filter((filter) => !isDormant(edits.router, filter));
  const joins = attached.length === 0 || canJoin(edits, name, attached);
  const filters = theirs.length > 0 ? chain(edits, target, wanted, name, theirs) : ours;
  return joins && (theirs.length > 0 || passesUnmarked(edits, wanted, ours)) ? filters : undefined;
}

/** Each interface that has or is to have the classifier, with all its input filters. */
export function planFilters(edits: Edits, ports: Ports, target: Target, wanted: Node): Map<string, string[]> {
  const { active } = edits.router;
  const plan = new Map<string, string[]>();
  for (const name of new Set([...classifiedIn(wanted), ...classifiedIn(active)])) {
    const filters = filtersFor(edits, ports, target, wanted, name);
    if (filters) plan.set(name, filters);
  }
  if (target.classify) checkSteering(edits, target, wanted, [...plan.keys()]);
  return plan;
}

/** A deactivated filter filters nothing, but its statement stands where the classifier's must. */
function clearDormant(edits: Edits, name: string, filters: string[]): void {
  const { written, active } = edits.router;
  const path = attachmentPath(name);
  const places = [
    path,
    ...INPUT_KEYWORDS.flatMap((keyword) =>
      [...(written.at(...path, keyword)?.walk([...path, keyword]) ?? [])].map(([found]) => found),
    ),
  ];
  const inactive = places.filter((place) => written.at(...place)?.mark === 'inactive');
  const dropped = inputFilters(active, name).filter((filter) => !isOurs(filter) && !filters.includes(filter));
  if (inactive.length + dropped.length === 0) return;
  for (const place of inactive) edits.deleteInactive(place);
  edits.warn(
    'filter-deactivated',
    written.at(...path),
    `${name} has a deactivated filter, which is taken off it to make room for the classifier`,
    'Its definition stays, and the rollback puts it back. To use it again, attach it and plan again.',
  );
}

/** `input` takes one filter and excludes `input-list`. A filter that is left alone goes back to `input`. */
export function attachFilters(edits: Edits, name: string, filters: string[]): void {
  const { active } = edits.router;
  const [single, list]: Path[] = ['input', 'input-list'].map((keyword) => [...attachmentPath(name), keyword]);
  if (samePath(inputFilters(active, name), filters)) return;
  if (filters.some(isOurs)) clearDormant(edits, name, filters);
  const written = filters.filter((filter) => ![single, list].some((path) => active.at(...path, filter)?.inherited));
  if (written.length === 1) {
    edits.setList(list, []);
    edits.set([...single, written[0]]);
  } else {
    for (const path of edits.router.written.statements(...single)) edits.delete(path);
    edits.setList(list, written);
  }
}
