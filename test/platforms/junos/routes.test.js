import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/network/random.ts';
import { junos } from '../../../src/platforms/junos/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { project } from '../../support/project.js';
import { changeOf, codesOf } from './cases.js';
import * as cases from './route-cases.js';
import { followHints } from './router-model.js';
import { errorsOf, FORMS, lines, parse, step, TEMPLATES, targetOf, toCurly } from './support.js';

const { carrying, configOf, EXIT, IBGP, KINDS, sessionsIn, under } = cases;
const TABLE = ':voice.inet.0';
const withTopology = (text) => step(text, targetOf()).after.text;
const copied = ({ sent }) =>
  sent.flatMap((line) => /-STATIC term (bgp|external) from route-filter (\S+)/.exec(line)?.slice(1).join(' ') ?? []);

describe('BGP', () => {
  test('every IPv4 session gains the table and keeps its families, whatever their levels', () => {
    let count = 0;
    for (let seed = 0; seed < 30; seed++) {
      const text = cases.randomBgp(new Random(seed));
      const before = sessionsIn(text);
      const on = step(text, carrying(['bgp']));
      const expected = Object.entries(before).map(([address, { tables, ...rest }]) => {
        count += Number(tables.length > 0);
        return [address, { ...rest, tables: tables.length > 0 ? [...tables, TABLE] : [] }];
      });
      expect(sessionsIn(on.after.text), `seed ${seed}`).toEqual(Object.fromEntries(expected));
      expect(lines(on.back.text).sort(), `seed ${seed}`).toEqual(lines(text).sort());
      const off = step(on.after.text, carrying([]));
      expect(sessionsIn(off.after.text), `seed ${seed}`).toEqual(before);
      expect(sessionsIn(off.back.text)).toEqual(sessionsIn(on.after.text));
      expect(off.after.text).not.toContain('MTRGEN-ROUTES');
      const owned = junos.owned(on.after, carrying([]).scope);
      expect(JSON.stringify([owned, on.commands, on.undo, off.undo, on.diagnostics])).not.toContain('hunter2');
      if (seed % 3 > 0) continue;
      const curly = step(toCurly(text), carrying(['bgp']));
      expect(junos.owned(curly.after, carrying([]).scope), `seed ${seed}`).toEqual(owned);
      expect(curly.back.text, `seed ${seed}`).toBe(toCurly(text));
    }
    expect(count).toBeGreaterThan(80);
  });

  test('what is written for an implicit family, and that sessions may reset', () => {
    const { sent, undone, resetsSessions, diagnostics } = step(withTopology(configOf(IBGP)), carrying(['bgp']));
    expect(sent.filter((line) => !line.includes('policy-options'))).toEqual([
      'set protocols bgp group I family inet unicast',
      'set protocols bgp group I family inet unicast rib-group MTRGEN-ROUTES-BGP',
      `set routing-options resolution rib ${TABLE} resolution-ribs ${TABLE}`,
      `set routing-options resolution rib ${TABLE} import MTRGEN-ROUTES-RESOLVE`,
      'set routing-options rib-groups MTRGEN-ROUTES-BGP import-rib inet.0',
      `set routing-options rib-groups MTRGEN-ROUTES-BGP import-rib ${TABLE}`,
      'set routing-options rib-groups MTRGEN-ROUTES-BGP import-policy MTRGEN-ROUTES-BGP',
    ]);
    expect(undone).toContain('delete protocols bgp group I family inet');
    expect([resetsSessions, codesOf({ diagnostics })]).toEqual([true, ['bgp-reset']]);
  });

  test('a change to other kinds resets nothing', () => {
    const { after } = step(EXIT, carrying(['bgp']));
    expect(step(after.text, carrying(KINDS)).resetsSessions).toBeUndefined();
    expect(step(after.text, carrying(['static'])).resetsSessions).toBe(true);
  });

  test("the operator's policy follows mtrgen's in a copied rib-group, and never judges the topology's routes", () => {
    const text = configOf(IBGP, cases.THEIR_RIB_GROUP, 'set protocols bgp family inet unicast rib-group LEAK');
    const { sent, diagnostics } = step(text, carrying(['bgp']));
    expect(sent.filter((line) => line.includes('import-policy')).map((line) => line.split(' ').at(-1))).toEqual([
      'MTRGEN-ROUTES-BGP',
      'ONLY-SOME',
    ]);
    expect(sent).toContain('set policy-options policy-statement MTRGEN-ROUTES-BGP term rest then accept');
    expect(codesOf({ diagnostics })).toContain('rib-group-copied');
  });

  test('a neighbour that was deactivated since loses its rib-group too, and stays deactivated', () => {
    const neighbour = 'protocols bgp group I neighbor 10.255.0.3';
    const { after } = step(configOf(IBGP, `set ${neighbour} family inet unicast`), carrying(['bgp']));
    const off = step(`${after.text}deactivate ${neighbour}\n`, carrying([]));
    expect(off.after.text).not.toContain('MTRGEN-ROUTES');
    for (const { text } of [off.after, off.back]) expect(text).toContain(`deactivate ${neighbour}`);
  });

  test('a family that is added after the plan makes it stale', () => {
    const { scope } = carrying(['bgp']);
    const owned = (...more) => junos.owned(parse(configOf(IBGP, ...more)), scope);
    expect(owned('set protocols bgp family inet6 unicast')).not.toEqual(owned());
    expect(owned('set protocols bgp group I neighbor 2001:db8::1')).not.toEqual(owned());
    expect(owned('set protocols bgp group I neighbor 10.255.0.9')).toEqual(owned());
  });
});

describe('configured routes', () => {
  test('bgp and external take just the routes that they announce', () => {
    expect(copied(step(EXIT, carrying(['external'])))).toEqual(['external 198.51.100.0/24']);
    expect(copied(step(EXIT, carrying(['bgp'])))).toEqual(['bgp 203.0.113.0/25', 'bgp 198.18.0.0/15']);
  });

  test('static takes all but the default and management routes, and writes aggregates again', () => {
    const { sent, resetsSessions } = step(withTopology(EXIT), carrying(['static']));
    const aggregate = `set routing-options rib ${TABLE} aggregate route 198.18.0.0/15`;
    expect(sent.filter((line) => line.includes(`routing-options rib ${TABLE}`))).toEqual(
      ['policy MTRGEN-ROUTES-COPY', 'policy PARTS', 'preference 140', 'discard'].map(
        (words) => `${aggregate} ${words}`,
      ),
    );
    const terms = `skipped from route-filter 0.0.0.0/0 exact
      skipped from route-filter 172.16.0.0/12 exact
      skipped to rib ${TABLE}
      skipped then reject
      static to rib ${TABLE}
      static then accept`;
    expect(sent.filter((line) => line.includes('policy-statement MTRGEN-ROUTES-STATIC'))).toEqual(
      lines(under('policy-options policy-statement MTRGEN-ROUTES-STATIC term', terms)),
    );
    expect(resetsSessions).toBeUndefined();
  });

  test('only a route with an indirect next hop needs resolution in the topology', () => {
    const route = 'set routing-options static route 198.51.100.0/24';
    const resolves = (text) => step(configOf(text), carrying(['static'])).commands.includes('resolution-ribs');
    expect([`${route} next-hop 192.0.2.2`, `${route} next-hop 10.255.0.2 resolve`].map(resolves)).toEqual([
      false,
      true,
    ]);
  });

  test('a copy follows its aggregate', () => {
    const { after } = step(EXIT, carrying(['static']));
    const edited = after.text.replace('aggregate defaults discard', 'aggregate defaults brief');
    expect(step(edited, carrying(['static'])).after.text).not.toContain('198.18.0.0/15 discard');
    const gone = after.text.replace(/^set routing-options aggregate .*\n/gm, '');
    expect(step(gone, carrying(['static'])).after.text).not.toMatch(/aggregate route|ROUTES-COPY/);
  });
});

describe.each(FORMS)('in the %s form', (_, form) => {
  test.each(cases.KIND_SETS.slice(1).map((kinds) => [kinds]))('%j go on, change, and go off', (kinds) => {
    const plain = withTopology(form(EXIT));
    const on = step(plain, carrying(kinds));
    expect(on.back.text).toBe(plain);
    // The one export policy announces a static route wherever it finds it.
    const implied = KINDS.filter((kind) => kinds.includes(kind) || (kind === 'external' && kinds.includes('static')));
    expect(on.after.facts.routes.carried).toEqual(implied);
    expect(on.after.facts.routes.owned.every((kind) => kinds.includes(kind))).toBe(true);
    expect(JSON.stringify([junos.owned(on.after, carrying([]).scope), on.commands])).not.toContain('hunter2');

    const others = KINDS.filter((kind) => !kinds.includes(kind));
    expect(step(on.after.text, carrying(others)).after.facts.routes.carried).toEqual(expect.arrayContaining(others));
    const one = step(
      on.after.text,
      carrying([], { topologies: 1, classify: false, scope: on.after.facts.routes.owned }),
    );
    expect(one.after.text).not.toMatch(/voice|MTRGEN-ROUTES/);
    expect(one.after.facts.routes.owned).toBeUndefined();
    expect(lines(one.back.text).sort()).toEqual(lines(on.after.text).sort());
  });
});

describe('default routes', () => {
  const PREFERENCE = `routing-options rib ${TABLE} static route 0.0.0.0/0 preference`;
  const withDefaults = (more) => carrying(KINDS, { carriesDefaults: true, ...more });

  test('are carried and win over the fallback only when the target says so', () => {
    const without = step(EXIT, carrying(KINDS)).after.text;
    expect(without).not.toMatch(/preference 250|inet.0 generate/);
    const { after, sent, resetsSessions } = step(without, withDefaults());
    expect(sent).toContain(`set ${PREFERENCE} 250`);
    expect(sent).toContain(`set routing-options rib ${TABLE} generate route 0.0.0.0/0 discard`);
    expect(after.text).not.toMatch(/ROUTES-(BGP|STATIC) .*0\.0\.0\.0\/0/);
    expect(after.text).toContain('static route 0.0.0.0/0 no-readvertise');
    expect([after.facts.routes.carried, resetsSessions]).toEqual([KINDS, undefined]);
    expect(lines(step(after.text, carrying(KINDS)).after.text).sort()).toEqual(lines(without).sort());
  });

  test('a router with no routes of its own yields in the stage that has routes in its scope, and stays so', () => {
    const plain = withTopology(configOf());
    expect(changeOf(plain, withDefaults({ scope: null })).commands).toBe('');
    const { after, sent } = step(plain, withDefaults());
    expect(sent).toEqual([`set ${PREFERENCE} 250`]);
    expect(changeOf(after.text, withDefaults({ scope: null })).commands).toBe('');
    expect(step(after.text, targetOf()).sent).toEqual([`delete ${PREFERENCE}`]);
  });

  test('one that OSPF announces is all that external takes', () => {
    const text = configOf(
      under('routing-options static route', '0.0.0.0/0 next-hop 192.0.2.2\n198.51.100.0/24 discard'),
      'set protocols ospf export P',
      cases.policy('P', 'from route-filter 0.0.0.0/0 exact\nthen accept'),
    );
    const on = step(text, carrying(['external'], { carriesDefaults: true }));
    expect([copied(on), on.after.facts.routes.carried]).toEqual([['external 0.0.0.0/0'], ['external']]);
  });
});

describe('stages', () => {
  const deployed = step(EXIT, carrying(KINDS)).after.text;

  test('without deploy, or outside the scope, routes stay as they are', () => {
    expect(changeOf(deployed, carrying([], { deploy: false })).commands).toBe('');
    expect(changeOf(deployed, carrying([], { scope: null })).commands).toBe('');
    expect(changeOf(withTopology(EXIT), carrying(KINDS, { scope: null })).commands).toBe('');
    expect(step(deployed, carrying([], { scope: ['bgp'] })).after.facts.routes.owned).toEqual(['static']);
  });

  test.each([[[]], [KINDS]])('a new name takes %j along, and leaves nothing of the old', (kinds) => {
    const { after } = step(deployed, carrying(kinds, { high: { topology: 'gold' }, old: ['voice'] }));
    expect(after.text).not.toContain('voice');
    expect(after.facts.routes.carried).toEqual(kinds);
  });

  test('a scope without routes shows none of the operator', () => {
    const { scope } = targetOf();
    expect(junos.owned(parse(EXIT), scope)).toEqual(junos.owned(parse(configOf()), scope));
  });

  test('the intended config has the routes of the saved one', () => {
    const intended = junos.render(carrying(KINDS), TEMPLATES, parse(EXIT));
    const ofRoutes = (text) => lines(text).filter((line) => /ROUTES|:voice/.test(line));
    expect(ofRoutes(intended).sort()).toEqual(ofRoutes(deployed).sort());
    expect(parse(intended).facts.routes.owned).toEqual(['bgp', 'static']);
  });

  test('a router with no such routes gets nothing', () => {
    expect(changeOf(withTopology(configOf()), carrying(KINDS)).commands).toBe('');
  });

  test("a template's objects keep to the names that mark them as carrying routes", () => {
    const templates = loadTemplates(
      project({ 'junos/routes.hbs': 'set policy-options policy-statement MTRGEN-X then accept' }),
    );
    expect(() => junos.change(parse(EXIT), carrying(KINDS), templates)).toThrow(/MTRGEN-X/);
  });
});

test("the operator's own statements count as carried, and are never removed", () => {
  const own = under(
    'routing-options',
    `static route 198.51.100.0/24 discard
    rib ${TABLE} static route 198.51.100.0/24 discard
    rib-groups MINE import-rib inet.0
    rib-groups MINE import-rib ${TABLE}`,
  );
  for (const statement of ['rib-group MINE', 'topology voice community target:1:2']) {
    const text = withTopology(configOf(IBGP, own, `set protocols bgp family inet unicast ${statement}`));
    const { carried, owned } = parse(text).facts.routes;
    expect([carried, owned]).toEqual([['bgp', 'static'], undefined]);
    expect(changeOf(text, carrying([])).commands).toBe('');
  }
});

describe('obstacles', () => {
  test.each(Object.entries(cases.CURABLE))(
    '%s stops the plan until the advice is followed',
    (_, [text, kinds, words]) => {
      const errors = errorsOf(changeOf(configOf(text), carrying(kinds)));
      expect(errors).toMatchObject([{ code: 'routes-in-the-way', message: expect.stringContaining(words) }]);
      expect(step(followHints(configOf(text), errors), carrying(kinds)).after.facts.routes.carried).toEqual(kinds);
    },
  );

  test.each(Object.entries(cases.REFUSED))('%s needs other kinds', (_, [text, kinds, words, others]) => {
    const errors = errorsOf(changeOf(configOf(text), carrying(kinds)));
    expect(errors).toMatchObject([{ message: expect.stringContaining(words), position: { line: expect.any(Number) } }]);
    step(configOf(text), carrying(others));
  });

  test('hidden BGP stops only a plan that carries it', () => {
    const text = `${toCurly(configOf())}protocols {\n    bgp { /* OMITTED */ };\n}\n`;
    expect(codesOf(changeOf(text, carrying(['bgp'])))).toEqual(['config-unreadable']);
    expect(parse(text).facts.routes.bgp).toMatchObject([{ address: null, external: null }]);
    step(text, carrying(['static']));
  });

  test('a route behind an external one is warned of, unless those are carried', () => {
    const text = configOf(
      'set routing-options static route 198.51.100.0/24 qualified-next-hop 192.0.2.2 preference 160',
      'set protocols ospf export P',
      cases.policy('P', 'from protocol rip\nthen accept'),
    );
    expect(codesOf(changeOf(text, carrying(['static'])))).toEqual(['floating-route']);
    expect(codesOf(changeOf(text, carrying(['static', 'external'])))).toEqual([]);
  });
});
