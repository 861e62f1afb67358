import type { ByClass, Network, PaperSettings } from '../network/model.ts';
import { currentMetrics, type Metrics, type Model, modelOf } from '../routing/graph.ts';

/** Plain data, so that it can be sent to a worker. */
export interface Problem extends Model {
  current: Metrics;
  /** Per arc: 1 if its metrics must stay. */
  locked: Uint8Array;
  /** Links that fail together, by the group's name. */
  riskGroups: Map<string, number[]>;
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
  paper?: PaperSettings;
  /** Never affects the result. Default: the machine's cores. */
  threads?: number;
  /** `done` runs from 0 to 1. */
  onProgress?: (activity: string, done: number) => void;
}

export interface Optimized {
  /** The current metrics, where no change is worth making. */
  metrics: Metrics;
  /** The safest order found in which routers can move to them one by one, where the search looked for one. */
  order?: number[];
  /** The best found with one set of metrics for both classes. */
  single: Int32Array;
  /** The best found with at most 1, 2, 5 and 10 changes in each class, for each such budget below the plan's own count. */
  budgets: { maxChanges: number; metrics: Metrics }[];
  /** The time limit cut the search short. */
  timedOut: boolean;
}

/** No routing has a lower cost; the low bound is given the planned high loads. Null where none is known. */
export type Bound = ByClass<number | null>;

export function problemOf(network: Network): Problem {
  const riskGroups = new Map<string, number[]>();
  for (const [index, { srlg }] of network.links.entries()) {
    for (const name of new Set(srlg)) riskGroups.set(name, [...(riskGroups.get(name) ?? []), index]);
  }
  return {
    ...modelOf(network),
    current: currentMetrics(network),
    locked: Uint8Array.from(
      network.links.flatMap(({ locked, drained, ends }) => ends.map(() => Number(locked || drained))),
    ),
    riskGroups,
  };
}
