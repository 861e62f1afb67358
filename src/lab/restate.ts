import { dottedArea } from '../network/area.ts';
import type { Link, Network } from '../network/model.ts';
import { bird } from '../platforms/bird/index.ts';
import { labFault } from './programs.ts';

/** Where each router's test host is attached. */
export const EDGE = 'edge0';

/** Each router is a process and a namespace, and the kernel's neighbour table is shared among them all. */
const MAX_ROUTERS = 250;
const MAX_LINKS = 4096;

/** From 198.18.0.0/15, which is set aside for test networks (RFC 2544). */
function address(block: number, offset: number): string {
  return dottedArea(0xc6120000 + block * 0x8000 + offset);
}

export function edgeAddresses(router: number): { router: string; host: string } {
  return { router: address(1, 2 * router), host: address(1, 2 * router + 1) };
}

export function checkSize({ routers, links }: Network): void {
  if (routers.length <= MAX_ROUTERS && links.length <= MAX_LINKS) return;
  throw labFault(`The lab runs at most ${MAX_ROUTERS} routers and ${MAX_LINKS} links.`);
}

/** The same graph, traffic and metrics in use, on BIRD routers with the lab's own interfaces and addresses. */
export function restate(network: Network): Network {
  const used = network.routers.map(() => 0);
  return {
    ...network,
    routers: network.routers.map((router, index) => ({
      ...router,
      platform: 'bird',
      host: null,
      configFile: undefined,
      loopback: address(0, index + 1),
      edge: [EDGE],
      isNew: false,
      maxPaths: bird.maxPaths,
    })),
    links: network.links.map((link, index) => ({
      ...link,
      ends: link.ends.map((end, side) => ({
        ...end,
        interface: bird.assignInterface(used[end.router]++),
        assigned: false,
        address: `${address(2, 2 * index + side)}/31`,
      })) as Link['ends'],
    })),
    statedDeployed: false,
  };
}

/** What an operator would have before mtrgen, with quick timers. A link that fails is noticed by its carrier. */
export function plainConfig(network: Network, router: number): string {
  const ends = network.links.flatMap((link) => link.ends).filter((end) => end.router === router);
  const options = 'type ptp; hello 1; retransmit 2; dead 30;';
  return [
    `router id ${network.routers[router].loopback};`,
    'log stderr { warning, error, fatal, bug };',
    'protocol device { }',
    'protocol kernel { ipv4 { export all; }; }',
    'protocol ospf v2 backbone {',
    `  area ${dottedArea(network.ospf.area)} {`,
    `    interface "lo", "${EDGE}" { stub yes; };`,
    ...ends.map((end) => `    interface "${end.interface}" { ${options} cost ${end.current.low}; };`),
    '  };',
    '}',
    '',
  ].join('\n');
}
