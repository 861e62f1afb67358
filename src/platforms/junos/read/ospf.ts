import { MAX_METRIC } from '../../../network/model.ts';
import { globMatches, inetPath, type Path } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { addressesOf } from './interfaces.ts';
import { Ports, parseRate } from './ports.ts';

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

/** Of a statement beneath an area. */
export function areaIn(path: Path): string {
  return path[3];
}

/** Such an entry gives nothing to an interface that has one of its own. */
export function isShared({ name }: OspfEntry): boolean {
  return name === 'all' || name.includes('*');
}

const covers = (entry: OspfEntry, name: string) => entry.name === 'all' || globMatches(entry.name, name);
const hostOf = (address: string) => address.split('/')[0];

export function automaticCost(reference: number, bandwidth: number): number {
  return Math.min(MAX_METRIC, Math.max(1, Math.floor(reference / bandwidth)));
}

/** The statement that gives an entry's key, if it has one. */
export function keyOf({ node }: OspfEntry): Node | undefined {
  return node.at('authentication') ?? node.at('authentication-key');
}

/** The path, beneath an entry, of the thresholds that make its metric in a topology follow the bandwidth. */
export function thresholdsPath({ node }: OspfEntry, topology = 'default'): Path | undefined {
  const own = ['topology', topology, 'bandwidth-based-metrics'];
  if (node.has(...own)) return own;
  const isOverridden = topology !== 'default' && node.has('topology', topology, 'metric');
  return node.has('bandwidth-based-metrics') && !isOverridden ? ['bandwidth-based-metrics'] : undefined;
}

/** The metric of the lowest threshold that the bandwidth does not exceed. */
function metricAt(thresholds: Node | undefined, bandwidth: number): string | undefined {
  const steps = (thresholds?.each('bandwidth') ?? []).map(([rate, node]) => ({ rate: parseRate(rate) ?? 0, node }));
  const [lowest] = steps.filter(({ rate }) => rate >= bandwidth).sort((a, b) => a.rate - b.rate);
  return lowest?.node.value('metric');
}

export interface Cost {
  cost: number;
  /** It rests on a speed that the config does not show. */
  guessed: boolean;
  /** It is the reference bandwidth over the speed. */
  automatic: boolean;
}

/** OSPFv2 in the main instance. */
export class Ospf {
  readonly node: Node | undefined;
  readonly entries: OspfEntry[];
  readonly ports: Ports;
  /** Mbit/s. */
  readonly reference: number;
  private readonly root: Node;
  private readonly named = new Map<string, OspfEntry>();
  private readonly namesAddresses: boolean;
  private readonly shared: OspfEntry[];
  private readonly secondary: OspfEntry[];

  constructor(root: Node) {
    this.root = root;
    this.ports = new Ports(root);
    this.node = root.has('protocols', 'ospf', 'disable') ? undefined : root.at('protocols', 'ospf');
    this.reference = parseRate(this.node?.value('reference-bandwidth')) ?? DEFAULT_REFERENCE;
    this.entries = (this.node?.each('area') ?? []).flatMap(([area, node]) =>
      node.each('interface').map(([name, entry]) => ({ area, name, node: entry })),
    );
    // A secondary entry is an extra adjacency in another area (RFC 5185).
    this.secondary = this.entries.filter(({ node }) => node.has('secondary') && !node.has('disable'));
    const primary = this.entries.filter(({ node }) => !node.has('secondary'));
    for (const entry of primary.toReversed()) this.named.set(entry.name, entry);
    this.namesAddresses = primary.some(({ name }) => name[0] <= '9');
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

  /**
   * The entry that governs an interface, even if it disables it. Entries may name its addresses one by one, so give the
   * link's address, with prefix length, where it is known.
   */
  entryFor(name: string, address?: string | null): OspfEntry | undefined {
    if (this.ports.instanceOf(name) !== null) return undefined;
    const addresses = this.namesAddresses ? addressesOf(this.root, name) : [];
    const names = address && addresses.includes(address) ? [address, name] : [name, ...addresses];
    const own = names.map((word) => this.named.get(word === name ? name : hostOf(word))).find(Boolean);
    if (own || !this.root.has(...inetPath(name))) return own;
    return this.sharedEntryFor(name);
  }

  /** The entry that would govern the interface if it had an address and no entry of its own. */
  sharedEntryFor(name: string): OspfEntry | undefined {
    return this.shared.find((entry) => covers(entry, name));
  }

  /** As `entryFor`, if OSPF runs on the interface. */
  runningEntry(name: string, address?: string | null): OspfEntry | undefined {
    const entry = this.entryFor(name, address);
    return entry?.node.has('disable') ? undefined : entry;
  }

  /** Those of all its addresses. */
  runningEntries(name: string): OspfEntry[] {
    const addresses = this.isSetByAddress(name) ? addressesOf(this.root, name) : [null];
    return [...new Set(addresses.flatMap((address) => this.runningEntry(name, address) ?? []))];
  }

  isSetByAddress(name: string): boolean {
    return this.namesAddresses && addressesOf(this.root, name).some((address) => this.named.has(hostOf(address)));
  }

  secondaryEntries(name: string): OspfEntry[] {
    if (this.secondary.length === 0) return [];
    const hosts = addressesOf(this.root, name).map(hostOf);
    return this.secondary.filter((entry) => covers(entry, name) || hosts.includes(entry.name));
  }

  /** A topology's own metric, or else the interface's, or else the automatic one. */
  costOf(name: string, entry: OspfEntry, topology = 'default'): Cost {
    const speed = this.ports.speedOf(name);
    const thresholds = thresholdsPath(entry, topology);
    const stepped = thresholds && speed.known ? metricAt(entry.node.at(...thresholds), speed.usual) : undefined;
    const stated = stepped ?? entry.node.value('topology', topology, 'metric') ?? entry.node.value('metric');
    const mayStep = thresholds !== undefined && !speed.known;
    if (stated) return { cost: Number(stated), guessed: mayStep, automatic: false };
    if (name.startsWith('lo0.')) return { cost: 0, guessed: false, automatic: false };
    // Where even the slowest speed gives 1, the speed does not matter.
    const guessed = mayStep || (!speed.known && automaticCost(this.reference, speed.least) > 1);
    return { cost: automaticCost(this.reference, speed.usual), guessed, automatic: !mayStep };
  }
}

const known = new WeakMap<Node, Ospf>();

/** Of a config in force, which never changes. */
export function ospfOf(active: Node): Ospf {
  const ospf = known.get(active) ?? new Ospf(active);
  known.set(active, ospf);
  return ospf;
}
