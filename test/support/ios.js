import { expect } from 'vitest';
import { InputError } from '../../src/network/diagnostics.ts';
import { ios } from '../../src/platforms/ios/index.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { expectSameStages, IS_THOROUGH } from './stages.js';

export const TEMPLATES = loadTemplates();
export const G1 = 'GigabitEthernet0/1';
export const G2 = 'GigabitEthernet0/2';

export const lines = (...all) => `${all.flat().join('\n')}\n`;
export const parse = (text) => ios.parse('r1.cfg', text);
export const factsOf = (config, name = G1) => config.facts.interfaces.find((each) => each.name === name);

/** The diagnostic that refuses a text. */
export function refusal(text) {
  try {
    parse(text);
  } catch (cause) {
    if (cause instanceof InputError) return cause.diagnostics[0];
    throw cause;
  }
  throw new Error('The text was accepted');
}

/** `links` gives each interface's `[low, high, queuePercent, automatic]`. */
export function target({ links = { [G1]: [10, 10] }, edge = [], old = [], high = {}, process = 1, ...rest } = {}) {
  const fullHigh = { topology: 'voice', mtId: 32, dscp: [46], ...high };
  return {
    router: 'r1',
    scope: { links: Object.keys(links), edge, topologies: [fullHigh.topology, ...old], process },
    area: 0,
    loopback: '10.255.0.1',
    provision: false,
    links: Object.entries(links).map(([name, [low, highMetric, queuePercent = 20, automatic]], index) => ({
      interface: name,
      neighbour: `n${index}`,
      address: `10.0.${index + 1}.1/30`,
      capacity: 1000,
      metric: { low, high: highMetric },
      queuePercent,
      ...(automatic && { automatic }),
    })),
    high: fullHigh,
    classify: true,
    deploy: true,
    ...rest,
  };
}

/** A router with two links, and whatever a case adds at the top, to the first link, to OSPF and at the end. */
export function router({ top = [], link = [], ospf = [], rest = [] } = {}) {
  const port = (name, net) => [`interface ${name}`, ` ip address 10.0.${net}.1 255.255.255.252`, ' ip ospf cost 10'];
  const process = ['router ospf 1', ' network 10.0.0.0 0.0.255.255 area 0'];
  return parse(
    lines('hostname r1', '!', top, port(G1, 1), link, '!', port(G2, 2), '!', process, ospf, '!', rest, 'end'),
  );
}

export const TWO = { [G1]: [10, 10], [G2]: [10, 10] };
export const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
export const errors = (config, goal, templates = TEMPLATES) =>
  ios.change(config, goal, templates).diagnostics.filter(({ severity }) => severity === 'error');
export const edited = (config, from, to) => parse(config.text.replace(from, to));

/** What Ansible sends: no indentation. */
export const flat = (commands) => commands.replace(/^ +/gm, '');

/** The config after pasting the commands of each hint, which are its indented lines. */
export const following = (config, diagnostics) =>
  diagnostics.reduce((edit, { hint }) => ios.apply(edit, flat(hint.match(/^ .*$/gm).join('\n'))), config);

export const lineAt = (config, { position }) => config.text.split('\n')[position.line - 1].trim();

/** Makes a change and checks the laws that every change obeys. */
export function step(config, goal, templates = TEMPLATES) {
  const change = ios.change(config, goal, templates);
  expect(change.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const after = ios.apply(config, flat(change.commands));
  for (const link of goal.links) {
    const { cost, topologyCosts } = factsOf(after, link.interface).ospf;
    expect(cost).toBe(link.metric.low);
    if (goal.deploy)
      expect(topologyCosts.get(goal.high.topology)).toBe(goal.topologies === 1 ? undefined : link.metric.high);
  }
  const classifier = { topology: goal.high.topology, dscp: goal.high.dscp, interfaces: 'all' };
  expect(after.facts.classifier).toEqual(goal.classify ? classifier : null);
  expect(ios.change(after, goal, templates).commands).toBe('');
  const undone = ios.apply(after, flat(change.undo));
  expect(ios.owned(undone, goal.scope)).toEqual(ios.owned(config, goal.scope));
  if (IS_THOROUGH) expectSameStages(ios, config, [flat(change.commands), flat(change.undo)], goal, templates);
  return { ...change, after, undone };
}

/** Each setting of a change as "block > setting", without the exits. */
export function settings(commands) {
  const rows = commands.split('\n').filter((line) => line && !/^ *exit/.test(line));
  const depth = (line) => line.length - line.trimStart().length;
  const path = [];
  return rows.flatMap((line, at) => {
    path.splice(depth(line), path.length, line.trim());
    return depth(rows[at + 1] ?? '') > depth(line) ? [] : path.join(' > ');
  });
}
