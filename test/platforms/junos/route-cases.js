// Configs with routes from outside OSPF, and what a router makes of them, written without the code under test.
import { configWith, lines, OSPF, targetOf } from './support.js';

export const under = (prefix, text) =>
  lines(text)
    .map((line) => `set ${prefix} ${line}`)
    .join('\n');
export const policy = (name, text) => under(`policy-options policy-statement ${name}`, text);
export const configOf = (...texts) => configWith([`set ${OSPF} ge-0/0/0.0 metric 10`, ...texts].join('\n'));

export const KINDS = ['bgp', 'static', 'external'];
export const KIND_SETS = Array.from({ length: 8 }, (_, bits) => KINDS.filter((_kind, i) => bits & (1 << i)));
export const IBGP = under('protocols bgp group I', 'type internal\nneighbor 10.255.0.2');

export function carrying(routes, { scope = KINDS, high = {}, ...more } = {}) {
  const target = targetOf({ ...more, high: { ...high, routes } });
  return { ...target, scope: { ...target.scope, ...(scope && { routes: scope }) } };
}

/** An exit that announces one static route in OSPF, and another with an aggregate in BGP. */
export const EXIT = configOf(
  'set interfaces fxp0 unit 0 family inet address 172.30.0.5/24',
  under(
    'routing-options',
    `static route 0.0.0.0/0 next-hop 192.0.2.2
    static route 172.16.0.0/12 next-hop 172.30.0.1
    static route 198.51.100.0/24 next-hop 192.0.2.2
    static route 198.51.100.0/24 tag 7
    static route 203.0.113.0/25 next-hop 192.0.2.2
    static route 203.0.113.128/25 discard
    aggregate defaults discard
    aggregate defaults preference 120
    aggregate route 198.18.0.0/15 preference 140
    aggregate route 198.18.0.0/15 policy PARTS
    aggregate route 198.18.0.0/15 description hunter2
    generate route 0.0.0.0/0 discard`,
  ),
  under(
    'protocols',
    `bgp group I type internal
    bgp group I export TO-BGP
    bgp group I family inet unicast
    bgp group I family inet6 unicast
    bgp group I neighbor 10.255.0.2 authentication-key hunter2
    bgp group E neighbor 192.0.2.2 peer-as 64501
    ospf export TO-OSPF`,
  ),
  policy('TO-OSPF', 'term a from protocol static\nterm a from tag 7\nterm a then accept'),
  policy('TO-BGP', 'term a from route-filter 198.18.0.0/15 exact\nterm a from route-filter 203.0.113.0/25 exact'),
  policy('TO-BGP', 'term a then accept'),
  policy('PARTS', 'then accept'),
);

export const THEIR_RIB_GROUP = under(
  'routing-options rib-groups LEAK',
  'import-rib inet.0\nimport-rib blue.inet.0\nimport-policy ONLY-SOME',
);

const FAMILIES = [
  'inet unicast',
  'inet unicast prefix-limit maximum 100',
  'inet unicast rib-group LEAK',
  'inet6 unicast',
  'inet-vpn unicast',
  'inet labeled-unicast rib inet.3',
];

/** Families at random levels, some of them by way of a group. */
export function randomBgp(random) {
  const statements = [];
  const level = (path, odds) => {
    if (random.below(odds) > 0) return;
    const picked = FAMILIES.filter(() => random.below(3) === 0);
    for (const family of picked.filter((one) => !picked.some((other) => other.startsWith(`${one} `)))) {
      statements.push(`set ${random.below(4) === 0 ? 'groups G ' : ''}${path} family ${family}`);
    }
  };
  level('protocols bgp', 3);
  for (const group of [1, 2, 3]) {
    level(`protocols bgp group P${group}`, 2);
    for (const host of [1, 2, 3].slice(random.below(3))) {
      const address = random.below(4) === 0 ? `2001:db8:${group}::${host}` : `10.9.${group}.${host}`;
      const path = `protocols bgp group P${group} neighbor ${address}`;
      statements.push(`set ${random.below(6) === 0 ? 'groups G ' : ''}${path} authentication-key hunter2`);
      level(path, 4);
    }
  }
  return configOf('set groups G system ntp server 192.0.2.9\nset apply-groups G', THEIR_RIB_GROUP, ...statements);
}

/** Each neighbour's families, and the tables that its IPv4 unicast routes enter, from a config in set form. */
export function sessionsIn(text) {
  const [inherited, own] = [true, false].map((inGroup) =>
    lines(text).filter((line) => line.startsWith('set groups G ') === inGroup),
  );
  const all = [...own, ...inherited].map((line) => line.replace(/^set (groups G )?/, ''));
  const beneath = (path) =>
    all.filter((line) => line.startsWith(`${path} `)).map((line) => line.slice(path.length + 1));
  const sessions = {};
  for (const [neighbour, group, address] of all.map((line) => /^(.* group \S+) neighbor (\S+)/.exec(line) ?? [])) {
    if (!neighbour) continue;
    const named = [neighbour, group, 'protocols bgp']
      .map((path) => beneath(`${path} family`))
      .find(({ length }) => length);
    const settings = named ?? [address.includes(':') ? 'inet6 unicast' : 'inet unicast'];
    const families = [...new Set(settings.map((line) => line.split(' ').slice(0, 2).join(' ')))].sort();
    const ribGroup = settings.find((line) => line.startsWith('inet unicast rib-group '))?.split(' ')[3];
    const tables = ribGroup ? beneath(`routing-options rib-groups ${ribGroup} import-rib`) : ['inet.0'];
    const options = settings.filter((line) => line.split(' ').length > 2 && !line.includes('rib-group')).sort();
    sessions[address] = { families, options, tables: families.includes('inet unicast') ? tables : [] };
  }
  return sessions;
}

const exporting = (text) => `set protocols ospf export P\n${policy('P', `${text}\nthen accept`)}`;
const STATIC = 'set routing-options static route 198.51.100.0/24 next-hop 192.0.2.2';

/** The config, the kinds, and what the error says. Typing the commands in its hint clears each of these. */
export const CURABLE = {
  sharding: [`${IBGP}\nset system processes routing bgp rib-sharding`, ['bgp'], 'rib-sharding'],
  community: [
    `${IBGP}\nset protocols bgp family inet unicast loops 2\nset protocols bgp family inet unicast topology voice community target:1:2`,
    ['bgp'],
    'by community',
  ],
  resolution: [
    `${IBGP}\nset routing-options resolution rib :voice.inet.0 resolution-ribs inet.0`,
    ['bgp'],
    'resolution',
  ],
  'an undefined rib-group': [`${STATIC}\nset routing-options static rib-group GONE`, ['static'], 'GONE'],
};

/** The same, with other kinds that then plan. */
export const REFUSED = {
  'labelled routes in inet.0': [
    `${IBGP}\nset protocols bgp family inet labeled-unicast`,
    ['bgp'],
    'labelled',
    ['static'],
  ],
  'family inet any': [`${IBGP}\nset protocols bgp family inet any`, ['bgp'], 'any', ['static']],
  'a range beside IPv6': [
    under('protocols bgp group D', 'allow 10.0.0.0/8\nneighbor 2001:db8::1'),
    ['bgp'],
    'range',
    [],
  ],
  'a floating route': [
    `${IBGP}\n${STATIC}\n${STATIC.replace(/next-hop.*/, 'preference 200')}`,
    ['static'],
    'yields',
    KINDS,
  ],
  'BGP routes in OSPF': [`${IBGP}\n${exporting('from protocol bgp')}`, ['external'], 'BGP routes', ['bgp', 'external']],
  'an export by table': [`${STATIC}\n${exporting('from rib inet.0')}`, ['external'], 'less', ['static']],
  'a conditional group': [
    `${IBGP}\nset groups W when model mx480\nset groups W protocols bgp family inet6 unicast\nset apply-groups W`,
    ['bgp'],
    'condition',
    ['static'],
  ],
};

/** A link in the backbone and in an NSSA, and a LAN in a stub area with the loopback. */
export function borderTarget(more) {
  const target = targetOf({ links: { 'ge-0/0/0.0': [10, 11], 'ge-0/0/1.0': [20, 21] }, area: 1, ...more });
  Object.assign(target.links[0], { area: 0, secondary: [{ area: 2, metric: 33 }] });
  Object.assign(target.links[1], { area: 1, broadcast: true });
  const stubAreas = [
    { area: 1, type: 'stub', summaries: false, defaultCost: 7 },
    { area: 2, type: 'nssa', summaries: true, defaultCost: 9 },
  ];
  return { ...target, stubAreas, scope: { ...target.scope, severalAreas: true } };
}

/** A triangle in full mesh, in which `a` is the exit. With `stub`, it has no BGP, and `d` is in a stub area behind b and c. */
export function meshFiles({ routes = [], stub = false }) {
  const names = stub ? ['a', 'b', 'c', 'd'] : ['a', 'b', 'c'];
  const links = ['ab', 'ac', 'bc', ...(stub ? ['bd', 'cd'] : [])];
  const exit = [
    'set interfaces ge-0/0/9 unit 0 family inet address 192.0.2.1/24',
    under('routing-options', 'static route 198.51.100.0/24 next-hop 192.0.2.2\naggregate route 198.18.0.0/15 discard'),
    under('protocols', 'bgp group E neighbor 192.0.2.2 peer-as 64501\nbgp group I export SELF\nospf export STATICS'),
    policy('SELF', 'term a then next-hop self'),
    policy('STATICS', 'term a from protocol static\nterm a then accept'),
  ];
  const configs = names.map((name, index) => {
    const ends = links.flatMap((link, i) => {
      const area = `protocols ospf area 0.0.0.${Number(link.includes('d'))}`;
      const address = `set interfaces ge-0/0/${i} unit 0 family inet address 10.0.${i}.${link.indexOf(name)}/31`;
      const settings = link.includes('d')
        ? [`set ${area} stub${name === 'd' ? '' : ' default-metric 5 no-summaries'}`]
        : [];
      return link.includes(name) ? [address, ...settings, `set ${area} interface ge-0/0/${i}.0 metric 10`] : [];
    });
    const peers = names.flatMap((_, i) => (i === index ? [] : `neighbor 10.255.0.${i + 1}`));
    const bgp = under('protocols bgp group I', ['type internal', 'family inet unicast', ...peers].join('\n'));
    const text = [
      `set system host-name ${name}`,
      `set interfaces lo0 unit 0 family inet address 10.255.0.${index + 1}/32`,
      ...new Set(ends),
      `set protocols ospf area 0.0.0.${Number(name === 'd')} interface lo0.0 passive`,
      ...(stub ? [] : ['set routing-options autonomous-system 64500', bgp, ...(name === 'a' ? exit : [])]),
    ];
    return [`configs/${name}.conf`, `${text.join('\n')}\n`];
  });
  const inventory = {
    current: 'configs',
    routers: Object.fromEntries(names.map((name) => [name, { platform: 'junos' }])),
    links: links.map((link) => ({ endpoints: [...link], capacity: '1G' })),
    ...(routes.length > 0 && { classes: { high: { routes } } }),
    traffic: { high: [{ from: 'a', to: 'b', rate: '10M' }], low: [{ from: 'a', to: 'c', rate: '100M' }] },
  };
  return { ...Object.fromEntries(configs), 'net.yaml': JSON.stringify(inventory, null, 1) };
}
