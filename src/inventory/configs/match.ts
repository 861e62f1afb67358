import { type Diagnostic, error, formatPosition, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import type { Draft, DraftEnd, DraftLink } from '../draft.ts';
import { maskFault, maskMismatches, mendHint } from './adjacency.ts';
import { describeAddress, endFaults } from './ends.ts';
import { LanMatcher } from './match-lans.ts';
import { arePeers, bandwidthOf, describes, groupBy, isActive, naturally, type Port, portName } from './ports.ts';
import { type BoundRouter, findPort, showsAddresses, unusedName } from './routers.ts';

/** Null at an end that is yet to be set up. */
type Pair = [Port | null, Port | null];

export function sharedSubnets(pair: Pair): string[] {
  const [first, second] = pair.filter((port) => port !== null);
  return first?.subnets.filter((subnet) => !second || second.subnets.includes(subnet)) ?? [];
}

/** Finds the interfaces at the ends of each inventory link. */
class Matcher {
  private readonly routers: BoundRouter[];
  private readonly diagnostics: Diagnostic[];
  readonly bySubnet: Map<string, Port[]>;
  readonly used = new Set<Port>();
  readonly guessed: { link: DraftLink; pair: Pair }[] = [];

  constructor(routers: BoundRouter[], diagnostics: Diagnostic[]) {
    this.routers = routers;
    this.diagnostics = diagnostics;
    this.bySubnet = groupBy(
      routers.flatMap(({ ports }) => ports ?? []),
      ({ subnets }) => subnets,
    );
  }

  /** The ends that the inventory names; null if one is missing, repeated, or on a router that could not be read. */
  named(link: DraftLink): Pair | null {
    let sound = true;
    const pair = link.ends.map((end) => {
      const bound = this.routers[end.router];
      if (!bound.ports && !bound.router.isNew) sound = false;
      if (!bound.ports || end.interface === null) return null;
      const unused = this.leadsToNew(link, end) ? unusedName(bound, end.interface) : null;
      if (unused) {
        Object.assign(end, { interface: unused, isNew: true });
        return null;
      }
      const found = findPort(bound, end.interface, end.position, this.diagnostics);
      const port = found && this.facing(found, link, end);
      if (!port || this.used.has(port)) sound = false;
      else this.used.add(port);
      // Under the router's spelling, a repeat is reported with the inventory's other repeats.
      if (port) end.interface = port.facts.name;
      return port;
    }) as Pair;
    return sound ? pair : null;
  }

  /** Of an interface with OSPF settings for each address, the port that is on this link. */
  private facing(port: Port, link: DraftLink, end: DraftEnd): Port {
    const far = link.ends[1 - link.ends.indexOf(end)];
    const reachesFar = (subnet: string) =>
      link.subnet
        ? subnet === link.subnet
        : this.bySubnet.get(subnet)?.some(({ router }) => router === this.routers[far.router].router.name);
    const alike = this.routers[end.router].ports?.filter(({ facts }) => facts.name === port.facts.name) ?? [];
    const onLink = alike.filter(({ subnets }) => subnets.some(reachesFar));
    return onLink.find(isActive) ?? onLink[0] ?? alike.find(isActive) ?? port;
  }

  /** BIRD's addresses are the host's own, so only on Junos and IOS can a configured router gain a link. */
  private leadsToNew({ ends }: DraftLink, end: DraftEnd): boolean {
    const [near, far] = [end, ends[1 - ends.indexOf(end)]].map(({ router }) => this.routers[router]);
    return far.router.isNew && near.ports !== null && near.router.platform !== 'bird';
  }

  private options(link: DraftLink, named: Pair): Pair[] {
    const [firsts, seconds] = link.ends.map(({ router }, side): (Port | null)[] => {
      const { ports } = this.routers[router];
      if (named[side] || !ports) return [named[side]];
      return ports.filter((port) => !this.used.has(port) && port.facts.kind !== 'loopback' && port.facts.vrf === null);
    });
    const towardsNew = firsts[0] === null || seconds[0] === null;
    const secondsBySubnet = groupBy(seconds, (port) => port?.subnets ?? []);
    const unnumbered = seconds.filter((port) => port?.facts.unnumbered);
    const partners = (first: Port | null) => {
      if (towardsNew || !first) return seconds;
      if (first.facts.unnumbered) return unnumbered;
      const peers = first.facts.peer ? seconds.filter((second) => second && arePeers(first, second)) : [];
      return [...new Set([...first.subnets.flatMap((subnet) => secondsBySubnet.get(subnet) ?? []), ...peers])];
    };
    const pairs = firsts.flatMap((first) => partners(first).map((second): Pair => [first, second]));
    const { subnet } = link;
    const inSubnet = pairs.filter((pair) => subnet && sharedSubnets(pair).includes(subnet));
    // A lone link in another subnet is passed on, to be reported with the addresses that it has.
    if (subnet && (inSubnet.length || pairs.length > 1)) return inSubnet;
    if (!towardsNew) return pairs;
    const leadsNowhere = (port: Port) => port.subnets.every((own) => this.bySubnet.get(own)?.length === 1);
    const edges = link.ends.map(({ router }) => this.routers[router].router.edge);
    return pairs.filter((pair) =>
      pair.every(
        (port, side) => !port || (isActive(port) && leadsNowhere(port) && !edges[side].includes(port.facts.name)),
      ),
    );
  }

  /** Fills in the ends that the inventory leaves unnamed. */
  complete(link: DraftLink, named: Pair): Pair | null {
    const routers = link.ends.map(({ router }) => this.routers[router]);
    if (routers.every(({ ports }, side) => !ports || named[side] || link.ends[side].isNew)) return named;
    const names = routers.map(({ router }) => router.name);
    let options = this.options(link, named);
    const prefer = (test: (pair: Pair) => boolean) => {
      if (options.some(test)) options = options.filter(test);
    };
    const bySubnet = ([first, second]: Pair) =>
      Boolean(link.subnet || (first && second && (sharedSubnets([first, second]).length || arePeers(first, second))));
    const mayBe = (pair: Pair) => pair.every((port) => !port || named.includes(port) || isActive(port));
    // Shut or passive interfaces are kept only to explain the failure, and a shared management LAN explains nothing.
    options = options.filter((pair) => mayBe(pair) || (bySubnet(pair) && (link.subnet || this.joinsOnlyTwo(pair))));
    const toSetUp = options.length ? undefined : link.ends.find((end) => this.leadsToNew(link, end));
    if (toSetUp) {
      toSetUp.isNew = true;
      return named;
    }
    prefer(mayBe);
    prefer(bySubnet);
    prefer((pair) => this.joinsOnlyTwo(pair));
    const ambiguous = options.length > 1;
    prefer((pair) => pair.every((port, side) => !port || named[side] || describes(port, names[1 - side])));
    if (!options.length || (options.length > 1 && !bySubnet(options[0]))) {
      this.refuse(link, named, options);
      return null;
    }
    prefer((pair) => bandwidthOf(pair) === link.capacity);
    const lead = link.ends[0].router < link.ends[1].router ? 0 : 1;
    const [pair] = options.sort((a, b) => naturally(a[lead]?.facts.name ?? '', b[lead]?.facts.name ?? ''));
    if (ambiguous || !bySubnet(pair)) this.guessed.push({ link, pair });
    for (const port of pair) if (port) this.used.add(port);
    return pair;
  }

  private joinsOnlyTwo(pair: Pair): boolean {
    const onlyTwo = (subnet: string) => (this.bySubnet.get(subnet)?.length ?? 0) <= 2;
    return pair.every((port) => port?.facts.kind !== 'management') && sharedSubnets(pair).every(onlyTwo);
  }

  private refuse(link: DraftLink, named: Pair, options: Pair[]): void {
    const routers = link.ends.map(({ router }) => this.routers[router].router);
    const between = `${routers[0].name} and ${routers[1].name}`;
    const { position, subnet } = link;
    if (options.length) {
      const ports = new Set(options.flat().flatMap((port) => (port && !named.includes(port) ? portName(port) : [])));
      const message = `The configs do not show which interfaces join ${between}.`;
      const hint = `Name them in "endpoints". They may be ${listOf([...ports])}.`;
      this.diagnostics.push(error('ambiguous-link', message, { position, hint }));
      return;
    }
    const blank = link.ends.map(({ router }) => this.routers[router]).find((one) => one.ports && !showsAddresses(one));
    if (blank) {
      const message = `The saved config of ${blank.router.name} has no addresses, so it does not show which interfaces join ${between}.`;
      const hint = 'Give whole backups, such as those that --predict writes, or name the interfaces in "endpoints".';
      this.diagnostics.push(error('ambiguous-link', message, { position, hint }));
      return;
    }
    const free = link.ends
      .flatMap(({ router }) => this.routers[router].ports ?? [])
      .filter((port) => named.includes(port) || !this.used.has(port));
    const [mismatch] = maskMismatches(free.filter(isActive), []);
    if (mismatch) {
      this.diagnostics.push(error('no-adjacency', maskFault(mismatch), { position, hint: mendHint(mismatch) }));
      return;
    }
    const lan = [...this.bySubnet].find(
      ([, ports]) =>
        ports.filter(isActive).length > 2 &&
        routers.every(({ name }) => ports.some((port) => port.router === name && isActive(port))),
    );
    const known = named.flatMap((port) => (port ? ` ${describeAddress(port)}.` : []));
    const message = `The saved configs have no ${subnet ? `link in ${subnet}` : 'unlisted link'} between ${between}.${known.join('')}`;
    const hint = routers.some(({ isNew }) => isNew)
      ? 'Give the configured end its address and OSPF first, and back it up again.'
      : lan
        ? `They meet on the LAN ${lan[0]}. Remove the link, and list that LAN once under "lans".`
        : 'Correct or remove the link, or back both routers up again.';
    this.diagnostics.push(error('missing-link', message, { position, hint }));
  }
}

function faultsOf(link: DraftLink, pair: Pair): Diagnostic[] {
  const faults = endFaults(link.ends, pair, 'link');
  const ports = pair.filter((port) => port !== null);
  if (!ports.every(showsAddresses)) return faults;
  const shared = sharedSubnets(pair);
  const addresses = ports.map(describeAddress).join(', and ');
  const refuse = (message: string) => {
    const hint = `See ${listOf(ports.map(({ facts }) => formatPosition(facts.position)))}. mtrgen does not renumber a link.`;
    faults.push(error('address-differs', message, { position: link.position, hint }));
  };
  const isJoined = shared.length > 0 || (ports.length === 2 && arePeers(ports[0], ports[1]));
  if (!isJoined && ports.some(({ subnets }) => subnets.length)) {
    refuse(`The ends of this link are not in one subnet: ${addresses}.`);
  } else if (!isJoined && ports.length === 2 && ports.every(({ facts }) => facts.peer)) {
    refuse(`The ends of this link have other peers than each other: ${addresses}.`);
  } else if (link.subnet && ports.length && !shared.includes(link.subnet)) {
    refuse(`The inventory puts this link in ${link.subnet}, but ${addresses}.`);
  } else if (ports.length === 2 && shared.length && ports[0].facts.addresses[0] === ports[1].facts.addresses[0]) {
    refuse(`Both ends of this link have the same address: ${addresses}.`);
  }
  return faults;
}

/** The ports of each link and LAN; null for one at fault, with the reason added to `diagnostics`. Marks the ends to set up. */
export function matchPorts(
  { links, lans }: Pick<Draft, 'links' | 'lans'>,
  routers: BoundRouter[],
  diagnostics: Diagnostic[],
) {
  const matcher = new Matcher(routers, diagnostics);
  const pairs = links.map((link) => matcher.named(link));
  const onLans = new LanMatcher(routers, matcher, diagnostics).match(lans);
  // Links that say more about themselves choose first, so that a parallel link takes only what is left.
  const vagueness = ({ subnet, ends }: DraftLink) => Number(!subnet && ends.every((end) => end.interface === null));
  for (const index of [...links.keys()].sort((a, b) => vagueness(links[a]) - vagueness(links[b]))) {
    const named = pairs[index];
    pairs[index] = named && matcher.complete(links[index], named);
  }
  if (matcher.guessed.length) {
    const listed = matcher.guessed.map(({ pair }) => pair.flatMap((port) => (port ? portName(port) : [])).join(' – '));
    const message = `No subnet settles which interfaces some links use. They were taken to be ${listOf(listed)}.`;
    const hint = 'Name the interfaces in "endpoints" to be sure.';
    diagnostics.push(warning('link-guessed', message, { position: matcher.guessed[0].link.position, hint }));
  }
  const sound = pairs.map((pair, index) => {
    const faults = pair ? faultsOf(links[index], pair) : [];
    diagnostics.push(...faults);
    return faults.length ? null : pair;
  });
  return { links: sound, lans: onLans };
}
