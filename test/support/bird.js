import { Random } from '../../src/network/random.ts';

export const SECRET = 'SECRET-CANARY';

/** `costs` gives [high, low] by interface. */
export function targetOf(costs, more = {}) {
  return {
    router: 'r0',
    scope: { links: Object.keys(costs), edge: ['edge0'], topologies: ['voice'], process: 1 },
    area: 0,
    loopback: '198.18.0.1',
    provision: false,
    links: Object.entries(costs).map(([name, [high, low]], index) => ({
      interface: name,
      neighbour: `r${index + 1}`,
      address: `198.19.0.${2 * index}/31`,
      capacity: 1000,
      metric: { high, low },
      queuePercent: 30,
    })),
    high: { topology: 'voice', mtId: 32, dscp: [46] },
    classify: true,
    deploy: true,
    ...more,
  };
}

/** A bird.conf with eth1, eth2 and edge0 in OSPF, in one of the many ways that people write one. */
export function randomConfig(seed) {
  const random = new Random(seed);
  const pick = (...choices) => choices[random.below(choices.length)];
  const gap = pick(' ', '\n      ', '\n\t\t\t');
  const entry = (patterns) => {
    const options = random.shuffle([
      pick('', `cost ${1 + random.below(50)};`, 'cost CORE;', 'cost 3; cost 4;'),
      pick('', 'hello 5; dead count 3;', '/* cost 99; } */'),
      pick('', `authentication cryptographic; password "${SECRET} }; # {" { id 1; algorithm hmac sha256; };`),
      'type ptp;',
    ]);
    const block = ` {${gap}${options.filter(Boolean).join(gap)}${pick(' ', '\n    ')}}`;
    return `interface ${patterns}${pick(block, block, block, '')};`;
  };
  const links = pick(
    ['"eth1"', '"eth2"'],
    ['"eth*"'],
    ['"eth2", "eth1"'],
    ['-"eth1", "eth?"', '"e*1"'],
    ['"eth1"', '"*"'],
  );
  const text = `# protocol ospf { is further down
router id 198.18.0.1;
define CORE = 25;
filter own { if net ~ [ 10.0.0.0/8{16,24} ] then { accept; } else reject; }
protocol device { }
protocol kernel { ipv4 { export all; }; }
protocol ospf v3 six { area 0 { interface "eth1" { cost 77; }; }; }
protocol ospf ${pick('', 'v2 ', 'v2 core ', 'core ')}{
  ${pick('', 'ecmp no;', 'ecmp yes limit 4;', 'ecmp on limit 32;', 'tick 2;')}
  ipv4 { import all; export ${pick('none', 'filter own')}; };
  area ${pick('0', '0.0.0.0')} {
    ${pick('', 'stubnet 192.0.2.0/24 { cost 5; };')}
    interface "lo", "edge0" { stub; };
    ${links.map(entry).join(pick(' ', '\n    ', ' # cost 98;\n    '))}
  };
}
protocol static { ipv4; route 203.0.113.0/24 blackhole; }${pick('\n', '')}`;
  return text.replaceAll('\n', pick('\n', '\n', '\r\n'));
}

/** A first deployment, new metrics, then another name, MT-ID and DSCP. */
export function randomTargets(seed) {
  const random = new Random(seed, 1);
  const costs = () =>
    Object.fromEntries(['eth1', 'eth2'].map((name) => [name, [1 + random.below(30), 1 + random.below(30)]]));
  const [first, second] = [costs(), costs()];
  const high = { topology: 'gold', mtId: 40, dscp: [34, 46] };
  return [
    targetOf({ eth1: first.eth1 }, { classify: false }),
    targetOf(first, { classify: false }),
    targetOf(first),
    targetOf(second),
    targetOf(second, { classify: false, deploy: false }),
    targetOf(second, { classify: false, high }),
    targetOf(first, { high }),
  ];
}

/** A border router of the stub area 7, which has a LAN on eth2. Area 9 is not planned. */
export const BORDER = `router id 198.18.0.1;
protocol device { }
protocol kernel { ipv4 { export all; }; }
#mtrgen owned
protocol ospf v2 {
  area 7 {
    stub yes; summary no; default cost 25;
    networks { 10.7.0.0/16; };
    stubnet 10.7.9.0/24;
    interface "eth2" { priority 3; password "${SECRET}"; };
  };
  area 9 { interface "edge0"; };
  area 0 { interface "eth1" { type ptp; }; interface "lo", "eth*" { stub; }; };
}
`;

export function borderTarget() {
  const stubAreas = [{ area: 7, type: 'stub', summaries: false, defaultCost: 25 }];
  const target = targetOf({ eth1: [4, 10], eth2: [6, 10] }, { stubAreas, classify: false });
  Object.assign(target.links[1], { area: 7, broadcast: true });
  return target;
}

/** A router with one of each kind of route. Each part can be given in place of the usual one. */
export function routedConfig({
  top = '',
  kernel = 'merge paths yes limit 4; ipv4 { export where source != RTS_STATIC || net.len < 32; };',
  ospf = 'merge external; ipv4 { preference 140; import where net.len > 0; export filter announced; };',
  statics = 'ipv4; route 10.1.0.0/16 recursive 198.18.0.9 { ospf_metric1 = COST; }; route 10.2.0.0/16 blackhole;',
  inner = 'deterministic med; ipv4 { next hop self; export all; };',
  end = '',
} = {}) {
  return `#mtrgen interface eth1 198.19.0.0/31
#mtrgen interface eth2 198.19.0.2/31
#mtrgen interface edge0 192.0.2.0/31
router id 198.18.0.1; define COST = 5; ${top}
filter announced int price; { price = 7; /* ${SECRET} */ if proto = "mine" then { ospf_metric2 = price; accept; } reject; }
protocol device { }
protocol kernel { ${kernel} }
protocol static mine { ${statics} }
protocol bgp inner { local as 64500; neighbor 198.18.0.2 as 64500; password "${SECRET}"; ${inner} }
protocol bgp { local as 64500; neighbor 192.0.2.1 as 64501; password "${SECRET}"; ipv4 { import all; export none; }; }
#mtrgen owned
protocol ospf v2 core {
  ${ospf}
  area 0 { interface "eth*" { type ptp; }; };
}
#mtrgen owned-end
${end}
`;
}

export const KINDS = ['bgp', 'static', 'external'];

/** A target that carries these kinds, and owns all of them. */
export function routesTarget(routes, more = {}) {
  const target = targetOf({ eth1: [10, 10], eth2: [10, 10] }, { classify: false, ...more });
  return { ...target, scope: { ...target.scope, routes: KINDS }, high: { ...target.high, routes } };
}
