import type { Measurement } from '../../network/model.ts';
import { formatRate, listOf, percent } from '../../network/wording.ts';
import { largest } from '../../routing/evaluate.ts';
import { arcsOut } from '../../routing/graph.ts';
import { counterCount, egressAt, ingressAt } from '../estimate/routes.ts';
import type { Direction } from './headings.ts';
import { reportMissing } from './missing.ts';
import type { Counts, Part, Traffic } from './queues.ts';
import { nodeName, portAt, type Setting } from './setting.ts';
import type { Sum } from './wiring.ts';

const PARTS = ['total', 'high', 'low'] as const;
const UNKNOWN: Counts = { total: Number.NaN, high: Number.NaN, low: Number.NaN };
const IDLE: Counts = { total: 0, high: 0, low: 0 };
/** The share of its traffic by which a router with no edge may seem to send more than it receives, or less. */
const BALANCED = 0.06;
/** Two counts of the same traffic disagree if they are this share apart, and by more than a trifle of the capacity. */
const DISAGREEMENT = { share: 0.15, ofCapacity: 0.005 };
/** Framing and the moment of reading can put a full link a little over its capacity. Twice it is a wrong unit. */
const OVER_CAPACITY = { possible: 1.05, absurd: 2 };
const LEAST_NOISE = 0.02;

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
  /** For each arc, as its sender and its receiver counted it. A LAN counts nothing. */
  private readonly ends: [Counts, Counts][];
  readonly counts: Counts[];

  constructor(traffic: Traffic, setting: Setting) {
    const { graph, wiring } = setting;
    this.setting = setting;
    const at = (arc: number, way: Direction) => {
      if (graph.from[arc] >= graph.firstLan) return UNKNOWN;
      const sums = wiring[graph.from[arc]].links.get(arc);
      return sums ? read(traffic[graph.from[arc]], sums, way) : IDLE;
    };
    this.ends = Array.from({ length: graph.arcs }, (_, arc) => [at(arc, 'out'), at(arc ^ 1, 'in')]);
    const edges = (way: Direction) =>
      wiring.map(({ edge }, router) => {
        if (setting.collector.topology.routers[router].isNew) return IDLE;
        const ports = edge.map((sums) => read(traffic[router], sums, way));
        return ports.length > 0 ? countsBy((part) => ports.reduce((sum, counts) => sum + counts[part], 0)) : UNKNOWN;
      });
    this.counts = [...this.ends.map(() => UNKNOWN), ...edges('in'), ...edges('out')];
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
    for (let router = 0; router < graph.routers; router++) {
      const arcs = [...arcsOut(graph, router)];
      const ratios = arcs
        .flatMap((arc) => [
          this.ends[arc][1].total / this.ends[arc][0].total,
          this.ends[arc ^ 1][0].total / this.ends[arc ^ 1][1].total,
        ])
        .filter((ratio) => !Number.isNaN(ratio));
      if (ratios.length < 2 || !ratios.every((ratio) => ratio > 7 && ratio < 9)) continue;
      const message = `The counters of ${nodeName(this.setting, router)} are an eighth of those at the far ends of its links: one side has bytes for bits.`;
      collector.findings.fail(
        message,
        { position: portAt(this.setting, arcs[0]).position },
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
    const { name, position } = portAt(this.setting, arc ^ side);
    const rate = sizeOf(this.ends[arc][side]);
    const what = `${name} ${side ? 'receives' : 'sends'} ${formatRate(rate)}${where}, on a link of ${formatRate(capacity)}.`;
    const far = sizeOf(this.ends[arc][1 - side]);
    const contradicted = far >= 0 && this.disagree(arc) && !over[1 - side];
    if (!contradicted && rate > OVER_CAPACITY.absurd * capacity) {
      collector.findings.fail(
        what,
        { position },
        "Mend the link's capacity, or else the unit in the file's headings or the inventory, which may be bits taken for bytes.",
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
      const message = `${portAt(this.setting, arc).name} sends ${formatRate(sent.total)}${where}, but ${portAt(this.setting, arc ^ 1).name} receives ${formatRate(received.total)}. The estimate uses ${formatRate(believed.total)}.`;
      const hint =
        'Check that the inventory has the right interfaces, and that both were read at the same time and in the same unit.';
      collector.findings.warn(
        'counter-disagree',
        'ends',
        'link direction',
        message,
        { position: portAt(this.setting, arc).position },
        hint,
      );
    }
  }

  /** An edge that does not balance its router's links lacks an interface or has one twice. The links know better. */
  checkBalance(): void {
    const { graph, collector, wiring, locate, where } = this.setting;
    // An idle router's own few packets need not balance.
    const trifle = DISAGREEMENT.ofCapacity * largest(this.counts.slice(0, graph.arcs).map(({ total }) => total));
    for (let router = 0; router < graph.routers; router++) {
      const { surplus, through } = this.balance(router);
      if (!(Math.abs(surplus) > Math.max(DISAGREEMENT.share * through, trifle))) continue;
      this.setEdge(router, UNKNOWN);
      const message = `${nodeName(this.setting, router)} ${surplus > 0 ? 'receives' : 'sends'} ${formatRate(Math.abs(surplus))} more than it ${surplus > 0 ? 'sends' : 'receives'}${where}, ${percent(Math.abs(surplus) / through, 0)} of its traffic. Its edge counters are left out.`;
      const position = locate(router, wiring[router].edge[0]?.[0].plus[0]);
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

  /** Only routers send and receive in the model, so a LAN passes on all that it gets. */
  checkLans(): void {
    const { graph, collector, where } = this.setting;
    for (let lan = graph.firstLan; lan < graph.nodes; lan++) {
      const arcs = [...arcsOut(graph, lan)];
      const [received, sent] = [0, 1].map((way) => arcs.reduce((sum, arc) => sum + sizeOf(this.counts[arc ^ way]), 0));
      const trifle = DISAGREEMENT.ofCapacity * largest(arcs.map((arc) => graph.capacity[arc]));
      if (!(Math.abs(sent - received) > Math.max(DISAGREEMENT.share * Math.max(sent, received), trifle))) continue;
      collector.findings.warn(
        'counter-disagree',
        'lan',
        'LAN',
        `The ports on ${nodeName(this.setting, lan)} send ${formatRate(sent)}${where}, but receive ${formatRate(received)}. The estimate cannot match both.`,
        { position: portAt(this.setting, arcs[0] ^ 1).position },
        'Hosts on the LAN, or a router that the inventory lacks, send or receive the rest, which no plan counts. Or one port is read in another unit.',
      );
    }
  }

  /**
   * Routers whose counters are all on links carry only transit traffic, provided that other routers have an edge and
   * that the links of every one balance. One that does not shows that the file leaves edges out.
   */
  findTransit(): void {
    const { collector, wiring, namedAt } = this.setting;
    const routers = [...wiring.keys()].filter((router) => wiring[router].onlyLinks);
    if (routers.length === 0 || wiring.filter(({ edge }) => edge.length > 0).length < 2) return;
    for (const router of routers) this.setEdge(router, IDLE);
    const balances = routers.map((router) => this.balance(router));
    if (!balances.every(({ surplus, through }) => Math.abs(surplus) <= BALANCED * through)) {
      for (const router of routers) this.setEdge(router, UNKNOWN);
      return;
    }
    const names = listOf(routers.map((router) => nodeName(this.setting, router)));
    const message = `With no edge counters and links that balance, ${names} ${routers.length > 1 ? 'are' : 'is'} taken to carry only transit traffic.`;
    collector.findings.note('transit-router', message, { position: namedAt });
  }

  private setEdge(router: number, counts: Counts): void {
    for (const at of [ingressAt, egressAt]) this.counts[at(this.setting.graph, router)] = counts;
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

export function measure(traffic: Traffic, setting: Setting): Omit<Measurement, 'name' | 'highShare'> {
  const reconciler = new Reconciler(traffic, setting);
  reconciler.checkUnits();
  reconciler.joinEnds();
  reconciler.findTransit();
  reportMissing(setting, (counter) => sizeOf(reconciler.counts[counter]) >= 0);
  reconciler.checkBalance();
  reconciler.checkLans();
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
