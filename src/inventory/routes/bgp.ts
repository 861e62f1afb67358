import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import { partsOf } from '../../network/layout.ts';
import type { Exit } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import { groupBy } from '../configs/ports.ts';
import { covers, interfaceTo, leavesAt, namesOf, type RoutedRouter, type Session, speaksIbgp } from './routers.ts';

// Each router picks its exit in the high table by the high metrics. Marked packets arrive only if every router on the
// way has the same paths to pick from, and can reach their next hops in that table.

const OR_LEAVE = 'Or leave "bgp" out of classes.high.routes.';

const isExit = ({ sessions }: RoutedRouter): boolean => sessions.some(({ isInternal }) => !isInternal);

/** The far end's side of a session. A reflector may accept a whole range of addresses. */
function wayBack(routers: RoutedRouter[], from: RoutedRouter, { peer }: Session): Session | undefined {
  const sessions = routers[peer ?? -1]?.sessions.filter(({ isInternal }) => isInternal) ?? [];
  return sessions.find((back) => back.peer === from.index) ?? sessions.find(({ address }) => address === null);
}

interface Adjacency {
  to: number;
  /** `to` is this router's client, and this router is its. */
  toClient: boolean;
  fromClient: boolean;
  allPaths: boolean;
  session: Session;
}

function ibgpAdjacencies(routers: RoutedRouter[], exits: number): Adjacency[][] {
  const adjacencies = routers.map((): Adjacency[] => []);
  const add = (from: number, session: Session, to: number, back: Session) =>
    adjacencies[from].push({
      to,
      toClient: session.reflectorClient,
      fromClient: back.reflectorClient,
      allPaths: session.addPaths.send && back.addPaths.receive && (session.addPaths.limit ?? exits) >= exits,
      session,
    });
  for (const router of routers) {
    for (const session of router.sessions) {
      const back = session.isInternal && wayBack(routers, router, session);
      if (!back || session.peer === undefined) continue;
      add(router.index, session, session.peer, back);
      if (back.address === null) add(session.peer, back, router.index, session);
    }
  }
  return adjacencies;
}

/** The routers that learn an exit's paths (RFC 4456 §6), and the sessions on which a reflector may hold them back. */
function spread(adjacencies: Adjacency[][], exit: number) {
  const heldBack: (Adjacency & { reflector: number })[] = [];
  const learnt = new Map([[exit, true]]);
  const queue = [exit];
  for (const router of queue) {
    for (const adjacency of adjacencies[router]) {
      const { to, toClient, fromClient, allPaths } = adjacency;
      if (!learnt.get(router) && !toClient) continue;
      if (router !== exit && !allPaths) heldBack.push({ ...adjacency, reflector: router });
      else if (!learnt.has(to) || (fromClient && !learnt.get(to))) {
        learnt.set(to, fromClient);
        queue.push(to);
      }
    }
  }
  return { learnt, heldBack: heldBack.filter(({ to }) => !learnt.has(to)) };
}

function hiddenExits(
  routers: RoutedRouter[],
  exits: RoutedRouter[],
  trusted: (session: Session) => boolean,
): Diagnostic[] {
  const adjacencies = ibgpAdjacencies(routers, exits.length);
  const hasAll = ({ sessions }: RoutedRouter) => sessions.some((one) => trusted(one) && one.addPaths.receive);
  const faults = new Map<string, Diagnostic>();
  for (const exit of exits) {
    const { learnt, heldBack } = spread(adjacencies, exit.index);
    const lacking = routers.filter((router) => speaksIbgp(router) && !learnt.has(router.index) && !hasAll(router));
    const causes = heldBack.filter(({ to }) => lacking.includes(routers[to]));
    for (const { reflector, session } of causes) {
      const { name } = routers[reflector];
      const clients = causes.filter((cause) => cause.reflector === reflector).map(({ to }) => routers[to]);
      const message = `The route reflector ${name} does not pass on every path, and picks by the low metrics, so it can hide the exit ${exit.name} from ${namesOf([...new Set(clients)])}. Marked packets could loop between routers that pick different exits.`;
      const hint = `Have it send all paths, or at least ${exits.length}, and its neighbours receive them (add-path, RFC 7911), or give every router a session with each exit. ${OR_LEAVE}`;
      if (!faults.has(name)) faults.set(name, error('routes-reflector', message, { position: session.position, hint }));
    }
    if (lacking.length === 0 || causes.length > 0 || faults.has('')) continue;
    const message = `No iBGP session or route reflector in the plan brings all the paths of the exit ${exit.name} to ${namesOf(lacking)}. Marked packets could loop between routers that pick different exits.`;
    const hint = `Complete the mesh, or have a reflector send all paths (add-path, RFC 7911). ${OR_LEAVE}`;
    faults.set('', error('routes-reflector', message, { position: exit.sessions[0].position, hint }));
  }
  return [...faults.values()];
}

/** IOS passes a topology's paths over a session of their own, which Junos does not have. */
function mixedSessions(routers: RoutedRouter[]): Diagnostic[] {
  for (const { name, sessions } of routers.filter(({ platform }) => platform === 'ios')) {
    const session = sessions.find(({ isInternal, peer = -1 }) => isInternal && routers[peer]?.platform === 'junos');
    if (!session) continue;
    const message = `${name} (IOS) has iBGP with ${routers[session.peer ?? 0].name} (Junos), and may bring only the exit that is best by the low metrics into its high topology. Marked packets could loop.`;
    const hint = 'Leave "bgp" out of classes.high.routes, or plan with --topologies 1.';
    return [error('routes-reflector', message, { position: session.position, hint })];
  }
  return [];
}

function outsidePeers(routers: RoutedRouter[], trusted: (session: Session) => boolean): Diagnostic[] {
  const found = routers.flatMap(({ name, sessions }) =>
    sessions
      .filter((session) => session.isInternal && session.peer === undefined && session.address && !trusted(session))
      .map((session) => ({ name, session })),
  );
  if (found.length === 0) return [];
  const addresses = [...new Set(found.map(({ session }) => String(session.address)))];
  const message = `${listOf([...new Set(found.map(({ name }) => name))])} can learn iBGP routes from ${listOf(addresses)}, outside the plan. Their next hops would not be in the high topology.`;
  const hint = `Add those routers to the inventory. If one only collects or reflects routes, and is no route's next hop, list its address under "ignore_peers". ${OR_LEAVE}`;
  return [error('routes-next-hop', message, { position: found[0].session.position, hint })];
}

/** Without next-hop self, the next hop is the external neighbour itself. */
function externalNextHops(router: RoutedRouter, carriesExternals: boolean): Diagnostic[] {
  const sessionWith = (answer: boolean | null) =>
    router.sessions.find(({ isInternal, nextHopSelf }) => isInternal && nextHopSelf === answer);
  const unchanged = sessionWith(false) ?? sessionWith(null);
  const redistributed = carriesExternals && router.externals.some(({ source }) => source === 'connected');
  if (!unchanged || redistributed) return [];
  const subnets = router.facts?.interfaces.flatMap(({ ospf, addresses }) => (ospf ? addresses : [])) ?? [];
  const outside = router.sessions.flatMap(({ isInternal, address }) =>
    isInternal || (address && subnets.some((subnet) => covers(subnet, address))) ? [] : (address ?? 'a range'),
  );
  if (outside.length === 0) return [];
  if (unchanged.nextHopSelf === null) {
    const message = `${router.name}'s policy may not make it the next hop of every route from ${listOf(outside)}. Any other next hop must be in the high topology, or marked traffic cannot use that route.`;
    const hint = 'Check the policy, or make the external link a passive OSPF interface.';
    return [warning('routes-next-hop', message, { position: unchanged.position, hint })];
  }
  const message = `${router.name} passes on routes from ${listOf(outside)} with their next hop unchanged, and that is not in the high topology.`;
  const hint = `Set next-hop self on its iBGP sessions, or make the external link a passive OSPF interface. ${OR_LEAVE}`;
  return [error('routes-next-hop', message, { position: unchanged.position, hint })];
}

/** A client on the way from the reflector to the exit would send the packets back (RFC 4456 §10). */
function reflectorAsNextHop({ name, sessions }: RoutedRouter): Diagnostic[] {
  const internal = sessions.filter(({ isInternal }) => isInternal);
  const reflectsTo = (session: Session) =>
    internal.some((other) => other !== session && (other.reflectorClient || session.reflectorClient));
  const session = internal.find((one) => one.alwaysNextHopSelf && reflectsTo(one));
  if (!session) return [];
  const message = `The route reflector ${name} makes itself the next hop of reflected routes, so marked packets could loop between it and a client.`;
  const hint = `Set next-hop self only for routes from eBGP ("from route-type external" on Junos, no "all" on IOS). ${OR_LEAVE}`;
  return [error('routes-next-hop', message, { position: session.position, hint })];
}

function innerEbgp(routers: RoutedRouter[]): Diagnostic[] {
  for (const { name, sessions } of routers) {
    const session = sessions.find(({ isInternal, peer }) => !isInternal && peer !== undefined);
    if (!session) continue;
    const message = `${name} has an eBGP session with ${routers[session.peer ?? 0].name}, inside the plan. mtrgen cannot tell which paths and next hops each side then has.`;
    return [
      error('routes-next-hop', message, {
        position: session.position,
        hint: 'Leave "bgp" out of classes.high.routes.',
      }),
    ];
  }
  return [];
}

/** Routers with no BGP that new metrics could put between two that have it, as in a label-switched core. */
function transitWithoutBgp(routers: RoutedRouter[]): Diagnostic[] {
  const lacks = (node: number) => node >= routers.length || !speaksIbgp(routers[node]);
  const segments = [...new Set(routers.flatMap((router) => router.segments))].filter(({ drained }) => !drained);
  const inner = segments.filter(({ nodes }) => nodes.every(lacks));
  const parts = partsOf(Math.max(routers.length, ...segments.map(({ nodes }) => nodes[1] + 1)), inner);
  const lacking = routers.filter(({ index }) => lacks(index));
  const exposed = [...new Set(lacking.map(({ index }) => parts[index]))].flatMap((part) => {
    const members = lacking.filter(({ index }) => parts[index] === part);
    const rim = segments.filter(
      ({ nodes }) => !nodes.every(lacks) && nodes.some((node) => lacks(node) && parts[node] === part),
    );
    const ways = new Set(rim.map(({ nodes, lan }) => lan ?? nodes.find((node) => !lacks(node))));
    // A path between loopbacks of other areas never passes through this one (RFC 2328 §16.2).
    const isAside = (area: number) =>
      area !== 0 &&
      routers.every(
        (router) =>
          !speaksIbgp(router) || !router.areas.includes(area) || (router.areas.includes(0) && router.area !== area),
      );
    return ways.size < 2 || rim.every(({ area }) => isAside(area)) ? [] : members;
  });
  if (exposed.length === 0) return [];
  const message = `There is no iBGP on ${namesOf(exposed)}, which can lie between routers that have it. Marked packets to BGP destinations would be dropped there, or loop.`;
  const hint = `Run iBGP on every router that can carry transit traffic. On a label-switched core, plan with --topologies 1. ${OR_LEAVE}`;
  return [error('routes-transit', message, { position: exposed[0].position, hint })];
}

/** Routers that each have a static route out of the network to one prefix, and may each announce it. */
function staticExits(routers: RoutedRouter[]): RoutedRouter[][] {
  const prefixesOf = (router: RoutedRouter) => {
    const management = router.facts?.interfaces.filter(({ kind }) => kind === 'management') ?? [];
    const leaves = (hop: string) =>
      leavesAt(router, hop) && !management.some(({ name }) => name === interfaceTo(router, hop));
    return [...new Set(router.statics.flatMap(({ prefix, nextHops }) => (nextHops.some(leaves) ? prefix : [])))];
  };
  const groups = [...groupBy(routers.filter(speaksIbgp), prefixesOf).values()];
  return [...new Map(groups.map((group) => [String(group.map(({ index }) => index)), group])).values()];
}

function exitFaults(routers: RoutedRouter[], choices: RoutedRouter[][], trusted: (session: Session) => boolean) {
  for (const exits of choices.filter(({ length }) => length > 1)) {
    const faults = [...mixedSessions(routers), ...hiddenExits(routers, exits, trusted)];
    if (faults.length > 0) return faults;
  }
  return [];
}

/** What keeps BGP routes from being carried into the high topology safely. */
export function bgpObstacles(
  routers: RoutedRouter[],
  stated: readonly Exit[],
  ignoredPeers: readonly string[],
  carriesExternals: boolean,
): Diagnostic[] {
  const trusted = ({ address }: Session) => address !== null && ignoredPeers.includes(address);
  const named = stated.flatMap((exit) => exit.routers);
  const exits = routers.filter((router) => speaksIbgp(router) && (isExit(router) || named.includes(router.index)));
  return [
    ...innerEbgp(routers),
    ...routers.flatMap(reflectorAsNextHop),
    ...outsidePeers(routers, trusted),
    ...routers.flatMap((router) => externalNextHops(router, carriesExternals)),
    ...exitFaults(routers, [exits, ...staticExits(routers)], trusted),
    ...transitWithoutBgp(routers),
  ];
}
