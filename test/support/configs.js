import { Random } from '../../src/network/random.ts';

// Router configs written without mtrgen's own templates, so that tests do not read back only what mtrgen wrote.

export const CANARY = 'SECRET-CANARY';
export const FORMS = ['ios', 'set', 'curly'];

export const portName = (form, index) => (form === 'ios' ? `GigabitEthernet0/${index}` : `ge-0/0/${index}.0`);

function iosAddress(prefix) {
  const [address, length] = prefix.split('/');
  const mask = 2 ** 32 - 2 ** (32 - length);
  return `${address} ${[24, 16, 8, 0].map((shift) => (mask >>> shift) & 255).join('.')}`;
}

function iosText({ hostname, loopback, ports, overload, process = 1, ospf = [], more = [], byNetwork }) {
  const inOspf = ports.filter(({ area }) => area !== null);
  const lines = [
    ['Building configuration...', '', 'Current configuration : 2048 bytes', '!', 'version 15.2'],
    [`hostname ${hostname}`, `enable secret 5 ${CANARY}`, 'ip cef', '!'],
    loopback && ['interface Loopback0', ` ip address ${loopback} 255.255.255.255`, '!'],
    ports.map((port) => [
      `interface ${port.name}`,
      port.description && ` description ${port.description}`,
      port.bandwidth && ` bandwidth ${port.bandwidth * 1000}`,
      port.vrf && ` vrf forwarding ${port.vrf}`,
      port.address ? ` ip address ${iosAddress(port.address)}` : ' ip unnumbered Loopback0',
      port.guarded && [
        ' ip access-group GUARD in',
        ' ip ospf authentication message-digest',
        ` ip ospf message-digest-key 1 md5 ${CANARY}`,
      ],
      port.p2p && ' ip ospf network point-to-point',
      port.area !== null && !byNetwork && ` ip ospf ${port.process ?? process} area ${port.area}`,
      port.cost && ` ip ospf cost ${port.cost}`,
      port.shut && ' shutdown',
      '!',
    ]),
    inOspf.length && [
      `router ospf ${process}`,
      overload && ' max-metric router-lsa',
      ospf,
      inOspf.map(({ name, passive }) => passive && ` passive-interface ${name}`),
      ` network ${loopback} 0.0.0.0 area ${inOspf[0].area}`,
      byNetwork && inOspf.map(({ address, area }) => ` network ${address.split('/')[0]} 0.0.0.0 area ${area}`),
      '!',
    ],
    more,
    [`snmp-server community ${CANARY} RO`, 'banner motd ^C', 'interface GigabitEthernet0/0', ' ip ospf cost 999', '^C'],
    'end',
  ];
  return `${lines
    .flat(4)
    .filter((line) => typeof line === 'string')
    .join('\n')}\n`;
}

/** Each is a path through the hierarchy, with " > " between its levels. */
function junosStatements({ hostname, loopback, ports, overload, more = [] }) {
  const inOspf = ports.filter(({ area, vrf }) => area !== null && !vrf);
  const statements = [
    [`system > host-name ${hostname}`, `system > root-authentication > encrypted-password "${CANARY}"`],
    ports.map((port) => {
      const [physical, number] = port.name.split('.');
      const unit = `interfaces > ${physical} > unit ${number}`;
      return [
        port.description && `interfaces > ${physical} > description "${port.description}"`,
        port.shut && `interfaces > ${physical} > disable`,
        port.bandwidth && `${unit} > bandwidth ${port.bandwidth}m`,
        port.guarded && `${unit} > family inet > filter > ${port.guarded === 'in' ? 'input' : 'output'} GUARD`,
        `${unit} > family inet > ${port.address ? `address ${port.address}` : 'unnumbered-address lo0.0'}`,
      ];
    }),
    loopback && `interfaces > lo0 > unit 0 > family inet > address ${loopback}/32`,
    `snmp > community ${CANARY} > authorization read-only`,
    overload && 'protocols > ospf > overload',
    inOspf.length && `protocols > ospf > area 0.0.0.${inOspf[0].area} > interface lo0.0 > passive`,
    inOspf.map((port) => {
      const entry = `protocols > ospf > area 0.0.0.${port.area} > interface ${port.name}`;
      const settings = [
        port.p2p && 'interface-type p2p',
        port.passive && 'passive',
        port.cost && `metric ${port.cost}`,
        port.guarded && `authentication > md5 1 key "${CANARY}"`,
      ].filter(Boolean);
      return settings.length ? settings.map((setting) => `${entry} > ${setting}`) : entry;
    }),
    ports.some(({ guarded }) => guarded) && 'firewall > family inet > filter GUARD > term all > then accept',
    ports.map(
      ({ vrf, name }) =>
        vrf && [
          `routing-instances > ${vrf} > instance-type virtual-router`,
          `routing-instances > ${vrf} > interface ${name}`,
        ],
    ),
    more,
  ];
  return statements.flat(4).flatMap((statement) => (typeof statement === 'string' ? [statement.split(' > ')] : []));
}

function braces(paths, indent = '') {
  return [...new Set(paths.map(([head]) => head))].flatMap((head) => {
    const inner = paths.filter((path) => path[0] === head && path.length > 1).map((path) => path.slice(1));
    return inner.length ? [`${indent}${head} {`, ...braces(inner, `${indent}    `), `${indent}}`] : `${indent}${head};`;
  });
}

/** A port is in area 0 and point-to-point unless it says otherwise; `area: null` keeps it out of OSPF. */
export function configText({ form, name, hostname = name, ports, ...rest }) {
  const filled = ports.map((port, index) => ({ name: portName(form, index), area: 0, p2p: true, ...port }));
  const router = { hostname, ports: filled, ...rest };
  if (form === 'ios') return iosText(router);
  const paths = junosStatements(router);
  const lines = form === 'set' ? paths.map((path) => `set ${path.join(' ')}`) : braces(paths);
  return `${['## Last commit: 2025-01-01 00:00:00 UTC by ops', ...lines].join('\n')}\n`;
}

export function configFiles(routers, folder = 'configs') {
  return Object.fromEntries(
    routers.map((router) => [`${folder}/${router.file ?? `${router.name}.cfg`}`, configText(router)]),
  );
}

/** ams (IOS), ber (Junos, set) and cph (Junos, curly), with costs of 10 to 60. */
export function triangleRouters() {
  const router = (name, form, number, ...ports) => ({
    name,
    form,
    loopback: `10.255.0.${number}`,
    ports: ports.map(([host, cost]) => ({ address: `10.0.0.${host}/31`, cost })),
  });
  return {
    ams: router('ams', 'ios', 1, [0, 10], [4, 50]),
    ber: router('ber', 'set', 2, [1, 20], [2, 30]),
    cph: router('cph', 'curly', 3, [3, 40], [5, 60]),
  };
}

/** A connected network of both platforms, with parallel, unnumbered and drained links, and routing that is not ours. */
export function randomRouters(seed) {
  const random = new Random(seed, 4);
  const chance = (share) => random.next() < share;
  const size = 3 + random.below(4);
  const area = [0, 0, 7][random.below(3)];
  const routers = Array.from({ length: size }, (_, i) => {
    const form = FORMS[random.below(3)];
    const [bgp, ecmp] = [chance(0.4), chance(0.3)];
    return {
      name: `r${i}`,
      form,
      loopback: `10.255.0.${i + 1}`,
      process: 1 + random.below(3),
      overload: chance(0.07),
      byNetwork: chance(0.5),
      ports: [{ address: `192.0.2.${4 * i + 1}/30`, area: null, p2p: false, description: 'customer; {7} #1' }],
      ospf: [chance(0.3) && ' auto-cost reference-bandwidth 10000', ecmp && ' maximum-paths 2'],
      more:
        form === 'ios'
          ? [
              bgp && [
                'router bgp 64500',
                ' neighbor 192.0.2.254 remote-as 64501',
                ` neighbor 192.0.2.254 password ${CANARY}`,
                '!',
              ],
            ]
          : [
              chance(0.3) && 'protocols > ospf > reference-bandwidth 10g',
              chance(0.3) && [
                'groups > CORE > protocols > ospf > area <*> > interface <ge-*> > metric 9',
                'protocols > ospf > apply-groups CORE',
              ],
              bgp && [
                `protocols > bgp > group up > authentication-key "${CANARY}"`,
                'protocols > bgp > group up > neighbor 192.0.2.254',
              ],
              ecmp && [
                'policy-options > policy-statement SPREAD > then > load-balance per-packet',
                'routing-options > forwarding-table > export SPREAD',
              ],
            ],
    };
  });
  const pairs = Array.from({ length: size - 1 }, (_, i) => [random.below(i + 1), i + 1]);
  for (let i = 0; i < size - 1; i++) {
    const from = random.below(size);
    pairs.push([from, (from + 1 + random.below(size - 1)) % size]);
  }
  const links = pairs.map((pair, index) => {
    const unnumbered = chance(0.12);
    const [p2p, drained] = [unnumbered || chance(0.7), chance(0.06)];
    const guarded = [null, null, 'in', 'out'][random.below(4)];
    const bandwidth = chance(0.4) ? [100, 500][random.below(2)] : undefined;
    const ends = pair.map((i, side) => {
      const { name, form, ports } = routers[i];
      const cost = drained ? 65535 : chance(0.6) ? 1 + random.below(20) : undefined;
      if (unnumbered) routers[i].byNetwork = false;
      ports.push({ address: unnumbered ? null : `10.0.${index}.${side + 1}/30`, area, p2p, guarded, bandwidth, cost });
      return `${name}:${portName(form, ports.length - 1)}`;
    });
    return { ends, mustBeNamed: unnumbered };
  });
  return { routers, links, random };
}
