import type { PaperSettings } from '../../network/model.ts';
import type { Effort, Problem } from '../problem.ts';

export type Settings = Required<PaperSettings>;

/** Kwong et al. §5.1. They give no step size. */
const PUBLISHED: Settings = {
  rounds: 300_000,
  refineRounds: 800_000,
  neighbours: 5,
  patience: 300,
  tau: 1.5,
  perturbHigh: 0.05,
  perturbLow: 0.05,
  perturbBoth: 0.03,
  maxWeight: 30,
  maxStep: 3,
};

/** The share of the published N and K that a network of the paper's size gets. */
const SHARE = { quick: 0.004, normal: 0.04 };
const PAPER_SIZE = 30 * 150;

export function settingsFor({ graph, periods }: Problem, effort: Effort, given: PaperSettings = {}): Settings {
  // Scoring a neighbour takes longer on a larger network, so it gets fewer rounds.
  const size = Math.max(((graph.nodes * graph.arcs) / PAPER_SIZE) ** 0.6, 1) * periods.length;
  const share = effort === 'thorough' ? 1 : SHARE[effort] / size;
  return {
    ...PUBLISHED,
    rounds: Math.ceil(PUBLISHED.rounds * share),
    refineRounds: Math.ceil(PUBLISHED.refineRounds * share),
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
}
