import { FAMILY, isRoutingPolicy, ROUTING } from '../read/policies.ts';
import type { Command } from '../syntax/grammar.ts';
import { child, type Statement } from '../syntax/parse.ts';

/** Printed after the routing processes, but typed before them. */
export const ROUTE_LINES = ['ip route', 'ip prefix-list'];
const ORDER = [
  'global-address-family ipv4',
  'ip access-list',
  'class-map',
  'policy-map',
  'interface',
  'router ospf #',
  ...ROUTE_LINES,
];

/** Where a top-level statement comes: in `show running-config`; -1 for any other. */
export function rankOf({ name }: Command): number {
  return ORDER.indexOf(name ?? '');
}

/**
 * Top-level statements in an order that can be typed: each after what it refers to. OSPF must know a topology before an
 * interface gives it a cost, and traffic is steered into it last of all, so the address family comes twice.
 */
export function inTypingOrder(root: Statement): Statement[] {
  const turn = (each: Statement) =>
    ROUTE_LINES.includes(each.name ?? '')
      ? 1
      : rankOf(each) + (isRoutingPolicy(each) ? 20 : each.opens === 'interface' ? 10 : 0);
  const ordered = [...root.children.values()].sort((a, b) => turn(a) - turn(b));
  const family = child(root, FAMILY);
  if (!family || !child(family, ROUTING)) return ordered;
  const part = (steers: boolean) => ({
    ...family,
    children: new Map([...family.children].filter(([key]) => (key === ROUTING) === steers)),
  });
  return [...ordered.map((each) => (each === family ? part(false) : each)), part(true)];
}
