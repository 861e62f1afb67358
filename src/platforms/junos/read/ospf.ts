import { MAX_METRIC } from '../../../network/model.ts';
import { globMatches, inetPath, type Path } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { addressesOf, Ports, parseRate } from './interfaces.ts';

/** Mbit/s. */
export const DEFAULT_REFERENCE = 100;

/** An `interface` statement under an OSPF area. */
export interface OspfEntry {
  /** Dotted. */
  area: string;
  /** An interface, one of its addresses, a wildcard or `all`. */
  name: string;
  node: Node;
}

export function entryPath({ area, name }: Pick<OspfEntry, 'area' | 'name'>): Path {
  return ['protocols', 'ospf', 'area', area, 'interface', name];
}

/** Such an entry gives nothing to an interface that has one of its own. */
export function isShared({ name }: OspfEntry): boolean {
  return name === 'all' || name.includes('*');
}

export function automaticCost(reference: number, bandwidth: number): number {
  return Math.min(MAX_METRIC, Math.max(1, Math.floor(reference / bandwidth)));
}

/** OSPFv2 in the main instance. */
export class Ospf {
  readonly node: Node | undefined;
  readonly entries: OspfEntry[];
  readonly ports: Ports;
  private readonly root: Node;
  private readonly named = new Map<string, OspfEntry>();
  private readonly shared: OspfEntry[];

  constructor(root: Node) {
    this.root = root;
    this.ports = new Ports(root);
    this.node = root.has('protocols', 'ospf', 'disable') ? undefined : root.at('protocols', 'ospf');
    this.entries = (this.node?.each('area') ?? []).flatMap(([area, node]) =>
      node.each('interface').map(([name, entry]) => ({ area, name, node: entry })),
    );
    // A secondary entry is an extra adjacency in another area (RFC 5185).
    const primary = this.entries.filter(({ node }) => !node.has('secondary'));
    for (const entry of primary.toReversed()) this.named.set(entry.name, entry);
    this.shared = primary.filter(isShared).sort((a, b) => Number(a.name === 'all') - Number(b.name === 'all'));
  }

  /** For good, not only for a while after start-up. */
  isOverloaded(topology = 'default'): boolean {
    const always = (overload: Node | undefined) => overload !== undefined && !overload.has('timeout');
    const own = always(this.node?.at('topology', topology, 'overload'));
    return own || (topology === 'default' && always(this.node?.at('overload')));
  }

  /** The names of all but the default one. */
  topologies(): string[] {
    return this.node?.words('topology').filter((name) => name !== 'default') ?? [];
  }

  /** The entry that governs an interface, even if it disables it. */
  entryFor(name: string): OspfEntry | undefined {
    if (this.ports.instanceOf(name) !== null) return undefined;
    const names = [name, ...addressesOf(this.root, name).map((address) => address.split('/')[0])];
    const own = names.map((word) => this.named.get(word)).find(Boolean);
    if (own || !this.root.has(...inetPath(name))) return own;
    return this.sharedEntryFor(name);
  }

  /** The entry that would govern the interface if it had an address and no entry of its own. */
  sharedEntryFor(name: string): OspfEntry | undefined {
    return this.shared.find((entry) => entry.name === 'all' || globMatches(entry.name, name));
  }

  /** The same, if OSPF runs on the interface. */
  runningEntry(name: string): OspfEntry | undefined {
    const entry = this.entryFor(name);
    return entry?.node.has('disable') ? undefined : entry;
  }

  /** A topology's own metric, or else the interface's, or else the automatic one. */
  costOf(name: string, { node }: OspfEntry, topology = 'default'): { cost: number; guessed: boolean } {
    const stated = node.value('topology', topology, 'metric') ?? node.value('metric');
    const followsSpeed = node.has('bandwidth-based-metrics');
    if (stated) return { cost: Number(stated), guessed: followsSpeed };
    if (name.startsWith('lo0.')) return { cost: 0, guessed: false };
    const reference = parseRate(this.node?.value('reference-bandwidth')) ?? DEFAULT_REFERENCE;
    const bandwidth = this.ports.bandwidthOf(name);
    if (bandwidth !== null) return { cost: automaticCost(reference, bandwidth), guessed: followsSpeed };
    const [slowest, usual] = name.startsWith('et-')
      ? [25_000, 100_000]
      : [/^(?:ae|reth|irb|mge)/.test(name) ? 100 : 1, 1000];
    return { cost: automaticCost(reference, usual), guessed: followsSpeed || automaticCost(reference, slowest) > 1 };
  }
}
