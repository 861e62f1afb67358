import { Netmask } from 'netmask';
import { parseArea } from '../../../network/area.ts';
import { MAX_METRIC } from '../../../network/model.ts';
import type { AdjacencySettings } from '../../facts.ts';
import { PREFIX } from '../../platform.ts';
import { fault, type Statement, select, setting, type Tree } from '../syntax/parse.ts';
import { areaTypeOf, readAdjacency } from './adjacency.ts';
import { DEFAULT_COST, type Device, isAddress } from './interfaces.ts';
import { isGlobal, MAIN_TABLE } from './protocols.ts';
import type { Values } from './values.ts';

export const HIGH_PROTOCOL = `${PREFIX}_high`;
/** BIRD 2's default limit. */
export const MAX_PATHS = 16;
export const FETCH_HINT = 'Save the config with backup.yml or "mtrgen-bird show"; see docs/bird.md.';

interface Pattern {
  negated: boolean;
  name: string | null;
  prefix: string | null;
}

/** An `interface` statement. */
export interface Entry {
  statement: Statement;
  area: number;
  patterns: Pattern[];
  cost: number;
  stub: boolean;
  pointToPoint: boolean;
  multipoint: boolean;
  weight: number;
  adjacency: AdjacencySettings;
}

export interface Area {
  id: number;
  statement: Statement;
  type: AdjacencySettings['areaType'];
}

export interface Instance {
  statement: Statement;
  name: string;
  id: number;
  routerId: string | null;
  enabled: boolean;
  table: string;
  overloaded: boolean;
  maxPaths: number;
  areas: Area[];
  entries: Entry[];
}

function readPatterns(values: Values, statement: Statement): Pattern[] {
  const refuse = (message: string) => fault(values.file, statement.line, message);
  if (statement.words.includes('instance')) throw refuse('mtrgen cannot plan an instance ID that is set per interface');
  return statement.words
    .slice(1)
    .join(' ')
    .split(' , ')
    .map((text) => {
      const match = /^(-)? ?(?:"(-)?([^"]*)")? ?([\d./]+)?$/.exec(text);
      const prefix = match?.[4]?.replace(/^[\d.]+$/, '$&/32') ?? null;
      if (!match || (prefix ? !isAddress(prefix) : !match[3])) throw refuse('This interface pattern cannot be read');
      return { negated: Boolean(match[1]) !== Boolean(match[2]), name: match[3] ?? null, prefix };
    });
}

function readEntry(values: Values, statement: Statement, area: Area): Entry {
  const cost = setting(statement, 'cost');
  const type = setting(statement, 'type')?.words[1] ?? '';
  const weight = setting(statement, 'ecmp', 'weight');
  return {
    statement,
    area: area.id,
    patterns: readPatterns(values, statement),
    cost: cost ? values.number(cost, 1, 'cost', 1, MAX_METRIC) : DEFAULT_COST,
    stub: values.on(setting(statement, 'stub'), 1),
    pointToPoint: ['ptp', 'pointopoint'].includes(type),
    multipoint: ['ptmp', 'pointomultipoint'].includes(type),
    weight: weight ? values.number(weight, 2, 'ECMP weight', 1, 256) : 1,
    adjacency: readAdjacency(values, statement, area.statement),
  };
}

function readMaxPaths(values: Values, ecmp: Statement | undefined): number {
  if (!ecmp) return MAX_PATHS;
  const limit = ecmp.words.indexOf('limit');
  if (!values.on(limit < 0 ? ecmp : { ...ecmp, words: ecmp.words.slice(0, limit) }, 1)) return 1;
  return limit < 0 ? MAX_PATHS : Math.max(1, values.number(ecmp, limit + 1, 'ECMP limit', 0, 65535));
}

/** After another word, these mean that a semicolon or brace is missing, and a setting would be lost. */
const LEADING = {
  protocol: ['area', 'ecmp', 'ipv4'],
  area: ['interface', 'stubnet'],
  interface: ['cost', 'stub', 'ecmp'],
};

function checkBody(file: string, parent: Statement, kind: keyof typeof LEADING): void {
  for (const { words, line } of parent.body ?? []) {
    if (words[0] === 'include') throw fault(file, line, 'OSPF settings are in an included file', FETCH_HINT);
    if (kind === 'protocol' && ['import', 'export', 'table', 'preference'].includes(words[0])) {
      throw fault(file, line, 'This is BIRD 1 syntax', 'mtrgen supports BIRD 2, where this sits in an "ipv4" channel.');
    }
    if (!/^[a-z]\w*$/.test(words[0]) || words.slice(1).some((word) => LEADING[kind].includes(word))) {
      throw fault(file, line, `This is no OSPF ${kind} statement that mtrgen knows`);
    }
  }
}

function readInstance(values: Values, statement: Statement, globalId: Statement | undefined): Instance {
  const { file } = values;
  if (statement.words.includes('from')) throw fault(file, statement.line, 'mtrgen cannot read OSPF from a template');
  checkBody(file, statement, 'protocol');
  const areas = select(statement.body, 'area').map((area) => {
    checkBody(file, area, 'area');
    for (const entry of select(area.body, 'interface')) checkBody(file, entry, 'interface');
    const id = parseArea(values.text(area, 1));
    if (id === null || !area.body) throw fault(file, area.line, 'This area cannot be read');
    return { id, statement: area, type: areaTypeOf(values, area) };
  });
  const id = setting(statement, 'instance', 'id');
  const routerId = setting(statement, 'router', 'id') ?? globalId;
  const routerIdText = routerId ? values.text(routerId, 2) : '';
  const channel = setting(statement, 'ipv4');
  return {
    statement,
    name: statement.words.slice(2).find((word) => word !== 'v2') ?? 'ospf1',
    id: id ? values.number(id, 2, 'instance ID', 0, 255) : 0,
    routerId: isAddress(`${routerIdText}/32`) ? routerIdText : null,
    enabled: !values.on(setting(statement, 'disabled'), 1),
    table: (channel && setting(channel, 'table')?.words[1]) ?? MAIN_TABLE,
    overloaded: values.on(setting(statement, 'stub', 'router'), 2),
    maxPaths: readMaxPaths(values, setting(statement, 'ecmp')),
    areas,
    entries: areas.flatMap((area) =>
      select(area.statement.body, 'interface').map((entry) => readEntry(values, entry, area)),
    ),
  };
}

/** Every OSPFv2 protocol outside a VRF. */
export function readInstances(tree: Tree, values: Values): Instance[] {
  const globalId = select(tree.statements, 'router', 'id').at(-1);
  return select(tree.statements, 'protocol', 'ospf')
    .filter((protocol) => protocol.words[2] !== 'v3' && isGlobal(protocol))
    .map((protocol) => readInstance(values, protocol, globalId));
}

export function matchesName(pattern: string, name: string): boolean {
  if (!/[*?\\]/.test(pattern)) return pattern === name;
  // The prefixes of the name that the pattern so far can stand for; a regular expression could take exponential time.
  let ends = [0];
  for (const letter of pattern.match(/\\?./g) ?? []) {
    if (ends.length === 0) return false;
    const least = ends[0];
    if (letter === '*') ends = Array.from({ length: name.length - least + 1 }, (_, index) => least + index);
    else
      ends = ends
        .filter((at) => at < name.length && (letter === '?' || name[at] === letter.at(-1)))
        .map((at) => at + 1);
  }
  return ends.includes(name.length);
}

/** The first pattern that fits decides, so a negated one shields an interface from the rest of its list. */
export function matchingPattern({ patterns }: Entry, device: Device): Pattern | undefined {
  const addresses = [...device.addresses, ...device.addresses.flatMap((address) => device.peers.get(address) ?? [])];
  const first = patterns.find(
    ({ name, prefix }) =>
      (name === null || matchesName(name, device.name)) &&
      (prefix === null ||
        prefix.endsWith('/0') ||
        addresses.some((address) => new Netmask(prefix).contains(address.split('/')[0]))),
  );
  return first?.negated ? undefined : first;
}

export function entryFor(instance: Instance | null, device: Device): Entry | undefined {
  return instance?.entries.find((entry) => matchingPattern(entry, device));
}

/** BIRD runs OSPF on each address of an interface by itself, under the first entry that fits that address. */
export function entryForAddress(instance: Instance | null, device: Device, address: string): Entry | undefined {
  return entryFor(instance, { ...device, addresses: [address] });
}

/** The entry is for this interface and no other. */
export function namesOnly({ patterns }: Entry, name: string): boolean {
  return patterns.length === 1 && patterns[0].name === name;
}
