// Writes link-state databases as each platform prints them.
import { Netmask } from 'netmask';
import { platformOf } from '../../src/platforms/registry.ts';

export const idOf = (router) => `10.255.0.${router}`;

/**
 * Routers are numbers from 1. A segment has `ends` and `metric`, and may have `high`, `area`, `transit` and `unnumbered`.
 * Segment i is 10.0.i.0/24, where each router has its number as its address. `loopbackAreas` is by router.
 */
export function lsasOf(segments, loopbackAreas = {}) {
  const described = segments.map(({ ends, metric, high, ...rest }, index) => ({
    subnet: `10.0.${index}.0/24`,
    ...rest,
    ends: ends.map((router, side) => ({
      id: idOf(router),
      address: rest.unnumbered ? `0.0.0.${index + 1}` : `10.0.${index}.${router}`,
      metric: metric[side] ?? metric,
      high: high?.[side] ?? high,
    })),
  }));
  return flood(
    described,
    Object.fromEntries(Object.entries(loopbackAreas).map(([router, area]) => [idOf(router), area])),
  );
}

/** What routers announce of these segments (RFC 2328 §12.4). One that is `down` leaves only its subnet. */
function flood(segments, loopbackAreas = {}) {
  const lsas = [];
  const lsaOf = (router, area) => {
    if (!lsas.some((lsa) => lsa.links && lsa.router === router && lsa.area === area))
      lsas.push({ router, area, links: [] });
    return lsas.find((lsa) => lsa.links && lsa.router === router && lsa.area === area);
  };
  for (const { ends, area = 0, subnet, unnumbered, down, transit = ends.length > 2 } of segments) {
    for (const end of ends) {
      const { links } = lsaOf(end.id, area);
      if (transit && !down) links.push({ ...end, type: 2, id: ends[0].address, subnet });
      else if (!down) links.push({ ...end, type: 1, id: ends.find((other) => other !== end).id });
      if ((down || !transit) && !unnumbered) links.push({ ...end, type: 3, subnet });
    }
    if (transit && !down)
      lsas.push({ router: ends[0].id, area, id: ends[0].address, subnet, attached: ends.map(({ id }) => id) });
  }
  for (const router of new Set(lsas.map((lsa) => lsa.router))) {
    const areas = lsas.filter((lsa) => lsa.links && lsa.router === router).map(({ area }) => area);
    lsaOf(router, loopbackAreas[router] ?? Math.min(...areas)).links.push({
      type: 3,
      subnet: `${router}/32`,
      metric: 0,
      high: 0,
      loopback: true,
    });
    for (const area of areas) lsaOf(router, area).border = areas.length > 1;
  }
  return lsas;
}

function byArea(lsas, heading, entry) {
  const areas = [...new Set(lsas.map(({ area }) => area))].sort((a, b) => a - b);
  return areas.flatMap((area) => [heading(area), ...lsas.filter((lsa) => lsa.area === area).flatMap(entry)]).join('\n');
}

const hasHigh = ({ high, loopback }) => high !== undefined && !loopback;
const idAndData = ({ type, id, address, subnet }) =>
  type === 3 ? [new Netmask(subnet).base, new Netmask(subnet).mask] : [id, address];
const IOS_LINKS = [
  ['another Router (point-to-point)', 'Neighboring Router ID', 'Router Interface address'],
  ['a Transit Network', 'Designated Router address', 'Router Interface address'],
  ['a Stub Network', 'Network/subnet number', 'Network Mask'],
  ['a Virtual Link', 'Neighboring Router ID', 'Router Interface address'],
];

function iosEntry({ router, age = 9, sequence = '80000004', links, border, id, subnet, attached, summary }) {
  const head = (type, state, length) =>
    `\n  LS age: ${age < 3600 ? age : `MAXAGE(${age})`}\n  Options: (No TOS-capability, DC)\n  LS Type: ${type}\n  Link State ID: ${state}\n` +
    `  Advertising Router: ${router}\n  LS Seq Number: ${sequence}\n  Checksum: 0x1A2B\n  Length: ${length}`;
  const mask = subnet && `  Network Mask: /${subnet.split('/')[1]}`;
  if (summary)
    return [
      head('Summary Links(Network)', `${subnet.split('/')[0]} (summary Network Number)`, 28),
      mask,
      `\tMTID: 0 \tMetric: ${summary} `,
    ];
  if (attached) {
    const routers = attached.map((one) => `\tAttached Router: ${one}`);
    return [head('Network Links', `${id} (address of Designated Router)`, 24 + 4 * attached.length), mask, ...routers];
  }
  return [
    head('Router Links', router, 24 + 12 * links.length),
    `${border ? '  Area Border Router\n' : ''}  Number of Links: ${links.length}`,
    ...links.flatMap((link) => [
      `\n    Link connected to: ${IOS_LINKS[link.type - 1][0]}`,
      `     (Link ID) ${IOS_LINKS[link.type - 1][1]}: ${idAndData(link)[0]}`,
      `     (Link Data) ${IOS_LINKS[link.type - 1][2]}: ${idAndData(link)[1]}`,
      `      Number of MTID metrics: ${Number(hasHigh(link))}\n       TOS 0 Metrics: ${link.metric}`,
      ...(hasHigh(link) ? [`       MTID 32 Metrics: ${link.high}`] : []),
    ]),
  ];
}

const KINDS = { router: ({ links }) => links, network: ({ attached }) => attached, summary: ({ summary }) => summary };

export function iosAnswer(lsas, kind, owner = idOf(1), process = 1) {
  const heading = (area) =>
    `\n\t\t${{ router: 'Router', network: 'Net', summary: 'Summary Net' }[kind]} Link States (Area ${area})`;
  return `\n            OSPF Router with ID (${owner}) (Process ID ${process})\n${byArea(lsas.filter(KINDS[kind]), heading, iosEntry)}\n`;
}

export function junosAnswer(lsas, kind, owner = idOf(1)) {
  const heading = (area) =>
    `\n    OSPF database, Area 0.0.0.${area}\n Type       ID               Adv Rtr           Seq      Age  Opt  Cksum  Len`;
  const entry = ({ router, age = 9, sequence = '80000004', links, border, id, subnet, attached, summary }) => {
    const row = (type, state, length) =>
      `${type.padEnd(8)}${router === owner ? '*' : ' '}${state.padEnd(17)}${router.padEnd(17)}0x${sequence}  ${age}  0x22 0x1a2b  ${length}`;
    const mask = subnet && `  mask ${new Netmask(subnet).mask}`;
    if (summary)
      return [row('Summary', subnet.split('/')[0], 28), mask, `  Topology default (ID 0) -> Metric: ${summary}`];
    if (attached)
      return [row('Network', id, 24 + 4 * attached.length), mask, ...attached.map((one) => `  attached router ${one}`)];
    return [
      row('Router', router, 24 + 12 * links.length),
      `  bits 0x${Number(!!border)}, link count ${links.length}`,
      ...links.flatMap((link) => [
        `  id ${idAndData(link).join(', data ')}, Type ${['PointToPoint', 'Transit', 'Stub', 'Virtual'][link.type - 1]} (${link.type})`,
        `    Topology count: ${Number(hasHigh(link))}, Default metric: ${link.metric}`,
        ...(hasHigh(link) ? [`    Topology voice (ID 32) -> Metric: ${link.high}`] : []),
      ]),
      '  Topology default (ID 0)\n    Type: PointToPoint, Node ID: 10.9.9.9\n      Metric: 77, Bidirectional\n  Aging timer 00:59:51',
    ];
  };
  return `${byArea(lsas.filter(KINDS[kind]), heading, entry)}\n`;
}

export function birdAnswer(lsas, cost = 'metric', owner = idOf(1)) {
  const entry = ({ router, links, subnet, attached }) => {
    if (attached)
      return [`\n\tnetwork ${subnet}\n\t\tdr ${router}\n\t\tdistance 5`, ...attached.map((one) => `\t\trouter ${one}`)];
    const lines = links
      .toSorted((a, b) => a.type - b.type)
      .map(
        (link) =>
          `\t\t${['router', 'network', 'stubnet'][link.type - 1]} ${link.subnet ?? link.id} metric ${link[cost]}`,
      );
    return [`\n\trouter ${router}\n\t\tdistance ${router === owner ? 0 : 5}`, ...lines];
  };
  return `BIRD 2.0.12 ready.\n${byArea(lsas, (area) => `\narea 0.0.0.${area}`, entry)}\n`;
}

const kindsIn = (lsas) => Object.keys(KINDS).filter((kind) => kind !== 'summary' || lsas.some(KINDS.summary));

/** By platform, a terminal's log of the commands that give the database. */
export const DUMPS = {
  ios: (lsas, owner, process) =>
    `${kindsIn(lsas)
      .map((kind) => `r#show ip ospf database ${kind}\n${iosAnswer(lsas, kind, owner, process)}`)
      .join('')}r#`,
  junos: (lsas, owner) =>
    `${kindsIn(lsas)
      .map((kind) => `ops@r> show ospf database ${kind} extensive\n${junosAnswer(lsas, kind, owner)}`)
      .join('')}ops@r> `,
  bird: (lsas, owner) =>
    `root@r:~# birdc show ospf state all ospf1\n${birdAnswer(lsas, 'metric', owner)}` +
    (lsas.some(({ links }) => links?.some(hasHigh))
      ? `root@r:~# birdc show ospf state all MTRGEN_high\n${birdAnswer(lsas, 'high', owner)}`
      : ''),
};

/** The database of routers with these configs, each { platform, text }, which take their loopbacks as their IDs. */
export function lsasOfConfigs(configs) {
  const subnets = new Map();
  for (const { platform, text } of configs) {
    const { interfaces } = platformOf(platform).parse('config', text).facts;
    const [id] = interfaces.find(({ kind }) => kind === 'loopback').addresses[0].split('/');
    for (const { addresses, ospf } of interfaces.filter((one) => one.kind === 'link' && one.ospf)) {
      const subnet = new Netmask(addresses[0]).toString();
      const end = { id, address: addresses[0].split('/')[0], metric: ospf.cost, high: ospf.topologyCosts.get('voice') };
      subnets.set(subnet, { subnet, area: ospf.area, ends: [...(subnets.get(subnet)?.ends ?? []), end] });
    }
  }
  return flood([...subnets.values()]);
}

/** What a router of this platform answers, by command, when `lsas()` is its database. */
export function answersOf(platform, lsas) {
  const answer = { ios: iosAnswer, junos: junosAnswer }[platform];
  const command = (kind) =>
    platform === 'ios' ? `show ip ospf database ${kind}` : `show ospf database ${kind} extensive`;
  return Object.fromEntries(['router', 'network'].map((kind) => [command(kind), () => answer(lsas(), kind)]));
}
