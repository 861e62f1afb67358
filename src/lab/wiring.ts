import { segmentsOf } from '../network/layout.ts';
import type { Network } from '../network/model.ts';
import { EDGE, edgeAddresses, TRACER, UPLINK, uplinkAddresses } from './addresses.ts';
import { type Outside, uplinked } from './outside.ts';

export interface Namespaces {
  hosts: string;
  routers: string[];
  lans: string[];
  /** Of the external peers and the destinations behind them. */
  outside: string;
}

export interface Wiring {
  /** `ip` commands that create the veth pairs. */
  pairs: string[];
  /** By namespace: the `ip` commands that then set its interfaces up. */
  setUp: Map<string, string[]>;
}

type End = [namespace: string, name: string, address?: string | null];

export function wiringOf(network: Network, outside: Outside, names: Namespaces): Wiring {
  const { pairs, setUp }: Wiring = { pairs: [], setUp: new Map() };
  const add = (namespace: string, ...commands: string[]) =>
    setUp.set(namespace, [...(setUp.get(namespace) ?? []), ...commands]);
  const raise = ([namespace, name, address]: End) =>
    add(namespace, ...(address ? [`address add ${address} dev ${name}`] : []), `link set ${name} up`);
  const join = (a: End, b: End): void => {
    pairs.push(`link add ${a[1]} netns ${a[0]} type veth peer name ${b[1]} netns ${b[0]}`);
    raise(a);
    raise(b);
  };
  const addHost = (namespace: string, index: number): void => {
    const { router, host } = edgeAddresses(index);
    join([names.hosts, `host${index}`, `${host}/31`], [namespace, EDGE, `${router}/31`]);
    add(names.hosts, `route add default via ${router} metric ${index + 1}`);
    add(namespace, `route add ${TRACER} via ${host}`);
  };

  raise([names.hosts, 'lo', `${TRACER}/32`]);
  for (const [router, { loopback }] of network.routers.entries())
    raise([names.routers[router], 'lo', `${loopback}/32`]);
  for (const namespace of names.lans) add(namespace, 'link add lan type bridge mcast_snooping 0', 'link set lan up');
  for (const [segment, { ends, lan }] of segmentsOf(network).entries()) {
    const [near, far] = ends.flatMap((end): End[] =>
      end ? [[names.routers[end.router], end.interface, end.address]] : [],
    );
    const bridge = lan && names.lans[network.lans.indexOf(lan)];
    join(near, bridge ? [bridge, `port${segment}`] : far);
    if (bridge) add(bridge, `link set port${segment} master lan`);
  }
  for (const [router, namespace] of names.routers.entries()) addHost(namespace, router);

  for (const { address } of outside.routes) raise([names.outside, 'lo', `${address}/32`]);
  for (const router of uplinked(outside)) {
    const { router: own, peer } = uplinkAddresses(router);
    join([names.routers[router], UPLINK, `${own}/31`], [names.outside, `peer${router}`, `${peer}/31`]);
  }
  if (outside.routes.length > 0) addHost(names.outside, names.routers.length);
  return { pairs, setUp };
}
