// Which packets with a given DSCP the operator's access lists, class maps and policies take.
import { parseDscp } from '../../../network/dscp.ts';
import { child, children, type Statement } from '../syntax/parse.ts';

/** `some` where that depends on more than the DSCP, or on what the config does not show. */
export type Coverage = 'none' | 'some' | 'all';

const OPPOSITE = { none: 'all', some: 'some', all: 'none' } as const;
const PRECEDENCES = ['routine', 'priority', 'immediate', 'flash', 'flash-override', 'critical', 'internet', 'network'];
/** Deeper than IOS nests class maps or policies, so that only a circle reaches it. */
const MAX_NESTING = 4;

export const EVERY_DSCP = Array.from({ length: 64 }, (_, dscp) => dscp);
export const DEFAULT_CLASS = 'class class-default';

function anyOf(parts: Coverage[]): Coverage {
  return parts.includes('all') ? 'all' : parts.includes('some') ? 'some' : 'none';
}

function allOf(parts: Coverage[]): Coverage {
  return OPPOSITE[anyOf(parts.map((part) => OPPOSITE[part]))];
}

export function parsePrecedence(word: string): number | null {
  const value = /^[0-7]$/.test(word) ? Number(word) : PRECEDENCES.indexOf(word);
  return value < 0 ? null : value;
}

function valueCoverage(field: string, word: string, dscp: number | null): Coverage {
  const value = field === 'dscp' ? parseDscp(word) : parsePrecedence(word);
  if (value === null || dscp === null) return 'some';
  return value === (field === 'dscp' ? dscp : dscp >> 3) ? 'all' : 'none';
}

/** Each from its `permit` or `deny` on. */
function entriesOf(root: Statement, name: string): string[][] {
  const named = ['extended', 'standard'].flatMap((kind) => children(child(root, `ip access-list ${kind} ${name}`)));
  const numbered = children(root, 'access-list').filter(({ words }) => words[1] === name);
  return [...named.map(({ words }) => words), ...numbered.map(({ words }) => words.slice(2))]
    .map((words) => (/^\d+$/.test(words[0]) ? words.slice(1) : words))
    .filter(([action]) => action !== 'remark');
}

function entryCoverage(conditions: string[], dscp: number | null): Coverage {
  const words = conditions.filter((word) => !/^log(-input)?$/.test(word));
  const at = words.findIndex((word) => word === 'dscp' || word === 'precedence');
  const [field, value = ''] = at < 0 ? [] : words.splice(at, 2);
  const addresses = /^(ip any )?any$/.test(words.join(' ')) ? 'all' : 'some';
  return allOf([addresses, field ? valueCoverage(field, value, dscp) : 'all']);
}

/** What an access list permits of the packets with this DSCP, or of all packets. One that is not shown may hold anything. */
export function permittedBy(root: Statement, name: string, dscp: number | null): Coverage {
  const entries = entriesOf(root, name);
  const met = new Set<Coverage>();
  for (const [action, ...conditions] of entries) {
    const known = action === 'permit' || action === 'deny';
    const coverage = known ? entryCoverage(conditions, dscp) : 'some';
    if (coverage === 'none') continue;
    met.add(!known ? 'some' : action === 'permit' ? 'all' : 'none');
    if (coverage === 'all') return met.size === 1 ? [...met][0] : 'some';
  }
  // What no entry matches is denied.
  return entries.length > 0 && !met.has('all') && !met.has('some') ? 'none' : 'some';
}

function criterionCoverage(root: Statement, criterion: string[], dscp: number, depth: number): Coverage {
  const [field, ...values] = criterion[0] === 'ip' ? criterion.slice(1) : criterion;
  switch (field) {
    case 'not':
      return OPPOSITE[criterionCoverage(root, values, dscp, depth)];
    case 'any':
      return 'all';
    case 'dscp':
    case 'precedence':
      return anyOf(values.map((value) => valueCoverage(field, value, dscp)));
    case 'access-group':
      return permittedBy(root, values.at(-1) ?? '', dscp);
    case 'class-map':
      return matchedBy(root, values[0], dscp, depth + 1);
    case 'protocol':
      return values[0] === 'ip' ? 'all' : /^(ipv6|arp|cdp|clns)/.test(values[0]) ? 'none' : 'some';
    case 'mpls':
      return 'none';
    default:
      return 'some';
  }
}

/** What a class map matches of the IPv4 packets with this DSCP. */
export function matchedBy(root: Statement, name: string, dscp: number, depth = 0): Coverage {
  if (name === 'class-default') return 'all';
  const classMap = child(root, `class-map ${name}`);
  if (!classMap || depth > MAX_NESTING) return 'some';
  const lines = children(classMap, 'match').map(({ words }) => criterionCoverage(root, words.slice(1), dscp, depth));
  return classMap.words[1] === 'match-any' || lines.length === 0 ? anyOf(lines) : allOf(lines);
}

/** The code points that are certain to match a class, ascending. */
export function codePointsOf(root: Statement, trafficClass: Statement): number[] {
  return EVERY_DSCP.filter((dscp) => matchedBy(root, trafficClass.words[1], dscp) === 'all');
}

export function policyOf(root: Statement, attachment: Statement | undefined): Statement | undefined {
  return attachment && child(root, `policy-map ${attachment.words.at(-1)}`);
}

/** The classes of an attached policy and of the policies nested in it. */
export function classesUnder(root: Statement, attachment: Statement | undefined, depth = 0): Statement[] {
  if (depth >= MAX_NESTING) return [];
  return children(policyOf(root, attachment), 'class').flatMap((each) => [
    each,
    ...classesUnder(root, child(each, 'service-policy'), depth + 1),
  ]);
}

export interface ClassMatch {
  trafficClass: Statement;
  /** It is the first class to match every such packet, as is each class that it is nested in. */
  certain: boolean;
}

/** The classes that packets with this DSCP can land in, each before those nested in it. The first that matches wins. */
export function classesTaking(
  root: Statement,
  attachment: Statement | undefined,
  dscp: number,
  depth = 0,
): ClassMatch[] {
  const classes = depth < MAX_NESTING ? children(policyOf(root, attachment), 'class') : [];
  const matches: ClassMatch[] = [];
  for (const trafficClass of classes.sort(
    (a, b) => Number(a.key === DEFAULT_CLASS) - Number(b.key === DEFAULT_CLASS),
  )) {
    const coverage = matchedBy(root, trafficClass.words[1], dscp);
    if (coverage === 'none') continue;
    const certain = coverage === 'all';
    const nested = classesTaking(root, child(trafficClass, 'service-policy'), dscp, depth + 1);
    matches.push({ trafficClass, certain }, ...nested.map((each) => ({ ...each, certain: certain && each.certain })));
    if (certain) break;
  }
  return matches;
}
