import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/network/random.ts';
import { junos } from '../../../src/platforms/junos/index.ts';
import { configWith, errorsOf, FILTER, FORMS, lines, OSPF, parse, step, TEMPLATES, targetOf } from './support.js';

const withLink = (text) => configWith(`set ${OSPF} ge-0/0/0.0 metric 10\n${text}`);
const changeOf = (text, target = targetOf()) => junos.change(parse(text), target, TEMPLATES);
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const filter = (name, ...terms) =>
  terms.map((term) => `set firewall family inet filter ${name} term ${term}`).join('\n');
const list = (...names) => names.map((name) => `set ${FILTER} input-list ${name}`).join('\n');
const OURS = 'MTRGEN-CLASSIFY-CHAINED';
const BOGONS = ['bogons from source-address 10.0.0.0/8', 'bogons then discard'];
const PASS = filter('PASS', 'all then accept');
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

  test.each([
    [
      'a filter that admits only some',
      `set ${FILTER} input A\n${filter('A', 'ok from source-address 192.0.2.0/24', 'ok then accept')}`,
      'lets only some',
    ],
    [
      'an early accept on a link',
      `${list('A', 'PASS')}\n${filter('A', 'web from protocol tcp', 'web then accept', ...BOGONS)}\n${PASS}`,
      'could loop',
    ],
    [
      'a discard in a nested filter',
      `set ${FILTER} input A\n${filter('A', 'n filter B', 'all then accept')}\n${filter('B', ...BOGONS)}`,
      'skip it',
    ],
    [
      'a discard for a range of DSCPs',
      `set ${FILTER} input A\n${filter('A', 'x from dscp 40-47', 'x from protocol udp', 'x then discard', 'all then accept')}`,
      'skip it',
    ],
    [
      'filter-based forwarding',
      `set ${FILTER} input A\n${filter('A', 'all then routing-instance SCRUB')}`,
      'lets only some',
    ],
    ['a filter that is not in the file', `set ${FILTER} input A`, 'does not define'],
    [
      'a filter from a group',
      `set groups G interfaces <ge-0/0/0> unit <*> family inet filter input PASS\nset apply-groups G\n${PASS}`,
      'from a group',
    ],
    ['an input-chain', `set ${FILTER} input-chain PASS\n${PASS}`, 'input-chain'],
    ['a full list', list(...Array.from({ length: 16 }, (_, i) => `F${i}`)), 'full input-list'],
  ])('stops at %s', (_, before, message) => {
    expect(errorsOf(changeOf(form(withLink(before))))).toMatchObject([
      { code: 'filter-in-the-way', message: expect.stringContaining(message) },
    ]);
  });

  test.each([
    ['discards', [...BOGONS, 'last then accept']],
    ['discards and counts', [...BOGONS, 'last then count passed', 'last then accept']],
    ['samples', ['last then sample', 'last then accept']],
  ])('its advice unblocks a filter that %s', (_, terms) => {
    const config = parse(form(withLink(`set ${FILTER} input A\n${filter('A', ...terms)}`)));
    const [{ hint }] = errorsOf(junos.change(config, targetOf(), TEMPLATES));
    const mended = junos.apply(
      config,
      [...hint.matchAll(/"((?:set|delete) [^"]+)"/g)].map(([, command]) => command).join('\n'),
    );
    expect(attached(step(mended.text, targetOf()).after)).toEqual(['A', OURS, 'A-ACCEPT']);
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

  test('stops at an export policy from a group', () => {
    expect(codesOf(changeOf(form(withLink(`set groups G ${EXPORT} A\nset apply-groups G`))))).toEqual([
      'export-policy-in-the-way',
    ]);
  });

  const cos = (text) =>
    lines(text)
      .map((line) => (line.startsWith('set ') ? line : `set class-of-service ${line}`))
      .join('\n');
  const map = (name, priority) =>
    `scheduler-maps M forwarding-class ${name} scheduler S\nschedulers S priority ${priority}`;
  const EF = 'expedited-forwarding';
  const PORT = 'interfaces ge-0/0/0';
  test.each([
    ['a strict queue', `${PORT} scheduler-map M\n${map(EF, 'strict-high')}`, ['queue-kept'], EF, false],
    [
      'one under another name, by wildcard',
      `interfaces ge-* scheduler-map M\n${map('RT', 'strict-high')}`,
      ['queue-kept'],
      'RT',
      false,
    ],
    [
      'one in a profile',
      `${PORT} output-traffic-control-profile P\ntraffic-control-profiles P scheduler-map M\n${map(EF, 'strict-high')}`,
      ['queue-kept'],
      EF,
      false,
    ],
    ['a high queue', `${PORT} unit 0 scheduler-map M\n${map(EF, 'high')}`, ['queue-not-strict'], EF, false],
    [
      'renamed classes',
      'forwarding-classes class VOICE queue-num 1\nforwarding-classes queue 0 DATA',
      [],
      'VOICE',
      true,
    ],
    ['a map on another port', `interfaces ge-0/0/1 scheduler-map M\n${map('RT', 'strict-high')}`, [], EF, true],
    [
      'a classifier and rewrite rule that agree',
      `${PORT} unit 0 classifiers dscp default\n${PORT} unit 0 rewrite-rules dscp default`,
      [],
      EF,
      true,
    ],
    [
      'a classifier on an untrusted port',
      'interfaces ge-0/0/9 unit 0 classifiers dscp default',
      ['queue-open'],
      EF,
      true,
    ],
    [
      'a classifier that admits more',
      `${PORT} unit 0 classifiers dscp C\nclassifiers dscp C forwarding-class ${EF} loss-priority low code-points 101000`,
      ['queue-open'],
      EF,
      true,
    ],
    [
      'a filter on an untrusted port',
      `set interfaces ge-0/0/9 unit 0 family inet filter input Q\n${filter('Q', `t then forwarding-class ${EF}`)}`,
      ['queue-open'],
      EF,
      true,
    ],
  ])('class of service: %s', (_, before, codes, forwardingClass, addsMap) => {
    const text = form(withLink(cos(before)));
    const change = step(text, targetOf());
    expect(codesOf(change)).toEqual(codes);
    expect(change.commands).toContain(`then forwarding-class ${forwardingClass}\n`);
    expect(change.commands.includes('class-of-service')).toBe(addsMap);
    expect(change.back.text).toBe(text);
  });

  test.each([
    ['a map with no priority', `${PORT} scheduler-map M\n${map(EF, 'low')}`, 'queue-in-the-way'],
    ['wildcard settings', 'interfaces ge-* unit * classifiers exp E', 'queue-in-the-way'],
    ['per-unit scheduling', `set ${PORT} per-unit-scheduler`, 'queue-in-the-way'],
    [
      'a rule that re-marks',
      `${PORT} unit 0 rewrite-rules dscp R\nrewrite-rules dscp R forwarding-class ${EF} loss-priority low code-point cs5`,
      'rewrite-in-the-way',
    ],
    ['the default precedence rule', `${PORT} unit 0 rewrite-rules inet-precedence default`, 'rewrite-in-the-way'],
  ])('class of service stops at %s', (_, before, code) => {
    expect(codesOf(changeOf(form(withLink(cos(before)))))).toEqual([code]);
  });
});

test('an early accept on an edge, and a forwarding-table filter, are warned of', () => {
  const edge = `${list('A', 'PASS').replaceAll('0/0/0', '0/0/9')}\n${filter('A', 'bgp from protocol tcp', 'bgp then accept', ...BOGONS)}\n${PASS}`;
  const text = withLink(`${edge}\nset forwarding-options family inet filter input A`);
  expect(codesOf(step(text, targetOf({ edge: ['ge-0/0/9.0'] })))).toEqual([
    'filter-accepts-first',
    'filter-chained',
    'table-filter',
  ]);
});

/** Runs a packet through the input filters of a set-form config, as Juniper describes their evaluation. */
function run(text, packet) {
  const all = lines(text).map((line) => line.split(' '));
  const names = lines(text)
    .filter((line) => line.startsWith(`set ${FILTER} input`))
    .map((line) => line.split(' ').at(-1));
  const policed = [];
  for (const name of names) {
    const own = all.filter((words) => words[1] === 'firewall' && words[5] === name).map((words) => words.slice(7));
    for (const term of new Set(own.map(([first]) => first))) {
      const values = (side, key) =>
        own.filter((words) => words[0] === term && words[1] === side && words[2] === key).map((words) => words[3]);
      const fits = (key) => values('from', key).length === 0 || values('from', key).includes(packet[key]);
      if (!fits('dscp') || !fits('protocol') || values('from', 'dscp-except').includes(packet.dscp)) continue;
      policed.push(...values('then', 'policer'));
      if (values('then', 'discard').length > 0) return { passed: false, policed };
      if (values('then', 'next').length === 0)
        return { passed: true, policed, topology: values('then', 'topology')[0] };
    }
  }
  return { passed: false, policed };
}

test('whatever the filters, a chain changes no verdict and classifies every marked packet that passes', () => {
  const packets = ['ef', 'af41', 'cs1'].flatMap((dscp) => ['tcp', 'udp'].map((protocol) => ({ dscp, protocol })));
  const conditions = [
    [],
    [],
    ['dscp ef'],
    ['dscp cs1'],
    ['dscp ef', 'dscp af41'],
    ['dscp-except ef'],
    ['protocol tcp'],
    ['dscp af41', 'protocol udp'],
  ];
  const actions = [
    ['accept'],
    ['accept'],
    ['discard'],
    ['count c'],
    ['policer P'],
    ['policer Q', 'next term'],
    ['count c', 'next term'],
  ];
  const target = targetOf({ high: { dscp: [34, 46] } });
  let chained = 0;
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const pick = (items) => items[random.below(items.length)];
    const names = ['A', 'B', 'C'].slice(0, 1 + random.below(3));
    const termsOf = (term) => [
      ...pick(conditions).map((from) => `${term} from ${from}`),
      ...pick(actions).map((then) => `${term} then ${then}`),
    ];
    const filters = names.map((name) => filter(name, ...['s', 't', 'u'].slice(random.below(3)).flatMap(termsOf)));
    const text = withLink(`${names.length > 1 ? list(...names) : `set ${FILTER} input A`}\n${filters.join('\n')}`);
    const change = changeOf(text, target);
    if (errorsOf(change).length > 0) continue;
    chained++;
    const after = junos.apply(parse(text), change.commands).text;
    for (const packet of packets) {
      const before = run(text, packet);
      const topology = before.passed && packet.dscp !== 'cs1' ? 'voice' : undefined;
      expect(run(after, packet), `seed ${seed}`).toEqual({ ...before, topology });
    }
  }
  expect(chained).toBeGreaterThan(30);
});
