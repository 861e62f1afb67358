// What is skipped or shared to keep long configs quick must not change what is read, refused or written.
import { describe, expect, test } from 'vitest';
import { longConfig } from '../../bench/long-configs.ts';
import { Random } from '../../src/network/random.ts';
import { ios } from '../../src/platforms/ios/index.ts';
import { junos } from '../../src/platforms/junos/index.ts';
import { acceptedByAny } from '../../src/platforms/junos/read/announced.ts';
import { acceptances } from '../../src/platforms/junos/read/policy.ts';
import { readRouter } from '../../src/platforms/junos/read/router.ts';
import { expectSameStages } from '../support/stages.js';
import { configWith, TEMPLATES, targetOf } from './junos/support.js';

const lineOf = (text, part) => text.split('\n').findIndex((line) => line.includes(part)) + 1;

describe.each([
  ['Junos set', junos, 'xe-0/0/0.0'],
  ['Junos curly', junos, 'xe-0/0/0.0'],
  ['IOS', ios, 'TenGigabitEthernet0/0'],
])('%s', (form, platform, link) => {
  const text = longConfig(form, 'mixed', 300);
  const target = targetOf({ links: { [link]: [7, 3] } });

  test('a stage agrees with a fresh reading, and its rollback gives the same bytes', () => {
    const saved = platform.parse('a.conf', text);
    const { commands, undo } = platform.change(saved, target, TEMPLATES);
    expectSameStages(platform, saved, [commands, undo], target, TEMPLATES);
    const { config, facts } = platform.advance(saved, commands, [link]);
    expect(facts.interfaces).toMatchObject([{ ospf: { cost: 7, topologyCosts: new Map([['voice', 3]]) } }]);
    expect(platform.edit(config, undo)).toBe(text);
    expect(platform.statements(saved)).toEqual(platform.statements(platform.parse('a.conf', text)));
  });

  test('after a stage, a message has the line of the saved file', () => {
    const odd = {
      'Junos set': [/^set interfaces xe-0\/0\/0 /m, 'set protocols ospf frobnicate\n$&'],
      'Junos curly': [/^ {4}ospf \{\n/m, '$&        frobnicate;\n'],
      IOS: [/^router ospf 1\n/m, '$& frobnicate\n'],
    }[form];
    const saved = platform.parse('a.conf', text.replace(...odd));
    const { config } = platform.advance(saved, platform.change(saved, target, TEMPLATES).commands, [link]);
    const { diagnostics } = platform.change(config, target, TEMPLATES);
    const found = diagnostics.find(({ message }) => message.includes('frobnicate'));
    expect(found.position.line).toBe(lineOf(saved.text, 'frobnicate'));
  });
});

describe.each(['Junos set', 'Junos curly'])('%s', (form) => {
  const text = longConfig(form, 'mixed', 300);

  test('statements mean the same when their spacing is not the router’s', () => {
    const spaced = text.replace(/^(set| *[a-z][\w-]*) /gm, '$1  ').replace(/;$/gm, ' ;');
    const [plain, other] = [text, spaced].map((each) => junos.parse('a.conf', each));
    expect(junos.statements(other)).toEqual(junos.statements(plain));
    expect(other.facts).toEqual(plain.facts);
  });

  test.each(['vrf\x01', 'vrf ]', '[ vrf'])('damage in a block that no plan reads is refused: %j', (damaged) => {
    const position = { line: lineOf(text, 'instance-type vrf') };
    expect(() => junos.parse('a.conf', text.replace('instance-type vrf', `instance-type ${damaged}`))).toThrow(
      expect.objectContaining({
        diagnostics: [expect.objectContaining({ position: expect.objectContaining(position) })],
      }),
    );
  });
});

test('a stage may leave it unclear whose masked key a comment stands for', () => {
  const entry = 'set protocols ospf area 0.0.0.0 interface';
  const saved = junos.parse(
    'r1.conf',
    configWith(`${entry} ge-0/0/0.0 metric 3\n#md5 1 key <removed>;\n${entry} lo0.0`),
  );
  const { commands, undo } = junos.change(saved, targetOf(), TEMPLATES);
  expectSameStages(junos, saved, [commands, undo], targetOf(), TEMPLATES);
});

test('the routes that any chain accepts are those found by trying each on each', () => {
  const random = new Random(1);
  const pick = (items) => items[random.below(items.length)];
  const prefix = () =>
    pick(['0.0.0.0/0', '10.0.0.0/8', `10.${random.below(3)}.0.0/16`, `10.1.${random.below(3)}.0/24`]);
  const counts = new Set();
  for (let round = 0; round < 60; round++) {
    const terms = ['A', 'B', 'C'].flatMap((name) =>
      [1, 2].flatMap((term) => {
        const start = `set policy-options policy-statement ${name} term ${term}`;
        const type = pick(['exact', 'orlonger', 'longer', 'upto /16']);
        const from = pick([`route-filter ${prefix()} ${type}`, `route-filter ${prefix()} ${type}`, 'tag 5']);
        return [`${start} from ${from}`, `${start} then ${pick(['accept', 'reject'])}`];
      }),
    );
    const router = readRouter('r1.conf', configWith(terms.join('\n')));
    const routes = Array.from({ length: 12 }, () => ({ protocol: 'static', prefix: prefix(), tag: pick(['5', null]) }));
    const chains = [['A', 'B'], ['C']];
    const expected = routes.filter((route) => chains.some((chain) => acceptances(router, chain, route).length > 0));
    expect(acceptedByAny(router, chains, routes)).toEqual(expected);
    counts.add(expected.length);
  }
  expect(counts.size).toBeGreaterThan(5);
});
