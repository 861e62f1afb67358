import type { Diagnostic } from '../network/diagnostics.ts';
import type { ByClass, HighClass, Objective, PlatformName, StubArea, TrafficClass } from '../network/model.ts';
import type { Algorithm, Bound, Effort, GuardName } from '../optimize/problem.ts';
import type { Scope } from '../platforms/platform.ts';
import type { Cost } from '../routing/cost.ts';
import type { Score } from '../routing/evaluate.ts';

/** The content of plan.json. Fields may be added, but none is ever removed or given another meaning. Rates are Mbit/s. */
export interface Plan {
  version: 1;
  name: string;
  objective: Objective;
  high: HighClass;
  /** With 1, both classes follow the low metrics, and `high` only says which traffic is high-priority. */
  topologies: 1 | 2;
  /** Null from `evaluate`, which does not search. */
  search: { algorithm: Algorithm; effort: Effort; seed: number; maxChanges: number | null; timedOut: boolean } | null;
  /** `estimated` traffic comes from interface counters. Its `peakRange` is the plan's. */
  traffic: {
    modelled: boolean;
    estimated: boolean;
    growth: number;
    total: ByClass<number>;
    peakRange: Plan['peakRange'];
  };
  /** What `evaluate --fail` took down. */
  failed: string[];
  /** Two for each inventory link, in its order: first end to second, then back. */
  links: PlanLink[];
  /** Arcs are numbered on from `links`: each port sending, then receiving. */
  lans: PlanLan[];
  exits: PlanExit[];
  stubAreas: PlanStubArea[];
  routers: PlanRouter[];
  /** Of the planned metrics. */
  cost: Cost;
  maxUtilization: number;
  /** The least and most that it is over matrices that fit the counters. Null unless the traffic is estimated. */
  peakRange: [least: number, most: number] | null;
  bound: Bound;
  current: Outcome;
  planned: Outcome;
  /** If marked traffic follows the low metrics. Null unless the configs show destinations that the high topology will not hold. */
  unsteered: Outcome | null;
  /**
   * `planned` takes marked traffic to be classified where it enters. These routers send some but have no edge interface,
   * and this is the peak if they are pushed so. Null if there are none.
   */
  withoutEdge: { routers: string[]; maxUtilization: number } | null;
  /** The best found with one topology. Null from `evaluate`. */
  single: SingleTopology | null;
  periods: { name: string; current: Score; planned: Score }[];
  failures: FailureAnalysis;
  /** Changed interface metrics. */
  changes: ByClass<number>;
  /** What fewer changes would buy; the last entry is the plan itself. */
  budgets: { maxChanges: number | null; changes: ByClass<number>; cost: Cost; maxUtilization: number }[];
  /** What each changed metric does; on a large network, only those on the arcs whose load changes most. */
  moves: MetricMove[];
  rollout: Rollout;
  /** Null when they are off, and from `evaluate`. */
  guards: PlanGuards | null;
  warnings: Diagnostic[];
}

export interface GuardFigures {
  limit: number;
  current: number;
  planned: number;
}

export interface OutcomeGuards {
  peak: GuardFigures;
  /** The peak under the worst link or shared-risk failure. */
  failure: GuardFigures;
  /** Null unless the inventory states a delay bound. */
  slaViolations: GuardFigures | null;
}

/** Figures are for the plan's own traffic matrix, in its worst period. */
export interface PlanGuards extends OutcomeGuards {
  ceiling: number;
  window: number;
  /** The peak of the worst state on the way, at the window's traffic. It and its limit are the higher outcome's. */
  rollout: Omit<GuardFigures, 'current'>;
  /** The same guards if marked traffic follows the low metrics, today and as planned. Null if `Plan.unsteered` is. */
  unsteered: OutcomeGuards | null;
  /** The traffic matrices on which the guards were checked, each against its own figures today. */
  matrices: number;
  /**
   * Every failure and every part of a wave is evaluated by the search's engine, and `all` again by the plain evaluator.
   * On a large network only the `worst` that the engine found are.
   */
  rechecked: 'all' | 'worst';
  /** `failure` has the worst of the busiest links' failures. Another may be worse, but as planned none is over the limit. */
  sampled?: true;
  /** Empty, unless the high class must first fall back on the low metrics and no safe way was found. */
  broken: GuardName[];
  /** Guards for which the search turned better metrics down. With `rollout`, a quieter window may buy more. */
  binding: GuardName[];
  /** What `--unguarded` gives. */
  unguarded: { cost: Cost; maxUtilization: number; changes: ByClass<number> };
  /** After this push, another guarded plan may gain more. Otherwise planning again changes nothing. */
  furtherRound: boolean;
}

export interface Outcome extends Score {
  /** The share by which all traffic can grow before a link is full; negative if one is over. Null with no traffic. */
  headroom: number | null;
}

export interface SingleTopology extends Outcome {
  /** R_H and R_L: the single-topology cost over the planned one. Null if only the planned one is zero. */
  ratio: ByClass<number | null>;
  /** The second topology gains enough to be worth running. */
  worthIt: boolean;
}

export interface PlanLink {
  from: string;
  to: string;
  interface: string;
  /** mtrgen made the interface name up. */
  assigned: boolean;
  /** mtrgen chose the address, on a LAN that is in use. */
  addressAssigned?: boolean;
  area: number;
  /** Further areas that it is in, with its cost in each. */
  secondary?: { area: number; metric: number }[];
  capacity: number;
  /** Propagation delay in ms. */
  delay: number;
  locked: boolean;
  drained: boolean;
  /** It has no adjacency, and carries nothing. */
  down?: boolean;
  /** The user's own text. */
  description?: string;
  current: ByClass<number>;
  metric: ByClass<number>;
  /** Under the planned metrics, in each class's worst period. */
  load: ByClass<number>;
  /** Of both classes together, in the worst period. */
  utilization: number;
  /** The same under the current metrics. */
  before: { load: ByClass<number>; utilization: number };
  single: { metric: number; load: ByClass<number>; utilization: number } | null;
}

/** `load` and `utilization` are of what the router sends. */
export interface PlanPort extends Omit<PlanLink, 'from' | 'to' | 'area' | 'secondary' | 'delay' | 'description'> {
  router: string;
  /** Of what it receives. */
  loadIn: ByClass<number>;
  utilizationIn: number;
  beforeIn: PlanLink['before'];
  singleIn: PlanLink['before'] | null;
}

export interface PlanLan {
  name: string;
  area: number;
  description?: string;
  ports: PlanPort[];
}

export interface PlanExit {
  name: string;
  routers: string[];
  /** What leaves by each under the current and the planned metrics, in each class's worst period. */
  leaving: { router: string; before: ByClass<number>; load: ByClass<number> }[];
}

export interface PlanStubArea extends Omit<StubArea, 'borders'> {
  borders: { router: string; summaries: boolean; defaultCost: number | null }[];
}

export interface PlanRouter {
  name: string;
  platform: PlatformName;
  description?: string;
  host: string | null;
  /** The inventory's `config`, by which `check` and backup.yml find its backup. */
  configFile?: string;
  loopback: string | null;
  /** Of its loopback. */
  area: number;
  location: { lat: number; lon: number } | null;
  /** Equal-cost next hops that it installs. */
  maxPaths: number;
  new: boolean;
  /** Where its starting state comes from. */
  basis: 'config' | 'inventory';
  scope: Scope;
  /** The owned statements at the start and at the end. */
  before: string[];
  after: string[];
  /** The intended multi-topology config. */
  config: string;
  /** Unified diff of `before` against `after`; empty if they are equal. */
  diff: string;
  /** In stage order, without the stages that leave this router alone. */
  steps: Step[];
  /** What mtrgen never sends, for the operator to enter once the plan is in place. */
  byHand?: Pick<Step, 'commands' | 'rollback' | 'changeFile' | 'rollbackFile'>;
}

/**
 * In order. `align` makes the high metrics equal to the low ones and `unclassify` takes the classifier out; they occur only
 * when a deployed classifier, topology or its routes have to change. `routes` carries `high.routes` into the topology.
 */
export const STAGE_NAMES = ['align', 'unclassify', 'topology', 'routes', 'classify', 'metrics'] as const;
export type StageName = (typeof STAGE_NAMES)[number];

export interface Step {
  stage: StageName;
  commands: string;
  rollback: string;
  /** Where the plan folder holds them: "changes/1-topology/nyc.set". */
  changeFile: string;
  rollbackFile: string;
  /** The commands may reset the router's BGP sessions. */
  resetsSessions?: boolean;
  /** The owned statements once it is applied. */
  after: string[];
}

export interface Wave {
  routers: string[];
  /** Peak utilisation once the wave is in, and the highest found with only part of it in: steered or not. */
  peakAfter: number;
  peakWithin: number;
  /** Every part of the wave was evaluated, not only a search among them. */
  exhaustive: boolean;
  /** Packets of the class can loop while OSPF converges. False is a proof. */
  mayLoop: ByClass<boolean>;
}

export interface Rollout {
  /** Order of the metrics stage. */
  waves: string[][];
  /** Only those with something to do. A stage that moves no traffic has one wave, and one more for each router whose sessions may reset.
   * Rollback runs all in reverse. */
  stages: { name: StageName; waves: Wave[] }[];
}

export interface Failure {
  /** A LAN's port counts as a link. */
  kind: 'link' | 'lan' | 'srlg' | 'router';
  /** As `evaluate --fail` takes it. */
  name: string;
  /** Inventory links that go down: link i is `links[2i]` and `links[2i + 1]`. Ports are numbered on from them. */
  links: number[];
  /** A failed router's own traffic is gone, and does not count as cut off. */
  current: Score;
  planned: Score;
}

export interface FailureAnalysis {
  /** Worst first, by planned peak utilisation. */
  cases: Failure[];
  /** Less risky failures that were not analysed. */
  omitted: number;
}

/** The difference that one metric makes, with all others as planned. */
export interface MetricMove {
  /** Index into `links`, or beyond them of a port's arc. */
  link: number;
  class: TrafficClass;
  /** Traffic that takes another path, in the class's busiest period. */
  rate: number;
  /** The largest few of the pairs that move, of the `links` that they leave, and of those that they join. */
  pairs: { from: string; to: string; rate: number }[];
  off: { link: number; rate: number }[];
  onto: { link: number; rate: number }[];
}
