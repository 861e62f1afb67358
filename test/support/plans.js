import { Random } from '../../src/network/random.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';

const templates = loadTemplates();

/** The plan for a Network; with `metrics`, the plan that takes it to those. */
export function planOf(network, { configs = new Map(), ...options } = {}) {
  const inventory = { file: 'test.yaml', network, configs, diagnostics: [] };
  return makePlan(inventory, { seed: 1, effort: 'quick', algorithm: 'default', templates, ...options });
}

export function randomMetrics(network, seed, most = 9) {
  const random = new Random(seed, 7);
  const draw = () => Int32Array.from({ length: network.links.length * 2 }, () => 1 + random.below(most));
  return { high: draw(), low: draw() };
}

/** The network once these metrics are in use. */
export function withMetrics(network, { high, low }) {
  const links = network.links.map((link, i) => ({
    ...link,
    ends: link.ends.map((end, side) => ({ ...end, current: { high: high[2 * i + side], low: low[2 * i + side] } })),
  }));
  return { ...network, links };
}
