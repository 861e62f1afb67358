import { dottedArea } from '../network/area.ts';
import { segmentsOf } from '../network/layout.ts';
import type { Link, LinkEnd, Network, StubArea } from '../network/model.ts';
import { bird } from '../platforms/bird/index.ts';
import { EDGE, linkAddress, loopbackAddress, portAddress } from './addresses.ts';
import { NO_OUTSIDE, type Outside } from './outside.ts';
import { routeStatements } from './outside-configs.ts';
import { labFault } from './programs.ts';

/** Each router is a process and a namespace, and the kernel's neighbour table is shared among them all. */
const MAX_ROUTERS = 250;
const MAX_LINKS = 4096;
const MAX_LANS = 128;

/** A link that fails is noticed by its carrier, but a port on a LAN only by its silence. */
const DEAD_SECONDS = { link: 30, lan: 6 };

/** BIRD cannot keep a stub area's default route back, but at this cost any other border router's is preferred. */
const LAST_RESORT = 2 ** 24 - 2;

export function checkBuildable(network: Network): void {
  const { routers, links, lans } = network;
  if (routers.length > MAX_ROUTERS || segmentsOf(network).length > MAX_LINKS || lans.length > MAX_LANS) {
    throw labFault(`The lab runs at most ${MAX_ROUTERS} routers, ${MAX_LANS} LANs, and ${MAX_LINKS} links and ports.`);
  }
  const shared = links.find(({ secondary }) => secondary?.length);
  if (!shared) return;
  const name = shared.ends.map(({ router }) => routers[router].name).join(':');
  throw labFault(
    `The link ${name} is in several areas (RFC 5185), which the lab's BIRD routers cannot do.`,
    'To rehearse the same routes, copy the inventory and write one link for each area, all in one "srlg".',
  );
}

/** BIRD takes no default cost of 0. Only the differences between border routers count. */
function withPositiveCosts(stub: StubArea): StubArea {
  if (stub.borders.every(({ defaultCost }) => defaultCost !== 0)) return stub;
  const raised = (cost: number | null) => (cost === null ? null : Math.min(cost + 1, LAST_RESORT));
  return { ...stub, borders: stub.borders.map((border) => ({ ...border, defaultCost: raised(border.defaultCost) })) };
}

/** The same graph, traffic and metrics in use, on BIRD routers with the lab's own interfaces and addresses. */
export function restate(network: Network): Network {
  const used = network.routers.map(() => 0);
  const own = <End extends LinkEnd>(end: End, address: string): End => ({
    ...end,
    interface: bird.assignInterface(used[end.router]++),
    assigned: false,
    addressAssigned: false,
    isNew: false,
    address,
  });
  // An area that is planned alone is routed as if it were the only one.
  const areas = [...new Set(segmentsOf(network).map(({ area }) => area))];
  return {
    ...network,
    routers: network.routers.map((router, index) => ({
      ...router,
      platform: 'bird',
      host: null,
      configFile: undefined,
      loopback: loopbackAddress(index),
      area: areas.length === 1 ? areas[0] : router.area,
      edge: [EDGE],
      isNew: false,
      maxPaths: bird.maxPaths,
    })),
    links: network.links.map((link, index) => ({
      ...link,
      ends: link.ends.map((end, side) => own(end, linkAddress(index, side))) as Link['ends'],
    })),
    lans: network.lans.map((lan, index) => ({
      ...lan,
      ports: lan.ports.map((port, at) => own(port, portAddress(index, at))),
    })),
    stubAreas: areas.length === 1 ? [] : network.stubAreas.map(withPositiveCosts),
    statedDeployed: false,
  };
}

function stubSettings({ stubAreas }: Network, area: number, router: number): string[] {
  const stub = stubAreas.find((one) => one.area === area);
  if (!stub) return [];
  const type = stub.type === 'stub' ? 'stub yes;' : 'nssa;';
  const border = stub.borders.find((one) => one.router === router);
  if (!border) return [type];
  const { summaries, defaultCost } = border;
  return [
    type,
    `summary ${summaries ? 'yes' : 'no'};`,
    ...(stub.type === 'nssa' && summaries && defaultCost !== null ? ['default nssa yes;'] : []),
    `default cost ${defaultCost ?? LAST_RESORT};`,
  ];
}

function interfaceEntries(network: Network, router: number): { area: number; text: string }[] {
  const entries = segmentsOf(network).flatMap(({ ends, area, lan, down }, segment) =>
    ends.flatMap((end, side) => {
      if (end?.router !== router) return [];
      // Where no adjacency can form in the real network, timers that differ keep one from forming here.
      const dead = DEAD_SECONDS[lan ? 'lan' : 'link'] + (down ? 1 + segment + side : 0);
      const options = `${lan ? 'type broadcast; wait 2;' : 'type ptp;'} hello 1; retransmit 2; dead ${dead};`;
      return { area, text: `interface "${end.interface}" { ${options} cost ${end.current.low}; };` };
    }),
  );
  return [{ area: network.routers[router].area, text: `interface "lo", "${EDGE}" { stub yes; };` }, ...entries];
}

/** What an operator would have before mtrgen, with quick timers. */
export function plainConfig(network: Network, router: number, outside: Outside = NO_OUTSIDE): string {
  const entries = interfaceEntries(network, router);
  const areas = [...new Set(entries.map(({ area }) => area))].sort((a, b) => a - b);
  const routes = routeStatements(outside, router);
  return [
    `router id ${network.routers[router].loopback};`,
    'log stderr { trace, warning, error, fatal, bug };',
    'protocol device { }',
    `protocol kernel { ${[...routes.kernel, 'ipv4 { export all; };'].join(' ')} }`,
    ...routes.protocols,
    'protocol ospf v2 backbone {',
    ...routes.ospf.map((line) => `  ${line}`),
    ...areas.flatMap((area) => [
      `  area ${dottedArea(area)} {`,
      ...stubSettings(network, area, router).map((line) => `    ${line}`),
      ...entries.filter((entry) => entry.area === area).map(({ text }) => `    ${text}`),
      '  };',
    ]),
    '}',
    '',
  ].join('\n');
}
