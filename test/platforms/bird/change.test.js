import { expect, test } from 'vitest';
import { bird } from '../../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { randomConfig, randomTargets, SECRET, targetOf } from '../../support/bird.js';
import { project } from '../../support/project.js';

const templates = loadTemplates();
const read = (text) => bird.assumeInterfaces(bird.parse('r.conf', text), ['eth1', 'eth2', 'edge0']);
const ospf = (area, more = '') => `#mtrgen owned\nprotocol ospf v2 {${more}\n  area 0 {\n    ${area}\n  };\n}\n`;
const costOnly = targetOf({ eth1: [7, 7] }, { deploy: false, classify: false });

test.each([
  [
    'a written cost',
    'interface "eth1" { cost 3; hello 2; };',
    'interface "eth1" { cost 7; hello 2; };',
    'cost low eth1 3',
  ],
  [
    'the default cost',
    'interface "eth1" { hello 2; };',
    'interface "eth1" { hello 2; cost 7; };',
    'cost low eth1 default',
  ],
  ['a defined cost', 'interface "eth1" { cost CORE; };', 'interface "eth1" { cost 7; };', 'cost low eth1 CORE'],
  [
    'a shared entry',
    'interface "eth*" { cost 3; hello 2; };',
    'interface "eth1" { hello 2; cost 7; };\n    interface "eth*" { cost 3; hello 2; };',
    'remove low eth1',
  ],
])('changes %s, and puts back the very text', (_, before, after, undo) => {
  const config = read(`define CORE = 4;\n${ospf(before)}`);
  const change = bird.change(config, costOnly, templates);
  expect(change).toEqual({ commands: 'cost low eth1 7\n', undo: `${undo}\n`, diagnostics: [] });
  const changed = bird.apply(config, change.commands);
  expect(changed.text).toBe(`define CORE = 4;\n${ospf(after)}`);
  expect(bird.apply(changed, change.undo).text).toBe(config.text);
});

test('the high instance gets the timers, passwords and networks, and forms adjacencies on planned links only', () => {
  const config = read(ospf(`interface "eth*" { hello 2; password "${SECRET}"; cost 3; };`, ' stub router yes;'));
  const { text } = bird.apply(config, bird.change(config, targetOf({ eth1: [5, 3] }), templates).commands);
  expect(text).toContain(`  stub router yes;
  area 0.0.0.0 {
    interface "eth1" { hello 2; password "${SECRET}"; cost 5; };
    interface "eth*" { cost 3; stub yes; };
  };`);
});

test('every step reaches its target, is undone by its rollback, leaves nothing to do and tells no secret', () => {
  for (let seed = 0; seed < 30; seed++) {
    let config = read(randomConfig(seed));
    const [original, undos] = [config, []];
    const { scope } = targetOf({ eth1: [], eth2: [] });
    for (const target of randomTargets(seed)) {
      const change = bird.change(config, target, templates);
      const after = bird.apply(config, change.commands);
      const { interfaces, topologies, classifier } = after.facts;
      for (const { interface: name, metric } of target.links) {
        const { ospf, queuePercent } = interfaces.find((found) => found.name === name);
        expect([ospf.cost, ospf.topologyCosts.get(target.high.topology), queuePercent]).toEqual([
          metric.low,
          metric.high,
          30,
        ]);
      }
      expect(topologies).toMatchObject([{ name: target.high.topology, mtId: target.high.mtId }]);
      expect(after.facts.processes[0].maxPaths).toBeGreaterThanOrEqual(16);
      const trusted = { topology: target.high.topology, dscp: target.high.dscp, interfaces: ['edge0', 'eth1', 'eth2'] };
      expect(classifier).toEqual(target.classify ? trusted : null);
      expect(bird.change(after, target, templates).commands).toBe('');
      expect(bird.owned(bird.apply(after, change.undo), scope)).toEqual(bird.owned(config, scope));
      expect(JSON.stringify([change, bird.owned(after, scope)])).not.toContain(SECRET);
      if (original.text.includes('\r\n')) expect(after.text).not.toMatch(/[^\r]\n/);
      undos.unshift(change.undo);
      config = after;
    }
    const back = bird.apply(config, undos.join(''));
    expect(back.text.replaceAll(' { };', ';').trimEnd(), `seed ${seed}`).toBe(original.text.trimEnd());
  }
});

test.each([false, true])(
  'the intended config reads back as the state that the change reaches (new: %s)',
  (provision) => {
    const target = targetOf({ eth1: [3, 7], 'eth2.100': [4, 65535] }, { provision, area: 256 });
    const rendered = bird.parse('r.conf', bird.render(target, templates));
    const baseline = bird.baseline(target);
    const reached = bird.apply(baseline, bird.change(baseline, target, templates).commands);
    expect(bird.owned(rendered, target.scope)).toEqual(bird.owned(reached, target.scope));
    expect(bird.change(rendered, target, templates).commands).toBe('');
    expect(reached.facts.interfaces.find(({ name }) => name === 'eth1')).toMatchObject({
      addresses: ['198.19.0.0/31'],
      ospf: { area: 256, cost: 7, topologyCosts: new Map([['voice', 3]]) },
    });
  },
);

test('a baseline owns what an ordinary router with those costs does', () => {
  const target = targetOf({ eth1: [10, 10], eth2: [10, 10] });
  expect(bird.owned(read(ospf('interface "eth*" { hello 3; };')), target.scope)).toEqual(
    bird.owned(bird.baseline(target), target.scope),
  );
});

test.each([
  ['bird-ecmp-weight', ospf('interface "eth1" { ecmp weight 2; }; interface "eth2";')],
  ['bird-interface', ospf('interface "eth1"; interface "eth2" { stub; };')],
  ['bird-instance', ospf('interface "eth*";', ' instance id 32;')],
  ['bird-table', `protocol kernel { kernel table 4915; }\n${ospf('interface "eth*";')}`],
  ['bird-qdisc', `#mtrgen interface eth1 qdisc\n${ospf('interface "eth*";')}`],
  ['bird-rp-filter', `#mtrgen interface eth1 strict-rp-filter\n${ospf('interface "eth*";')}`],
  ['bird-not-in-force', `#mtrgen missing ip rule\n${ospf('interface "eth*";')}`],
])('stops with %s', (code, text) => {
  const change = bird.change(read(text), targetOf({ eth1: [1, 1], eth2: [1, 1] }), templates);
  expect(change).toMatchObject({ commands: '', diagnostics: [{ severity: 'error', code }] });
});

test('warns of a missing include, and of a queue that is slower than its interface', () => {
  const text = `#mtrgen interface eth1 speed=10000\n${ospf('interface "eth1";').replace('#mtrgen owned\n', '')}`;
  const { diagnostics } = bird.change(read(text), targetOf({ eth1: [1, 1] }), templates);
  expect(diagnostics.map(({ code }) => code)).toEqual(['bird-include', 'bird-shaper']);
});

test('an empty queue template leaves the qdiscs alone', () => {
  const own = loadTemplates(project({ 'bird/queue.hbs': '' }));
  const { commands } = bird.change(read(ospf('interface "eth1";')), targetOf({ eth1: [1, 1] }), own);
  expect(commands).toContain('#nft');
  expect(commands).not.toContain('#tc');
});

test('refuses an interface name that a pattern, nft or tc would read otherwise', () => {
  expect(bird.spellInterface('bond0.100')).toEqual({ name: 'bond0.100' });
  for (const name of ['eth*', '-eth0', 'a b', 'a"b', 'ge-0/0/0', 'x'.repeat(16), ''])
    expect(bird.spellInterface(name)).toHaveProperty('fault');
});
