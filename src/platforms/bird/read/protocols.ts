import { PREFIX } from '../../platform.ts';
import { type Statement, select, setting, type Tree } from '../syntax/parse.ts';
import type { Values } from './values.ts';

/** A protocol, with what its template gives it ahead of its own statements. */
export interface Protocol extends Statement {
  kind: string;
  /** As BIRD shows it. */
  name: string;
  /** Its IPv4 unicast channel. A pipe has that channel's settings in its own body. */
  channel: Statement | null;
  table: string;
}

export const MAIN_TABLE = 'master4';

const isChannel = ({ words }: Statement) => words.length === 1 && words[0] === 'ipv4';

/** BIRD numbers those that have no name by their type, and skips names that are taken. */
function nameOf(kind: string, words: string[], taken: ReadonlyMap<string, unknown>): string {
  const given = words.find((word) => !['v2', 'v3', 'ng'].includes(word));
  for (let number = 1; given === undefined; number++) if (!taken.has(`${kind}${number}`)) return `${kind}${number}`;
  return given;
}

export function isGlobal(protocol: Statement): boolean {
  return (setting(protocol, 'vrf')?.words[1] ?? 'default') === 'default';
}

/** Every protocol that is enabled and in no VRF, mtrgen's own included. */
export function readProtocols(tree: Tree, values: Values): Protocol[] {
  const named = new Map<string, Protocol>();
  for (const statement of tree.statements) {
    const [heading, kind, ...words] = statement.words.map((word) => word.replaceAll("'", ''));
    if (heading !== 'protocol' && heading !== 'template') continue;
    const template = words.at(-2) === 'from' ? named.get(words.splice(-2)[1]) : undefined;
    const merged = { ...statement, body: [...(template?.body ?? []), ...(statement.body ?? [])] };
    const parts = merged.body.filter(isChannel);
    const own = parts.length > 0 ? { ...parts[parts.length - 1], body: parts.flatMap(({ body }) => body ?? []) } : null;
    const implied = kind === 'ospf' && !words.includes('v3') ? { ...statement, body: [] } : null;
    const channel = kind === 'pipe' ? merged : (own ?? implied);
    const name = nameOf(kind, words, named);
    const table = (channel && setting(channel, 'table')?.words[1]) ?? MAIN_TABLE;
    named.set(name, { ...merged, kind, name, channel, table });
  }
  return [...named.values()].filter(
    (protocol) =>
      protocol.words[0] === 'protocol' && !values.isPlainlyOn(setting(protocol, 'disabled'), 1) && isGlobal(protocol),
  );
}

export function isOwn({ name }: Protocol): boolean {
  return name.startsWith(`${PREFIX}_`);
}

/** The operator's protocols with an IPv4 channel in this table, or in one that pipes join to it. */
export function sourcesOf(protocols: Protocol[], table: string): Protocol[] {
  const theirs = protocols.filter((protocol) => protocol.channel && !isOwn(protocol));
  const tables = new Set([table]);
  for (const reached of tables) {
    for (const pipe of theirs.filter(({ kind }) => kind === 'pipe')) {
      const ends = [pipe.table, ...select(pipe.body, 'peer', 'table').map(({ words }) => words[2])];
      if (ends.includes(reached)) for (const end of ends) tables.add(end);
    }
  }
  return theirs.filter((protocol) => protocol.kind !== 'pipe' && tables.has(protocol.table));
}
