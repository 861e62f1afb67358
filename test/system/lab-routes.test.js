import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { ask } from '../../src/lab/birdc.ts';
import { converge } from '../../src/lab/converge.ts';
import { keep } from '../../src/lab/keep.ts';
import { outsideOf } from '../../src/lab/outside.ts';
import { check, planLab, wavesOf } from '../../src/lab/rehearse.ts';
import { resetSince, sessionStarts } from '../../src/lab/sessions.ts';
import { traceAll } from '../../src/lab/trace.ts';
import { CLASSES, DEFAULT_HIGH_CLASS, ROUTE_KINDS } from '../../src/network/model.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { currentMetrics } from '../../src/routing/graph.ts';
import { labOf, playByWave, reboot, writePlanTo } from '../support/lab.js';
import { networkOf } from '../support/networks.js';
import { project } from '../support/project.js';

const templates = loadTemplates();

/** Links are [from, to, low metric]. */
function carrying(size, links, exit) {
  const network = networkOf({
    size,
    links: links.map(([from, to, metric]) => ({ ends: [from, to], metric, capacity: 1000 })),
    exits: [exit],
    high: [[1, size, 10]],
    low: [[1, size, 10]],
  });
  return { ...network, high: { ...DEFAULT_HIGH_CLASS, routes: [...ROUTE_KINDS] } };
}

async function kept(lab) {
  const cwd = project();
  await converge(lab);
  await keep(lab, cwd);
  return cwd;
}

/** The routers that each class passes from one router to each destination outside the network. */
function pathsFrom(from, traces) {
  const outside = traces.filter((trace) => trace.from === from && !/^r\d$/.test(trace.to));
  return outside.map((trace) => `${trace.class} to ${trace.to}: ${trace.path.join(' ')}`);
}

const undelivered = (traces) => traces.filter(({ outcome }) => outcome === 'looped' || outcome === 'lost');

// The exits are r0 and r2. The static route leaves at r0 and the external one at r2.
const TRIANGLE = [
  [1, 0, 10],
  [1, 2, 30],
  [0, 2, 10],
];

test.each([
  ['a full mesh', [], 8],
  // r1 hears of r2's exit only through r0, which prefers its own.
  ['a route reflector', [0], 6],
])(
  'with %s, Ansible steers marked packets to BGP, static and external routes, and back',
  async (_, reflectors, count) => {
    const network = carrying(3, TRIANGLE, [0, 2]);
    const lab = await labOf(network, undefined, outsideOf({ network, configs: new Map() }, reflectors));
    const cwd = await kept(lab);
    const texts = async () => [...(await lab.inventory()).configs.values()].map(({ text }) => text);
    const original = await texts();
    const before = currentMetrics(lab.network);
    const after = { ...before, high: Int32Array.of(30, 10, 10, 30, 10, 10) };
    const { plan } = await makePlan(loadInventory(join(cwd, 'inventory.yaml')), { templates, metrics: after });
    writePlanTo(join(cwd, 'plan'), plan);
    expect(plan.unsteered).toBeNull();
    expect(wavesOf(plan).map(({ title }) => title)).toEqual(['topology', 'routes', 'classify', 'metrics']);

    const states = [
      ['start', before, ['low'], []],
      ['topology', before, CLASSES, []],
      ['routes', before, CLASSES, ROUTE_KINDS],
      ['classify', before, CLASSES, ROUTE_KINDS],
      ['metrics', after, CLASSES, ROUTE_KINDS],
    ];
    const sound = (title) => ({ title, mismatches: [], traced: 30, astray: [] });
    const play = async (job, expected) => {
      const sessions = sessionStarts(lab);
      expect(sessions.size).toBe(count);
      const { found, output } = await playByWave(cwd, [`plan/ansible/${job}.yml`], (wave) =>
        check(lab, ...expected[wave]),
      );
      expect(found).toMatchObject(expected.map(([title]) => sound(title)));
      expect(sessionStarts(lab)).toEqual(sessions);
      expect(output).not.toContain('not checked');
    };
    await play('deploy', states.slice(1));
    expect(pathsFrom('r1', await traceAll(lab, after, ROUTE_KINDS))).toEqual([
      'high to exit0: r1 r2',
      'low to exit0: r1 r0',
      'high to the static route: r1 r2 r0',
      'low to the static route: r1 r0',
      'high to the external route: r1 r2',
      'low to the external route: r1 r0 r2',
    ]);

    // First on the router that marked packets cross and leave by, then on all, where they must follow the low metrics.
    const sessions = sessionStarts(lab);
    const turn = (routers, command) =>
      Promise.all(routers.map((router) => ask(lab.path(router, 'bird.ctl'), `${command} MTRGEN_high`)));
    await turn([2], 'disable');
    await converge(lab);
    expect(undelivered(await traceAll(lab, after, ROUTE_KINDS))).toEqual([]);
    await turn([0, 1], 'disable');
    await converge(lab);
    expect((await traceAll(lab, before)).map(({ outcome }) => outcome)).toEqual(Array(30).fill('as predicted'));
    await turn([0, 1, 2], 'enable');
    expect(resetSince(lab, sessions)).toEqual([]);

    // The reflector where there is one, and otherwise the router whose choice of exit is at stake.
    const [rebooted = 1] = reflectors;
    await reboot(lab, rebooted);
    expect(await check(lab, ...states[4])).toMatchObject(sound('metrics'));
    expect(resetSince(lab, sessions)).toContain(`r2 with r${rebooted}`);

    await play('rollback', states.slice(0, 4).reverse());
    expect(await texts()).toEqual(original);
  },
);

// r0 and r1 are each near one exit by the low metrics, and reach it through each other by the high ones.
const SQUARE = [
  [0, 2, 10],
  [1, 3, 10],
  [0, 3, 50],
  [1, 2, 100],
  [0, 1, 50],
];
const CROSSED = Int32Array.from([100, 100, 10, 10, 10].flatMap((metric) => [metric, metric]));

/** Each exit is the reflector of the router near it. The plan is made with no check on the sessions, and pushed. */
async function withTwoReflectors(allPaths) {
  const network = carrying(4, SQUARE, [2, 3]);
  const addPaths = { send: allPaths, receive: allPaths };
  const sessions = ['02', '20', '13', '31', '23', '32'].map(([router, peer]) => ({
    router: Number(router),
    peer: Number(peer),
    reflectorClient: peer < 2,
    addPaths,
  }));
  const lab = await labOf(network, undefined, { ...outsideOf({ network, configs: new Map() }), sessions });
  const file = join(await kept(lab), 'inventory.yaml');
  const metrics = { high: CROSSED, low: currentMetrics(lab.network).low };
  for (const { files } of wavesOf(await planLab(lab, metrics, templates))) await lab.apply(files);
  return { lab, file, metrics };
}

test('reflectors that send only their best path loop marked packets, and stop the plan; with all paths, neither', async () => {
  const [hiding, showing] = await Promise.all([false, true].map(withTwoReflectors));

  const refusal = { diagnostics: Array(2).fill(expect.objectContaining({ code: 'routes-reflector' })) };
  expect(() => loadInventory(hiding.file)).toThrow(expect.objectContaining(refusal));
  await converge(hiding.lab);
  expect(undelivered(await traceAll(hiding.lab, hiding.metrics, ROUTE_KINDS))).toEqual([
    { class: 'high', from: 'r0', to: 'exit0', path: ['r0', 'r1', 'r0', 'r1'], outcome: 'looped' },
    { class: 'high', from: 'r1', to: 'exit0', path: ['r1', 'r0', 'r1', 'r0'], outcome: 'looped' },
  ]);
  expect(await check(showing.lab, 'planned', showing.metrics, CLASSES, ROUTE_KINDS)).toMatchObject({ ok: true });

  // A lab made from saved configs has their sessions.
  writeFileSync(hiding.file, readFileSync(hiding.file, 'utf8').replace(/ +routes:\n( +- \w+\n)+/, ''));
  for (const { lab, file } of [hiding, showing]) {
    expect(new Set(outsideOf(loadInventory(file)).sessions)).toEqual(new Set(lab.outside.sessions));
  }
});
