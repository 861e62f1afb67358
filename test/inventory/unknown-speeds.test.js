import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { configFiles, triangleRouters } from '../support/configs.js';
import { expectLaws, folderOf, planOf } from '../support/laws.js';
import { project } from '../support/project.js';

const inventoryOf = (files, links) =>
  join(
    project({
      ...files,
      'net.yaml': `current: configs\nrouters: [ams, ber, cph]\nlinks: ${links}\ntraffic: { low: [{ from: ams, to: ber, rate: 6G }] }`,
    }),
    'net.yaml',
  );

/** ams–ber is on the named interface and shows no speed. ams has 40G to cph, and ber 10G. */
function iosFiles(name, settings = {}) {
  const routers = Object.values(triangleRouters());
  const [ams, ber, cph] = routers;
  for (const router of routers) Object.assign(router, { form: 'ios', ospf: ' auto-cost reference-bandwidth 100000' });
  for (const port of [ams.ports[0], ber.ports[0]]) Object.assign(port, { name, ...settings });
  for (const port of [ams.ports[1], cph.ports[1]]) port.bandwidth = 40_000;
  for (const port of [ber.ports[1], cph.ports[0]]) port.bandwidth = 10_000;
  return configFiles(routers);
}

function birdFiles() {
  const router = (own, ...hosts) =>
    [
      `#mtrgen interface lo 10.7.0.${own}/32`,
      ...hosts.map((host, i) => `#mtrgen interface eth${i} ${host > 1 ? 'speed=10000 ' : ''}10.0.0.${host}/31`),
      'protocol kernel { ipv4 { export all; }; }',
      '#mtrgen owned',
      'protocol ospf {\n  area 0 {\n    interface "lo" { stub; };\n    interface "eth*" { type ptp; };\n  };\n}\n',
    ].join('\n');
  return {
    'configs/ams.conf': router(1, 0, 4),
    'configs/ber.conf': router(2, 1, 2),
    'configs/cph.conf': router(3, 3, 5),
  };
}

const UNSTATED = '[[ams, ber], [ber, cph], [cph, ams]]';
const STATED = UNSTATED.replace('[ams, ber]', '{ endpoints: [ams, ber], capacity: 7G }');

describe('a link of unknown speed', () => {
  test('is assumed to match its routers if it is a bundle, and shows no false overload', async () => {
    const { plan, predicted } = await expectLaws(inventoryOf(iosFiles('Port-channel1', { cost: null }), UNSTATED));
    expect(plan.links[0]).toMatchObject({ capacity: 10_000, locked: true, current: { low: 10 } });
    expect(plan.current.maxUtilization).toBeCloseTo(0.6);
    expect(plan.warnings.find(({ code }) => code === 'assumed-capacity').message).toContain('10 Gbit/s is assumed');
    expect(predicted.get('ams').facts.interfaces.find(({ name }) => name === 'Port-channel1').ospf.costGuessed).toBe(
      true,
    );
  });

  test('stays at 1G if it is a tunnel, and an overload there is called doubtful', async () => {
    const { plan } = await planOf(loadInventory(inventoryOf(iosFiles('Tunnel1'), UNSTATED)));
    expect(plan.links[0].capacity).toBe(1000);
    expect(plan.warnings.filter(({ message }) => message.includes('may be false'))).toMatchObject([
      { code: 'assumed-capacity', message: expect.stringContaining('on ams → ber (600.0%) rests') },
    ]);
  });

  test('gets no shaper at the rate that an earlier import assumed', async () => {
    const links = `
  - { endpoints: [ams, ber], capacity: 1G, metric: [10, 20] }  # capacity assumed
  - [ber, cph]
  - [cph, ams]`;
    const shapes = async (text) =>
      (await planOf(loadInventory(inventoryOf(iosFiles('Tunnel1'), text)))).predicted.get('ams').text.includes('shape');
    expect([await shapes(links), await shapes(links.replace(/#.*/, ''))]).toEqual([false, true]);
  });

  test.each([
    ['an IOS tunnel', iosFiles('Tunnel1'), /shape average (\d+)/, '7000000000'],
    ['an IOS subinterface', iosFiles('Port-channel1.20'), /shape average (\d+)/, '7000000000'],
    ['BIRD', birdFiles(), /dev eth0 .* ceil (\w+)/, '7000mbit'],
  ])('gets no shaper at a guessed rate on %s, and keeps one that is in place', async (_, files, shaper, rate) => {
    const guessed = await expectLaws(inventoryOf(files, UNSTATED));
    expect(guessed.predicted.get('ams').text).not.toMatch(shaper);
    expect(guessed.plan.warnings.filter(({ message }) => message.includes('a guessed rate'))).toHaveLength(2);

    const { predicted } = await planOf(loadInventory(inventoryOf(files, STATED)));
    expect(shaper.exec(predicted.get('ams').text)[1]).toBe(rate);
    const later = await planOf(loadInventory(inventoryOf(files, UNSTATED), { current: folderOf(predicted) }));
    expect(later.plan.routers.flatMap(({ steps }) => steps)).toEqual([]);
  });
});
