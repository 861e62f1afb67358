// A triangle of routers, one of which has a long saved config.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const FORMS = ['Junos set', 'Junos curly', 'IOS'] as const;
export type Form = (typeof FORMS)[number];

/** What the nth item of one kind adds to a config. A `|` stands where a block opens. */
type Items = Record<'junos' | 'ios', (n: number) => string[]>;

const host = (n: number, last = 0) => `10.${1 + (n >> 14)}.${(n >> 6) & 255}.${(n & 63) * 4 + last}`;
const remote = (n: number) => `100.${64 + (n >> 14)}.${(n >> 6) & 255}.${(n & 63) * 4}`;
const [portOf, unitOf] = [(n: number) => Math.floor(n / 500), (n: number) => (n % 500) + 1];
const unit = (n: number) => `interfaces|ge-1/0/${portOf(n)}|unit ${unitOf(n)}`;
const subinterface = (n: number) => `interface GigabitEthernet1/${portOf(n)}.${unitOf(n)}`;
const under = (block: string, ...statements: string[]) => statements.map((statement) => `${block}|${statement}`);

const KINDS: Record<string, Items> = {
  interfaces: {
    junos: (n) => [
      ...under(unit(n), `description "customer ${n}; port {a}"`, `vlan-id ${unitOf(n)}`),
      `${unit(n)}|family inet|address ${host(n, 1)}/30`,
      `protocols|ospf|area 0.0.0.0|interface ge-1/0/${portOf(n)}.${unitOf(n)}|passive`,
    ],
    ios: (n) => [
      ...under(subinterface(n), `description customer ${n}`, `encapsulation dot1Q ${unitOf(n)}`),
      ...under(subinterface(n), `ip address ${host(n, 1)} 255.255.255.252`, 'no ip redirects'),
      ...under('router ospf 1', `passive-${subinterface(n)}`, `network ${host(n)} 0.0.0.3 area 0`),
    ],
  },
  filters: {
    junos: (n) => [
      `policy-options|prefix-list P${n >> 8}|${remote(n)}/30`,
      ...under(
        `firewall|family inet|filter F${n >> 5}|term t${n}`,
        ...under('from', `source-address|${remote(n)}/30`, 'protocol tcp', `destination-port ${1024 + (n % 999)}`),
        ...under('then', `count c${n}`, 'accept'),
      ),
    ],
    ios: (n) => [
      `ip prefix-list P${n >> 8} seq ${5 * ((n & 255) + 1)} permit ${remote(n)}/30`,
      `ip access-list extended F${n >> 5}|permit tcp ${remote(n)} 0.0.0.3 any eq ${1024 + (n % 999)}`,
    ],
  },
  bgp: {
    junos: (n) => [
      ...under(
        `policy-options|policy-statement OUT${n}|term own`,
        `from|route-filter ${remote(n)}/30 exact`,
        'then|accept',
      ),
      `policy-options|policy-statement OUT${n}|then|reject`,
      ...under(
        `protocols|bgp|group G${n >> 7}|neighbor ${host(n, 2)}`,
        ...[`description "peer ${n}"`, `export OUT${n}`, `peer-as ${4_200_000_000 + n}`],
      ),
    ],
    ios: (n) => [
      ...under(`route-map OUT${n} permit 10`, `match ip address prefix-list P${n >> 8}`, 'set metric 10'),
      ...[`remote-as ${4_200_000_000 + n}`, `description peer ${n}`, `route-map OUT${n} out`].map(
        (setting) => `router bgp 64500|neighbor ${host(n, 2)} ${setting}`,
      ),
    ],
  },
  statics: {
    junos: (n) => [`routing-options|static|route ${remote(n)}/30 next-hop ${host(n, 2)}`],
    ios: (n) => [`ip route ${remote(n)} 255.255.255.252 ${host(n, 2)}`],
  },
  instances: {
    junos: (n) => [
      ...under(`interfaces|ge-2/0/${portOf(n)}|unit ${unitOf(n)}`, `family inet|address ${host(n, 1)}/30`),
      ...under(
        `routing-instances|V${n}`,
        ...['instance-type vrf', `interface ge-2/0/${portOf(n)}.${unitOf(n)}`, `route-distinguisher 64500:${n}`],
        ...[`vrf-target target:64500:${n}`, `protocols|bgp|group CE|neighbor ${host(n, 2)}|peer-as 64501`],
      ),
    ],
    ios: (n) => [
      ...under(`ip vrf V${n}`, `rd 64500:${n}`, `route-target both 64500:${n}`),
      ...under(
        `interface GigabitEthernet2/${portOf(n)}.${unitOf(n)}`,
        ...[`ip vrf forwarding V${n}`, `ip address ${host(n, 1)} 255.255.255.252`],
      ),
    ],
  },
};

/** Settings that every Junos interface inherits. */
const GROUPS = [
  'groups|PORTS|interfaces|<ge-*>|unit <*>|family inet|no-redirects',
  'groups|PORTS|protocols|ospf|area <*>|interface <*>|retransmit-interval 4',
  'apply-groups PORTS',
];

/** `mixed` has as many of each kind, and `groups` is `interfaces` with inherited settings. */
export const SHAPES = ['mixed', ...Object.keys(KINDS), 'groups'];

const ROUTERS = ['a', 'b', 'c'];

function backbone(router: number): Record<keyof Items, string[]> {
  // Link i joins router i to the next.
  const ends = [2 * router, (2 * router + 5) % 6].map((last) => `192.0.2.${last}`);
  const loopback = `198.51.100.${router + 1}`;
  return {
    junos: [
      `system|host-name ${ROUTERS[router]}`,
      `interfaces|lo0|unit 0|family inet|address ${loopback}/32`,
      'routing-options|autonomous-system 64500',
      'protocols|ospf|area 0.0.0.0|interface lo0.0|passive',
      ...ends.flatMap((address, i) => [
        `interfaces|xe-0/0/${i}|unit 0|family inet|address ${address}/31`,
        ...under(`protocols|ospf|area 0.0.0.0|interface xe-0/0/${i}.0`, 'interface-type p2p', 'metric 10'),
      ]),
    ],
    ios: [
      `hostname ${ROUTERS[router]}`,
      `interface Loopback0|ip address ${loopback} 255.255.255.255`,
      ...ends.flatMap((address, i) =>
        under(
          `interface TenGigabitEthernet0/${i}`,
          ...[`ip address ${address} 255.255.255.254`, 'ip ospf network point-to-point', 'ip ospf cost 10'],
        ),
      ),
      ...under('router ospf 1', 'network 192.0.2.0 0.0.0.255 area 0', `network ${loopback} 0.0.0.0 area 0`),
    ],
  };
}

type Block = Map<string, Block>;

/** Adds a statement, and counts the lines that it takes in this form. */
function enter(root: Block, statement: string, form: Form): number {
  const parts = statement.split('|');
  let [block, lines] = [root, 0];
  for (const [depth, part] of parts.entries()) {
    const known = block.get(part);
    if (!known) lines += depth === parts.length - 1 ? 1 : form === 'Junos set' ? 0 : 2;
    const inner: Block = known ?? new Map();
    block.set(part, inner);
    block = inner;
  }
  return lines;
}

function print(block: Block, form: Form, margin = ''): string {
  const printed = [...block].map(([words, inner]) => {
    if (form === 'IOS') return `${margin}${words}\n${inner.size > 0 ? `${print(inner, form, ' ')}!\n` : ''}`;
    if (form === 'Junos set')
      return inner.size > 0 ? print(inner, form, `${margin}${words} `) : `set ${margin}${words}\n`;
    return `${margin}${words}${inner.size > 0 ? ` {\n${print(inner, form, `${margin}    `)}${margin}}` : ';'}\n`;
  });
  return printed.join('');
}

export function longConfig(form: Form, shape: string, lines: number, router = 0): string {
  const platform = form === 'IOS' ? 'ios' : 'junos';
  const kinds = shape === 'mixed' ? Object.values(KINDS) : [KINDS[shape] ?? KINDS.interfaces];
  const inherited = platform === 'junos' && ['mixed', 'groups'].includes(shape) ? GROUPS : [];
  const root: Block = new Map();
  const add = (statements: string[]) => statements.reduce((sum, statement) => sum + enter(root, statement, form), 0);
  let count = add([...inherited, ...backbone(router)[platform]]);
  for (let n = 0; count < lines; n++) count += add(kinds.flatMap((kind) => kind[platform](n)));
  return print(root, form) + (form === 'IOS' ? 'end\n' : '');
}

/** Returns the inventory's path. Its traffic overloads one link of the long config's router, so every stage has work. */
export function writeLongNetwork(folder: string, form: Form, shape: string, lines: number): string {
  mkdirSync(join(folder, 'configs'), { recursive: true });
  for (const [i, name] of ROUTERS.entries()) {
    writeFileSync(join(folder, 'configs', `${name}.conf`), longConfig(form, shape, i === 0 ? lines : 0, i));
  }
  const inventory = join(folder, 'inventory.yaml');
  writeFileSync(
    inventory,
    `current: configs/
defaults: { capacity: 10G }
routers: { a: {}, b: {}, c: {} }
links: [{ endpoints: [a, b] }, { endpoints: [b, c] }, { endpoints: [c, a] }]
traffic:
  high: [{ from: a, to: b, rate: 1G }]
  low: [{ from: a, to: b, rate: 10G }]
`,
  );
  return inventory;
}
