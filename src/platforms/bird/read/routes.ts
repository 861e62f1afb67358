// The operator's routes from outside OSPF.
import type { BgpNeighbour, Redistribution, RouteFacts } from '../../facts.ts';
import { type Statement, select, setting } from '../syntax/parse.ts';
import { filterCode, mayAccept, wordsReached } from './filters.ts';
import type { Protocol } from './protocols.ts';
import type { BirdRouter } from './router.ts';

export interface Session {
  protocol: Protocol;
  channel: Statement;
  localAs: string | undefined;
  /** Null where an AS number is an expression. A member of the same confederation is internal. */
  external: boolean | null;
}

export interface Route {
  protocol: Protocol;
  statement: Statement;
  prefix: string;
  nextHops: string[];
  recursive: boolean;
}

const OPTIONS = ['as', 'port', 'internal', 'external', 'range'];
const SOURCES = new Map<string, [constant: string, Redistribution['source']]>([
  ['direct', ['RTS_DEVICE', 'connected']],
  ['static', ['RTS_STATIC', 'static']],
  ['bgp', ['RTS_BGP', 'bgp']],
]);

/** BIRD takes `local` and `neighbor` in parts, which a template and its protocol often share out. */
function optionsOf(protocol: Protocol, side: 'local' | 'neighbor'): string[] {
  return select(protocol.body, side).flatMap(({ words }) => words.slice(1));
}

function asOf({ values }: BirdRouter, protocol: Protocol, side: 'local' | 'neighbor'): string | undefined {
  const statement = select(protocol.body, side).findLast(({ words }) => words.includes('as'));
  const words = statement?.words.slice(statement.words.indexOf('as') + 1);
  const end = words?.findIndex((word) => OPTIONS.includes(word));
  return words && values.resolve(words.slice(0, end === -1 ? undefined : end).join(' '));
}

export function addressOf({ values }: BirdRouter, protocol: Protocol, side: 'local' | 'neighbor'): string | null {
  const stated = select(protocol.body, side).findLast(({ words }) => !OPTIONS.includes(words[1]))?.words[1];
  const word = side === 'local' ? (setting(protocol, 'source', 'address')?.words[2] ?? stated) : stated;
  const address = values.resolve(word?.split('%')[0] ?? '');
  return /^[\d.]+$|:/.test(address) ? address : null;
}

export function sessionsOf(router: BirdRouter): Session[] {
  return router.sources.flatMap((protocol) => {
    const { kind, channel } = protocol;
    if (kind !== 'bgp' || !channel) return [];
    const [localAs, remoteAs] = [asOf(router, protocol, 'local'), asOf(router, protocol, 'neighbor')];
    const type = optionsOf(protocol, 'neighbor').findLast((word) => word === 'internal' || word === 'external');
    const differs = localAs !== remoteAs && (/^\d+ \d+$/.test(`${localAs} ${remoteAs}`) || null);
    const member = router.values.isPlainlyOn(setting(protocol, 'confederation', 'member'), 2);
    return { protocol, channel, localAs, external: !member && (type ? type === 'external' : differs) };
  });
}

export function staticsOf({ sources, values }: BirdRouter): Route[] {
  return sources.flatMap((protocol) =>
    select(protocol.kind === 'static' ? protocol.body : [], 'route').map((statement) => {
      const { words } = statement;
      const hops = words.filter((_, index) => index > 1 && ['via', 'recursive'].includes(words[index - 1]));
      const nextHops = hops.map((word) => values.resolve(word.split('%')[0]).replaceAll('"', ''));
      return {
        protocol,
        statement,
        prefix: values.resolve(words[1] ?? ''),
        nextHops,
        recursive: words[2] === 'recursive',
      };
    }),
  );
}

/** A channel's `import` or `export` filter, as opposed to its limit or table. */
export function filterOf(channel: Statement | null | undefined, direction: 'import' | 'export'): Statement | undefined {
  return select(channel?.body ?? [], direction).findLast(({ words }) => /^(all|none|where|filter)$/.test(words[1]));
}

/** The words of a filter, and of all that it calls. */
export function filterWords({ tree, definitions }: BirdRouter, filter: Statement | undefined): string[] {
  return wordsReached(definitions, (filter && filterCode(tree, definitions, filter)) ?? '');
}

/** Whether a command among these words sets the attribute. In a condition, `=` compares. */
export function assigns(words: string[], attribute: string): boolean {
  const starts = ['', ';', '{', '}', ':', 'then', 'else', 'do'];
  return words.some((word, at) => word === attribute && words[at + 1] === '=' && starts.includes(words[at - 1] ?? ''));
}

export function ospfChannel({ low }: BirdRouter): Statement | undefined {
  return low ? setting(low.statement, 'ipv4') : undefined;
}

/** The OSPF protocol's export filter, unless that is `none`. */
export function ospfExport(router: BirdRouter): Statement | undefined {
  const filter = filterOf(ospfChannel(router), 'export');
  return filter?.words[1] === 'none' ? undefined : filter;
}

function nextHopSelf(router: BirdRouter, { channel, external }: Session): boolean | null {
  const forExternal = (option: string) => {
    const statement = setting(channel, 'next', 'hop', option);
    return statement?.words[3] === 'ebgp' || router.values.isPlainlyOn(statement, 3);
  };
  if (forExternal('self')) return true;
  if (!external && assigns(filterWords(router, filterOf(channel, 'export')), 'bgp_next_hop')) return null;
  return forExternal('keep') ? false : external;
}

function neighbourOf(router: BirdRouter, session: Session): BgpNeighbour {
  const { values, tree } = router;
  const { protocol, channel, external } = session;
  const paths = setting(channel, 'add', 'paths');
  const adds = (way: string) => paths?.words[2] === way || values.isPlainlyOn(paths, 2);
  return {
    address: addressOf(router, protocol, 'neighbor'),
    localAddress: addressOf(router, protocol, 'local'),
    external,
    reflectorClient: values.isPlainlyOn(setting(protocol, 'rr', 'client'), 2),
    nextHopSelf: nextHopSelf(router, session),
    addPaths: { send: adds('tx'), receive: adds('rx') },
    position: { file: tree.file, line: protocol.line },
  };
}

function externalsOf(router: BirdRouter, statics: Route[]): Redistribution[] {
  const { tree, definitions, sources, low, values } = router;
  const filter = ospfExport(router);
  if (!filter) return [];
  const code = filterCode(tree, definitions, filter);
  const origins = sources.filter(
    (protocol) =>
      protocol.start !== low?.statement.start &&
      (protocol.kind !== 'kernel' || values.isPlainlyOn(setting(protocol, 'learn'), 1)),
  );
  const found = origins.flatMap((protocol): Redistribution['source'][] => {
    const [source, label] = SOURCES.get(protocol.kind) ?? [null, 'other'];
    const [plain, ofDefault] = [false, true].map((isDefault) => {
      const exists = statics.some((route) => route.protocol === protocol && route.prefix.endsWith('/0') === isDefault);
      if (protocol.kind === 'static' ? !exists : protocol.kind === 'direct' && isDefault) return false;
      return code === null ? null : mayAccept(definitions, code, { source, protocol: protocol.name, isDefault });
    });
    if (plain === null || ofDefault === null) return ['unknown'];
    // Nothing says that another protocol has a default route, unless the filter asks for just that.
    return [...(plain ? [label] : []), ...(ofDefault && (label === 'static' || !plain) ? ['default' as const] : [])];
  });
  if (select(tree.statements, 'include').length > 0) found.push('unknown');
  return [...new Set(found)].map((source) => ({ source, position: { file: tree.file, line: filter.line } }));
}

export function operatorRoutes(router: BirdRouter): Pick<RouteFacts, 'bgp' | 'statics' | 'externals'> {
  const statics = staticsOf(router);
  return {
    bgp: sessionsOf(router).map((session) => neighbourOf(router, session)),
    statics: statics.map(({ prefix, nextHops, statement }) => ({
      prefix,
      nextHops,
      position: { file: router.tree.file, line: statement.line },
    })),
    externals: externalsOf(router, statics),
  };
}
