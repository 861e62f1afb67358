// Holds what mtrgen takes the routers to announce against what they do.
import { Netmask } from 'netmask';
import { type Diagnostic, error, InputError, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import type { Capture } from '../../platforms/lsdb.ts';
import { areaName, componentsOf, groupBy } from '../configs/ports.ts';
import { absentEnds, linksDown, missingRouters, partitions } from './absent.ts';
import type { Adjacency, Side } from './adjacencies.ts';
import { databaseOf, highMetricOf, hostRoutesOf } from './database.ts';
import { type Context, type Difference, differs, nameOf } from './difference.ts';
import type { Expected, ExpectedEnd, ExpectedRouter } from './expected.ts';
import { identify, processWith } from './identify.ts';
import { agreesInHigh, type Match, matchSegments } from './match.ts';
import { chooseProcesses } from './merge.ts';

export interface Comparison {
  /** Errors. */
  differences: Difference[];
  /** On the dump itself, and on what it leaves unchecked. */
  warnings: Diagnostic[];
  /** What each end that is up announces. */
  announced: Map<ExpectedEnd, Side>;
  /** Ends that should have an adjacency, and have none. */
  down: ExpectedEnd[];
  /** Ends in areas that the dump does not show, and those whose high metric it does not. */
  unchecked: ExpectedEnd[];
}

function costDifferences(context: Context, { segment, adjacency, sides }: Match): Difference[] {
  return [...sides].flatMap(([end, side]) => {
    const router = context.routers[end.router];
    const far = segment.ends.length === 2 ? segment.ends.find((other) => other !== end) : undefined;
    const name = nameOf(context, end) + (far ? ` (to ${context.routers[far.router].name})` : '');
    const inArea = segment.secondary ? ` in ${areaName(adjacency.area)}` : '';
    const say = (code: string, announced: string, expected: string | number) =>
      differs(router, code, `${name} ${announced}, but ${router.source} has ${expected}.`, side.position);
    if (segment.down.includes(end)) {
      const advice = 'If it has come up, take "down" out of the inventory or back the routers up, and plan again.';
      return [
        differs(
          router,
          'lsdb-adjacency-differs',
          `${name} has an adjacency, but is planned as down.`,
          side.position,
          advice,
        ),
      ];
    }
    const found: Difference[] = [];
    if (segment.area !== null && segment.area !== adjacency.area)
      found.push(say('lsdb-area-differs', `is in ${areaName(adjacency.area)}`, areaName(segment.area)));
    if (end.low !== undefined && end.low !== side.metric)
      found.push({
        ...say('lsdb-cost-differs', `announces cost ${side.metric}${inArea}`, end.low),
        cost: { end, topology: 'low', announced: side.metric },
      });
    if (end.high && !agreesInHigh(end, side)) {
      const metric = highMetricOf(side, end.high.mtId) ?? null;
      const announced = `announces ${metric === null ? 'no cost' : `cost ${metric}`} in the high topology`;
      found.push({
        ...say('lsdb-cost-differs', announced, end.high.metrics[0] ?? 'none'),
        cost: { end, topology: 'high', announced: metric },
      });
    }
    return found;
  });
}

function sideName({ byId }: Context, { router, address }: Side): string {
  const known = byId.get(router);
  const port = known?.interfaces?.get(address ?? '');
  if (!known) return router;
  return port ? `${known.name}:${port}` : known.name + (address ? ` (${address})` : '');
}

/** Where the dump shows no addresses, the subnet still tells the interface. */
function withAddress({ byId }: Context, { subnet }: Adjacency, side: Side): Side {
  const addresses = side.address || !subnet ? [] : [...(byId.get(side.router)?.interfaces?.keys() ?? [])];
  return {
    ...side,
    address: side.address ?? addresses.find((one) => new Netmask(subnet as string).contains(one)) ?? null,
  };
}

/** Adjacencies that the model lacks. One that only leads out of it, or is in another area, changes no path: a warning. */
function unexpected(context: Context): Pick<Comparison, 'differences' | 'warnings'> {
  const { database, byId, segments, matches } = context;
  const planned = new Set([...segments, ...matches.map(({ adjacency }) => adjacency)].map(({ area }) => area));
  const matched = new Map(
    matches.map((match) => [match.adjacency, [...match.sides.values()].map(({ router }) => router)]),
  );
  const isIgnored = ({ router, address }: Side) => {
    const { ignored = [], interfaces = new Map() } = byId.get(router) ?? {};
    const isUnnumbered = (name: string) => ![...interfaces.values()].includes(name);
    return address ? ignored.includes(interfaces.get(address)) : ignored.some(isUnnumbered);
  };
  // A matched LAN counts as one place, whichever of its routers is meant.
  const extra = database.adjacencies.flatMap((adjacency) => {
    const own = matched.get(adjacency) ?? [];
    if (own.length === adjacency.sides.length) return [];
    const sides = adjacency.sides
      .map((side) => withAddress(context, adjacency, side))
      .filter(({ router }) => !own.slice(1).includes(router));
    const inside = sides.filter((side) => planned.has(adjacency.area) && byId.has(side.router) && !isIgnored(side));
    const outside = sides.filter(({ router }) => !byId.has(router)).map(({ router }) => `${adjacency.area} ${router}`);
    return { adjacency, sides, inside, outside };
  });
  const parts = componentsOf(extra.map(({ outside }, at) => [String(at), ...outside]));
  const differences: Difference[] = [];
  const beyond: Side[] = [];
  for (const part of parts) {
    const group = [...part].flatMap((mark) => extra[Number(mark)] ?? []);
    const inside = group.flatMap((one) => one.inside);
    const others = group.flatMap((one) => one.sides.filter((side) => !one.inside.includes(side)));
    if (new Set(inside.map(({ router }) => router)).size < 2) {
      beyond.push(...others);
      continue;
    }
    const { area, subnet } = group[0].adjacency;
    const between = listOf([...new Set(others.map((side) => sideName(context, side)))]);
    const how =
      group.length > 1 ? `are joined by way of ${between}` : `have an adjacency${subnet ? ` on ${subnet}` : ''}`;
    const router = byId.get(inside[0].router) as ExpectedRouter;
    const model = router.source === 'the plan' ? 'the plan' : 'the inventory';
    const message = `${listOf(inside.map((side) => sideName(context, side)))} ${how} in ${areaName(area)}, which ${model} lacks.`;
    const orIgnore = router.source === 'its saved config' ? ', or list an end under "ignore" to plan without it' : '';
    const advice = `Traffic may take that way. Add it to the inventory${orIgnore}.`;
    differences.push(differs(router, 'lsdb-adjacency-differs', message, inside[0].position, advice));
  }
  if (!beyond.length) return { differences, warnings: [] };
  const listed = listOf([...new Set(beyond.map((side) => sideName(context, side)))]);
  const message = `The dump shows adjacencies that are not planned, and so not checked, on ${listed}.`;
  return { differences, warnings: [warning('lsdb-unchecked', message, { position: beyond[0].position })] };
}

function loopbackDifferences({ routers, database, ids }: Context): Difference[] {
  const lsas = groupBy(database.routers, ({ router }) => [router]);
  return routers.flatMap((router, at) => {
    const { name, loopback, loopbackArea, source } = router;
    const own = lsas.get(ids[at] ?? '')?.filter((lsa) => hostRoutesOf(lsa).includes(loopback ?? '')) ?? [];
    if (loopbackArea === undefined || !own.length || own.some(({ area }) => area === loopbackArea)) return [];
    const message = `${name} announces its loopback ${loopback} in ${areaName(own[0].area)}, but ${source} has ${areaName(loopbackArea)}.`;
    return differs(router, 'lsdb-area-differs', message, own[0].position);
  });
}

/** Where no neighbour is known to run the second instance, it is no difference that a router shows no cost in it. */
function hideLoneEnds({ sides }: Match): void {
  for (const [end, side] of sides) {
    const hasNeighbour = [...sides.keys()].some(
      (other) => other !== end && other.high?.metrics.includes(null) === false,
    );
    if (!hasNeighbour && !side.topologies?.size) sides.set(end, { ...side, topologies: null });
  }
}

/** Throws an InputError if the captures are not a whole database of these routers. */
export function compareWithDump(expected: Expected, captures: Capture[]): Comparison {
  const hint = 'Dump only the one that is planned, as with "show ip ospf 1 database router".';
  const database = databaseOf(chooseProcesses(captures, processWith(expected.routers), hint));
  const ids = identify(expected, database);
  const position = { file: captures[0].position.file };
  if (expected.segments.length && !ids.some(Boolean)) {
    const message = `None of the routers is in this dump, which has ${listOf([...new Set(database.routers.map(({ router }) => router))], 3)}.`;
    const advice = 'If it is of this network, state each router\'s ID or loopback as "loopback".';
    throw new InputError(error('lsdb-router-missing', message, { position, hint: advice }));
  }
  const byId = new Map(expected.routers.flatMap((router, at) => (ids[at] ? [[ids[at], router] as const] : [])));
  const matches = matchSegments(expected.segments, database.adjacencies, ids);
  const order = new Map(expected.segments.map((segment, at) => [segment, at]));
  matches.sort((a, b) => (order.get(a.segment) ?? 0) - (order.get(b.segment) ?? 0));
  if (database.hasSecondInstance) matches.forEach(hideLoneEnds);
  const context: Context = { ...expected, database, ids, byId, matches };

  const [absent, extra] = [absentEnds(context), unexpected(context)];
  const announced = new Map(matches.flatMap(({ sides }) => [...sides]));
  const blind = [...announced]
    .filter(([{ high }, side]) => high && !high.metrics.includes(null) && !side.topologies)
    .map(([end]) => end);
  const unseen = new Set(absent.unchecked);
  const areas = new Set(
    expected.segments.filter(({ ends }) => ends.some((end) => unseen.has(end))).map(({ area }) => area ?? 0),
  );
  const gaps = [
    areas.size > 0 && [
      `The dump does not show all of ${listOf([...areas].map(areaName))}, so the links there are not checked.`,
      'A router knows only its own areas. Add the dump of one in each.',
    ],
    blind.length > 0 && [
      `The dump does not show the high topology's costs on ${listOf(blind.map((end) => nameOf(context, end)))}, so they are not checked.`,
      'On BIRD, add the state of the second instance, as backup.yml does. That shows only links that have it at both ends.',
    ],
  ].flatMap((gap) => (gap ? warning('lsdb-unchecked', gap[0], { position, hint: gap[1] }) : []));
  // Until every router is reached and known, an adjacency that seems to be extra or down may only be misplaced.
  const unreached = [...partitions(context), ...missingRouters(context, absent.down, position)];
  const adjacencies = unreached.length
    ? unreached
    : [...extra.differences, ...linksDown(context, absent.down, position)];
  return {
    differences: [
      ...matches.flatMap((match) => costDifferences(context, match)),
      ...adjacencies,
      ...loopbackDifferences(context),
    ],
    warnings: [...database.diagnostics, ...gaps, ...extra.warnings],
    announced,
    down: absent.down.flatMap(({ ends }) => ends),
    unchecked: [...absent.unchecked, ...blind],
  };
}
