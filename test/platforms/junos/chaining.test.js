import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/network/random.ts';
import { junos } from '../../../src/platforms/junos/index.ts';
import {
  BOGONS,
  COPIED_FILTERS,
  changeOf,
  codesOf,
  DORMANT_FILTERS,
  filter,
  list,
  PASS,
  randomFilters,
  withLink,
} from './cases.js';
import { followHints, PACKETS, verdictOf } from './router-model.js';
import { errorsOf, FILTER, FORMS, lines, parse, step, targetOf } from './support.js';

const OURS = 'MTRGEN-CLASSIFY-CHAINED';
const attached = (config) =>
  junos
    .owned(config, targetOf().scope)
    .filter((line) => line.includes(FILTER))
    .map((line) => line.split(' ').at(-1));

describe.each(FORMS)('%s form', (_, form) => {
  test.each([
    [
      'a filter that only counts',
      `set ${FILTER} input A\n${filter('A', 'all then count seen', 'all then accept')}`,
      [OURS, 'A'],
    ],
    [
      'a filter that stops only other DSCPs',
      `set ${FILTER} input A\n${filter('A', 'x from dscp cs1', 'x then discard', 'all then accept')}`,
      [OURS, 'A'],
    ],
    ['a guard and a closing accept', `${list('A', 'PASS')}\n${filter('A', ...BOGONS)}\n${PASS}`, ['A', OURS, 'PASS']],
    [
      'a policer that goes on',
      `${list('A', 'PASS')}\n${filter('A', 'p then policer P', 'p then next term')}\n${PASS}`,
      ['A', OURS, 'PASS'],
    ],
    [
      'an accept for OSPF',
      `${list('A', 'PASS')}\n${filter('A', 'igp from protocol ospf', 'igp then accept', ...BOGONS)}\n${PASS}`,
      ['A', OURS, 'PASS'],
    ],
    [
      'an accept for the router itself',
      `${list('A', 'PASS')}\n${filter('A', 'me from destination-address 10.255.0.1/32', 'me then accept', ...BOGONS)}\n${PASS}`,
      ['A', OURS, 'PASS'],
    ],
    [
      'an accept for a prefix list made by apply-path',
      `${list('A', 'PASS')}\n${filter('A', 'me from destination-prefix-list OWN', 'me then accept', ...BOGONS)}\n${PASS}
      set policy-options prefix-list OWN apply-path "interfaces <*> unit <*> family inet address <*>"`,
      ['A', OURS, 'PASS'],
    ],
    [
      'a discard for another precedence',
      `set ${FILTER} input A\n${filter('A', 'x from precedence internet-control', 'x then discard', 'all then accept')}`,
      [OURS, 'A'],
    ],
    [
      'a deactivated discard',
      `set ${FILTER} input A\n${filter('A', ...BOGONS, 'all then accept')}\ndeactivate firewall family inet filter A term bogons`,
      [OURS, 'A'],
    ],
  ])('chains with %s', (_, before, order) => {
    const text = form(withLink(`${before}\nset ${FILTER} output OUT`));
    const { after, back, commands } = step(text, targetOf());
    expect(attached(after).filter((name) => name !== 'OUT')).toEqual(order);
    expect(commands).not.toMatch(/term rest|filter (A|PASS) /);
    expect(back.text).toBe(text);
    expect(attached(step(after.text, targetOf({ deploy: false, classify: false })).after)).toEqual(
      order.filter((name) => name !== OURS),
    );
  });

  test.each(Object.entries(COPIED_FILTERS))('repeats the terms of %s', (_, before) => {
    const text = form(withLink(before));
    const { after, back, commands, diagnostics } = step(text, targetOf());
    expect(attached(after)).toContainEqual(expect.stringMatching(/^MTRGEN-CLASSIFY-FOR-A/));
    expect(codesOf({ diagnostics })).toContain('filter-copied');
    expect(commands).not.toMatch(/ filter (A|B|PASS) term/);
    expect(back.text).toBe(text);
    const removed = step(after.text, targetOf({ deploy: false, classify: false })).after;
    expect(
      junos
        .statements(removed)
        .filter((line) => /filter/.test(line))
        .sort(),
    ).toEqual(
      junos
        .statements(parse(text))
        .filter((line) => /filter/.test(line))
        .sort(),
    );
  });

  test('a copy steers what the filter accepts, and follows an edit at the next plan', () => {
    const terms = ['friends from source-address 192.0.2.0/24', 'friends then accept', ...BOGONS, 'rest then accept'];
    const { sent, after } = step(form(withLink(`set ${FILTER} input A\n${filter('A', ...terms)}`)), targetOf());
    const steer = ['then forwarding-class expedited-forwarding', 'then topology voice'];
    expect(sent.filter((line) => line.includes('set firewall')).map((line) => line.split(' term ')[1])).toEqual([
      ...['from dscp ef', 'from source-address 192.0.2.0/24', ...steer].map((words) => `1-friends ${words}`),
      ...['from dscp ef', 'from source-address 10.0.0.0/8', 'then discard'].map((words) => `2-bogons ${words}`),
      ...['from dscp ef', ...steer].map((words) => `high ${words}`),
    ]);
    const edited = junos.apply(after, filter('A', 'bogons from source-address 172.16.0.0/12'));
    expect(step(edited.text, targetOf()).commands).toContain('2-bogons from source-address 172.16.0.0/12');
  });

  test.each([
    ['filter-based forwarding', `set ${FILTER} input A\n${filter('A', 'all then routing-instance SCRUB')}`, 'lets no'],
    ['a filter that drops EF', `set ${FILTER} input A\n${filter('A', 'x from dscp-except ef')}`, 'lets no'],
    ['a filter that is not in the file', `set ${FILTER} input A`, 'does not define'],
    [
      'a code point that it cannot read',
      `set ${FILTER} input A\n${filter('A', 'x from precedence 0xa0', 'x then discard', 'all then accept')}`,
      'cannot read',
    ],
    [
      'a chain of two',
      `set ${FILTER} input-chain PASS\nset ${FILTER} input-chain B\n${PASS}\n${filter('B', 't then accept')}`,
      'input-chain',
    ],
    [
      'a full list',
      Array.from({ length: 16 }, (_, i) => `${list(`F${i}`)}\n${filter(`F${i}`, 't then accept')}`).join('\n'),
      'full input-list',
    ],
  ])('stops at %s', (_, before, message) => {
    expect(errorsOf(changeOf(form(withLink(before))))).toMatchObject([
      { code: 'filter-in-the-way', message: expect.stringContaining(message) },
    ]);
  });

  test.each(Object.entries(DORMANT_FILTERS))('a deactivated %s is none', (_, before) => {
    const text = form(withLink(before));
    const { after, back, diagnostics } = step(text, targetOf());
    expect(attached(after)).toEqual(['MTRGEN-CLASSIFY']);
    expect(codesOf({ diagnostics })).toEqual(['filter-deactivated']);
    expect(lines(back.text).sort()).toEqual(lines(text).sort());
  });

  test('moves the classifier behind a guard that was added after it', () => {
    const { after } = step(
      form(withLink(`${list('B', 'PASS')}\n${filter('B', 'c then count n', 'c then next term')}\n${PASS}`)),
      targetOf(),
    );
    const edited = junos.apply(
      after,
      `${list('A')}\ninsert ${FILTER} input-list A before PASS\n${filter('A', ...BOGONS)}`,
    );
    const moved = step(edited.text, targetOf());
    expect(attached(moved.after)).toEqual(['B', 'A', OURS, 'PASS']);
    expect(moved.back.text).toBe(edited.text);
  });

  const EXPORT = 'routing-options forwarding-table export';
  const policy = (name, ...statements) =>
    [`set ${EXPORT} ${name}`, ...statements.map((line) => `set policy-options policy-statement ${name} ${line}`)].join(
      '\n',
    );
  const FIRST = [`set ${EXPORT} MTRGEN-ECMP`, `insert ${EXPORT} MTRGEN-ECMP before A`];
  test.each([
    ['one that balances everything', policy('A', 'then load-balance per-packet'), []],
    ['one that does so in a term', policy('A', 'term t then load-balance per-flow', 'term t then accept'), []],
    [
      'one that balances some routes',
      policy('A', 'term t from protocol bgp', 'term t then load-balance per-packet'),
      FIRST,
    ],
    [
      'an accept ahead of the balancing',
      `${policy('A', 'term t from community c', 'term t then accept')}\n${policy('B', 'then load-balance per-packet')}`,
      FIRST,
    ],
  ])('export policies: %s', (_, before, commands) => {
    const text = form(withLink(before));
    const { sent, before: old, after, back } = step(text, targetOf());
    expect(sent.filter((line) => line.includes(EXPORT))).toEqual(commands);
    expect([old, after].map(({ facts }) => facts.processes[0].maxPaths)).toEqual([commands.length > 0 ? 1 : 16, 16]);
    expect(back.text).toBe(text);
  });
});

test('a policy ahead of an export expression, as advised, is enough', () => {
  const expression = 'set routing-options forwarding-table export "( A || B )"';
  expect(errorsOf(changeOf(withLink(expression)))).toMatchObject([
    { code: 'export-policy-in-the-way', hint: expect.stringContaining('first in the export list') },
  ]);
  const policy = 'set policy-options policy-statement LB then load-balance per-packet';
  const { commands } = step(
    withLink(`${policy}\nset routing-options forwarding-table export LB\n${expression}`),
    targetOf(),
  );
  expect(commands).not.toContain('ECMP');
});

test('on an edge, an early accept that cannot be repeated is warned of, as is a forwarding-table filter', () => {
  const terms = ['bgp from protocol tcp', 'bgp then policer P', ...BOGONS];
  const edge = `${list('A', 'PASS').replaceAll('0/0/0', '0/0/9')}\n${filter('A', ...terms)}\n${PASS}`;
  const text = withLink(`${edge}\nset forwarding-options family inet filter input A`);
  expect(codesOf(step(text, targetOf({ edge: ['ge-0/0/9.0'] })))).toEqual([
    'filter-accepts-first',
    'filter-chained',
    'table-filter',
  ]);
});

test('a term that a group adds to every filter stays out of the chained classifier', () => {
  const group = 'set groups G firewall family inet filter <*> term last then accept\nset firewall apply-groups G';
  const text = withLink(`${group}\nset ${FILTER} input A\n${filter('A', ...BOGONS)}`);
  const { after, back } = step(text, targetOf());
  const terms = junos.owned(after, targetOf().scope).flatMap((line) => /FOR-A term (\S+)/.exec(line)?.[1] ?? []);
  expect([...new Set(terms)]).toEqual(['1-bogons', 'high']);
  expect(back.text).toBe(text);
});

test('a policer that two interfaces share is warned of when its filter joins a list', () => {
  const terms = ['bulk from dscp cs1', 'bulk then policer P', 'all then accept'];
  const both = `set ${FILTER} input A\nset ${FILTER.replace('0/0/0', '0/0/9')} input A\n${filter('A', ...terms)}`;
  expect(codesOf(changeOf(withLink(both)))).toEqual(['policer-per-interface', 'filter-chained']);
  expect(codesOf(changeOf(withLink(`${both}\nset firewall family inet filter A interface-specific`)))).toEqual([
    'filter-chained',
  ]);
});

test('whatever the filters, advice and chain change no verdict, and every marked packet that passes is steered', () => {
  const target = targetOf({ high: { dscp: [34, 46] } });
  const seen = { chained: 0, copied: 0, advised: 0 };
  for (let seed = 0; seed < 200; seed++) {
    const text = randomFilters(new Random(seed));
    let [mended, change] = [text, changeOf(text, target)];
    if (errorsOf(change).some(({ message }) => message.includes('lets no marked packet'))) {
      expect(
        PACKETS.filter((packet) => target.high.dscp.includes(packet.dscp) && verdictOf(text, packet).passed),
      ).toEqual([]);
      continue;
    }
    if (errorsOf(change).length > 0) {
      mended = followHints(text, errorsOf(change));
      change = changeOf(mended, target);
      seen.advised++;
    }
    expect(errorsOf(change), `seed ${seed}`).toEqual([]);
    seen[codesOf(change).includes('filter-copied') ? 'copied' : 'chained']++;
    const after = junos.apply(parse(mended), change.commands).text;
    for (const packet of PACKETS) {
      const before = verdictOf(text, packet);
      const topology = before.passed && target.high.dscp.includes(packet.dscp) ? 'voice' : undefined;
      expect(verdictOf(after, packet), `seed ${seed}`).toEqual({ ...before, topology });
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(25);
});

test.each(['accept', 'next term'])(
  'a discard is not copied beside an inherited "%s", which would replace it',
  (action) => {
    const group = `set groups G firewall family inet filter <*> term <bog*> then ${action}\nset apply-groups G`;
    const errors = errorsOf(
      changeOf(withLink(`${group}\nset ${FILTER} input A\n${filter('A', ...BOGONS, 'z then accept')}`)),
    );
    expect(errors).toMatchObject([{ code: 'filter-in-the-way', message: expect.stringContaining('only one') }]);
  },
);

test('a copy has the condition that overrides an inherited one', () => {
  const group = 'set groups G firewall family inet filter A term x from tcp-flags ack\nset apply-groups G';
  const terms = filter('A', 'x from tcp-flags syn', 'x then discard', 'z then accept');
  const { sent } = step(withLink(`${group}\nset ${FILTER} input A\n${terms}`), targetOf());
  expect(sent.flatMap((line) => /tcp-flags (.*)/.exec(line)?.[1] ?? [])).toEqual(['syn']);
});

test.each([
  [['x from precedence 5 protocol udp', 'x then accept', 'z then discard'], { udp: true, tcp: false }],
  [['x from protocol udp', 'x then port-mirror discard', 'z then accept'], { udp: false, tcp: true }],
])('statements that share a line are each read: %j', (terms, passed) => {
  const { sent } = step(withLink(`set ${FILTER} input A\n${filter('A', ...terms)}`), targetOf());
  const passes = (protocol) => verdictOf(sent.join('\n'), { dscp: 46, protocol }).passed;
  expect({ udp: passes('udp'), tcp: passes('tcp') }).toEqual(passed);
});
