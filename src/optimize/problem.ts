import { segmentsOf } from '../network/layout.ts';
import type { ByClass, Guards, Network, PaperSettings, Period } from '../network/model.ts';
import { currentMetrics, type Metrics, type Model, modelOf } from '../routing/graph.ts';

/** Plain data, so that it can be sent to a worker. */
export interface Problem extends Model {
  current: Metrics;
  /** Per arc: 1 if its metrics must stay. */
  locked: Uint8Array;
  /** Segments that fail together, by the name of their shared-risk group or their LAN. */
  riskGroups: Map<string, number[]>;
  /** Other traffic matrices, which the search weighs as much as the first. */
  alternatives?: Period[][];
  /** Default 2. */
  topologies?: 1 | 2;
  /** Absent where no router is in service yet. */
  guards?: Guards;
  /** The metrics in force when the first wave begins. Default: the current ones. */
  rolloutStart?: Metrics;
  /** Arcs whose metrics the align stage cannot change. */
  unalignable?: number[];
}

export const EFFORTS = ['quick', 'normal', 'thorough'] as const;
export type Effort = (typeof EFFORTS)[number];

export const ALGORITHMS = ['default', 'paper'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export const GUARD_NAMES = ['peak', 'failure', 'rollout', 'sla'] as const;
export type GuardName = (typeof GUARD_NAMES)[number];

export interface SearchOptions {
  seed: number;
  effort: Effort;
  algorithm: Algorithm;
  /** Seconds. The only option that lets the clock affect the result. */
  timeLimit?: number;
  /** Changed interface metrics allowed in each class. */
  maxChanges?: number;
  /** Plan the bare optimum, whatever it does under failure and on the way. */
  unguarded?: boolean;
  paper?: PaperSettings;
  /** Never affects the result. Default: the machine's cores. */
  threads?: number;
  /** `done` runs from 0 to 1. */
  onProgress?: (activity: string, done: number) => void;
}

export interface Optimized {
  /** The current metrics, where no change is worth making. */
  metrics: Metrics;
  /** What the same search gives with one topology. */
  single: Int32Array;
  /** The best found with at most 1, 2, 5 and 10 changes in each class, for each such budget below the plan's own count. */
  budgets: { maxChanges: number; metrics: Metrics }[];
  /** The time limit cut the search short. */
  timedOut: boolean;
  guarded?: Guarded;
}

/** The metrics that both classes share from the align stage to the metrics stage, and a safe order in which to reach them. */
export interface Alignment {
  metric: Int32Array;
  order: number[];
}

/** What a search with guards found out. */
export interface Guarded {
  unguarded: Metrics;
  /** In which routers can safely move one by one. */
  order: number[];
  /** Absent where today's low metrics serve, or nothing better was found. */
  alignment?: Alignment;
  /** For each matrix, under the current metrics and under the planned ones. */
  worstFailures: number[][];
  /** Those are the worst of the busiest links' failures, and another may be worse, though within the limit. */
  sampled: boolean;
  binding: GuardName[];
  furtherRound: boolean;
}

/** No routing has a lower cost; the low bound is given the planned high loads. Null where none is known. */
export type Bound = ByClass<number | null>;

export function problemOf(network: Network): Problem {
  const segments = segmentsOf(network);
  const riskGroups = new Map<string, number[]>();
  for (const [index, { srlg, lan }] of segments.entries()) {
    for (const name of new Set(lan ? [...srlg, lan.name] : srlg))
      riskGroups.set(name, [...(riskGroups.get(name) ?? []), index]);
  }
  return {
    ...modelOf(network),
    current: currentMetrics(network),
    locked: Uint8Array.from(
      segments.flatMap(({ locked, drained, ends }) => ends.map((end) => Number(locked || drained || !end))),
    ),
    riskGroups,
    alternatives: network.alternatives,
    unsteered: network.unsteered && network.topologies === 2,
    topologies: network.topologies,
    guards: network.routers.every(({ isNew }) => isNew) ? undefined : network.guards,
  };
}

export function guardsInForce({ guards }: Problem, { unguarded, algorithm }: SearchOptions): Guards | undefined {
  return unguarded || algorithm === 'paper' ? undefined : guards;
}

/** Every single link, then every shared-risk group of more than one. */
export function failuresOf({ graph, riskGroups }: Problem): number[][] {
  const links = Array.from({ length: graph.arcs / 2 }, (_, link) => [link]);
  return [...links, ...[...riskGroups.values()].filter((group) => group.length > 1)];
}

/** A sum over periods would trade the busy hour against quiet ones. Peaks and failures look at the busy hour already. */
export function plansForBusyHour({ periods, matrices = 1, objective }: Problem): boolean {
  const { kind, failures, periodSlack } = objective;
  return periods.length > matrices && periodSlack > 0 && kind !== 'utilization' && failures === 'none';
}
