// Speeds, bundles, and whether a port can be up.
import { splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';

/** Mbit/s. Where the config does not show it, `usual` is a guess, and `least` is the slowest that it could be. */
export interface Speed {
  known: boolean;
  usual: number;
  least: number;
}

const exactly = (speed: number): Speed => ({ known: true, usual: speed, least: speed });
const unknown = (least: number, usual: number): Speed => ({ known: false, usual, least });

const BY_TYPE: [RegExp, Speed][] = [
  [/^fe-/, exactly(100)],
  [/^(?:ge-|em\d|fxp\d|me\d)/, exactly(1000)],
  [/^xe-/, exactly(10_000)],
  [/^(?:xle|fte)-/, exactly(40_000)],
  [/^et-/, unknown(25_000, 100_000)],
  [/^(?:ae|reth|irb|mge)/, unknown(100, 1000)],
];
const OPTIONS = ['gigether-options', 'ether-options', 'fastether-options'];
const PLACE = /^[a-z]+-(\d+)\/(\d+)\/(\d+)(:\d+)?$/;
const RATE_UNITS: Record<string, string> = { kbps: 'k', mbps: 'm', gbps: 'g' };
/** LACP's default. */
const PORT_PRIORITY = 127;

/** A rate in bit/s with an optional k, m or g, as Mbit/s. */
export function parseRate(text: string | undefined): number | null {
  const [, number, unit] = /^(\d+(?:\.\d+)?)([kmg]?)$/.exec(text?.toLowerCase() ?? '') ?? [];
  const bits = Number(number) * (unit === 'g' ? 1e9 : unit === 'm' ? 1e6 : unit === 'k' ? 1e3 : 1);
  return bits > 0 ? bits / 1e6 : null;
}

function optionOf(port: Node | undefined, keyword: string): Node | undefined {
  return OPTIONS.map((block) => port?.at(block, keyword)).find(Boolean);
}

export function bundleOf(port: Node | undefined): string | undefined {
  return optionOf(port, '802.3ad')
    ?.words()
    .find((word) => /^ae\d+$/.test(word));
}

const knownInstances = new WeakMap<Node, Map<string, string>>();

/** Each logical interface's routing instance. No stage changes that, so it is read once. */
function instancesIn(section: Node | undefined): Map<string, string> {
  if (!section) return new Map();
  const known = knownInstances.get(section);
  if (known) return known;
  const instances = new Map<string, string>();
  for (const [instance, node] of section.children) {
    for (const name of node.words('interface')) instances.set(splitUnit(name).join('.'), instance);
  }
  knownInstances.set(section, instances);
  return instances;
}

/** What follows from the config as a whole about each port, worked out once. */
export class Ports {
  private readonly root: Node;
  private readonly members = new Map<string, string[]>();
  private readonly instances: Map<string, string>;
  private readonly speeds = new Map<string, Speed>();

  constructor(root: Node) {
    this.root = root;
    for (const [name, port] of root.each('interfaces')) {
      const bundle = bundleOf(port);
      if (bundle && !name.startsWith('ae')) this.members.set(bundle, [...this.membersOf(bundle), name]);
    }
    this.instances = instancesIn(root.at('routing-instances'));
  }

  instanceOf(name: string): string | null {
    return this.instances.get(name) ?? null;
  }

  /** Up or not. A name with `*` stands for the ports of an interface range that cannot be counted. */
  membersOf(bundle: string): string[] {
    return this.members.get(bundle) ?? [];
  }

  /** Each member's bundle. */
  bundles(): Map<string, string> {
    return new Map(
      [...this.members].flatMap(([bundle, members]) => members.map((member) => [member, bundle] as const)),
    );
  }

  isUp(port: string): boolean {
    const node = this.root.at('interfaces', port);
    const [, fpc = ''] = PLACE.exec(port) ?? [];
    if (node?.has('disable') || node?.has('unused') || this.root.has('chassis', 'fpc', fpc, 'power', 'off'))
      return false;
    if (!/^ae\d/.test(port)) return true;
    // A config that says nothing of bundles at all has been cut down, and does not show that this one is empty.
    if (!this.members.has(port)) return this.members.size === 0 && !this.root.has('chassis', 'aggregated-devices');
    const working = this.membersOf(port).filter((member) => this.isUp(member));
    if (working.some((member) => member.includes('*'))) return true;
    const options = node?.at('aggregated-ether-options');
    const { known, usual } = this.portSpeed(port);
    return (
      working.length >= (Number(options?.value('minimum-links')) || 1) && !(known && usual < leastBandwidth(options))
    );
  }

  /** Of a logical interface, as OSPF sees it. */
  speedOf(name: string): Speed {
    const [port, unit] = splitUnit(name);
    const stated = parseRate(this.root.value('interfaces', port, 'unit', unit, 'bandwidth'));
    if (stated) return exactly(stated);
    const speed = this.speeds.get(port) ?? this.portSpeed(port);
    this.speeds.set(port, speed);
    return speed;
  }

  private portSpeed(port: string): Speed {
    const carrying = this.carrying(port);
    if (carrying.length === 0) return this.ownSpeed(port);
    const linkSpeed = this.root.value('interfaces', port, 'aggregated-ether-options', 'link-speed');
    const speeds = carrying.map((member) => this.ownSpeed(member, linkSpeed));
    const sum = (key: 'usual' | 'least') => speeds.reduce((total, speed) => total + speed[key], 0);
    const known = speeds.every((speed) => speed.known) && !carrying.some((member) => member.includes('*'));
    return { known, usual: sum('usual'), least: sum('least') };
  }

  /** The members that are up and not on standby. */
  private carrying(bundle: string): string[] {
    const working = this.membersOf(bundle).filter((member) => this.isUp(member));
    const options = this.root.at('interfaces', bundle, 'aggregated-ether-options');
    const everywhere = this.root.at('chassis', 'aggregated-devices', 'ethernet', 'lacp', 'link-protection');
    const byLacp = options?.has('lacp') ? (options.at('lacp', 'link-protection') ?? everywhere) : undefined;
    if (!options?.has('link-protection') && (!byLacp || byLacp.has('disable'))) return working;

    const settings = (member: string) => optionOf(this.root.at('interfaces', member), '802.3ad');
    const inRole = (role: string) =>
      working.filter((member) => {
        const group = settings(member)?.value('link-protection-sub-group') ?? '';
        return settings(member)?.has(role) || options?.has('link-protection-sub-group', group, role);
      });
    const priority = (member: string) => Number(settings(member)?.value('lacp', 'port-priority') ?? PORT_PRIORITY);
    const best = working.toSorted((a, b) => priority(a) - priority(b)).slice(0, 1);
    return [inRole('primary'), inRole('backup')].find((members) => members.length > 0) ?? best;
  }

  private ownSpeed(name: string, linkSpeed?: string): Speed {
    const port = this.root.at('interfaces', name);
    const stated = [port?.value('speed'), optionOf(port, 'speed')?.value(), ...this.cardSpeeds(name), linkSpeed];
    const speed = stated.map(parseRate).find(Boolean);
    return speed ? exactly(speed) : (BY_TYPE.find(([type]) => type.test(name))?.[1] ?? unknown(1, 1000));
  }

  /** What is set for an `et-` port elsewhere. Where a port is split into channels, its speed is that of each. */
  private cardSpeeds(name: string): (string | undefined)[] {
    const [, fpc, pic, number, channel] = (name.startsWith('et-') && PLACE.exec(name)) || [];
    if (number === undefined) return [];
    const card = this.root.at('chassis', 'fpc', fpc, 'pic', pic);
    const port = card?.at('port', number);
    if (!channel) return [port?.value('speed'), card?.value('pic-mode')];
    const whole = this.root.at('interfaces', name.slice(0, -channel.length));
    const split = [whole, port].filter((node) => node?.has('number-of-sub-ports'));
    return [...split.map((node) => node?.value('speed')), port?.value('channel-speed')];
  }
}

/** `minimum-bandwidth` in Mbit/s. Its value and unit come on one line or two, in either order. */
function leastBandwidth(options: Node | undefined): number {
  const words = options?.statements('minimum-bandwidth').flat() ?? [];
  const after = (keyword: string) => (words.includes(keyword) ? words[words.indexOf(keyword) + 1] : '');
  return parseRate(after('bw-value') + (RATE_UNITS[after('bw-unit')] ?? '')) ?? 0;
}
