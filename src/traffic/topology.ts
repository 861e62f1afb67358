import { isIPv6, SocketAddress } from 'node:net';
import type { Exit, HighClass, Lan, Link, Router } from '../network/model.ts';
import { didYouMean, listOf } from '../network/wording.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import { TRAFFIC_LIMITS } from './limits.ts';

/** What traffic is read against. */
export interface Topology {
  routers: readonly Router[];
  links: readonly Link[];
  lans: readonly Lan[];
  exits: readonly Exit[];
  /** By router name. */
  configs: ReadonlyMap<string, SavedConfig>;
  high: HighClass;
  index: RouterFinder;
  /** Routers with equal numbers here can reach each other. */
  parts: readonly number[];
}

/** One spelling of a host name or an address, without a port, a prefix length or the root's dot. */
function canonical(text: string): string {
  const bare = text.replace(/^\[(.*)\](:\d+)?$|^([^:]*):\d+$/, '$1$3').replace(/\/\d+$|\.$/, '');
  if (!isIPv6(bare)) return bare.toLowerCase();
  return new SocketAddress({ address: bare, family: 'ipv6' }).address.replace(/^::ffff:(?=.*\.)/, '');
}

/** Finds a router by its name in any letter case, or else by its host, loopback, or any other name or address of its own. */
export class RouterFinder {
  private readonly names: string[];
  private readonly byName = new Map<string, number>();
  private readonly owners = new Map<string, Set<number>>();
  private suggestions = 0;

  /** `exits` are found by name too, and numbered on from the routers. */
  constructor(
    { routers, links, lans = [], configs }: Pick<Topology, 'routers' | 'links' | 'configs'> & Partial<Topology>,
    exits: readonly Exit[] = [],
  ) {
    this.names = [...routers, ...exits].map(({ name }) => name);
    for (const [router, name] of this.names.entries()) this.byName.set(name.toLowerCase(), router);
    for (const [router, { name, host, loopback }] of routers.entries()) {
      this.byName.set(name, router);
      const facts = configs.get(name)?.facts;
      // Another VRF may use the same addresses for other routers.
      const own = facts?.interfaces.filter(({ vrf, kind }) => vrf === null || kind === 'management') ?? [];
      const ids = facts?.processes.map(({ routerId }) => routerId) ?? [];
      this.add(router, [host, loopback, facts?.hostname, ...ids, ...own.flatMap(({ addresses }) => addresses)]);
    }
    for (const { router, address } of [...links.flatMap(({ ends }) => ends), ...lans.flatMap(({ ports }) => ports)])
      this.add(router, [address]);
  }

  private add(router: number, aliases: (string | null | undefined)[]): void {
    for (const alias of aliases) {
      if (alias)
        this.owners.set(canonical(alias), (this.owners.get(canonical(alias)) ?? new Set<number>()).add(router));
    }
  }

  /** Undefined also for an address that several routers share. */
  find(text: string): number | undefined {
    const named = this.byName.get(text) ?? this.byName.get(text.toLowerCase());
    if (named !== undefined) return named;
    const owners = this.owners.get(text) ?? this.owners.get(canonical(text));
    return owners?.size === 1 ? owners.values().next().value : undefined;
  }

  /** What to do about text that finds no router. */
  hint(text: string): string {
    const owners = [...(this.owners.get(canonical(text)) ?? [])].map((router) => this.names[router]);
    if (owners.length > 1) return `It belongs to ${listOf(owners)} alike. Use a name or address that only one has.`;
    if (/^[\d.]{7,}$/.test(text) || isIPv6(text)) return 'State it as the "loopback" or "host" of its router.';
    const short = this.names[this.find(text.split('.')[0]) ?? -1];
    if (short) return `Did you mean "${short}"? If so, state this name as its "host".`;
    const nearest = this.suggestions++ < 2 * TRAFFIC_LIMITS.faults && didYouMean(text, this.names);
    return nearest || 'Add it under "routers" in the inventory, or correct the name.';
  }
}

/** Whether a router has a path to another router, or to an exit. */
export function reaches(
  { routers, exits, parts }: Pick<Topology, 'routers' | 'exits' | 'parts'>,
  from: number,
  to: number,
): boolean {
  if (to < routers.length) return parts[from] === parts[to];
  const { routers: ways } = exits[to - routers.length];
  // An exit with no router is at fault already.
  return ways.length === 0 || ways.some((router) => parts[router] === parts[from]);
}
