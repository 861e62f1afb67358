import { Netmask } from 'netmask';
import { type Diagnostic, error, type Position, warning } from '../network/diagnostics.ts';
import type { Lan } from '../network/model.ts';
import { listOf, plural } from '../network/wording.ts';
import { endAddresses, isHostOf, Pool, type Span, spanOf } from './addresses.ts';
import { withoutLength } from './configs/ports.ts';
import type { Draft, DraftEnd, DraftLan, StoredConfig } from './draft.ts';

export interface Completion {
  draft: Draft;
  configs: ReadonlyMap<string, StoredConfig>;
  /** Where the inventory states each pool, or else the routers or links that draw on it. */
  poolPositions: Record<keyof Draft['addressing'], Position | undefined>;
  diagnostics: Diagnostic[];
}

/** Null where one is unnumbered, or has a config that gives none. */
export interface Addresses {
  /** Only those drawn from the pool. */
  loopbacks: (string | null)[];
  links: (string | null)[][];
  lans: (string | null)[][];
}

function takenSpans({ draft: { routers, links, lans }, configs }: Completion): Span[] {
  return [
    ...routers.map(({ loopback }) => loopback),
    ...[...links, ...lans].map(({ subnet }) => subnet),
    ...[...configs.values()].flatMap(({ facts }) =>
      facts.interfaces.flatMap(({ addresses, vrf, kind }) => (vrf || kind === 'management' ? [] : addresses)),
    ),
  ].flatMap((prefix) => (prefix ? [spanOf(prefix)] : []));
}

function addressesOf(ends: DraftEnd[], subnet: string | null): (string | null)[] {
  const known = ends.map(({ address }) => address);
  const prefix = known.find(Boolean) ?? subnet;
  const free = prefix ? endAddresses(prefix, ends.length).filter((address) => !known.includes(address)) : [];
  return ends.map(({ address, unnumbered }) => (unnumbered ? null : (address ?? free.shift() ?? null)));
}

/** The ports, with the addresses that the inventory states for them. */
function withStatedAddresses({ name, subnet, ports }: DraftLan, { draft, configs, diagnostics }: Completion) {
  const owners = new Map<string, string>();
  for (const [router, { facts }] of ports.some(({ stated }) => stated) ? configs : []) {
    const own = facts.interfaces.flatMap(({ addresses, vrf }) => (vrf ? [] : addresses));
    for (const address of own) owners.set(withoutLength(address), router);
  }
  return ports.map((port): DraftEnd => {
    if (!port.stated) return port;
    const { address, position } = port.stated;
    const refuse = (code: string, message: string, hint?: string) => {
      diagnostics.push(error(code, message, { position, hint }));
      return port;
    };
    const router = draft.routers[port.router].name;
    if (port.address) {
      if (withoutLength(port.address) === address) return port;
      const message = `${router} has ${port.address} on ${name}, but the inventory says ${address}.`;
      return refuse('address-differs', message, 'mtrgen does not renumber a LAN. Correct or remove the entry.');
    }
    if (!subnet) return refuse('invalid-value', `The subnet of ${name} is unknown.`, 'State its "subnet".');
    if (!isHostOf(subnet, address)) return refuse('invalid-value', `${address} is no host address of ${subnet}.`);
    if (owners.has(address)) return refuse('invalid-value', `${owners.get(address)} has ${address} already.`);
    owners.set(address, router);
    return { ...port, address: `${address}/${new Netmask(subnet).bitmask}` };
  });
}

/** Every address that neither the inventory nor a saved config gives comes from the pools. */
export function assignAddresses(completion: Completion): Addresses {
  const { draft, configs, poolPositions, diagnostics } = completion;
  const { routers, links, lans, addressing } = draft;
  const taken = takenSpans(completion);

  /** A prefix of 2^bits addresses for each name. */
  const draw = (key: keyof typeof addressing, noun: string, bits: number, names: (string | null)[]) => {
    const drawn = names.map((): string | null => null);
    for (const prefix of names.some(Boolean) ? addressing[key] : []) {
      const pool = new Pool(prefix, 2 ** bits, taken);
      for (const [i, name] of names.entries()) drawn[i] ??= name && pool.take(name);
    }
    const left = names.filter((name, i) => name && !drawn[i]).length;
    if (left > 0) {
      const message = `The pool ${addressing[key][0]} is exhausted, which leaves ${plural(left, noun)} with no address.`;
      const hint = `Give addressing.${key} a larger pool, with a shorter prefix.`;
      diagnostics.push(error('pool-exhausted', message, { position: poolPositions[key], hint }));
    }
    const prefixes = drawn.map((address) => address && (bits === 0 ? address : `${address}/${32 - bits}`));
    for (const prefix of prefixes) if (prefix) taken.push(spanOf(prefix));
    return prefixes;
  };
  const lacks = (subnet: string | null, ends: DraftEnd[]) =>
    !subnet && !ends.some(({ address, unnumbered }) => address || unnumbered);

  const wanting = routers.map(({ name, loopback, isNew }) => (loopback || (configs.has(name) && !isNew) ? null : name));
  const loopbacks = draw('loopbacks', 'router', 0, wanting);
  const lanBits = Math.max(4, ...lans.map(({ ports }) => Math.ceil(Math.log2(ports.length + 2))));
  const lanNames = lans.map(({ name, subnet, ports }) => (lacks(subnet, ports) ? name : null));
  const lanSubnets = draw('links', 'LAN', lanBits, lanNames);
  const pairs = links.map(({ subnet, ends }) => {
    const names = ends.map(({ router }) => routers[router].name);
    return lacks(subnet, ends) ? names.sort().join(' ') : null;
  });
  const subnets = draw('links', 'link', 1, pairs);
  return {
    loopbacks,
    links: links.map(({ ends, subnet }, i) => addressesOf(ends, subnet ?? subnets[i])),
    lans: lans.map((lan, i) => addressesOf(withStatedAddresses(lan, completion), lan.subnet ?? lanSubnets[i])),
  };
}

export function assignedAddressWarnings({ routers, lans: stated }: Draft, lans: readonly Lan[]): Diagnostic[] {
  return lans.flatMap(({ name, ports, position }, i) => {
    const given = ports.flatMap(({ router, address, addressAssigned }) =>
      addressAssigned && address ? { router: routers[router].name, address } : [],
    );
    if (given.length === 0) return [];
    const message = `On ${name}, the plan gives ${listOf(given.map(({ router, address }) => `${router} ${address}`))}. The addresses of hosts are unknown, so the playbooks will refuse to push this plan.`;
    const entries = given.map(({ router, address }) => `${JSON.stringify(router)}: ${withoutLength(address)}`);
    const hint = stated[i].subnet
      ? `Check that nothing else has it, or choose another, and add this to the LAN:\naddresses: { ${entries.join(', ')} }`
      : 'State the LAN\'s "subnet", and a free address in it under "addresses".';
    return warning('assigned-address', message, { position, hint });
  });
}
