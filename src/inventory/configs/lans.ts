import { ip2long, long2ip, Netmask } from 'netmask';
import { type Diagnostic, error } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import type { DraftLan, DraftPort } from '../draft.ts';
import { apartMessage, lanState, whyNoLan } from './lan-adjacency.ts';
import { type Connection, fillEnd, plannedPorts, stateOf } from './links.ts';
import type { MatchedLan } from './match-lans.ts';
import { type ActivePort, addressIn, groupBy, type Port, portName, withoutLength } from './ports.ts';
import type { BoundRouter } from './routers.ts';
import { ignoreLine } from './unlisted-lans.ts';

/** One for each port. `outside` holds the ports of routers that the inventory lacks, which have a say in adjacencies too. */
export function lanConnections(matched: MatchedLan, outside: ActivePort[], diagnostics: Diagnostic[]): Connection[] {
  const { stated: lan, subnet, ports } = matched;
  const own = plannedPorts([matched]);
  const strangers = outside.filter(
    ({ subnets, facts }) => subnets.includes(subnet ?? '') && facts.ospf.area === own[0]?.facts.ospf.area,
  );
  const { down, apart } = lanState([...ports, ...strangers]);
  const refuse = (code: string, message: string, hint: string) =>
    diagnostics.push(error(code, message, { position: lan.position, hint }));
  const kind = whyNoLan([...own, ...strangers]);
  const ownApart = apart.filter((port) => own.includes(port));
  const asLink = own.length + strangers.length <= 2 ? 'List it under "links".' : null;
  if (kind) {
    const hint = `Take it out of "lans". To plan as if it were not there, add:\n${ignoreLine(own)}`;
    refuse(
      'shared-lan',
      `${lan.name} is ${kind}, where routers do not all reach one another directly.`,
      asLink ?? hint,
    );
  } else if (ownApart.length) {
    const hint = `Give all its ports the same settings, and back them up again. To plan as if these were not there, take them out of "endpoints" and add:\n${ignoreLine(ownApart)}`;
    refuse('shared-lan', apartMessage(subnet, apart), asLink ?? hint);
  }
  for (const [address, same] of groupBy(own, (port) => (subnet ? [addressIn(port, subnet)] : []))) {
    if (!address || same.length < 2) continue;
    refuse('address-differs', `${listOf(same.map(portName))} have the same address, ${address}.`, 'Give each its own.');
  }
  return lan.ports.map((stated, side) => {
    const port = ports[side];
    const fault = (port && !kind && !ownApart.length && down.get(port)) || null;
    return { stated, lan, ends: [stated], ports: [port], subnet, fault, areas: [] };
  });
}

/**
 * Addresses that no config on the LAN mentions, as it would a virtual router's or a next hop's. Hosts are unknown, so
 * those next to the routers' come first.
 */
function* freeAddresses(
  subnet: string,
  onLan: readonly Port[],
  inUse: readonly ActivePort[],
  stated: string[],
): Generator<string> {
  const block = new Netmask(subnet);
  const [first, last] = [block.first, block.last].map(ip2long);
  const texts = [...new Set(onLan.map(({ config }) => config.text))];
  const taken = new Set([
    ...stated,
    ...onLan.flatMap(({ facts }) => facts.addresses.map(withoutLength)),
    ...texts.flatMap((text) => text.match(/\b\d{1,3}(\.\d{1,3}){3}\b/g) ?? []),
  ]);
  const start = Math.min(last, ...inUse.map((port) => ip2long(withoutLength(addressIn(port, subnet) ?? block.last))));
  for (let step = 0; step <= last - first; step++) {
    const address = long2ip(start + step <= last ? start + step : last - step);
    if (!taken.has(address)) yield `${address}/${block.bitmask}`;
  }
}

/** With no connections, the LAN is at fault and stays as it was stated. */
export function fillLan(
  lan: DraftLan,
  connections: Connection[],
  routers: BoundRouter[],
  outside: ActivePort[],
  diagnostics: Diagnostic[],
): DraftLan {
  if (!connections.length) return lan;
  const [{ subnet, areas }] = connections;
  const inUse = plannedPorts(connections);
  const ports = lan.ports.map((port, side): DraftPort => {
    const connection = connections[side];
    return { ...port, ...fillEnd(connection, 0, subnet === null && inUse.length > 0), ...stateOf(connection) };
  });
  const joining = ports.filter((port, side) => !connections[side].ports[0] && !port.stated);
  if (subnet && inUse.length && joining.length) {
    const known = [...routers.flatMap((router) => router.ports ?? []), ...outside];
    const onLan = known.filter(({ subnets }) => subnets.includes(subnet));
    const free = freeAddresses(
      subnet,
      onLan,
      inUse,
      ports.flatMap(({ stated }) => stated?.address ?? []),
    );
    for (const port of joining) Object.assign(port, { address: free.next().value ?? null, addressAssigned: true });
    const nameOf = ({ router }: DraftPort) => routers[router].router.name;
    const { position } = joining[0];
    const left = joining.filter(({ address }) => !address);
    if (left.length) {
      const message = `${subnet} has no free address for ${listOf(left.map(nameOf))}.`;
      diagnostics.push(error('pool-exhausted', message, { position, hint: 'Widen the subnet, or use a link.' }));
    }
  }
  return { ...lan, subnet, area: areas[0], ports };
}
