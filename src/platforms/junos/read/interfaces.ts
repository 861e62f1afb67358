import type { InterfaceFacts } from '../../facts.ts';
import { inetPath, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';

/** Mbit/s. An `et-` port runs at 25G to 400G, so its name tells nothing. */
const SPEEDS: [RegExp, number][] = [
  [/^fe-/, 100],
  [/^(?:ge-|em\d|fxp\d|me\d)/, 1000],
  [/^(?:xe|xle)-/, 10_000],
];
const NAME = /^(?:[a-z][a-z\d]*-\d+(?:\/\d+){1,2}(?::\d+)*|[a-z]+\d+|irb|vlan|vme)(?:\.(?:0|[1-9]\d{0,4}))?$/;
const NOT_JUNOS = /^(?:gi|te|fa|po|eth|ethernet|gigabitethernet|loopback|vlan|ge|xe|et)\d/;

export function spellInterface(name: string): { name: string } | { fault: string } {
  const lower = name
    .trim()
    .toLowerCase()
    .replace(/ unit /, '.');
  if (NAME.test(lower) && !NOT_JUNOS.test(lower)) return { name: splitUnit(lower).join('.') };
  return { fault: `"${name}" is not a Junos interface name such as ge-0/0/0, xe-1/0/0.100 or ae0` };
}

/** A rate in bit/s with an optional k, m or g, as Mbit/s. */
export function parseRate(text: string | undefined): number | null {
  const [, number, unit] = /^(\d+(?:\.\d+)?)([kmg]?)$/.exec(text?.toLowerCase() ?? '') ?? [];
  const bits = Number(number) * (unit === 'g' ? 1e9 : unit === 'm' ? 1e6 : unit === 'k' ? 1e3 : 1);
  return bits > 0 ? bits / 1e6 : null;
}

export function kindOf(name: string, inOspf: boolean): InterfaceFacts['kind'] {
  if (name.startsWith('lo0.')) return 'loopback';
  if (/^(?:gr-|ip-|lt-|vt-|st\d|fti\d|gre\.|ipip\.)/.test(name)) return 'tunnel';
  // Virtual routers use em ports as ordinary links.
  return /^(?:fxp\d|me\d|vme|re\d:mgmt)/.test(name) || (/^em\d/.test(name) && !inOspf) ? 'management' : 'link';
}

/** With prefix lengths. The primary is the one so marked, or else the lowest. */
export function addressesOf(root: Node, name: string): string[] {
  const rank = ([address, node]: [string, Node]) =>
    node.has('primary')
      ? -1
      : address
          .split('/')[0]
          .split('.')
          .reduce((sum, octet) => sum * 256 + Number(octet), 0);
  return root
    .each(...inetPath(name), 'address')
    .sort((a, b) => rank(a) - rank(b))
    .map(([address]) => (address.includes('/') ? address : `${address}/32`));
}

function optionOf(port: Node, keyword: string): string | undefined {
  const options = ['gigether-options', 'ether-options', 'fastether-options'];
  return options.map((block) => port.value(block, keyword)).find((value) => value !== undefined);
}

/** What follows from the config as a whole about each interface, worked out once. */
export class Ports {
  private readonly root: Node;
  private readonly members = new Map<string, string[]>();
  private readonly instances = new Map<string, string>();

  constructor(root: Node) {
    this.root = root;
    for (const [name, port] of root.each('interfaces')) {
      const bundle = optionOf(port, '802.3ad');
      if (!bundle || bundle === name || port.has('disable')) continue;
      this.members.set(bundle, this.members.get(bundle) ?? []);
      this.members.get(bundle)?.push(name);
    }
    for (const [instance, node] of root.each('routing-instances')) {
      for (const name of node.words('interface')) this.instances.set(splitUnit(name).join('.'), instance);
    }
  }

  instanceOf(name: string): string | null {
    return this.instances.get(name) ?? null;
  }

  /** Mbit/s; null where the config does not show it. */
  bandwidthOf(name: string): number | null {
    const [port, unit] = splitUnit(name);
    const stated = parseRate(this.root.value('interfaces', port, 'unit', unit, 'bandwidth'));
    const members = this.members.get(port);
    if (stated || !members) return stated ?? this.speedOf(port);
    const linkSpeed = parseRate(this.root.value('interfaces', port, 'aggregated-ether-options', 'link-speed'));
    const speeds = members.map((member) => this.speedOf(member) ?? linkSpeed);
    return speeds.reduce((sum, speed) => (sum === null || speed === null ? null : sum + speed), 0);
  }

  private speedOf(name: string): number | null {
    const port = this.root.at('interfaces', name);
    const [, fpc = '', pic = '', number = ''] = /^et-(\d+)\/(\d+)\/(\d+)$/.exec(name) ?? [];
    const card = this.root.at('chassis', 'fpc', fpc, 'pic', pic);
    const stated = [
      port?.value('speed'),
      port && optionOf(port, 'speed'),
      card?.value('port', number, 'speed'),
      card?.value('pic-mode'),
    ];
    return stated.map(parseRate).find(Boolean) ?? SPEEDS.find(([type]) => type.test(name))?.[1] ?? null;
  }
}
