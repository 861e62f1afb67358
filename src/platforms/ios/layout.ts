import type { Command } from './commands.ts';

const ORDER = ['global-address-family ipv4', 'ip access-list', 'class-map', 'policy-map', 'interface', 'router ospf #'];

/** Where a top-level statement comes: as the router prints them, and each after what it refers to. -1 for any other. */
export function rankOf({ name }: Command): number {
  return ORDER.indexOf(name ?? '');
}
