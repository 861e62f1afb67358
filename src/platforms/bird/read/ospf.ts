import { Netmask } from 'netmask';
import { parseArea } from '../../../network/area.ts';
import { MAX_METRIC } from '../../../network/model.ts';
import { PREFIX } from '../../platform.ts';
import { fault, type Statement, select, setting, type Tree } from '../syntax/parse.ts';
import { DEFAULT_COST, type Device, isAddress } from './interfaces.ts';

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
  weight: number;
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
  areas: { id: number; statement: Statement }[];
  entries: Entry[];
}

/** Reads values, which may be written as `define`d names. */
class Values {
  readonly file: string;
  private readonly defines: Map<string, string[]>;

  constructor({ file, statements }: Tree) {
    this.file = file;
    this.defines = new Map(select(statements, 'define').map(({ words }) => [words[1], words.slice(3)]));
  }

  text({ words }: Statement, from: number): string {
    let value = words.slice(from).join(' ');
    for (let depth = 0; depth < 20 && this.defines.has(value); depth++)
      value = this.defines.get(value)?.join(' ') ?? '';
    return value;
  }

  number(statement: Statement, from: number, what: string, least: number, most: number): number {
    const text = this.text(statement, from);
    if (/^(\d+|0x[\da-f]+)$/i.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const hint = 'mtrgen reads a number, or a name that this file defines as one, and works out no expression.';
    throw fault(this.file, statement.line, `The ${what} is not a number from ${least} to ${most}`, hint);
  }

  /** A switch with no value is on. */
  on(statement: Statement | undefined, from: number): boolean {
    if (!statement) return false;
    const text = this.text(statement, from);
    if (!/^(yes|on|no|off|\d*)$/.test(text)) throw fault(this.file, statement.line, 'This is neither yes nor no');
    return !/^(no|off|0+)$/.test(text);
  }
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

function readEntry(values: Values, statement: Statement, area: number): Entry {
  const cost = setting(statement, 'cost');
  const weight = setting(statement, 'ecmp', 'weight');
  return {
    statement,
    area,
    patterns: readPatterns(values, statement),
    cost: cost ? values.number(cost, 1, 'cost', 1, MAX_METRIC) : DEFAULT_COST,
    stub: values.on(setting(statement, 'stub'), 1),
    pointToPoint: ['ptp', 'pointopoint'].includes(setting(statement, 'type')?.words[1] ?? ''),
    weight: weight ? values.number(weight, 2, 'ECMP weight', 1, 256) : 1,
  };
}

function readMaxPaths(values: Values, ecmp: Statement | undefined): number {
  if (!ecmp) return MAX_PATHS;
  const limit = ecmp.words.indexOf('limit');
  if (!values.on(limit < 0 ? ecmp : { ...ecmp, words: ecmp.words.slice(0, limit) }, 1)) return 1;
  return limit < 0 ? MAX_PATHS : Math.max(1, values.number(ecmp, limit + 1, 'ECMP limit', 0, 65535));
}

// A statement outside these lists means that a semicolon or brace is missing, or that terminal output got in.
const KNOWN = {
  protocol:
    'area debug description disabled ecmp graceful hostname instance ipv4 merge mrtdump rfc1583compat router stub tick vpn vrf',
  area: 'default external interface networks nssa stub stubnet summary translator virtual',
  interface:
    'authentication bfd check cost dead ecmp hello link neighbors password poll priority ptp real retransmit rx strict stub transmit ttl tx type wait',
};

function checkBody(file: string, parent: Statement, kind: keyof typeof KNOWN): void {
  const known = KNOWN[kind].split(' ');
  for (const { words, line } of parent.body ?? []) {
    if (words[0] === 'include') throw fault(file, line, 'OSPF settings are in an included file', FETCH_HINT);
    if (kind === 'protocol' && ['import', 'export', 'table', 'preference'].includes(words[0])) {
      throw fault(file, line, 'This is BIRD 1 syntax', 'mtrgen supports BIRD 2, where this sits in an "ipv4" channel.');
    }
    if (!known.includes(words[0]) || (kind === 'interface' && words.indexOf('cost') > 0)) {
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
    return { id, statement: area };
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
    table: (channel && setting(channel, 'table')?.words[1]) ?? 'master4',
    overloaded: values.on(setting(statement, 'stub', 'router'), 2),
    maxPaths: readMaxPaths(values, setting(statement, 'ecmp')),
    areas,
    entries: areas.flatMap((area) =>
      select(area.statement.body, 'interface').map((entry) => readEntry(values, entry, area.id)),
    ),
  };
}

/** Every OSPFv2 protocol outside a VRF. */
export function readInstances(tree: Tree): Instance[] {
  const values = new Values(tree);
  const globalId = select(tree.statements, 'router', 'id').at(-1);
  return select(tree.statements, 'protocol', 'ospf')
    .filter((protocol) => protocol.words[2] !== 'v3' && (setting(protocol, 'vrf')?.words[1] ?? 'default') === 'default')
    .map((protocol) => readInstance(values, protocol, globalId));
}

function matchesName(pattern: string, name: string): boolean {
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
  const first = patterns.find(
    ({ name, prefix }) =>
      (name === null || matchesName(name, device.name)) &&
      (prefix === null ||
        prefix.endsWith('/0') ||
        device.addresses.some((address) => new Netmask(prefix).contains(address.split('/')[0]))),
  );
  return first?.negated ? undefined : first;
}

export function entryFor(instance: Instance | null, device: Device): Entry | undefined {
  return instance?.entries.find((entry) => matchingPattern(entry, device));
}

/** The entry is for this interface and no other. */
export function namesOnly({ patterns }: Entry, name: string): boolean {
  return patterns.length === 1 && patterns[0].name === name;
}
