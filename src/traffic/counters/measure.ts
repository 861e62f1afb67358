import type { Position } from '../../network/diagnostics.ts';
import type { Measurement } from '../../network/model.ts';
import { formatRate, listOf, percent, plural } from '../../network/wording.ts';
import { arcsOut, type Graph } from '../../routing/graph.ts';
import { counterCount, egressAt, ingressAt } from '../estimate/routes.ts';
import { type Collector, UNIT_HINT } from './collector.ts';
import type { Direction } from './headings.ts';
import type { Counts, Part, Traffic } from './queues.ts';
import type { Sum, Wiring } from './wiring.ts';

const PARTS = ['total', 'high', 'low'] as const;
const UNKNOWN: Counts = { total: Number.NaN, high: Number.NaN, low: Number.NaN };
/** Two counts of the same traffic disagree if they are this share apart, and by more than a trifle of the capacity. */
const DISAGREEMENT = { share: 0.15, ofCapacity: 0.005 };
/** Framing and the moment of reading can put a full link a little over its capacity. Twice it is a wrong unit. */
const OVER_CAPACITY = { possible: 1.05, absurd: 2 };
const LEAST_NOISE = 0.02;

/** What one period's counters are read with. */
export interface Setting {
  graph: Graph;
  wiring: Wiring[];
  collector: Collector;
  /** Where an interface's counters for this period are. */
  locate(router: number, name: string): Position | undefined;
  /** Names the period in messages, if there are several. */
  where: string;
}

const countsBy = (count: (part: Part) => number): Counts => ({
  total: count('total'),
  high: count('high'),
  low: count('low'),
});
/** Of all traffic, or of the one class that is counted. */
const sizeOf = (counts: Counts) => PARTS.map((part) => counts[part]).find((rate) => rate >= 0) ?? Number.NaN;

function read(ports: Traffic[number], sums: Sum[], direction: Direction): Counts {
  return countsBy((part) => {
    const rateOf = (name: string) => {
      const counts = ports.get(name)?.[direction] ?? UNKNOWN;
      return counts.total === 0 ? 0 : counts[part];
    };
    const add = (names: string[]) => names.reduce((sum, name) => sum + rateOf(name), 0);
    const rates = sums.map(({ plus, minus = [] }) => Math.max(0, add(plus) - add(minus)));
    return rates.find((rate) => rate >= 0) ?? Number.NaN;
  });
}

/** Makes one figure for each link and edge from a period's counters, and reports those that cannot all be right. */
class Reconciler {
  private readonly setting: Setting;
  /** For each arc, as its sender and its receiver counted it. */
  private readonly ends: [Counts, Counts][];
  readonly counts: Counts[];

  constructor(traffic: Traffic, setting: Setting) {
    const { graph, wiring } = setting;
    this.setting = setting;
    const at = (arc: number, way: Direction) =>
      read(traffic[graph.from[arc]], wiring[graph.from[arc]].links.get(arc) ?? [], way);
    this.ends = Array.from({ length: graph.arcs }, (_, arc) => [at(arc, 'out'), at(arc ^ 1, 'in')]);
    const edges = (way: Direction) =>
      wiring.map(({ edge }, router) => {
        const ports = edge.map((sums) => read(traffic[router], sums, way));
        return ports.length > 0 ? countsBy((part) => ports.reduce((sum, counts) => sum + counts[part], 0)) : UNKNOWN;
      });
    this.counts = [...this.ends.map(() => UNKNOWN), ...edges('in'), ...edges('out')];
  }

  private routerName(router: number): string {
    return this.setting.collector.topology.routers[router].name;
  }

  /** The interface that an arc leaves by. */
  private port(arc: number): { name: string; position: Position | undefined } {
    const { collector, wiring, locate } = this.setting;
    const end = collector.topology.links[arc >> 1].ends[arc & 1];
    const counted = wiring[end.router].links.get(arc)?.[0]?.plus[0] ?? end.interface;
    return { name: `${this.routerName(end.router)}:${counted}`, position: locate(end.router, counted) };
  }

  private disagree(arc: number): boolean {
    const [sent, received] = this.ends[arc].map(({ total }) => total);
    const least = Math.max(
      DISAGREEMENT.share * Math.max(sent, received),
      DISAGREEMENT.ofCapacity * this.setting.graph.capacity[arc],
    );
    return Math.abs(sent - received) > least;
  }

  /** A router whose every figure is an eighth of its neighbours' counts bytes. */
  checkUnits(): void {
    const { graph, collector } = this.setting;
    for (let router = 0; router < graph.nodes; router++) {
      const arcs = [...arcsOut(graph, router)];
      const ratios = arcs
        .flatMap((arc) => [
          this.ends[arc][1].total / this.ends[arc][0].total,
          this.ends[arc ^ 1][0].total / this.ends[arc ^ 1][1].total,
        ])
        .filter((ratio) => !Number.isNaN(ratio));
      if (ratios.length < 2 || !ratios.every((ratio) => ratio > 7 && ratio < 9)) continue;
      const message = `The counters of ${this.routerName(router)} are an eighth of those at the far ends of its links: one side has bytes for bits.`;
      collector.findings.fail(
        message,
        { position: this.port(arcs[0]).position },
        'Give all routers in one unit, or put each unit in a file of its own.',
      );
    }
  }

  private checkCapacity(arc: number): void {
    const { graph, collector, where } = this.setting;
    const capacity = graph.capacity[arc];
    const over = this.ends[arc].map((counts) => sizeOf(counts) > OVER_CAPACITY.possible * capacity);
    if (!over.includes(true)) return;
    const side = over.indexOf(true);
    const { name, position } = this.port(arc ^ side);
    const rate = sizeOf(this.ends[arc][side]);
    const what = `${name} ${side ? 'receives' : 'sends'} ${formatRate(rate)}${where}, on a link of ${formatRate(capacity)}.`;
    const far = sizeOf(this.ends[arc][1 - side]);
    const contradicted = far >= 0 && this.disagree(arc) && !over[1 - side];
    if (!contradicted && rate > OVER_CAPACITY.absurd * capacity) {
      collector.findings.fail(
        what,
        { position },
        `Mend the link's capacity, or else the unit, which may be bits taken for bytes. ${UNIT_HINT}`,
      );
      return;
    }
    if (contradicted) this.ends[arc][side] = UNKNOWN;
    const treatment = contradicted ? "The far end's figure is used." : 'It is used as it stands.';
    collector.findings.warn(
      'counter-over-capacity',
      treatment,
      'counter',
      `${what} ${treatment}`,
      { position },
      "Check the link's capacity.",
    );
  }

  /** What enters a router less what leaves it, and the greater of the two. */
  private balance(router: number): { surplus: number; through: number } {
    const { graph } = this.setting;
    let [entering, leaving] = [ingressAt, egressAt].map((at) => this.counts[at(graph, router)].total);
    for (const arc of arcsOut(graph, router))
      [entering, leaving] = [entering + this.counts[arc ^ 1].total, leaving + this.counts[arc].total];
    return { surplus: entering - leaving, through: Math.max(entering, leaving) };
  }

  /** Of two ends that disagree, the one with which the routers balance better is believed; failing that, the higher. */
  joinEnds(): void {
    const { graph, collector, where } = this.setting;
    for (let arc = 0; arc < graph.arcs; arc++) {
      this.checkCapacity(arc);
      const [a, b] = this.ends[arc];
      this.counts[arc] = countsBy((part) =>
        a[part] >= 0 && b[part] >= 0 ? (a[part] + b[part]) / 2 : a[part] >= 0 ? a[part] : b[part],
      );
    }
    for (let arc = 0; arc < graph.arcs; arc++) {
      if (!this.disagree(arc)) continue;
      const [sent, received] = this.ends[arc];
      const [first, second] = this.ends[arc].map((counts) => {
        this.counts[arc] = counts;
        const errors = [graph.from[arc], graph.to[arc]].map((router) => Math.abs(this.balance(router).surplus) || 0);
        return errors[0] + errors[1];
      });
      const believed = (first - second || received.total - sent.total) < 0 ? sent : received;
      this.counts[arc] = believed;
      const message = `${this.port(arc).name} sends ${formatRate(sent.total)}${where}, but ${this.port(arc ^ 1).name} receives ${formatRate(received.total)}. The estimate uses ${formatRate(believed.total)}.`;
      const hint =
        'Check that the inventory has the right interfaces, and that both were read at the same time and in the same unit.';
      collector.findings.warn(
        'counter-disagree',
        'ends',
        'link direction',
        message,
        { position: this.port(arc).position },
        hint,
      );
    }
  }

  /** An edge that does not balance its router's links lacks an interface or has one twice. The links know better. */
  checkBalance(): void {
    const { graph, collector, wiring, locate, where } = this.setting;
    for (let router = 0; router < graph.nodes; router++) {
      const { surplus, through } = this.balance(router);
      const thinnest = Math.min(...Array.from(arcsOut(graph, router), (arc) => graph.capacity[arc]));
      if (!(Math.abs(surplus) > Math.max(DISAGREEMENT.share * through, DISAGREEMENT.ofCapacity * thinnest))) continue;
      for (const at of [ingressAt, egressAt]) this.counts[at(graph, router)] = UNKNOWN;
      const message = `${this.routerName(router)} ${surplus > 0 ? 'receives' : 'sends'} ${formatRate(Math.abs(surplus))} more than it ${surplus > 0 ? 'sends' : 'receives'}${where}, ${percent(Math.abs(surplus) / through, 0)} of its traffic. Its edge counters are left out.`;
      const position = locate(router, wiring[router].edge[0][0].plus[0]);
      collector.findings.warn(
        'counter-disagree',
        'router',
        'router',
        message,
        { position },
        'An interface may be missing or counted twice, or the router may drop traffic.',
      );
    }
  }

  reportMissing(position: Position | undefined): void {
    const { graph, collector, wiring, where } = this.setting;
    const report = (kind: string, message: string, hint: string) =>
      collector.findings.warn('counter-missing', kind, 'period', message, { position }, hint);
    const arcs = [...this.ends.keys()];
    const unknown = arcs.filter((arc) => Number.isNaN(sizeOf(this.counts[arc])));
    const absent = arcs.filter((arc) => wiring[graph.from[arc]].links.get(arc)?.length === 0);
    const hint =
      'Add them, or name the links\' interfaces in the inventory, as in "endpoints: [a:xe-0/0/0, b:xe-0/0/1]".';
    if (unknown.length > 0) {
      const names = unknown.map((arc) => `${this.routerName(graph.from[arc])} to ${this.routerName(graph.to[arc])}`);
      report(
        'link',
        `Neither end counts the traffic from ${listOf(names)}${where}. It is estimated from the other counters.`,
        hint,
      );
    }
    const halves = absent.filter((arc) => !unknown.includes(arc)).map((arc) => this.port(arc).name);
    if (halves.length > 0) {
      report('end', `There are no counters for ${listOf(halves)}. Those at the far end are used.`, hint);
    }
    const edgeless = [...wiring.keys()].filter((router) =>
      [ingressAt, egressAt].some((at) => Number.isNaN(sizeOf(this.counts[at(graph, router)]))),
    );
    if (edgeless.length > 0) {
      const names = listOf(edgeless.map((router) => this.routerName(router)));
      const message = `The edge traffic of ${plural(edgeless.length, 'router')} is not measured${where}: ${names}. It is estimated from the links.`;
      report(
        'edge',
        message,
        'Add the counters of interfaces that are on no link. For a router with none, add one that reads 0.',
      );
    }
  }

  /** The standard error of a counter, from how far the two ends of each link are apart. */
  get noise(): number {
    const gaps = this.ends
      .map(([a, b]) => Math.abs(Math.log(a.total / b.total)))
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    // The median gap between two normal errors is 0.95 of their standard deviation.
    return Math.min(DISAGREEMENT.share, Math.max(LEAST_NOISE, gaps[gaps.length >> 1] ?? 0));
  }
}

export function measure(
  traffic: Traffic,
  setting: Setting,
  namedAt?: Position,
): Omit<Measurement, 'name' | 'highShare'> {
  const reconciler = new Reconciler(traffic, setting);
  reconciler.checkUnits();
  reconciler.joinEnds();
  reconciler.reportMissing(namedAt);
  reconciler.checkBalance();
  const { counts, noise } = reconciler;
  // Idle interfaces alone say nothing of the classes.
  const classed = counts.some(({ high, low }) => high > 0 || low > 0);
  const column = (part: Part) =>
    Float64Array.from({ length: counterCount(setting.graph) }, (_, i) => {
      const { total, high, low } = counts[i];
      if (part === 'total') return classed && Math.abs(high + low - total) <= 1e-9 * total ? Number.NaN : total;
      // With the total known, the low class follows from the high one.
      return !classed || (part === 'low' && high >= 0 && Math.abs(high + low - total) > 1e-9 * total)
        ? Number.NaN
        : counts[i][part];
    });
  return { total: column('total'), high: column('high'), low: column('low'), noise };
}
