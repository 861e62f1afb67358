// Where the high table could not choose its routes as the main table does.
import { Netmask } from 'netmask';
import { type Diagnostic, error, warning } from '../../../network/diagnostics.ts';
import type { RouteKind } from '../../../network/model.ts';
import { PREFIX, type Target } from '../../platform.ts';
import { filterCode, wordsOf, wordsReached } from '../read/filters.ts';
import { isAddress } from '../read/interfaces.ts';
import { FETCH_HINT, matchesName } from '../read/ospf.ts';
import { isOwn } from '../read/protocols.ts';
import type { BirdRouter } from '../read/router.ts';
import { addressOf, assigns, filterOf, filterWords, sessionsOf, staticsOf } from '../read/routes.ts';
import { marks } from '../syntax/blocks.ts';
import { type Statement, select, setting, sourceOf } from '../syntax/parse.ts';
import {
  copiedFilters,
  decisionOf,
  internalSessions,
  mainKernel,
  mainTable,
  namePattern,
  PROTO_TEST,
  staticCopies,
  twinsOf,
} from './route-copies.ts';
import { wantedKinds } from './routes.ts';

type Fault = [at: Statement | undefined, message: string, hint: string];

const leaveOut = (kind: RouteKind) => `or take "${kind}" out of "classes.high.routes"`;

function layoutFaults(router: BirdRouter): Fault[] {
  const { protocols, low } = router;
  const high = `${PREFIX}_routes`;
  const faults = protocols
    .filter(
      (protocol) => !isOwn(protocol) && [protocol.table, setting(protocol, 'peer', 'table')?.words[2]].includes(high),
    )
    .map(
      (protocol): Fault => [
        protocol,
        `a protocol of yours already uses ${high}`,
        'Remove it: mtrgen now fills that table.',
      ],
    );
  const kernel = mainKernel(router);
  if ((filterOf(kernel?.channel, 'export')?.words[1] ?? 'none') === 'none') {
    const hint =
      'The high table takes its export filter from that protocol. Attach your kernel protocol to this table.';
    faults.push([kernel ?? low?.statement, `no kernel protocol exports the table ${mainTable(router)}`, hint]);
  }
  return faults;
}

function sessionFaults(router: BirdRouter): Fault[] {
  const sessions = internalSessions(router);
  const { values } = router;
  const reflects =
    sessions.length > 1 && sessions.some(({ protocol }) => values.isPlainlyOn(setting(protocol, 'rr', 'client'), 2));
  return sessions.flatMap((session): Fault[] => {
    const { protocol, channel } = session;
    const fault = (message: string, advice: string): Fault[] => [
      [protocol, `this iBGP session ${message}`, `${advice}, ${leaveOut('bgp')}.`],
    ];
    const words = filterWords(router, filterOf(channel, 'import'));
    const isDirect = setting(channel, 'gateway')?.words[1] === 'direct' || setting(protocol, 'direct');
    if (!isDirect && (setting(channel, 'igp', 'table')?.words[2] ?? protocol.table) !== mainTable(router)) {
      return fault("looks its next hops up outside OSPF's table", `Give its channel "igp table ${mainTable(router)}"`);
    }
    // RFC 4456 §10: a client on the way from the reflector to the exit would send the packets back.
    const self = setting(channel, 'next', 'hop', 'self');
    const sends = filterOf(channel, 'export')?.words[1] !== 'none';
    if (reflects && sends && (self?.words[3] === 'ibgp' || values.isPlainlyOn(self, 3))) {
      return fault(
        'makes the reflector the next hop of reflected routes, so marked packets could loop',
        'Use "next hop self ebgp"',
      );
    }
    if (values.isPlainlyOn(setting(channel, 'extended', 'next', 'hop'), 3)) {
      return fault('takes IPv6 next hops, which the high table cannot look up', 'Remove "extended next hop"');
    }
    // A discard needs no next hop, and is copied as it is.
    if (
      assigns(words, 'gw') ||
      assigns(words, 'ifname') ||
      (assigns(words, 'bgp_next_hop') && !assigns(words, 'dest'))
    ) {
      return fault(
        'has an import filter that sets the next hop',
        "Set bgp_next_hop in the sender's export filter instead",
      );
    }
    if (String(decisionOf(router, session)) === String(decisionOf(router, sessions[0]))) return [];
    const advice =
      'Give both the same "path metric", "igp metric", "med metric", "deterministic med" and "default bgp_med"';
    return fault(`compares paths otherwise than the one on line ${sessions[0].protocol.line}`, advice);
  });
}

function staticFaults(router: BirdRouter, kinds: RouteKind[]): Fault[] {
  const table = mainTable(router);
  return staticCopies(router, kinds)
    .filter(
      ({ protocol }) => protocol.table !== table || (setting(protocol, 'igp', 'table')?.words[2] ?? table) !== table,
    )
    .map(({ routes }) => [
      routes[0].statement,
      "this recursive route is kept or looked up outside OSPF's table",
      `Move it to a static protocol in ${table}, ${leaveOut('static')}.`,
    ]);
}

function filterFaults(router: BirdRouter, kinds: RouteKind[]): Fault[] {
  const { tree, definitions } = router;
  const sessions = kinds.includes('bgp') ? internalSessions(router) : [];
  const twins = twinsOf(router, kinds);
  return copiedFilters(router, kinds).flatMap((filter): Fault[] => {
    const code = filterCode(tree, definitions, filter);
    if (code === null) return [[filter, 'this filter is not in the file', FETCH_HINT]];
    const words = wordsReached(
      definitions,
      code.replace(PROTO_TEST, (test, _, name) => (twins.has(name) ? '' : test)),
    );
    const strings = words.includes('proto')
      ? words.filter((word) => word[0] === '"').map((word) => word.slice(1, -1))
      : [];
    const names = [...twins.keys(), ...sessions.map(namePattern)];
    const renamed = names.some((name) => strings.some((text) => matchesName(text, name)));
    if (renamed || (sessions.length > 0 && words.includes('from'))) {
      const message =
        'this filter tests "proto" or "from" for routes that reach the high table by a protocol of mtrgen';
      return [[filter, message, 'Test "source", the prefix or a community instead.']];
    }
    // BGP does not pass a custom attribute on, so the router's session with itself loses it.
    const lost = words.find(
      (word) =>
        definitions.get(word)?.statement.words[0] === 'attribute' &&
        sessions.some(({ channel }) => assigns(filterWords(router, filterOf(channel, 'import')), word)),
    );
    if (lost) {
      const message = `this filter uses the attribute ${lost}, which iBGP routes lose on their way to the high table`;
      return [[filter, message, `Use a community instead, ${leaveOut('bgp')}.`]];
    }
    if (!kinds.includes('bgp') || !words.includes('krt_realm')) return [];
    return [
      [filter, 'this filter uses krt_realm, which mtrgen needs for iBGP routes', `Remove that, ${leaveOut('bgp')}.`],
    ];
  });
}

/** BIRD knows a name only after its definition, and mtrgen.conf stands where the OSPF protocol did. */
function orderFaults(router: BirdRouter, kinds: RouteKind[]): Fault[] {
  const { tree, definitions, low } = router;
  const unadopted = marks(tree, 'owned').length === 0 ? low?.statement.start : undefined;
  const limit = marks(tree, 'owned-end')[0]?.start ?? unadopted ?? tree.text.length;
  const codes = [
    ...copiedFilters(router, kinds).map((filter) => filterCode(tree, definitions, filter) ?? ''),
    ...staticCopies(router, kinds).flatMap(({ protocol, routes }) =>
      [...select(protocol.channel?.body ?? [], 'preference'), ...routes.map(({ statement }) => statement)].map((one) =>
        sourceOf(tree, one),
      ),
    ),
    ...select(mainKernel(router)?.body ?? [], 'merge').map((one) => sourceOf(tree, one)),
  ];
  const late = codes
    .flatMap(wordsOf)
    .map((word) => definitions.get(word)?.statement)
    .find((one) => one && one.start > limit);
  const hint =
    'Move the include of mtrgen.conf, or the OSPF protocol if there is none yet, to the end of bird.conf. Then run "birdc configure", which restarts nothing.';
  return late ? [[late, 'the high table needs this definition, which comes after OSPF', hint]] : [];
}

/** An eBGP route is copied with its next hop, which is right for a peer that is not behind the backbone. */
function distantPeers(router: BirdRouter): Statement[] {
  const subnets = [...router.devices.values()].flatMap(({ addresses }) => addresses);
  const statics = staticsOf(router).filter(({ nextHops, recursive }) => nextHops.length > 0 && !recursive);
  const near = [...subnets, ...statics.map(({ prefix }) => prefix)].filter(
    (prefix) => isAddress(prefix) && !prefix.endsWith('/0'),
  );
  return sessionsOf(router).flatMap(({ protocol, channel, external }) => {
    if (!external || !setting(protocol, 'multihop') || filterOf(channel, 'import')?.words[1] === 'none') return [];
    const address = addressOf(router, protocol, 'neighbor') ?? '';
    return isAddress(`${address}/32`) && near.some((prefix) => new Netmask(prefix).contains(address)) ? [] : protocol;
  });
}

export function routeObstacles(router: BirdRouter, target: Target): Diagnostic[] {
  const at = (statement: Statement | undefined) => ({ file: router.tree.file, line: statement?.line });
  const stop = ([statement, message, hint]: Fault) =>
    error('bird-routes', `${target.router}: ${message}`, { position: at(statement), hint });
  const [include] = select(router.tree.statements, 'include');
  if (include && target.scope.routes && target.high.routes?.length) {
    return [stop([include, 'an included file may hold routes that the high table needs', FETCH_HINT])];
  }
  const kinds = wantedKinds(router, target);
  if (!kinds?.length) return [];
  const bgp = kinds.includes('bgp');
  const faults = [
    ...layoutFaults(router),
    ...(bgp ? sessionFaults(router) : []),
    ...staticFaults(router, kinds),
    ...filterFaults(router, kinds),
    ...orderFaults(router, kinds),
  ];
  return [
    ...faults.map(stop),
    ...(bgp ? distantPeers(router) : []).map((protocol) =>
      warning(
        'bird-multihop',
        `${target.router}: routes from this multihop eBGP peer keep their low next hop in the high table`,
        {
          position: at(protocol),
          hint: 'That is right unless their next hops lie across planned links, where marked packets could loop.',
        },
      ),
    ),
  ];
}
