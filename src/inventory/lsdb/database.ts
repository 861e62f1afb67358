// Captures → the network that the routers announce, less what OSPF itself would not use.
import { type Diagnostic, error, InputError, throwIfErrors, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { type Capture, type Lsa, MAX_AGE, type RouterLsa, type SummaryLsa } from '../../platforms/lsdb.ts';
import { areaName, componentsOf, groupBy } from '../configs/ports.ts';
import { type Adjacency, impliedNetworks, type Loose, type Side, takePairs, wiringOf } from './adjacencies.ts';
import { howToDump } from './dump.ts';
import { lsaName, newestLsas } from './merge.ts';

export interface Database {
  /** One for each router and area. */
  routers: RouterLsa[];
  adjacencies: Adjacency[];
  summaries: SummaryLsa[];
  /** Groups of routers that have links among themselves, but none to the dump's router in that area. */
  islands: RouterLsa[][];
  /** The high topology's costs are those of a second OSPF instance, which shows none where it has no neighbour. */
  hasSecondInstance?: boolean;
  /** Warnings. */
  diagnostics: Diagnostic[];
}

/** In `Side.topologies`, in place of an MT-ID: the cost in BIRD's second instance. */
const SECOND_INSTANCE = -1;

/** Null if the link is not in that topology, and undefined if the dump does not tell. */
export function highMetricOf({ topologies }: Side, mtId: number): number | null | undefined {
  return topologies ? (topologies.get(mtId) ?? topologies.get(SECOND_INSTANCE) ?? null) : undefined;
}

export const routersOn = ({ sides }: Adjacency) => sides.map(({ router }) => router);

/** The host routes that a router announces, which are its loopbacks and the far ends of some links. */
export function hostRoutesOf({ links }: RouterLsa): string[] {
  return links.flatMap(({ kind, id }) => (kind === 'stub' && id.endsWith('/32') ? id.slice(0, -3) : []));
}

const sourceOf = ({ from }: Loose) => (from.type === 'router' ? from.router : `the network ${from.prefix}`);

/** A router with a full adjacency has its neighbour's LSA, so a reference to nothing shows a gap in the dump. */
function looseFaults(loose: Loose[], aged: Lsa[], { platform }: Capture): Diagnostic[] {
  const withdrawn = new Set(aged.map((lsa) => (lsa.type === 'network' ? `the network of ${lsa.id}` : lsa.router)));
  const isGap = ({ far, to }: Loose) => (far ? !!far.mayBeCut : !withdrawn.has(to) && !to.includes('['));
  const [gaps, oneWay] = [loose.filter(isGap), loose.filter((one) => !isGap(one))];
  if (gaps.length) {
    const [{ from, far, to, position }] = gaps;
    const others = [...new Set(gaps.map((gap) => gap.to))].slice(1);
    const lack = far ? 'whose entry ends before the way back' : 'whose LSA is missing';
    const more = others.length ? ` The same goes for ${listOf(others)}.` : '';
    const message = `The dump is truncated: in ${areaName(from.area)}, ${sourceOf(gaps[0])} lists ${to}, ${lack}.${more}`;
    return [error('lsdb-truncated', message, { position: far?.position ?? position, hint: howToDump(platform) })];
  }
  if (!oneWay.length) return [];
  const listed = listOf(oneWay.map((one) => `${sourceOf(one)} to ${one.to}`));
  const message = `One-way links are left out, as OSPF uses only what both ends announce: ${listed}.`;
  const hint = 'An adjacency was changing, or the two ends differ in network type.';
  return [warning('lsdb-one-way', message, { position: oneWay[0].position, hint })];
}

/** An LSA stays for up to an hour after its router is cut off, so only the part around the dump's own router is current. */
function liveRouters(routers: RouterLsa[], parts: Set<string>[], owners: Set<string | null>): Set<string> {
  const own = routers.map(({ router }) => router).filter((router) => owners.has(router));
  const seen = parts.filter((part) => own.some((router) => part.has(router)));
  const [largest = new Set(routers.map(({ router }) => router))] = parts.toSorted((a, b) => b.size - a.size);
  return own.length ? new Set([...own, ...seen.flatMap((part) => [...part])]) : largest;
}

function addArea(database: Database, area: number, lsas: Lsa[], captures: Capture[]): void {
  const { diagnostics } = database;
  const aged = lsas.filter(({ age, type }) => age >= MAX_AGE && type !== 'summary');
  const current = lsas.filter(({ age }) => age < MAX_AGE);
  const routers = current.filter((lsa) => lsa.type === 'router');
  const hasNetworks = lsas.some(({ type }) => type === 'network') || captures[0].platform === 'bird';
  const networks = hasNetworks ? current.filter((lsa) => lsa.type === 'network') : impliedNetworks(routers);
  const { adjacencies, loose, spare } = wiringOf(routers, networks);
  const parts = componentsOf(adjacencies.map(routersOn));
  const live = liveRouters(routers, parts, new Set(captures.map(({ owner }) => owner)));
  const warn = (code: string, [first]: Pick<Lsa, 'position'>[], message: string, hint?: string) =>
    first && diagnostics.push(warning(code, message, { position: first.position, hint }));

  // Where the way back is cut off, a router only seems to be.
  const seemsLive = ({ from, far }: Loose) => !from.unreachable && (live.has(from.router) || far?.mayBeCut);
  const faults = looseFaults(loose.filter(seemsLive), aged, captures[0]);
  throwIfErrors(faults);
  diagnostics.push(...faults);
  warn('lsdb-aged', aged, `Aged-out entries are left out of ${areaName(area)}: the ${listOf(aged.map(lsaName))}.`);
  const stale = routers.filter(({ router }) => !live.has(router));
  const islands = parts.map((part) => stale.filter(({ router }) => part.has(router))).filter(({ length }) => length);
  const cause = islands.length ? `${area ? 'The area' : 'The backbone'} is partitioned, or they are down.` : '';
  const names = listOf(stale.map(({ router }) => router));
  warn(
    'lsdb-unreachable',
    stale,
    `Left out, as no two-way link in ${areaName(area)} leads there: ${names}. ${cause}`.trim(),
  );
  warn(
    'lsdb-no-networks',
    hasNetworks ? [] : networks,
    `The dump has no network LSAs for ${areaName(area)}, so its transit networks are taken from the router LSAs, without subnets.`,
    howToDump(captures[0].platform),
  );
  const twice = listOf([...new Set(spare.map(({ router }) => router))]);
  warn('lsdb-second-port', spare, `Of several ports on one LAN, only the cheapest is taken on ${twice}.`);

  database.routers.push(...routers.filter(({ router }) => live.has(router)));
  database.adjacencies.push(...adjacencies.filter(({ sides }) => live.has(sides[0].router)));
  database.islands.push(...islands);
}

function instanceOf(captures: Capture[]): Database {
  const lsas = newestLsas(captures);
  const summaries = lsas.filter((lsa) => lsa.type === 'summary').filter(({ age }) => age < MAX_AGE);
  const database: Database = { routers: [], adjacencies: [], summaries, islands: [], diagnostics: [] };
  for (const [area, own] of [...groupBy(lsas, (lsa) => [lsa.area])].sort(([a], [b]) => a - b)) {
    const sources = captures.filter((capture) => capture.lsas.some((lsa) => lsa.area === area));
    if (own.some(({ type }) => type === 'router')) addArea(database, area, own, sources);
    else if (own.some(({ type }) => type === 'network') || !lsas.some(({ type }) => type === 'router')) {
      const message = `The dump has ${own[0].type} LSAs for ${areaName(area)} but no router LSAs, which hold the links and their costs.`;
      const details = { position: own[0].position, hint: howToDump(sources[0].platform) };
      throw new InputError(error('lsdb-no-routers', message, details));
    }
  }
  return database;
}

/** Gives each side its cost in the second instance, which may know a router by another ID. */
function addSecondInstance(low: Database, high: Database): void {
  const known = new Set(low.routers.map(({ router }) => router));
  const byHost = groupBy(low.routers, hostRoutesOf);
  const renamed = new Map<string, string>();
  for (const lsa of high.routers.filter(({ router }) => !known.has(router))) {
    const [same] = hostRoutesOf(lsa).flatMap((host) => byHost.get(host) ?? []);
    if (same) renamed.set(lsa.router, same.router);
  }
  const idOf = ({ router }: Side) => renamed.get(router) ?? router;
  // It reaches only as far as its own adjacencies do, as while it is being deployed.
  const reached = new Set(high.routers.map(({ area, router }) => `${area} ${renamed.get(router) ?? router}`));
  const shown = low.adjacencies.filter(({ area, sides }) =>
    sides.some(({ router }) => reached.has(`${area} ${router}`)),
  );
  low.hasSecondInstance = true;
  for (const side of shown.flatMap(({ sides }) => sides)) side.topologies = new Map();
  const routersKey = ({ area, sides }: Adjacency) => `${area} ${sides.map(idOf).sort()}`;
  const pairs = takePairs(
    shown,
    [...high.adjacencies],
    (a, b) => a.subnet !== null && a.subnet === b.subnet && a.area === b.area,
    (a, b) =>
      a.area === b.area &&
      a.sides.length === b.sides.length &&
      b.sides.some((side) => idOf(side) === a.sides[0].router) &&
      routersKey(a) === routersKey(b),
  );
  for (const [own, second] of pairs) {
    for (const side of second.sides)
      own.sides.find(({ router }) => router === idOf(side))?.topologies?.set(SECOND_INSTANCE, side.metric);
  }
}

/** Of the captures of one OSPF domain. Throws an InputError if they are not whole. */
export function databaseOf(captures: Capture[]): Database {
  const [low, high] = [captures.filter(({ isHigh }) => !isHigh), captures.filter(({ isHigh }) => isHigh)];
  if (!low.length) {
    const message = "This dump has only the high topology's OSPF instance.";
    throw new InputError(
      error('lsdb-no-routers', message, { position: high[0].position, hint: 'Add that of the other.' }),
    );
  }
  const database = instanceOf(low);
  if (high.length) addSecondInstance(database, instanceOf(high));
  return database;
}
