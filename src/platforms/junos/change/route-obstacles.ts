// What on one router keeps its routes from being carried, or from meaning the same in the topology.
import { error } from '../../../network/diagnostics.ts';
import type { Target } from '../../platform.ts';
import { BGP, groupsWithImplicitIpv6, hiddenBgp, mainFamiliesOf, UNICAST } from '../read/bgp.ts';
import { resolutionPath, unicastBlocks } from '../read/carriers.ts';
import { hiddenAt, hintFor } from '../read/hidden.ts';
import { EXPANDED, isUnsettled } from '../read/inherit.ts';
import { carriesRoutes, RIB_GROUPS, tableOf } from '../read/ownership.ts';
import { acceptances, MAIN_TABLE, type Route } from '../read/policy.ts';
import { deletionOf } from '../read/router.ts';
import { formatPath, type Path, pattern } from '../syntax/paths.ts';
import type { Edits } from './edits.ts';
import { type Carriage, resolvesNextHops } from './routes.ts';

const CODE = 'routes-in-the-way';
const KEY = 'classes.high.routes';
const PREFERENCE = { external: 150, bgp: 170 };
const CONFIGURED = ['static', 'aggregate', 'generate', `rib ${MAIN_TABLE}`, 'rib-groups', 'resolution'].map((words) =>
  pattern(`routing-options ${words}`),
);

const orLeaveOut = (kind: string) => `and save the config again, or take ${kind} out of ${KEY}.`;

function checkReadable(edits: Edits, { kinds }: Carriage, target: Target): void {
  const { hidden, written, file } = edits.router;
  const withBgp = kinds.includes('bgp');
  const blocks = [...CONFIGURED.map((path) => hiddenAt(hidden, path)), withBgp ? hiddenBgp(edits.router) : undefined];
  for (const block of blocks.filter((found) => found !== undefined)) {
    const message = `${target.router}: the router hid "${formatPath(block.path)}", which carrying its routes depends on`;
    edits.add([error('config-unreadable', message, { position: { file, line: block.line }, hint: hintFor(block) })]);
  }
  for (const [name, group] of written.each('groups')) {
    if (!isUnsettled(group, [...CONFIGURED, ...(withBgp ? [BGP] : [])])) continue;
    const message = `the group ${name} bears on its routes, under a condition or a regular expression that mtrgen cannot test`;
    edits.stop('config-unreadable', group, message, EXPANDED);
  }
}

function checkSessions(edits: Edits, { sessions }: Carriage, topology: string): void {
  const { router } = edits;
  const { active } = router;
  const stop = (path: Path, message: string, hint: string) => edits.stop(CODE, active.at(...path), message, hint);
  const sharding = pattern('system processes routing bgp rib-sharding');
  if (active.has(...sharding)) {
    const hint = `Run ${deletionOf(router, sharding)} ${orLeaveOut('bgp')}`;
    stop(sharding, 'Junos does not put BGP routes into a topology while "rib-sharding" is on', hint);
  }
  for (const session of sessions) {
    const level = session.families?.path ?? [];
    const [inet, place] = [[...level, 'family', 'inet'], formatPath(level)];
    const families = mainFamiliesOf(session);
    if (families.includes('labeled-unicast')) {
      const message = `"${place}" puts labelled routes into inet.0, and the topology has no label-switched paths for them`;
      stop([...inet, 'labeled-unicast'], message, `Take bgp out of ${KEY}.`);
    }
    if (families.includes('any')) {
      const hint = `Replace it with "unicast" and "multicast" ${orLeaveOut('bgp')}`;
      stop([...inet, 'any'], `"${place}" has "family inet any", whose rib-group would take multicast routes too`, hint);
    }
  }
  for (const block of unicastBlocks(active, sessions)) {
    const level = block.slice(0, -UNICAST.length);
    const place = formatPath(level);
    for (const name of active.words(...block, 'topology')) {
      const path = [...block, 'topology', name];
      const why = name === topology ? 'which leaves out those that lack it' : 'which takes a rib-group of its own';
      const hint = `Run ${deletionOf(router, path)}, which may reset sessions, ${orLeaveOut('bgp')}`;
      stop(path, `"${place}" puts routes into the topology ${name} by community, ${why}`, hint);
    }
  }
  const mixed = groupsWithImplicitIpv6(active);
  for (const { address, families, group, node } of sessions) {
    if (address !== null || families || !mixed.has(group.node)) continue;
    const message = `"${formatPath(group.path)}" names no family, and one for its IPv4 range would change its IPv6 sessions`;
    edits.stop(CODE, node, message, `Move the range to a group of its own ${orLeaveOut('bgp')}`);
  }
}

function checkRibGroups(edits: Edits, carriage: Carriage, topology: string): void {
  const { router } = edits;
  const { active } = router;
  for (const { block, theirs } of carriage.attachments) {
    if (theirs === undefined) continue;
    const path = [...block, 'rib-group'];
    if (active.value(...RIB_GROUPS, theirs, 'import-rib') === MAIN_TABLE) {
      const hint = `Plan again after you edit ${theirs}, and do not delete it: it returns when the routes are no longer carried.`;
      edits.warn('rib-group-copied', active.at(...path), `a copy of the rib-group ${theirs} takes its place`, hint);
    } else {
      const hint = `Define it with inet.0 first, or run ${deletionOf(router, path)}, then save the config again.`;
      edits.stop(CODE, active.at(...path), `the rib-group ${theirs} does not begin with inet.0`, hint);
    }
  }
  const resolution = resolutionPath(topology);
  if (
    resolvesNextHops(carriage) &&
    active.has(...resolution) &&
    !active.words(...resolution, 'import').some(carriesRoutes)
  ) {
    const hint = `mtrgen writes its own. Run ${deletionOf(router, resolution)}, then save the config again.`;
    edits.stop(CODE, active.at(...resolution), `the topology ${topology} has "resolution" settings of its own`, hint);
  }
}

/** A route that waits behind another protocol's would be in use at once in a table that lacks those. */
function checkFloating(edits: Edits, { kinds, needed, sessions }: Carriage): void {
  const behind = (kind: 'bgp' | 'external') =>
    kinds.includes(kind) ? undefined : needed.find(({ preference }) => preference > PREFERENCE[kind]);
  const [ofBgp, ofOspf] = [sessions.length > 0 ? behind('bgp') : undefined, behind('external')];
  if (ofBgp) {
    const message = `the route to ${ofBgp.prefix} yields to BGP's, but would not in a topology without them`;
    edits.stop(CODE, ofBgp.node, message, `Add bgp to ${KEY}.`);
  }
  if (ofOspf) {
    const message = `the route to ${ofOspf.prefix} yields to OSPF's external routes, but would not in a topology without them`;
    edits.warn(
      'floating-route',
      ofOspf.node,
      message,
      `If a router announces that prefix in OSPF, add external to ${KEY}.`,
    );
  }
}

/** OSPF has one export policy for all topologies, and runs it over the table of each. */
function checkExport(edits: Edits, { kinds, needed, sessions, externals }: Carriage, topology: string): void {
  const { router } = edits;
  const list = router.active.at('protocols', 'ospf', 'export');
  if (!list) return;
  const isWanted = kinds.includes('external');
  const routes: Route[] = [
    ...needed.filter(({ readvertised }) => readvertised),
    ...(kinds.includes('bgp') && sessions.length > 0 ? [{ protocol: 'bgp' }] : []),
  ];
  for (const route of routes) {
    const [today, high] = [MAIN_TABLE, tableOf(topology)].map(
      (table) => acceptances(router, list.words(), { ...route, table }).length > 0,
    );
    if (today === high || (today && !isWanted)) continue;
    const message = `OSPF's export policy goes by table, and would announce ${high ? 'more' : 'less'} in the topology than it does today`;
    edits.stop(CODE, list, message, `Take "from rib" out of its terms ${orLeaveOut(kinds.join(' and '))}`);
  }
  if (isWanted && externals.some(({ source }) => source === 'bgp') && !kinds.includes('bgp')) {
    const message = "OSPF's export policy may announce BGP routes, and can do so only in a topology that holds them";
    edits.stop(CODE, list, message, `Add bgp to ${KEY}, or take external out.`);
  }
}

export function checkRoutes(edits: Edits, carriage: Carriage, target: Target): void {
  const { topology } = target.high;
  if (carriage.kinds.length === 0) return;
  checkReadable(edits, carriage, target);
  if (carriage.kinds.includes('bgp') && carriage.sessions.length > 0) checkSessions(edits, carriage, topology);
  checkRibGroups(edits, carriage, topology);
  checkFloating(edits, carriage);
  checkExport(edits, carriage, topology);
}
