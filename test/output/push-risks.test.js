import { expect, test } from 'vitest';
import { planSummary } from '../../src/output/summary.ts';
import { headline } from '../../src/output/verdict.ts';
import { networkOf, triangle } from '../support/networks.js';
import { planOf } from '../support/plans.js';

/** Each class has one of two parallel links. Taking the high topology out puts both on the first for a while. */
async function backToOne({ locked = false, guards }, options) {
  const links = [
    { ends: [0, 1], metric: 1, highMetric: 2, locked },
    { ends: [0, 1], metric: 2, highMetric: 1, locked },
  ];
  const network = networkOf({ size: 2, links, high: [[0, 1, 0.6]], low: [[0, 1, 0.6]], topologies: 1, guards });
  return (await planOf(network, options)).plan;
}

const saidBy = (plan) => [
  headline(plan),
  planSummary(plan, { folder: 'out', inventory: 'net.yaml', args: [], paint: (_, text) => text })
    .split('\n\n')
    .at(-1),
];
const hintOf = ({ warnings }) => warnings.find(({ code }) => code === 'guard-broken')?.hint;

test.each([false, true])('an overload between two stages is in the verdict (unguarded: %s)', async (unguarded) => {
  for (const text of saidBy(await backToOne({}, { unguarded }))) {
    expect(text).toContain('The push itself can overload a link, up to 120%');
    expect(text.includes('This plan breaks the rollout guard.')).toBe(!unguarded);
  }
});

test('the window that a broken rollout guard asks for mends it, and the verdict then holds the push to it', async () => {
  const share = Number(hintOf(await backToOne({})).match(/(\d+)% of the matrix/)[1]);
  expect(share).toBe(75);
  const quiet = await backToOne({ guards: { window: share / 100 } });
  expect(quiet.guards.broken).toEqual([]);
  for (const text of saidBy(quiet))
    expect(text).toContain('only at 75% of the traffic or less: at full traffic a link reaches 120%');
});

test('no window is offered for harm that outlasts the push', async () => {
  const plan = await backToOne({ locked: true });
  expect(plan.guards.broken).toEqual(['peak']);
  expect(hintOf(plan)).not.toContain('window');
  for (const text of saidBy(plan)) expect(text).toContain('This plan breaks the peak guard.');
  expect(saidBy(plan)[1]).toContain('takes the high topology out, and changes 0 metrics');
});

test('a plan that is safe at full traffic has no condition', async () => {
  const { plan } = await planOf(triangle({ guards: { window: 0.5 } }));
  for (const text of saidBy(plan)) expect(text).not.toMatch(/Push it, or|push itself|breaks/);
});
