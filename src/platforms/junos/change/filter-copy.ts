// Where the operator's filters leave the classifier no place, it repeats their terms for marked packets alone. Each such
// packet gets the verdict that it had, and is steered if that is to accept it. Unmarked packets go on to the originals.
import { createHash } from 'node:crypto';
import { formatDscp } from '../../../network/dscp.ts';
import { codePointsOf, DSCP_CONDITIONS, EVERY_DSCP, filterPath, type Term } from '../read/filters.ts';
import { POLICERS } from '../read/statements/filters.ts';
import { formatPath, type Path, setLine } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { deleteLine } from './advice.ts';
import { forwards } from './filter-order.ts';

/** Of a filter or a term. */
const LONGEST_NAME = 64;
/** Of these, the term's own value overrides an inherited one. */
const ONE_VALUE = {
  conditions: ['tcp-flags', 'fragment-flags'],
  actions: ['count', 'policer', 'forwarding-class', 'loss-priority', 'dscp', 'routing-instance', 'topology'],
};

const matching = (points: number[], keyword = 'dscp'): Path[] =>
  points.map((point) => ['from', keyword, formatDscp(point)]);
const markedIn = ({ points }: Term, dscp: number[]) => dscp.filter((point) => points?.includes(point));

function inForce({ node }: Term, side: 'from' | 'then'): Path[] {
  const single = side === 'from' ? ONE_VALUE.conditions : ONE_VALUE.actions;
  const isLive = ([, word, value]: Path) => !single.includes(word) || value === node.value(side, word);
  return node.statements(side).filter((path) => path.length > 1 && isLive(path));
}

const conditionsOf = (term: Term) => inForce(term, 'from').filter(([, word]) => !DSCP_CONDITIONS.includes(word));
const actionsOf = (term: Term) => inForce(term, 'then');

/** The terms that a marked packet can meet, and whether one can pass them all unmatched. */
export function termsMet(terms: Term[], dscp: number[]): { met: Term[]; discardsRest: boolean } {
  const met: Term[] = [];
  let left = dscp;
  for (const term of terms) {
    if (left.length === 0) break;
    if (term.points && markedIn(term, left).length === 0) continue;
    met.push(term);
    if (term.action !== 'next' && conditionsOf(term).length === 0)
      left = left.filter((point) => !term.points?.includes(point));
  }
  return { met, discardsRest: left.length > 0 };
}

/** The policer whose allowance marked packets share with others. A copy would give each an allowance of its own. */
export function sharedPolicer(root: Node, term: Term, all: Term[], dscp: number[]): string | undefined {
  const action = POLICERS.find((keyword) => term.node.has('then', keyword));
  if (!action) return undefined;
  const name = term.node.statements('then', action)[0].at(-1) ?? action;
  const isPooled = root.has('firewall', action, name, 'filter-specific');
  const users = isPooled
    ? all.filter(({ node }) => node.statements('then', action).some((path) => path.includes(name)))
    : [term];
  return users.some(({ points }) => points?.some((point) => !dscp.includes(point))) ? name : undefined;
}

/** The commands that split a term in two: one for its marked packets, and itself for the rest. */
export function splitCommands(root: Node, term: Term, dscp: number[]): string[] {
  const terms = [...filterPath(root, term.filter), 'term'];
  let twin = `${term.name.slice(0, LONGEST_NAME - 16)}-marked`;
  while (root.has(...terms, twin)) twin += '2';
  const rest = (term.points ?? []).filter((point) => !dscp.includes(point));
  const excepted = EVERY_DSCP.filter((point) => !rest.includes(point));
  const narrowed = rest.length <= excepted.length ? matching(rest) : matching(excepted, 'dscp-except');
  const own = [...matching(markedIn(term, dscp)), ...conditionsOf(term), ...actionsOf(term)];
  return [
    ...own.map((path) => setLine([...terms, twin, ...path])),
    `insert ${formatPath([...terms, twin, 'before', 'term', term.name])}`,
    ...DSCP_CONDITIONS.filter((word) => term.node.has('from', word)).map((word) =>
      deleteLine([...terms, term.name, 'from', word]),
    ),
    ...narrowed.map((path) => setLine([...terms, term.name, ...path])),
  ];
}

/** What the classifier does to marked packets; undefined if an overridden template makes that depend on more than DSCP. */
export function steeringActions(classifier: Node | undefined, dscp: number[]): Path[] | undefined {
  const [[, first] = []] = classifier?.each('term') ?? [];
  const matched = first?.words('from').join() === 'dscp' ? codePointsOf(first.words('from', 'dscp')) : null;
  const isPlain = dscp.every((point) => matched?.includes(point)) && first?.has('then', 'topology');
  return isPlain && !POLICERS.some((action) => first?.has('then', action)) ? first?.statements('then') : undefined;
}

/** The statements of the copied terms, each beginning with `term`. */
export function copyOf(root: Node, terms: Term[], dscp: number[], steering: Path[]): Path[] {
  const { met, discardsRest } = termsMet(terms, dscp);
  // The classifier's own term stands for those at the end that only accept.
  const copied = discardsRest
    ? met
    : met.slice(0, met.findLastIndex((term) => term.enforces || term.node.has('then', 'count')) + 1);
  const replaced = ['accept', ...steering.map(([, action]) => action)];
  const statements = copied.flatMap((term, i) => {
    const remarked = term.node.has('then', 'dscp') ? codePointsOf(term.node.words('then', 'dscp')) : dscp;
    const steers = term.action === 'accept' && forwards(root, term) && dscp.includes(remarked?.[0] ?? -1);
    const own = actionsOf(term);
    const actions = steers ? [...own.filter(([, action]) => !replaced.includes(action)), ...steering] : own;
    const name = `${i + 1}-${term.name}`.slice(0, LONGEST_NAME);
    return [
      ...matching(markedIn(term, dscp)),
      ...conditionsOf(term),
      ...(actions.length > 0 ? actions : [['then', 'accept']]),
    ].map((path) => ['term', name, ...path]);
  });
  // The end of a list discards what no term matched.
  const closing = discardsRest ? [...matching(dscp), ['then', 'discard']] : [];
  return [...statements, ...closing.map((path) => ['term', 'unmatched', ...path])];
}

/** One name for each run of filters, so that interfaces with the same filters share the copy. */
export function copyName(classifier: string, filters: string[]): string {
  const plain = `${classifier}-FOR-${filters[0]}`;
  if (filters.length === 1 && plain.length <= LONGEST_NAME && /^[\w-]+$/.test(plain)) return plain;
  const digest = createHash('sha256').update(filters.join('\n')).digest('hex').slice(0, 6);
  return `${plain.replace(/[^\w-]/g, '-').slice(0, LONGEST_NAME - 7)}-${digest}`;
}
