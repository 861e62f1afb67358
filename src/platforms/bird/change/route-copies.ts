// The operator's settings that the high table needs in order to choose as the main one does.
import type { RouteKind } from '../../../network/model.ts';
import { PREFIX } from '../../platform.ts';
import { filterCode } from '../read/filters.ts';
import { HIGH_PROTOCOL } from '../read/ospf.ts';
import { MAIN_TABLE, type Protocol } from '../read/protocols.ts';
import type { BirdRouter } from '../read/router.ts';
import {
  assigns,
  filterOf,
  filterWords,
  ospfChannel,
  type Route,
  type Session,
  sessionsOf,
  staticsOf,
} from '../read/routes.ts';
import { type Statement, select, setting, sourceOf } from '../syntax/parse.ts';

/** Privileged, so that no local user can listen there first, and not assigned by IANA. */
const FIRST_PORT = 979;
const OSPF_SOURCES = 'source ~ [ RTS_OSPF, RTS_OSPF_IA, RTS_OSPF_EXT1, RTS_OSPF_EXT2 ]';
/** The options of a session that bear on the choice of a path, with BIRD's defaults. */
const DECISION = {
  'path metric': 'yes',
  'igp metric': 'yes',
  'med metric': 'no',
  'deterministic med': 'no',
  'default bgp_med': '0',
};

export function mainTable({ low }: BirdRouter): string {
  return low?.table ?? MAIN_TABLE;
}

export function mainKernel(router: BirdRouter): Protocol | undefined {
  return router.sources.find(({ kind, table }) => kind === 'kernel' && table === mainTable(router));
}

/** Those whose next hops are looked up again. Where an AS number is unknown, that is the safe choice. */
export function internalSessions(router: BirdRouter): Session[] {
  return sessionsOf(router).filter(({ external }) => !external);
}

export function decisionOf({ values }: BirdRouter, { protocol }: Session): string[] {
  return Object.entries(DECISION).flatMap(([option, usual]) => {
    const statement = setting(protocol, ...option.split(' '));
    if (!statement) return [];
    const value = usual === '0' ? values.text(statement, 2) : values.isPlainlyOn(statement, 2) ? 'yes' : 'no';
    return value === usual ? [] : `${option} ${value};`;
  });
}

/** What `proto` is for a session's routes. BIRD numbers the sessions of a range. */
export function namePattern({ protocol }: Session): string {
  if (!select(protocol.body, 'neighbor', 'range').length) return protocol.name;
  const name = select(protocol.body, 'dynamic', 'name').findLast(({ words }) => words[2] !== 'digits')?.words[2];
  return `${name?.replaceAll('"', '') ?? 'dynbgp'}*`;
}

export function bgpContext(router: BirdRouter, dscp: number[]): object {
  const [sessions, internal] = [sessionsOf(router), internalSessions(router)];
  const ports = router.protocols
    .filter(({ name }) => !name.startsWith(PREFIX))
    .flatMap(({ body }) => select(body, 'local'))
    .flatMap(({ words }) => words.map((word) => router.values.resolve(word)));
  let port = FIRST_PORT;
  while (ports.includes(String(port))) port++;
  const inside = internal.map(namePattern);
  return {
    as: (internal[0] ?? sessions[0]).localAs,
    port,
    external: [...new Set(sessions.map(namePattern))].filter((name) => !inside.includes(name)).sort(),
    decision: internal.slice(0, 1).flatMap((session) => decisionOf(router, session)),
    // BIRD's preference is no BGP attribute, so it crosses the session in a community.
    preferences: internal.some(
      ({ protocol, channel }) =>
        protocol.table !== mainTable(router) ||
        setting(channel, 'preference') ||
        assigns(filterWords(router, filterOf(channel, 'import')), 'preference'),
    ),
    unmarked: [...Array(64).keys()].find((point) => !dscp.includes(point)) ?? 0,
  };
}

export interface StaticCopy {
  name: string;
  protocol: Protocol;
  routes: Route[];
}

/** Only a recursive route's next hop depends on the metrics. */
export function staticCopies(router: BirdRouter, kinds: RouteKind[]): StaticCopy[] {
  const recursive = kinds.includes('static') ? staticsOf(router).filter((route) => route.recursive) : [];
  return [...new Set(recursive.map(({ protocol }) => protocol))].map((protocol, index) => ({
    name: `${PREFIX}_static${index + 1}`,
    protocol,
    routes: recursive.filter((route) => route.protocol === protocol),
  }));
}

/** The protocols whose routes reach the high table under another name, and that name. */
export function twinsOf(router: BirdRouter, kinds: RouteKind[]): Map<string, string> {
  const low = router.sources.filter(({ start }) => start === router.low?.statement.start);
  return new Map([
    ...low.map(({ name }) => [name, HIGH_PROTOCOL] as const),
    ...staticCopies(router, kinds).map(({ name, protocol }) => [protocol.name, name] as const),
  ]);
}

export const PROTO_TEST = /\bproto\s*(!?=)\s*"([^"]*)"/g;

/**
 * A filter's code, in which a test for a protocol holds for its twin too. Its variables stay ahead of the `opening` brace:
 * BIRD 2.0.12 takes a declaration among the commands, but then fails on every route.
 */
export function copiedFilter(
  router: BirdRouter,
  kinds: RouteKind[],
  filter: Statement,
): { opening: string; code: string[] } {
  const twins = twinsOf(router, kinds);
  const variables = filter.words[1] === 'filter' && router.definitions.get(filter.words[2])?.variables;
  const code = (filterCode(router.tree, router.definitions, filter) ?? '').replace(
    PROTO_TEST,
    (test, operator: string, name: string) =>
      twins.has(name) ? `(${test} ${operator === '=' ? '||' : '&&'} proto ${operator} "${twins.get(name)}")` : test,
  );
  return { opening: variables ? `filter ${variables} {` : 'filter {', code: code.split('\n') };
}

export function copiedSettings(
  { tree }: BirdRouter,
  parent: Statement | null | undefined,
  ...keys: string[]
): string[] {
  return keys.flatMap((key) => {
    const statement = parent && setting(parent, key);
    return statement ? sourceOf(tree, statement).replace(/\s+/g, ' ') : [];
  });
}

/** A channel's preference and import filter. */
export function copiedImport(router: BirdRouter, kinds: RouteKind[], channel: Statement | null | undefined): string[] {
  const filter = filterOf(channel, 'import');
  const copy = filter && filter.words[1] !== 'all' && copiedFilter(router, kinds, filter);
  const lines = copy ? [`import ${copy.opening}`, ...copy.code.map((line) => `  ${line}`), '};'] : ['import all;'];
  return [...copiedSettings(router, channel, 'preference'), ...lines];
}

/** A filter's test for the low instance's routes. It names the protocol only where there is another. */
export function lowTest(router: BirdRouter): string {
  const instances = router.sources.filter(({ kind }) => kind === 'ospf');
  const low = instances.find(({ start }) => start === router.low?.statement.start);
  return low && instances.length > 1 ? `proto = "${low.name}"` : OSPF_SOURCES;
}

/** The operator's filters that these kinds copy. */
export function copiedFilters(router: BirdRouter, kinds: RouteKind[]): Statement[] {
  return [
    filterOf(mainKernel(router)?.channel, 'export'),
    filterOf(ospfChannel(router), 'import'),
    kinds.includes('external') ? filterOf(ospfChannel(router), 'export') : undefined,
    ...staticCopies(router, kinds).map(({ protocol }) => filterOf(protocol.channel, 'import')),
  ].filter((filter) => filter !== undefined);
}
