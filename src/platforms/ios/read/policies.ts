import { PREFIX } from '../../platform.ts';
import { mainOf } from '../syntax/interface-names.ts';
import { argument, child, type Statement } from '../syntax/parse.ts';

export const FAMILY = 'global-address-family ipv4';
export const ROUTING = 'service-policy type class-routing';
export const INPUT = 'service-policy input';
export const OUTPUT = 'service-policy output';
/** Older kinds of queueing, which rule out an output policy. */
export const OLD_QUEUES = ['priority-group', 'custom-queue-list'];

/** Whether a statement defines or refers to something that mtrgen named. A template is always the operator's. */
export function isOurs({ words, name, template, mayNameOurs }: Statement): boolean {
  return mayNameOurs && !template && name !== 'description' && !!words.at(-1)?.startsWith(`${PREFIX}-`);
}

export function isOurDefinition(statement: Statement): boolean {
  return isOurs(statement) && /^(class-map|policy-map|access-list)$/.test(statement.opens ?? '');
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

/** The input or output policy on an interface, unless it is mtrgen's. */
export function operatorPolicy(root: Statement, name: string, key: string): Statement | undefined {
  const policy = child(child(root, `interface ${name}`), key);
  return policy && !isOurs(policy) ? policy : undefined;
}

/** The interfaces whose output policy acts on a link's packets: its own, its main interface and a bundle's members. */
export function carriersOf(name: string, bundles: Map<string, Statement[]>): string[] {
  return [...new Set([name, mainOf(name), ...(bundles.get(mainOf(name)) ?? []).map(({ words }) => words[1])])];
}
