import { MAX_METRIC } from '../../../network/model.ts';
import type { InterfaceFacts } from '../../facts.ts';
import { PREFIX } from '../../platform.ts';
import { lengthOfMask, networkOf, parseQuad } from '../syntax/addresses.ts';
import { abbreviates } from '../syntax/grammar.ts';
import { typeOf } from '../syntax/interface-names.ts';
import { unreadable } from '../syntax/lines.ts';
import { child, children, type Statement, type Tree } from '../syntax/parse.ts';
import { networkTypeOf, readAdjacency } from './adjacency.ts';
import { areaLinesOf } from './areas.ts';
import { classesUnder } from './classes.ts';
import {
  areaIn,
  areaOf,
  baseOf,
  DEFAULT_REFERENCE,
  isPassive,
  type Membership,
  networkMatcher,
  numberIn,
  processesOf,
  topologiesOf,
} from './ospf.ts';
import { FAMILY, isOurs, OUTPUT } from './policies.ts';
import { isManagementVrf, Ports, vrfOf } from './ports.ts';

/** Mbit/s that the router most likely assumes where the config shows no speed. */
const LIKELY_SPEED = new Map([
  ['Serial', 1.544],
  ['Multilink', 1.544],
  ['Tunnel', 0.1],
  ['Dialer', 0.056],
  ['POS', 155],
  ['ATM', 149.76],
]);

const SHAPER = new RegExp(`^${PREFIX}-SHAPE-(\\d+)K-`);
const STRICT_RPF = /^ip verify unicast (reverse-path|source reachable-via rx)/;

export function automaticCost(mbps: number, reference = DEFAULT_REFERENCE): number {
  const cost = Math.floor((reference * 1000) / Math.max(1, Math.round(mbps * 1000)));
  return Math.min(MAX_METRIC, Math.max(1, cost));
}

export class InterfaceReader {
  readonly ports: Ports;
  private readonly tree: Tree;
  private readonly matchNetwork: (address: number) => Membership | undefined;
  private readonly topologies: Map<Statement | undefined, Statement[]>;
  private readonly areaLines: Map<Statement | undefined, Statement[]>;

  constructor(tree: Tree) {
    this.tree = tree;
    this.ports = new Ports(tree);
    this.matchNetwork = networkMatcher(tree);
    this.topologies = new Map(processesOf(tree).map((process) => [process, topologiesOf(process)]));
    this.areaLines = new Map(processesOf(tree).map((process) => [process, areaLinesOf(process)]));
  }

  read(block: Statement): InterfaceFacts {
    const name = block.words[1];
    const vrf = vrfOf(block);
    const type = typeOf(name);
    const management = isManagementVrf(vrf);
    const facts: InterfaceFacts = {
      name,
      position: { file: this.tree.file, line: block.line },
      description: child(block, 'description')?.words.slice(1).join(' '),
      kind: type === 'Loopback' ? 'loopback' : type === 'Tunnel' ? 'tunnel' : management ? 'management' : 'link',
      addresses: this.addresses(block),
      unnumbered: child(block, 'ip unnumbered')?.words[2] ?? null,
      bandwidth: this.ports.speed(name),
      up: this.ports.isUp(name),
      vrf,
      ospf: null,
      queuePercent: this.queuePercent(block) ?? this.queuePercent(this.ports.bundles.get(name)?.[0]),
    };
    const kbps = SHAPER.exec(child(block, OUTPUT)?.words[2] ?? '')?.[1];
    if (kbps) facts.shaperRate = Number(kbps) / 1000;
    return Object.assign(facts, this.ospf(block, facts));
  }

  private block(name: string): Statement | undefined {
    return child(this.tree.root, `interface ${name}`);
  }

  private address(statement: Statement | undefined): string[] {
    if (!statement || /^(dhcp|negotiated|pool|slarp)$/.test(statement.words[2])) return [];
    const mask = parseQuad(statement.words[3]);
    const length = mask === null ? null : lengthOfMask(mask);
    if (parseQuad(statement.words[2]) === null || length === null) {
      throw unreadable(this.tree.file, statement.line, '"ip address" needs an IPv4 address and a netmask');
    }
    return [`${statement.words[2]}/${length}`];
  }

  private addresses(block: Statement): string[] {
    const secondaries = children(block, 'ip address').filter(({ key }) => key !== 'ip address');
    return [child(block, 'ip address'), ...secondaries].flatMap((statement) => this.address(statement));
  }

  private queuePercent(block: Statement | undefined): number | null {
    const policy = child(block, OUTPUT);
    if (!policy || !isOurs(policy)) return null;
    const rates = classesUnder(this.tree.root, policy).map((each) => child(each, 'priority')?.words.join(' '));
    // An overridden template may give the rate in another way, but keeps it in the policy's name.
    return Number(/percent (\d+)/.exec(rates.join())?.[1] ?? /-(\d+)$/.exec(policy.words[2])?.[1]) || null;
  }

  private strictRpf(block: Statement): Pick<InterfaceFacts, 'strictRpf'> {
    const found = children(block).find(({ words }) => words[1] === 'verify' && STRICT_RPF.test(words.join(' ')));
    return found ? { strictRpf: { file: this.tree.file, line: found.line } } : {};
  }

  /** Only a point-to-multipoint interface has a cost for each neighbour. */
  private neighbourCost(
    process: Statement | undefined,
    { addresses }: InterfaceFacts,
  ): Pick<InterfaceFacts, 'neighbourCost'> {
    const [own, length] = addresses[0]?.split('/') ?? [];
    const subnetOf = (address: string) => networkOf(parseQuad(address) ?? -1, Number(length));
    const found = [...children(process), ...children(baseOf(process))].find(
      ({ words }) => words[0] === 'neighbor' && words.includes('cost') && subnetOf(words[1]) === subnetOf(own),
    );
    return found ? { neighbourCost: { file: this.tree.file, line: found.line } } : {};
  }

  /** `ip ospf N area A` wins over `network`, which looks at the primary address only, be it borrowed. */
  private membership(block: Statement, unnumbered: string | null): Membership | undefined {
    const own = child(block, 'ip ospf # area');
    if (own) return { process: Number(own.words[2]), area: areaIn(this.tree.file, own) };
    const address = parseQuad(child(unnumbered ? this.block(unnumbered) : block, 'ip address')?.words[2]);
    return address === null ? undefined : this.matchNetwork(address);
  }

  private ospf(
    block: Statement,
    facts: InterfaceFacts,
  ): Pick<InterfaceFacts, 'ospf' | 'ospfOff' | 'strictRpf' | 'neighbourCost'> {
    const { file, root } = this.tree;
    const written = child(block, 'ip ospf cost');
    const dynamic = written?.words[3] === 'dynamic';
    const stated = written && !dynamic ? numberIn(file, written, MAX_METRIC) : undefined;
    const member = this.membership(block, facts.unnumbered);
    const off = (ospfOff: string) => ({ ospf: null, ospfOff });
    if (facts.vrf) return member || written ? off(`it is in VRF ${facts.vrf}`) : { ospf: null };
    if (!member) return written ? off('no "network" or "ip ospf area" statement covers it') : { ospf: null };
    const process = child(root, `router ospf ${member.process}`);
    if (process?.words[3] === 'vrf') return off(`OSPF process ${member.process} belongs to a VRF`);
    if (child(process, 'shutdown')) return off(`OSPF process ${member.process} is shut down`);
    if (child(block, 'ip ospf shutdown')) return off('it has "ip ospf shutdown"');
    if (block.children.get('ip address')?.negated && !facts.unnumbered) return off('it has no IP address');

    const autoCost = child(process, 'auto-cost') ?? child(process, 'ospf auto-cost');
    const reference =
      autoCost && autoCost.words.at(-1) !== 'auto-cost' ? numberIn(file, autoCost, 4294967) : DEFAULT_REFERENCE;
    const type = typeOf(facts.name);
    const speed = facts.bandwidth ?? LIKELY_SPEED.get(type) ?? (facts.kind === 'loopback' ? 8000 : 1000);
    const cost = stated ?? automaticCost(speed, reference);
    const network = networkTypeOf(root, block);
    const topologyCosts = this.topologyCosts(block, process, cost);
    const costGuessed =
      !written && facts.bandwidth === null && facts.kind !== 'loopback' && (cost > 1 || reference > 100);
    const inherits = (name: string) => !child(child(block, `topology ipv4 unicast ${name}`), 'ip ospf cost');
    const secondaryAreas = children(block, 'ip ospf multi-area').map((each) => ({
      area: areaOf(file, each, each.words[3]),
      ...(abbreviates(each.words[4], 'cost') && { cost: numberIn(file, each, MAX_METRIC) }),
      position: { file, line: each.line },
    }));
    return {
      ...this.strictRpf(block),
      ...(network === 'point-to-multipoint' && this.neighbourCost(process, facts)),
      ospf: {
        process: member.process,
        area: member.area,
        passive: isPassive(process, facts.name),
        pointToPoint: network === 'point-to-point',
        ...(network === 'point-to-multipoint' && { multipoint: true }),
        cost,
        costGuessed,
        topologyCosts,
        ...(costGuessed && { automatic: { reference, topologies: [...topologyCosts.keys()].filter(inherits) } }),
        ...(secondaryAreas.length > 0 && { secondaryAreas }),
        adjacency: readAdjacency(root, block, this.areaLines.get(process) ?? [], member.area),
      },
    };
  }

  /** An interface joins a topology by name or through `all-interfaces`, and has its base cost unless given another. */
  private topologyCosts(block: Statement, process: Statement | undefined, base: number): Map<string, number> {
    const costs = new Map<string, number>();
    for (const { words } of this.topologies.get(process) ?? []) {
      const declared = child(child(this.tree.root, FAMILY), `topology ${words[1]}`);
      const own = child(block, `topology ipv4 unicast ${words[1]}`);
      if (!declared || child(declared, 'shutdown') || child(own, 'ip ospf topology disable')) continue;
      const cost = child(own, 'ip ospf cost');
      if (own || child(declared, 'all-interfaces')) {
        costs.set(words[1], cost ? numberIn(this.tree.file, cost, MAX_METRIC) : base);
      }
    }
    return costs;
  }
}
