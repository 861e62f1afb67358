import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { platformOf } from '../../src/platforms/registry.ts';
import { configFiles, FORMS } from '../support/configs.js';
import { expectLaws, randomMetrics } from '../support/laws.js';
import { project } from '../support/project.js';

// MTRGEN_ROUNDS=10 runs ten times the seeds.
const SEEDS = Array.from({ length: 8 * Number(process.env.MTRGEN_ROUNDS ?? 1) }, (_, i) => i + 1);

/** A ring with a chord. Many ports have an automatic cost and a speed that no line of the config shows. */
function setUp(seed) {
  const random = new Random(seed, 9);
  const chance = (share) => random.next() < share;
  const routers = [0, 1, 2, 3].map((i) => {
    const form = FORMS[random.below(3)];
    return {
      name: `r${i}`,
      form,
      loopback: `10.255.0.${i + 1}`,
      ports: [],
      ospf: [' auto-cost reference-bandwidth 400000'],
      more: form === 'ios' ? [] : ['protocols > ospf > reference-bandwidth 400g'],
    };
  });
  const hidden = new Set();
  const links = ['01', '12', '23', '30', '02'].map((pair, index) => {
    const endpoints = [...pair].map((i, side) => {
      const { name, form, ports } = routers[i];
      const isHidden = index === 0 || chance(0.5);
      const names =
        form === 'ios'
          ? [`Port-channel${index + 1}`, `TenGigabitEthernet0/${index}`]
          : [`et-0/0/${index}.0`, `xe-0/0/${index}.0`];
      const cost = index > 0 && chance(0.3) ? 1 + random.below(50) : undefined;
      ports.push({ name: names[isHidden ? 0 : 1], address: `10.0.${index}.${side + 1}/30`, cost });
      if (isHidden && !cost) hidden.add(`${name}:${ports.at(-1).name}`);
      return `${name}:${ports.at(-1).name}`;
    });
    return { endpoints, ...(chance(0.5) && { capacity: ['10G', '40G'][random.below(2)] }) };
  });
  const traffic = { high: { model: 'gravity', total: '1G' }, low: { model: 'gravity', total: '4G' } };
  const inventory = { current: 'configs', routers: routers.map(({ name }) => name), links, traffic };
  const folder = project({ ...configFiles(routers), 'net.yaml': JSON.stringify(inventory) });
  return { file: join(folder, 'net.yaml'), hidden, random };
}

/** What each topology runs on, with "automatic" for whatever the router computes from a speed that only it knows. */
function costsInForce({ facts }, name) {
  const { cost, costGuessed, automatic, topologyCosts } = facts.interfaces.find((port) => port.name === name).ospf;
  const low = costGuessed ? 'automatic' : cost;
  return { low, high: automatic?.topologies.includes('voice') ? low : (topologyCosts.get('voice') ?? low) };
}

test.each(SEEDS)('no stage before metrics changes a cost in force, seed %i', async (seed) => {
  const { file, hidden, random } = setUp(seed);
  const topologies = seed % 4 === 0 ? 1 : 2;
  const { inventory, plan } = await expectLaws(file, {
    topologies,
    chooseMetrics: (read) => randomMetrics(read, random),
  });

  for (const { name, platform, steps } of plan.routers) {
    const links = plan.links.filter(({ from }) => from === name);
    const costs = (config) => links.map((link) => costsInForce(config, link.interface));
    let config = inventory.configs.get(name);
    const start = costs(config);
    expect(start.map(({ low }) => low === 'automatic')).toEqual(
      links.map((link) => hidden.has(`${name}:${link.interface}`)),
    );
    for (const { stage, commands } of steps) {
      config = platformOf(platform).apply(config, commands);
      if (stage !== 'metrics') expect(costs(config), `${name} after ${stage}`).toEqual(start);
    }
    // A locked link, as one of unknown speed is, has no cost written at the end either.
    for (const [i, { locked }] of links.entries()) if (locked) expect(costs(config)[i]).toEqual(start[i]);
  }
});
