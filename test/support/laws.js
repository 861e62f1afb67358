import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { segmentsOf } from '../../src/network/layout.ts';
import { byClass } from '../../src/network/model.ts';
import { planFiles } from '../../src/output/files.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { platformOf } from '../../src/platforms/registry.ts';
import { CANARY } from './configs.js';
import { project } from './project.js';

const templates = loadTemplates();

/** With no `metrics`, a quick search finds them. */
export function planOf(inventory, metrics) {
  return makePlan(inventory, { algorithm: 'default', effort: 'quick', seed: 1, templates, metrics });
}

/** Other metrics on most links, as a search might choose. */
export function randomMetrics({ network }, random) {
  const draw = (trafficClass) =>
    segmentsOf(network).flatMap(({ ends, drained, locked }) =>
      ends.map((end) =>
        !end || drained || locked || random.next() < 0.3 ? (end?.current[trafficClass] ?? 1) : 1 + random.below(30),
      ),
    );
  const metrics = byClass((trafficClass) => Int32Array.from(draw(trafficClass)));
  return network.topologies === 1 ? byClass(() => metrics.low) : metrics;
}

export function folderOf(configs) {
  const folder = project();
  for (const [name, { text }] of configs) writeFileSync(join(folder, `${name}.cfg`), text);
  return folder;
}

/** Lines that a first deployment may rewrite: a cost, a filter or export that is chained, or a Junos leaf that gains a block. */
const OWNED_LINE =
  /ip ospf cost|\bmetric \d|\binput GUARD|\bexport (SPREAD|\[)|^\s*interface \S+;|ospf area \S+ interface \S+$/;

export function expectSurvival(original, predicted) {
  const lines = predicted.split('\n');
  let next = 0;
  for (const line of original.split('\n').filter((text) => !OWNED_LINE.test(text))) {
    next = lines.indexOf(line, next) + 1;
    expect(next, `"${line}" is lost or out of place`).toBeGreaterThan(0);
  }
}

function meaning({ facts }) {
  const plain = JSON.stringify(facts, (key, value) =>
    key === 'position' ? undefined : value instanceof Map ? [...value].sort() : value,
  );
  return JSON.parse(plain);
}

function expectPlanned(config, router, plan) {
  const { interfaces, topologies, classifier } = config.facts;
  if (plan.topologies === 1) expect([classifier, topologies]).toEqual([null, []]);
  else {
    expect(classifier).toMatchObject({ topology: plan.high.topology, dscp: plan.high.dscp });
    expect(topologies).toMatchObject([{ name: plan.high.topology, mtId: plan.high.mtId }]);
  }
  const ports = plan.lans.flatMap((lan) => lan.ports).filter((port) => port.router === router.name);
  for (const link of [...plan.links.filter(({ from }) => from === router.name), ...ports]) {
    const { ospf } = interfaces.find(({ name }) => name === link.interface);
    // A cost that the router computes is the plan's only if the plan left it alone.
    const low = ospf.costGuessed ? link.current.low : ospf.cost;
    const follows = plan.topologies === 1 || ospf.automatic?.topologies.includes(plan.high.topology);
    const overloaded = config.facts.processes.some((process) => process.overloaded);
    const isDown = plan.warnings.some(
      ({ code, message }) =>
        code === 'no-adjacency' && link.drained && message.includes(`${router.name}:${link.interface}`),
    );
    const metric =
      overloaded || isDown
        ? byClass(() => 65535)
        : { high: follows ? low : ospf.topologyCosts.get(plan.high.topology), low };
    expect(metric, `${router.name}:${link.interface}`).toEqual(link.metric);
  }
}

/** Plans the inventory and asserts the three laws. Gives the plan and the predicted configs. */
export async function expectLaws(file, { current, topologies, chooseMetrics } = {}) {
  const inventory = loadInventory(file, { current, topologies });
  const metrics = chooseMetrics?.(inventory);
  const { plan, predicted, diagnostics } = await planOf(inventory, metrics);

  for (const router of plan.routers) {
    const original = inventory.configs.get(router.name);
    const platform = platformOf(router.platform);
    const reread = (config, commands) => platform.parse(basename(config.file), platform.apply(config, commands).text);
    expectPlanned(platform.parse('predicted', predicted.get(router.name).text), router, plan);
    if (!original) continue;

    const changed = router.steps.map(({ commands }) => commands).reduce(reread, original);
    expect(changed.text, 'change then parse gives the plan').toBe(predicted.get(router.name).text);
    expect(platform.owned(changed, router.scope)).toEqual(router.after);

    const restored = router.steps.map(({ rollback }) => rollback).reduceRight(reread, changed);
    expect(meaning(restored), `rollback of ${router.name}`).toEqual(meaning(original));
    expect(platform.owned(restored, router.scope)).toEqual(router.before);
    const statements = ({ text }) =>
      text
        .split(/\r?\n/)
        .filter((line) => !/^\s*!?$/.test(line))
        .sort();
    expect(statements(restored), `rollback of ${router.name}`).toEqual(statements(original));
  }

  const again = await planOf(loadInventory(file, { current: folderOf(predicted), topologies }), metrics);
  const left = again.plan.routers.flatMap(({ name, steps }) => steps.map(({ commands }) => `${name}\n${commands}`));
  if (!plan.guards?.furtherRound) expect(left, 'planning from the predicted configs').toEqual([]);

  for (const [path, text] of planFiles(plan)) expect(text, path).not.toContain(CANARY);
  expect(JSON.stringify(diagnostics)).not.toContain(CANARY);
  return { inventory, plan, predicted };
}
