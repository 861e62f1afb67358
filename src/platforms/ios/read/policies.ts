import { parseDscp } from '../../../network/dscp.ts';
import { PREFIX } from '../../platform.ts';
import { mainOf } from '../syntax/interface-names.ts';
import { argument, child, children, type Statement } from '../syntax/parse.ts';

export const FAMILY = 'global-address-family ipv4';
export const ROUTING = 'service-policy type class-routing';
export const INPUT = 'service-policy input';
export const OUTPUT = 'service-policy output';
/** Older kinds of queueing, which rule out an output policy. */
export const OLD_QUEUES = ['priority-group', 'custom-queue-list'];

/** Whether a statement defines or refers to something that mtrgen named. */
export function isOurs({ words, name }: Statement): boolean {
  return name !== 'description' && !!words.at(-1)?.startsWith(`${PREFIX}-`);
}

export function isOurDefinition(statement: Statement): boolean {
  return /^(class-map|policy-map|access-list)$/.test(statement.opens ?? '') && isOurs(statement);
}

export function isRoutingPolicy({ name, words }: Statement): boolean {
  return name === 'policy-map' && words[2] === 'class-routing';
}

export function routingKey(name: string | undefined): string {
  return `policy-map type class-routing ipv4 unicast ${name}`;
}

/** The class-routing policy in force, whoever made it. */
export function routingPolicy(root: Statement): Statement | undefined {
  return child(root, routingKey(argument(child(root, FAMILY), ROUTING)));
}

/** The classes of an attached policy and of the policies nested in it, which IOS allows to a depth of three. */
export function classesUnder(root: Statement, attachment: Statement | undefined, depth = 3): Statement[] {
  if (!attachment || depth === 0) return [];
  return children(child(root, `policy-map ${attachment.words.at(-1)}`), 'class').flatMap((each) => [
    each,
    ...classesUnder(root, child(each, 'service-policy'), depth - 1),
  ]);
}

export function classMapOf(root: Statement, trafficClass: Statement): Statement | undefined {
  return child(root, `class-map ${trafficClass.words[1]}`);
}

const PRECEDENCES = ['routine', 'priority', 'immediate', 'flash', 'flash-override', 'critical', 'internet', 'network'];

/** The code points that a `match` line takes in; null if it looks at something else. */
export function codePointsOf({ words }: Statement): number[] | null {
  const [field, ...values] = words.slice(words[1] === 'ip' ? 2 : 1);
  if (field === 'dscp') return values.flatMap((value) => parseDscp(value) ?? []);
  if (field !== 'precedence') return null;
  return values
    .map((value) => (/^\d$/.test(value) ? Number(value) : PRECEDENCES.indexOf(value)))
    .flatMap((precedence) => Array.from({ length: 8 }, (_, low) => precedence * 8 + low));
}

/** The code points that are certain to match a class map, ascending. */
export function matchedBy(classMap: Statement | undefined): number[] {
  const lines = children(classMap, 'match').map((match) => codePointsOf(match) ?? []);
  const any = [...new Set(lines.flat())].sort((a, b) => a - b);
  return classMap?.words[1] === 'match-any' ? any : any.filter((point) => lines.every((line) => line.includes(point)));
}

/** The interfaces whose output policy acts on a link's packets: its own, its main interface and a bundle's members. */
export function carriersOf(name: string, bundles: Map<string, Statement[]>): string[] {
  return [...new Set([name, mainOf(name), ...(bundles.get(mainOf(name)) ?? []).map(({ words }) => words[1])])];
}
