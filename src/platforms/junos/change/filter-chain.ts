// Joins the classifier to the operator's input filters, so that every packet keeps its verdict.
import { listOf } from '../../../network/wording.ts';
import type { Target } from '../../platform.ts';
import { filterNode, filterPath, inputFilters, type Term, termsOf } from '../read/filters.ts';
import { isOurs } from '../read/ownership.ts';
import { ENDINGS, POLICERS } from '../read/statements/filters.ts';
import { inetPath, type Path } from '../syntax/paths.ts';
import { type Node, unitsOf } from '../syntax/tree.ts';
import { run } from './advice.ts';
import type { Edits } from './edits.ts';
import { copyName, copyOf, sharedPolicer, splitCommands, steeringActions, termsMet } from './filter-copy.ts';
import { forwards, lastPlace, safePlaces } from './filter-order.ts';

export const IN_THE_WAY = 'filter-in-the-way';

const quoted = ({ filter, name }: Term) => `term ${name} of filter ${filter}`;

export function acceptsAll(term: Node | undefined): boolean {
  const isAccept = (action: string) => action === 'accept' || action === 'count';
  return term !== undefined && !term.has('from') && term.words('then').every(isAccept);
}

/** Adds the classifier under another name, after `ahead` and without its closing accept, so that unmarked packets go on. */
function addChained(wanted: Node, classifier: string, name: string, ahead: Path[] = []): string {
  const path = filterPath(wanted, classifier);
  const isClosing = ([keyword, term]: Path) => keyword === 'term' && acceptsAll(wanted.at(...path, 'term', term));
  const own = wanted.at(...path)?.statements() ?? [];
  for (const statement of [...ahead, ...own.filter((candidate) => !isClosing(candidate))]) {
    wanted.add([...path.with(-1, name), ...statement], 0);
  }
  return name;
}

interface Obstacle {
  node: Node | undefined;
  message: string;
  hint: string;
}

function policerAdvice(root: Node, term: Term, policer: string, dscp: number[]): string {
  const effect = `They then have the rate of ${policer} to themselves, so lower it if the sum matters.`;
  if (
    root.has('firewall', 'policer', policer, 'filter-specific') ||
    [...term.node.walk()].some(([, n]) => n.inherited)
  ) {
    return `Give marked packets a term and a policer of their own, and keep them out of the terms that use ${policer}.`;
  }
  return `Give marked packets a term of their own: ${run(splitCommands(root, term, dscp))}. ${effect}`;
}

/** Why a copy of these terms would not do what they do. */
function obstaclesToCopy(root: Node, terms: Term[], dscp: number[]): Obstacle[] {
  const { met } = termsMet(terms, dscp);
  const obstacles = met.flatMap((term): Obstacle[] => {
    const { node } = term;
    if (!term.points) {
      const hint = 'Write its code points by name or as decimal numbers, then save the config again.';
      return [{ node, message: `${quoted(term)} matches a DSCP or precedence that mtrgen cannot read`, hint }];
    }
    const endings = node.words('then').filter((action) => ENDINGS.includes(action));
    if (endings.length > 1) {
      const message = `${quoted(term)} has the actions ${listOf(endings)}, of which only one can be in force`;
      const hint = 'See which with "show firewall | display inheritance", remove the rest, then save the config again.';
      return [{ node, message, hint }];
    }
    const policer = sharedPolicer(root, term, terms, dscp);
    if (!policer) return [];
    const message = `${quoted(term)} polices marked and unmarked packets together, so the classifier can neither go ahead of it nor repeat it`;
    return [{ node, message, hint: policerAdvice(root, term, policer, dscp) }];
  });
  if (met.some((term) => term.action === 'accept' && forwards(root, term))) return obstacles;
  const filters = listOf([...new Set(terms.map(({ filter }) => filter))]);
  const message = `the input filter ${filters} lets no marked packet be routed`;
  const hint = 'Accept the high class there, or choose other code points under classes.high.dscp.';
  return [...obstacles, { node: (met.at(-1) ?? terms.at(-1))?.node, message, hint }];
}

/** Junos gives each interface its own instance of a list, and so of the policers in it. */
function checkPolicerInstances(edits: Edits, name: string, [filter]: string[], terms: Term[]): void {
  const { active } = edits.router;
  const policing = terms.find(({ node }) => POLICERS.some((action) => node.has('then', action)));
  if (!policing || !active.has(...inetPath(name), 'filter', 'input', filter)) return;
  if (filterNode(active, filter)?.has('interface-specific')) return;
  const sharing = unitsOf(active).filter((unit) => inputFilters(active, unit).includes(filter));
  if (sharing.length < 2) return;
  edits.warn(
    'policer-per-interface',
    policing.node,
    `the policers of ${filter} may limit the sum of ${listOf(sharing)} today, and in an input-list each interface gets their whole rate`,
    'Lower their rates if the sum matters.',
  );
}

/** The operator's filters with the classifier among them; undefined, with errors, if that cannot be done safely. */
export function chain(
  edits: Edits,
  target: Target,
  wanted: Node,
  name: string,
  theirs: string[],
): string[] | undefined {
  const { active } = edits.router;
  const { dscp } = target.high;
  const ours = inputFilters(wanted, name).filter(isOurs);
  const attachment = active.at(...inetPath(name), 'filter');
  const filters = theirs.map((filter) => termsOf(active, filter, dscp));
  if (!filters.every((terms) => terms !== undefined)) {
    const missing = listOf(theirs.filter((_, i) => !filters[i]));
    const message = `${name} has the input filter ${missing}, which the config does not define in full`;
    edits.stop(IN_THE_WAY, attachment, message, 'The file may be incomplete. Save the config again.');
    return undefined;
  }
  checkPolicerInstances(edits, name, theirs, filters.flat());
  const chainedAt = (place: number) => {
    const message = `on ${name} the classifier goes before ${theirs[place]}, whose counters will not see marked packets`;
    edits.note('filter-chained', attachment, message);
    return theirs.toSpliced(place, 0, ...ours.map((filter) => addChained(wanted, filter, `${filter}-CHAINED`)));
  };

  const [places, last] = [safePlaces(filters), lastPlace(active, filters)];
  const place = places.findLast((i) => i <= last);
  if (place !== undefined) return chainedAt(place);

  const terms = filters.slice(last).flat();
  const obstacles = obstaclesToCopy(active, terms, dscp);
  const steering = ours.length === 1 ? steeringActions(filterNode(wanted, ours[0]), dscp) : undefined;
  if (steering && obstacles.length === 0) {
    const repeated = theirs.slice(last);
    edits.warn(
      'filter-copied',
      filterNode(active, repeated[0]),
      `marked packets will meet mtrgen's copy of the terms of ${listOf(repeated)}, since the classifier has no place beside them`,
      'Plan and push again whenever you edit those terms. Edits to prefix lists and policers reach the copy by themselves.',
    );
    const copy = addChained(wanted, ours[0], copyName(ours[0], repeated), copyOf(active, terms, dscp, steering));
    return theirs.toSpliced(last, 0, copy);
  }

  // A packet that is accepted early takes one hop by the low metrics. On a planned link it could be sent back, and loop.
  const isEdge = !target.scope.links.includes(name);
  const early = terms.find((term) => forwards(active, term));
  if (isEdge && early && places.length > 0) {
    edits.warn(
      'filter-accepts-first',
      early.node,
      `on ${name}, ${quoted(early)} accepts some marked packets before the classifier sees them, so their first hop follows the low metrics`,
      obstacles[0]?.hint ?? "Narrow that term to this router's own addresses.",
    );
    return chainedAt(places[0]);
  }
  const orDrop = isEdge ? ` Or take ${name} out of "edge".` : '';
  for (const { node, message, hint } of obstacles) edits.stop(IN_THE_WAY, node, message, hint + orDrop);
  if (!steering) {
    edits.stop(
      'template',
      attachment,
      `the classifier must repeat the terms of ${listOf(theirs.slice(last))}, which the template does not allow`,
      'Begin junos/classifier.hbs with one term that matches the DSCPs alone, has "then topology" and has no policer.',
    );
  }
  return undefined;
}
