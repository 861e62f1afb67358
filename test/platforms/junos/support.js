import { expect } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { expectSameStages, IS_THOROUGH } from '../../support/stages.js';

export const TEMPLATES = loadTemplates();
export const OSPF = 'protocols ospf area 0.0.0.0 interface';
export const FILTER = 'interfaces ge-0/0/0 unit 0 family inet filter';

export const lines = (text) =>
  text
    .split(/\r?\n/)
    .map((line) => line.trim())
    .filter(Boolean);

/** Two links, an edge port and a loopback, none of them in OSPF yet. */
export const PORTS = `set system host-name r1
set interfaces ge-0/0/0 unit 0 family inet address 10.0.0.0/31
set interfaces ge-0/0/1 unit 0 family inet address 10.0.0.2/31
set interfaces ge-0/0/9 unit 0 family inet address 192.0.2.1/24
set interfaces lo0 unit 0 family inet address 10.255.0.1/32
`;

/** Those ports with these lines after them. */
export const configWith = (text) => `${PORTS}${lines(text).join('\n')}\n`;

/** Links are { interface: [low, high] }. */
export function targetOf({ links = { 'ge-0/0/0.0': [10, 10] }, edge = [], high = {}, old = [], ...more } = {}) {
  const highClass = { topology: 'voice', mtId: 32, dscp: [46], ...high };
  return {
    router: 'r1',
    scope: { links: Object.keys(links), edge, topologies: [highClass.topology, ...old], process: 1 },
    area: 0,
    loopback: '10.255.0.1',
    provision: false,
    links: Object.entries(links).map(([name, [low, highMetric = low]], i) => ({
      interface: name,
      neighbour: `n${i}`,
      address: `10.0.0.${2 * i}/31`,
      capacity: 1000,
      metric: { high: highMetric, low },
      queuePercent: 20,
    })),
    high: highClass,
    classify: true,
    deploy: true,
    ...more,
  };
}

export const parse = (text) => junos.parse('r1.conf', text);
export const interfaceOf = (config, name) => config.facts.interfaces.find((found) => found.name === name);
export const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');

/** Makes the change, and checks that it reaches the target, leaves nothing more to do, and can be undone. */
export function step(text, target, templates = TEMPLATES) {
  const before = parse(text);
  const change = junos.change(before, target, templates);
  expect(errorsOf(change)).toEqual([]);
  const after = junos.apply(before, change.commands);
  for (const { interface: name, metric } of target.links) {
    const { ospf } = interfaceOf(after, name);
    expect(ospf.cost).toBe(metric.low);
    if (target.deploy && target.topologies !== 1)
      expect(ospf.topologyCosts.get(target.high.topology)).toBe(metric.high);
  }
  expect(junos.change(after, target, templates).commands).toBe('');
  const back = junos.apply(after, change.undo);
  expect(junos.owned(back, target.scope)).toEqual(junos.owned(before, target.scope));
  if (IS_THOROUGH) expectSameStages(junos, before, [change.commands, change.undo], target, templates);
  return { ...change, before, after, back, sent: lines(change.commands), undone: lines(change.undo) };
}

const NAMED = new Set([
  'unit',
  'family',
  'area',
  'interface',
  'term',
  'policy-statement',
  'rib',
  'route',
  'topology',
  'group',
  'md5',
]);
const VALUED = new Set(
  `metric address host-name description interface-type hello-interval dead-interval input scheduler-map priority key
  topology-id reference-bandwidth load-balance count policer next next-table speed bandwidth 802.3ad scheduler`.split(
    /\s+/,
  ),
);
const LISTED = new Set(['export', 'input-list', 'apply-groups', 'apply-groups-except', 'dscp', 'protocol']);

function levelsOf(words) {
  const levels = [];
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    const named = NAMED.has(word) || (word === 'filter' && words[0] === 'firewall');
    const takesNext = i + 1 < words.length && (named || VALUED.has(word) || LISTED.has(word));
    levels.push(takesNext ? `${word} ${words[++i]}` : word);
  }
  return levels;
}

/** The curly form of a config of `set` and `deactivate` lines, written without the code under test. */
export function toCurly(text) {
  const root = new Map();
  const inactive = new Set();
  for (const line of lines(text)) {
    const [verb, ...words] = line.match(/"(?:\\.|[^"\\])*"|\S+/g);
    if (verb === 'deactivate') inactive.add(words.join(' '));
    else levelsOf(words).reduce((node, level) => node.get(level) ?? node.set(level, new Map()).get(level), root);
  }
  const print = (node, path, indent) => {
    const done = new Set();
    return [...node].flatMap(([level, children]) => {
      const [keyword] = level.split(' ');
      const tag = [level, keyword].some((name) => inactive.has([...path, name].join(' '))) ? 'inactive: ' : '';
      if (children.size > 0)
        return [`${indent}${tag}${level} {`, ...print(children, [...path, level], `${indent}    `), `${indent}}`];
      const items = [...node.keys()].filter((other) => LISTED.has(keyword) && other.startsWith(`${keyword} `));
      if (items.length < 2) return [`${indent}${tag}${level};`];
      if (done.has(keyword)) return [];
      done.add(keyword);
      return [`${indent}${tag}${keyword} [ ${items.map((item) => item.slice(keyword.length + 1)).join(' ')} ];`];
    });
  };
  return `${print(root, [], '').join('\n')}\n`;
}

export const FORMS = [
  ['set', (text) => text],
  ['curly', toCurly],
];
