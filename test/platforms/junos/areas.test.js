import { expect, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { changeOf } from './cases.js';
import { borderTarget, under } from './route-cases.js';
import { followHints } from './router-model.js';
import { configWith, errorsOf, FORMS, interfaceOf, OSPF, PORTS, parse, step, targetOf } from './support.js';

const area = (number, text) => under(`protocols ospf area 0.0.0.${number}`, text);

function expectBorder(config) {
  const ospf = (name) => interfaceOf(config, name).ospf;
  expect(ospf('lo0.0').area).toBe(1);
  expect(ospf('ge-0/0/0.0')).toMatchObject({ area: 0, pointToPoint: true, secondaryAreas: [{ area: 2, cost: 33 }] });
  expect(ospf('ge-0/0/1.0')).toMatchObject({ area: 1, pointToPoint: false, cost: 20 });
  expect(config.facts.processes[0].areas.toSorted((a, b) => a.area - b.area)).toMatchObject(borderTarget().stubAreas);
}

test('a baseline has the areas, the LAN and the secondary adjacency', () => {
  expectBorder(junos.baseline(borderTarget()));
});

test.each(FORMS)('a new border router gets them, and its rollback leaves none, in the %s form', (_, form) => {
  const { after, back, sent } = step(form(PORTS), borderTarget({ provision: true }));
  expectBorder(after);
  expect(sent).toContain('set protocols ospf area 0.0.0.2 interface ge-0/0/0.0 topology voice');
  expect(back.text).toBe(form(PORTS));
});

const BORDER = junos.baseline(borderTarget()).text;
const SECONDARY = 'set protocols ospf area 0.0.0.2 interface ge-0/0/0.0';

test('every planned area joins the topology, and a secondary adjacency costs the same in both', () => {
  const text = `${BORDER}${area(1, 'interface ge-0/0/9.0 passive')}\n${SECONDARY} topology voice metric 5\n`;
  const { sent, before, after } = step(text, borderTarget());
  expect(sent).toContain('set protocols ospf area 0.0.0.1 interface ge-0/0/9.0 topology voice');
  expect(sent.filter((line) => line.includes('area 0.0.0.2'))).toEqual([`${SECONDARY} topology voice metric 33`]);
  const owned = (config) => junos.owned(config, borderTarget().scope).filter((line) => line.startsWith(SECONDARY));
  expect(owned(before)).not.toEqual(owned(after));
});

test('a secondary adjacency is left alone when the first entry has an automatic cost', () => {
  const target = borderTarget();
  target.links[0] = { ...target.links[0], metric: { low: 10, high: 10 }, automatic: { low: true, high: true } };
  const { sent } = step(BORDER, target);
  expect(sent.filter((line) => line.includes('ge-0/0/0.0'))).toEqual([
    `${SECONDARY} topology voice`,
    `set ${OSPF} ge-0/0/0.0 topology voice`,
  ]);
});

test('a secondary adjacency outside the topology stops the plan', () => {
  const text = `${BORDER}${SECONDARY} topology voice disable\n`;
  const errors = errorsOf(changeOf(text, borderTarget()));
  expect(errors).toMatchObject([{ code: 'link-not-in-topology' }]);
  step(followHints(text, errors), borderTarget());
});

test('an edit to an area makes a plan of several areas stale, and no other', () => {
  const { scope } = borderTarget();
  const differs = (text, wanted) =>
    String(junos.owned(parse(text), wanted)) !== String(junos.owned(parse(BORDER), wanted));
  for (const text of [
    BORDER.replace('default-metric 7', 'default-metric 8'),
    BORDER.replace('metric 33', 'metric 34'),
    `${BORDER}${area(0, 'area-range 10.0.0.0/8')}\n`,
  ]) {
    expect([differs(text, scope), differs(text, { ...scope, severalAreas: false })]).toEqual([true, false]);
  }
});

test.each(['ge-0/0/1.0', 'all'])('a new link that "interface %s" puts in another area', (name) => {
  const target = targetOf({ links: { 'ge-0/0/0.0': [10], 'ge-0/0/1.0': [20] } });
  Object.assign(target.links[1], { area: 1, isNew: true, broadcast: true });
  const text = configWith(`set ${OSPF} ge-0/0/0.0 metric 10\nset ${OSPF} ${name} metric 5`);
  const errors = errorsOf(changeOf(text, target));
  expect(errors).toMatchObject([{ code: 'cannot-set-up' }]);
  const { after } = step(followHints(text, errors), target);
  expect(interfaceOf(after, 'ge-0/0/1.0').ospf).toMatchObject({ area: 1, pointToPoint: false });
});

test('a new link does not change the type of an area that the router is in', () => {
  const text = configWith(area(1, 'interface ge-0/0/9.0'));
  expect(errorsOf(changeOf(text, borderTarget({ provision: true })))).toMatchObject([{ code: 'cannot-set-up' }]);
});

test("the fallback yields to a stub area's default route only while that must be followed", () => {
  const preference = 'routing-options rib :voice.inet.0 static route 0.0.0.0/0 preference';
  const on = step(configWith(`set ${OSPF} ge-0/0/0.0 metric 10`), targetOf({ followsDefault: true }));
  expect(on.sent).toContain(`set ${preference} 250`);
  expect(step(on.after.text, targetOf()).sent).toEqual([`delete ${preference}`]);
  expect(step(on.after.text, targetOf({ deploy: false })).sent).toEqual([]);
});
