import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ios } from '../../../src/platforms/ios/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import {
  codes,
  edited,
  errors,
  factsOf,
  G1,
  G2,
  lineAt,
  parse,
  router,
  settings,
  step,
  TEMPLATES,
  TWO,
  target,
} from '../../support/ios.js';
import { project } from '../../support/project.js';

const HIGH = 'router ospf 1 > address-family ipv4 > topology voice tid 32';

/** `first` holds what the first link has beside its metrics. The second is in area 0. */
function across(first, more = {}) {
  const goal = target({ links: TWO, ...more });
  const links = goal.links.map((link, at) => ({ ...link, ...(at === 0 && first) }));
  return { ...goal, links, scope: { ...goal.scope, severalAreas: true } };
}

const OPTIONS = [
  ' area 1 stub no-summary',
  ' area 1 default-cost 7',
  ' area 1 range 10.1.0.0 255.255.0.0 cost 3',
  ' area 0 filter-list prefix P in',
];
const border = () =>
  router({
    link: [' ip ospf 1 area 1'],
    ospf: [...OPTIONS, ' area 9 range 10.9.0.0 255.255.0.0', ' area 0 authentication'],
  });
const areaLines = (commands) => settings(commands).filter((line) => /> (no )?area/.test(line));

test('a border router repeats the options of the planned areas in the high topology', () => {
  const config = border();
  const { commands, undone, after } = step(config, across({ area: 1 }));
  expect(areaLines(commands)).toEqual(OPTIONS.map((line) => `${HIGH} >${line}`));
  expect(undone.text).toBe(config.text);
  expect(ios.render(across({ area: 1 }), TEMPLATES, config)).toContain(`  ${OPTIONS[0]}\n`);
  for (const goal of [
    across({ area: 1 }, { topologies: 1, classify: false }),
    target({ links: { [G2]: [10, 10] }, topologies: 1, classify: false }),
  ])
    expect(step(after, goal).after.text).not.toMatch(/topology|MTRGEN/);
});

test('they follow the default topology’s, and a check sees that they must', () => {
  const goal = across({ area: 1 });
  const { after } = step(border(), goal);
  const changed = edited(after, ' cost 3', ' not-advertise');
  expect(ios.owned(changed, goal.scope)).not.toEqual(ios.owned(after, goal.scope));
  expect(settings(step(changed, goal).commands)).toEqual([
    `${HIGH} > no area 1 range 10.1.0.0 255.255.0.0`,
    `${HIGH} > area 1 range 10.1.0.0 255.255.0.0 not-advertise`,
  ]);
});

test('a plan for one area, and an area’s bare type, repeat nothing', () => {
  expect(areaLines(step(border(), target({ links: { [G2]: [10, 10] } })).commands)).toEqual([]);
  const config = router({ link: [' ip ospf 1 area 1'], ospf: [' area 1 nssa'] });
  expect(areaLines(step(config, across({ area: 1 })).commands)).toEqual([]);
});

test.each([
  [' ip ospf multi-area 0.0.0.1', [10, 10], []],
  [' ip ospf multi-area 0.0.0.1', [4, 4], ['ip ospf multi-area 1 cost 10', 'ip ospf cost 4']],
  [' ip ospf multi-area 1 cost 10', [4, 4], ['ip ospf cost 4']],
])('%s keeps its cost when the link gets %j', (line, metrics, expected) => {
  const config = router({ link: [line] });
  const goal = across(
    { secondary: [{ area: 1, metric: 10 }] },
    { links: { [G1]: metrics }, topologies: 1, classify: false },
  );
  const { commands, undone } = step(config, goal);
  expect(settings(commands).filter((each) => each.startsWith('interface'))).toEqual(
    expected.map((each) => `interface ${G1} > ${each}`),
  );
  expect(undone.text).toBe(config.text);
  expect(codes(step(config, { ...goal, topologies: 2 }))).toContain('ios-multi-area');
});

const STUBS = [
  { area: 1, type: 'stub', summaries: false, defaultCost: 7 },
  { area: 1, type: 'nssa', summaries: true, defaultCost: 5 },
  { area: 1, type: 'nssa', summaries: false, defaultCost: 1 },
  { area: 1, type: 'nssa', summaries: true, defaultCost: null },
];

test.each(STUBS)('a new border router on a LAN, and its stand-in, agree on %j', (stub) => {
  const goal = across({ area: 1, broadcast: true }, { stubAreas: [stub] });
  goal.links[1].secondary = [{ area: 2, metric: 30 }];
  const fresh = { ...goal, provision: true };
  const configs = [
    step(ios.baseline(goal), goal).after,
    step(ios.baseline(fresh), fresh).after,
    parse(ios.render(fresh, TEMPLATES)),
  ];
  for (const config of configs) {
    expect(config.facts.processes[0].areas).toMatchObject([stub]);
    expect(factsOf(config).ospf).toMatchObject({ area: 1, pointToPoint: false });
    expect(factsOf(config, G2).ospf).toMatchObject({
      area: 0,
      pointToPoint: true,
      secondaryAreas: [{ area: 2, cost: 30 }],
    });
    expect(ios.owned(config, goal.scope)).toEqual(ios.owned(configs[0], goal.scope));
  }
});

test('a new link changes neither the type of an area in use nor a network type', () => {
  const spare = (...more) => parse(router().text.replace(/ ip address 10.0.1.1.*\n.*\n/, more.join('')));
  const lan = spare(' ip ospf network point-to-point\n');
  expect(errors(lan, across({ isNew: true, broadcast: true })).map((fault) => lineAt(lan, fault))).toEqual([
    'ip ospf network point-to-point',
  ]);
  const goal = across({ isNew: true, area: 1 }, { stubAreas: [STUBS[0]] });
  expect(step(spare(), goal).after.facts.processes[0].areas).toMatchObject([STUBS[0]]);
  const normal = edited(spare(), '0.0.255.255 area 0', '0.0.255.255 area 1');
  expect(errors(normal, goal).map(({ code }) => code)).toEqual(['ios-conflict']);
});

test('an override that gives every link the loopback’s area is refused', () => {
  const old = readFileSync('templates/ios/metrics.hbs', 'utf8').replace('{{area}}', '{{../area}}');
  const templates = loadTemplates(project({ 'ios/metrics.hbs': old }));
  expect(() => ios.render(across({ area: 1 }), templates)).toThrow(/another area than 1/);
  expect(ios.render(target(), templates)).toBe(ios.render(target(), TEMPLATES));
});
