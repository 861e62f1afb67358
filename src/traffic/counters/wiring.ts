import type { Position } from '../../network/diagnostics.ts';
import { didYouMean, listOf } from '../../network/wording.ts';
import { unbuiltLinks } from '../estimate/routes.ts';
import { type Load, likelyMembers } from './bundles.ts';
import type { Collector } from './collector.ts';
import { DIRECTIONS } from './headings.ts';
import { isBundle, isInternal, isOverlay, portOf } from './interface-names.ts';

/** Traffic that is the sum of some interfaces' counters, less that of others. */
export interface Sum {
  plus: string[];
  minus?: string[];
}

/** Which of a router's counters measure what. Each list of sums holds ways to measure one thing, the best first. */
export interface Wiring {
  /** By the arc that leaves the router. A link to a new router is not there yet. */
  links: Map<number, Sum[]>;
  /** One entry for each port. Empty if the edge is not measured. */
  edge: Sum[][];
  /** Each of its links has counters, and nothing else has. */
  onlyLinks: boolean;
}

/** An interface that has counters, with its mean traffic. */
export interface Counted extends Load {
  position: Position;
}

export type Reason = 'internal' | 'member';

/** Why an interface's counters are of no use, if the names alone tell. */
export function reasonToSkip(router: number, name: string, collector: Collector): Reason | undefined {
  const { topology, bundles } = collector;
  const { name: routerName, platform, edge } = topology.routers[router];
  const facts = topology.configs.get(routerName)?.facts;
  const isSame = (other: string) => other === name || portOf(other) === name;
  if (edge.some(isSame) || endsAt(router, collector).some(({ name: end }) => isSame(end))) return undefined;
  if ((bundles[router].get(portOf(name)) ?? facts?.bundles?.get(portOf(name))) !== undefined) return 'member';
  const kind = facts?.interfaces.find((known) => isSame(known.name))?.kind;
  return kind === 'loopback' || kind === 'management' || isInternal(name, platform) ? 'internal' : undefined;
}

function endsAt(router: number, { topology, segments }: Collector) {
  const unbuilt = new Set(unbuiltLinks(topology.routers, segments));
  return segments.flatMap(({ ends }, link) =>
    ends.flatMap((end, side) => {
      return end?.router === router && !unbuilt.has(link)
        ? [{ arc: 2 * link + side, name: end.interface, assigned: end.assigned }]
        : [];
    }),
  );
}

/** Seen from the two ends of a link. */
function mirrors(near: Load, far: Load): boolean {
  const agree = (a: number, b: number) => Math.abs(a - b) <= 0.1 * Math.max(a, b);
  return near.in + near.out > 0 && agree(near.in, far.out) && agree(near.out, far.in);
}

class RouterWiring {
  private readonly collector: Collector;
  private readonly router: number;
  private readonly counted: Map<string, Counted>[];
  private readonly own: Map<string, Counted>;
  private readonly ends: ReturnType<typeof endsAt>;

  constructor(router: number, counted: Map<string, Counted>[], collector: Collector) {
    this.collector = collector;
    this.router = router;
    this.counted = counted;
    this.own = counted[router];
    this.ends = endsAt(router, collector);
  }

  private get name(): string {
    return this.collector.topology.routers[this.router].name;
  }

  private get facts() {
    return this.collector.topology.configs.get(this.name)?.facts;
  }

  private unitsOf(port: string): string[] {
    return [...this.own.keys()].filter((name) => name !== port && portOf(name) === port);
  }

  /** A port counts all that fills the link, so it is preferred to its only unit. It stands in for one of several, less the others. */
  private sumsFor(name: string): Sum[] {
    const port = portOf(name);
    const known = [
      ...this.own.keys(),
      ...this.ends.map((end) => end.name),
      ...(this.facts?.interfaces ?? []).map((it) => it.name),
    ];
    const others = [...new Set(known)].filter((other) => other !== name && other !== port && portOf(other) === port);
    const unit = name === port ? [] : [{ plus: [name] }];
    // Where the port is itself a link, its own traffic is not a unit's.
    const whole = name !== port && this.ends.some((end) => end.name === port) ? [] : [{ plus: [port], minus: others }];
    const alone = others.length === 0 && (name.endsWith('.0') || this.facts !== undefined);
    return (alone ? [...whole, ...unit] : [...unit, ...whole]).filter(({ plus }) => this.own.has(plus[0]));
  }

  private warn(kind: string, name: string, message: string, hint?: string): void {
    const place = { position: (this.own.get(name) ?? this.own.get(this.unitsOf(name)[0]))?.position };
    this.collector.findings.warn('counter-unknown', kind, 'interface', message, place, hint);
  }

  /** Takes out of `ports` those that repeat a bundle's traffic, where neither config nor output names its members. */
  private dropLikelyMembers(ports: Set<string>): void {
    const stated = new Set([...this.collector.bundles[this.router].values(), ...(this.facts?.bundles?.values() ?? [])]);
    for (const bundle of new Set([...this.own.keys()].map(portOf))) {
      const load = this.own.get(bundle) ?? this.own.get(this.unitsOf(bundle)[0]);
      if (!isBundle(bundle) || stated.has(bundle) || !load) continue;
      const plain = [...this.own].filter(([name]) => ports.has(name) && !isBundle(name) && /\d/.test(name));
      const members = likelyMembers(load, new Map(plain));
      for (const member of members) ports.delete(member);
      if (members.length === 0) continue;
      const message = `The traffic of ${listOf(members)} on ${this.name} adds up to that of ${bundle}, so it is not counted again as edge traffic.`;
      this.warn('member', members[0], message, 'Saved configs would show whether they are its members.');
    }
  }

  /** Takes out of `ports` each that is a link under another name than the inventory's, and gives it to that link. */
  private findRenamed(ports: Set<string>, links: Wiring['links']): void {
    const { routers } = this.collector.topology;
    for (const { arc, name } of this.ends.filter((end) => links.get(end.arc)?.length === 0)) {
      const end = this.collector.segments[arc >> 1].ends[1 - (arc & 1)];
      if (!end) continue;
      const far = this.counted[end.router].get(end.interface) ?? this.counted[end.router].get(portOf(end.interface));
      const found =
        far &&
        [...this.own].find(([other, load]) => ports.has(portOf(other)) && /\d/.test(other) && mirrors(load, far));
      if (!found) continue;
      ports.delete(portOf(found[0]));
      const message = `${this.name}:${found[0]} is on no link, but carries the traffic of the link to ${routers[end.router].name}, so it is left out.`;
      this.warn('renamed', found[0], message, `The inventory has that link on ${name}.`);
    }
  }

  private checkNames(ports: Set<string>): void {
    const known = this.facts?.interfaces.map(({ name }) => portOf(name));
    for (const port of ports) {
      const load = this.own.get(port) ?? this.own.get(this.unitsOf(port)[0]);
      if (!known || known.includes(port) || !DIRECTIONS.some((way) => load?.[way])) continue;
      const message = `The saved config of ${this.name} has no interface ${port}. Its traffic counts as edge traffic.`;
      this.warn('interface', port, message, didYouMean(port, known));
    }
  }

  wire(): Wiring {
    const links = new Map(this.ends.map(({ arc, name }) => [arc, this.sumsFor(name)]));
    const linkPorts = new Set(this.ends.map(({ name }) => portOf(name)));
    const unused = [...this.own.keys()].filter((name) => !linkPorts.has(portOf(name)));
    const physical = unused.filter((name) => !isOverlay(name));
    const ports = new Set((physical.length > 0 ? physical : unused).map(portOf));
    this.dropLikelyMembers(ports);
    this.findRenamed(ports, links);
    this.checkNames(ports);

    const edge = [...ports].map((port) =>
      [{ plus: [port] }, { plus: this.unitsOf(port) }].filter(({ plus }) => plus.length > 0),
    );
    const spare = [...linkPorts]
      .flatMap((port) => this.unitsOf(port))
      .filter((unit) => !this.ends.some(({ name }) => name === unit));
    edge.push(...spare.map((unit) => [{ plus: [unit] }]));
    // Nothing tells how much of a port's traffic belongs to a tunnel or VLAN that is a link, or to a link with no name.
    const unnamed =
      this.ends.length > 0 && this.ends.every(({ arc, assigned }) => assigned && links.get(arc)?.length === 0);
    const unclear = this.ends.some(({ name }) => isOverlay(name)) || (unnamed && edge.length > 1);
    const onlyLinks = edge.length === 0 && links.size > 0 && [...links.values()].every((sums) => sums.length > 0);
    return { links, edge: unclear ? [] : edge, onlyLinks };
  }
}

/** Sorts each router's interfaces into links and edge, so that no packet is counted twice. */
export function wiringOf(counted: Map<string, Counted>[], collector: Collector): Wiring[] {
  return counted.map((_, router) => new RouterWiring(router, counted, collector).wire());
}
