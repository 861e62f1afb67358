import { describe, expect, test } from 'vitest';
import { ios } from '../../../src/platforms/ios/index.ts';
import {
  edited,
  errors,
  factsOf,
  G1,
  G2,
  lines,
  parse,
  router,
  settings,
  step,
  TEMPLATES,
  TWO,
  target,
} from '../../support/ios.js';

const single = (options) => target({ topologies: 1, classify: false, ...options });

describe('one topology', () => {
  test('writes costs and the path limit, whatever policies the router has', () => {
    const config = router({
      top: ['no ip cef', 'mls qos', 'policy-map WAN', ' class class-default', '  set dscp default', '!'],
      link: [' service-policy output WAN', ' service-policy input WAN', ' priority-group 1'],
      ospf: [' max-metric router-lsa', ' redistribute static'],
    });
    const { commands, diagnostics, undone } = step(config, single({ links: { [G1]: [7, 7] }, edge: [G2] }));
    expect(settings(commands)).toEqual(['router ospf 1 > maximum-paths 16', `interface ${G1} > ip ospf cost 7`]);
    expect(diagnostics).toEqual([]);
    expect(undone.text).toBe(config.text);
  });

  test.each([false, true])('has an intended config of plain OSPF (new: %s)', (provision) => {
    const text = ios.render(single({ provision, links: { [G1]: [7, 7] } }), TEMPLATES);
    expect(text).not.toMatch(/topology|MTRGEN|address-family/);
    expect(factsOf(parse(text)).ospf.cost).toBe(7);
  });

  test("with none in its scope, neither sees nor touches the operator's topology and policies", () => {
    const goal = single({ links: TWO });
    goal.scope.topologies = [];
    const config = router({
      top: ['global-address-family ipv4', ' topology voice', ' service-policy type class-routing MINE', '!'],
      link: [' service-policy output WAN', ' service-policy input WAN', ' priority-group 1'],
    });
    expect(ios.owned(config, goal.scope)).toEqual(ios.owned(ios.baseline(goal), goal.scope));
    expect(settings(step(config, goal).commands)).toEqual(['router ospf 1 > maximum-paths 16']);
  });

  test('sets up a new router', () => {
    const goal = single({ provision: true });
    expect(factsOf(step(ios.baseline(goal), goal).after)).toMatchObject({ up: true, addresses: ['10.0.1.1/30'] });
  });

  test('takes a deployed topology out, and its rollback puts it back', () => {
    const original = router({ ospf: [' max-metric router-lsa', ' maximum-paths 16'] });
    const deployed = step(original, target({ links: { ...TWO, [G1]: [10, 3] } })).after;
    const aligned = step(deployed, target({ links: TWO, deploy: false })).after;
    const unclassified = step(aligned, target({ links: TWO, deploy: false, classify: false })).after;
    const { after, undone } = step(unclassified, single({ links: TWO }));
    expect(after.text).toBe(original.text);
    expect(undone.text).toBe(unclassified.text);
  });

  test("stops rather than take the operator's lines with the topology", () => {
    const deployed = step(router(), target({ classify: false })).after;
    const config = edited(deployed, 'tid 32\n', 'tid 32\n   redistribute static\n');
    expect(errors(config, single())).toMatchObject([{ code: 'ios-topology-in-use' }]);
  });
});

describe('a guessed cost', () => {
  const S = 'Serial1/0';
  const config = parse(
    lines(
      'hostname r1',
      `interface ${S}`,
      ' ip address 10.0.1.1 255.255.255.252',
      ' ip ospf 1 area 0',
      '!',
      'router ospf 1',
      '!',
    ),
  );
  const goal = (high, automatic) => target({ links: { [S]: [64, high, 20, automatic] } });
  const costs = (text) => settings(text).filter((line) => line.includes('ip ospf cost'));

  test.each([
    [{ low: true, high: true }, 64, []],
    [{ low: true, high: false }, 64, [`interface ${S} > topology ipv4 unicast voice > ip ospf cost 64`]],
    [
      undefined,
      5,
      [`interface ${S} > ip ospf cost 64`, `interface ${S} > topology ipv4 unicast voice > ip ospf cost 5`],
    ],
  ])('with automatic %j', (automatic, high, written) => {
    const { commands, undone } = step(config, goal(high, automatic));
    expect(costs(commands)).toEqual(written);
    expect(costs(ios.render(goal(high, automatic), TEMPLATES))).toEqual(written);
    expect(undone.text).toBe(config.text);
  });

  test('differs from the same cost written, in either topology', () => {
    const states = [{ low: true, high: true }, { low: true, high: false }, undefined].map((automatic) =>
      ios
        .owned(step(config, goal(64, automatic)).after, { ...goal(64).scope, guessed: [S] })
        .filter((line) => line.includes('cost'))
        .map((line) => line.split(' ').at(-1)),
    );
    expect(states).toEqual([
      ['automatic', 'automatic'],
      ['automatic', '64'],
      ['64', '64'],
    ]);
  });

  test('is followed by the high topology once that loses its own cost', () => {
    const own = step(config, goal(5, { low: true, high: false })).after;
    expect(factsOf(own, S).ospf.automatic).toEqual({ reference: 100, topologies: [] });
    const { after, undone } = step(own, goal(64, { low: true, high: true }));
    expect(factsOf(after, S).ospf.automatic).toEqual({ reference: 100, topologies: ['voice'] });
    expect(undone.text).toBe(own.text);
  });
});
