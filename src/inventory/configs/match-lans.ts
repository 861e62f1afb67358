import { type Diagnostic, error, formatPosition, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import type { DraftLan, DraftPort } from '../draft.ts';
import { maskFault, maskMismatches, mendHint } from './adjacency.ts';
import { describeAddress, endFaults } from './ends.ts';
import { type ActivePort, commonest, isActive, naturally, type Port, portName } from './ports.ts';
import { type BoundRouter, findPort, showsAddresses, unusedName } from './routers.ts';

/** Null for a port that is yet to be set up. */
type Ports = (Port | null)[];

export interface MatchedLan {
  stated: DraftLan;
  subnet: string | null;
  ports: (ActivePort | null)[];
}

interface Option {
  subnet: string | null;
  ports: Ports;
}

/** The ports of the inventory's routers, and those that links and LANs have taken. */
interface Stock {
  bySubnet: ReadonlyMap<string, Port[]>;
  used: Set<Port>;
}

const present = (ports: Ports) => ports.filter((port) => port !== null);

/** Finds the subnet and the interfaces of each inventory LAN. */
export class LanMatcher {
  private readonly routers: BoundRouter[];
  private readonly stock: Stock;
  private readonly diagnostics: Diagnostic[];

  constructor(routers: BoundRouter[], stock: Stock, diagnostics: Diagnostic[]) {
    this.routers = routers;
    this.stock = stock;
    this.diagnostics = diagnostics;
  }

  /** Null for a LAN at fault, with the reason added to the diagnostics. */
  match(lans: DraftLan[]): (MatchedLan | null)[] {
    const named = lans.map((lan) => this.named(lan));
    const matched = lans.map((): MatchedLan | null => null);
    // LANs that say more about themselves choose first, so that a parallel one takes only what is left.
    const vagueness = (index: number) => Number(!lans[index].subnet && !named[index]?.some(Boolean));
    for (const index of [...lans.keys()].sort((a, b) => vagueness(a) - vagueness(b))) {
      const stated = lans[index];
      const ports = named[index];
      const option = ports && this.complete(stated, ports);
      if (!option) continue;
      for (const port of present(option.ports)) this.stock.used.add(port);
      const faults = endFaults(stated.ports, option.ports, 'port');
      this.diagnostics.push(...faults);
      if (!faults.length)
        matched[index] = { stated, subnet: option.subnet, ports: option.ports as MatchedLan['ports'] };
    }
    return matched;
  }

  /** As on a link, a configured Junos or IOS router gains an interface only towards a new router. */
  private mayGainPort({ ports }: DraftLan, end: DraftPort): boolean {
    const hasNew = ports.some(({ router }) => this.routers[router].router.isNew);
    return hasNew && this.routers[end.router].router.platform !== 'bird';
  }

  /** The ports that the inventory names; null if one is missing, repeated, or on a router that could not be read. */
  private named(lan: DraftLan): Ports | null {
    let sound = true;
    const ports = lan.ports.map((end) => {
      const bound = this.routers[end.router];
      if (!bound.ports && !bound.router.isNew) sound = false;
      if (!bound.ports || end.interface === null) return null;
      const unused = this.mayGainPort(lan, end) ? unusedName(bound, end.interface) : null;
      const port = unused ? null : findPort(bound, end.interface, end.position, this.diagnostics);
      if (unused) end.isNew = true;
      else if (!port || this.stock.used.has(port)) sound = false;
      end.interface = unused ?? port?.facts.name ?? end.interface;
      return port;
    });
    return sound ? ports : null;
  }

  /** For each endpoint, the ports that it could be; null if it needs none. An interface may have a port for each address. */
  private candidates(lan: DraftLan, named: Ports): (Port[] | null)[] {
    const isFree = (port: Port) => !this.stock.used.has(port) && port.facts.kind !== 'loopback' && !port.facts.vrf;
    return lan.ports.map((end, side) => {
      const { ports } = this.routers[end.router];
      if (!ports || end.isNew) return null;
      return ports.filter((port) => (named[side] ? port.facts.name === end.interface : isFree(port)));
    });
  }

  private options(lan: DraftLan, named: Ports): Option[] {
    const candidates = this.candidates(lan, named);
    const isBlank = (side: number) => named[side] && !showsAddresses(named[side]);
    const first = candidates.find((ports, side) => ports && !isBlank(side));
    if (!first) return [{ subnet: lan.subnet, ports: named }];
    const subnets = lan.subnet ? [lan.subnet] : [...new Set(first.flatMap((port) => port.subnets))];
    const options = subnets.flatMap((subnet) => {
      const ports = candidates.map((own, side) => {
        if (!own || isBlank(side)) return named[side];
        const onSubnet = own.filter((port) => port.subnets.includes(subnet));
        return onSubnet.find(isActive) ?? onSubnet[0];
      });
      return ports.every((port) => port !== undefined) ? { subnet, ports } : [];
    });
    if (lan.subnet || named.some(Boolean)) return options;
    // Nothing but the routers points at a subnet, so it must look like this LAN in OSPF.
    const isOnLan = (port: Port) => isActive(port) && !port.facts.ospf.pointToPoint;
    const isEdge = (port: Port | null, side: number) =>
      port && this.routers[lan.ports[side].router].router.edge.includes(port.facts.name);
    return options.filter(({ subnet, ports }) =>
      present(ports).length > 1
        ? present(ports).some(isActive)
        : present(ports).every(isOnLan) && this.stock.bySubnet.get(subnet)?.length === 1 && !ports.some(isEdge),
    );
  }

  private complete(lan: DraftLan, named: Ports): Option | null {
    let options = this.options(lan, named);
    const configured = lan.ports.filter((end) => this.routers[end.router].ports && !end.isNew);
    const [only] = configured;
    if (!options.length && configured.length === 1 && only.interface === null && this.mayGainPort(lan, only)) {
      only.isNew = true;
      return { subnet: lan.subnet, ports: named };
    }
    if (!options.length) return this.refuse(lan, named);
    const prefer = (test: (port: Port, side: number, subnet: string) => boolean) => {
      const fits = ({ ports, subnet }: Option) => ports.every((port, side) => !port || test(port, side, subnet ?? ''));
      if (options.some(fits)) options = options.filter(fits);
    };
    prefer(isActive);
    prefer(({ facts }) => !facts.ospf?.pointToPoint && facts.kind !== 'management');
    prefer(({ facts }) => facts.ospf?.area === lan.area);
    prefer((_, __, subnet) => this.stock.bySubnet.get(subnet)?.filter(isActive).length === configured.length);
    const isGuess = !lan.subnet && !named.some(Boolean) && (options.length > 1 || configured.length === 1);
    prefer(({ facts }, side) => facts.bandwidth === lan.ports[side].capacity);
    const nameOf = ({ ports }: Option) => present(ports)[0]?.facts.name ?? '';
    const [option] = options.sort((a, b) => naturally(nameOf(a), nameOf(b)));
    if (isGuess) {
      const message = `The configs do not settle which subnet ${lan.name} is. It was taken to be ${option.subnet}, on ${listOf(present(option.ports).map(portName))}.`;
      const hint = 'State its "subnet" to be sure.';
      this.diagnostics.push(warning('link-guessed', message, { position: lan.position, hint }));
    }
    return option;
  }

  private refuse(lan: DraftLan, named: Ports): null {
    const { position } = lan;
    const fail = (code: string, message: string, hint: string) => {
      this.diagnostics.push(error(code, message, { position, hint }));
      return null;
    };
    const routers = lan.ports.map(({ router }) => this.routers[router]);
    const blank = routers.find((one, side) => one.ports && !named[side] && !showsAddresses(one));
    if (blank) {
      const message = `The saved config of ${blank.router.name} has no addresses, so it does not show which interface is on ${lan.name}.`;
      const hint = 'Give whole backups, such as those that --predict writes, or name the interfaces in "endpoints".';
      return fail('ambiguous-link', message, hint);
    }
    const candidates = this.candidates(lan, named);
    const all = candidates.flatMap((ports) => ports ?? []);
    const likely = all.filter((port) => isActive(port) && !port.facts.ospf.pointToPoint);
    const subnetsOf = (ports: Port[]) => ports.flatMap(({ subnets }) => subnets);
    const subnet = lan.subnet ?? commonest(subnetsOf(present(named))) ?? commonest(subnetsOf(likely));
    const isOn = ({ subnets }: Port) => subnets.includes(subnet ?? '');
    const sides = [...routers.keys()].filter((side) => candidates[side] && !candidates[side].some(isOn));
    const strays = sides.flatMap((side) => candidates[side] ?? []).filter(isActive);
    const member = all.filter(isActive).find(isOn);
    const mismatch = member && maskMismatches([member, ...strays], []).find((pair) => pair.includes(member));
    if (mismatch) return fail('no-adjacency', maskFault(mismatch), mendHint(mismatch, 'port'));
    const wrong = present(sides.map((side) => named[side]));
    if (wrong.length) {
      const message = `${lan.name} is ${subnet ?? 'one subnet'}, but ${wrong.map(describeAddress).join(', and ')}.`;
      const hint = `See ${listOf(wrong.map(({ facts }) => formatPosition(facts.position)))}. mtrgen does not renumber a LAN.`;
      return fail('address-differs', message, hint);
    }
    const names = (group: BoundRouter[]) => listOf(group.map(({ router }) => router.name));
    const message =
      subnet && sides.length
        ? `The saved configs have no unlisted interface of ${names(sides.map((side) => routers[side]))} on ${lan.name}, which is ${subnet}.`
        : `The saved configs have no unlisted LAN that joins ${names(routers)}.`;
    return fail('missing-link', message, 'Correct the LAN\'s "endpoints", or back the routers up again.');
  }
}
