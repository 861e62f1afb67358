// What mtrgen expects, and a dump does not have.
import type { Position } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { areaName } from '../configs/ports.ts';
import { type Context, type Difference, differs, nameOf } from './difference.ts';
import type { ExpectedEnd, ExpectedSegment } from './expected.ts';
import { identifyRouters } from './identify.ts';

/** Ends that should have an adjacency, and have none. `label` names them. */
interface Down {
  segment: ExpectedSegment;
  ends: ExpectedEnd[];
  label: string;
}

/** A dump shows an area only as far as that area's own links reach from its router. */
function shownTest({ database, ids }: Context): (segment: ExpectedSegment) => boolean {
  const present = new Set(database.routers.flatMap(({ area, router }) => [`${area} ${router}`, `null ${router}`]));
  return ({ area, ends }) => ends.some(({ router }) => present.has(`${area} ${ids[router]}`));
}

/** Routers that are cut off within area 0 may still be reached through another, so their links do not count as down. */
export function partitions({ routers, database }: Context): Difference[] {
  return database.islands.flatMap((lsas) => {
    const ids = lsas[0].area === 0 ? identifyRouters(routers, lsas) : [];
    const apart = routers.filter((_, at) => ids[at]);
    if (!apart.length) return [];
    const message = `The backbone is partitioned: no path within area 0 joins ${listOf(apart.map(({ name }) => name))} to the router that gave the dump.`;
    return differs(apart[0], 'partitioned-backbone', message, lsas[0].position, 'Mend it, and take the dump again.');
  });
}

/** Sorts the ends that no adjacency bears out into those that are down and those that the dump cannot speak of. */
export function absentEnds(context: Context): { down: Down[]; unchecked: ExpectedEnd[] } {
  const { segments, matches } = context;
  const isShown = shownTest(context);
  const bySegment = new Map(matches.map((match) => [match.segment, match]));
  const found: ReturnType<typeof absentEnds> = { down: [], unchecked: [] };
  const pairOf = (segment: ExpectedSegment) => String(segment.ends.map(({ router }) => router).sort());
  const unsure = new Set(
    matches
      .filter(({ adjacency }) => adjacency.sides.every(({ address }) => !address))
      .map(({ segment }) => pairOf(segment)),
  );
  for (const segment of segments) {
    const match = bySegment.get(segment);
    const ends = segment.ends.filter((end) => !match?.sides.has(end) && !segment.down.includes(end));
    if (!match && !isShown(segment)) found.unchecked.push(...ends);
    else if (ends.length) {
      const names = ends.map((end) => nameOf(context, end));
      const where = segment.secondary ? ` in ${areaName(segment.area ?? 0)}` : '';
      const doubt = !match && unsure.has(pairOf(segment)) ? ' (or a parallel link: the dump shows no addresses)' : '';
      found.down.push({ segment, ends, label: names.join(' – ') + where + doubt });
    }
  }
  return found;
}

const LEFT_OUT = ['lsdb-aged', 'lsdb-one-way', 'lsdb-unreachable'];

/** What was left out of the dump may be the cause, and an error is shown without warnings. */
function withLeftOut({ database }: Context, advice: string): string {
  const causes = database.diagnostics.filter(({ code }) => LEFT_OUT.includes(code));
  return [...causes.map(({ message }) => message), advice].join('\n');
}

export function missingRouters(context: Context, down: Down[], dump: Position): Difference[] {
  const advice =
    'If it is in service, state its router ID or loopback as "loopback". If it is down or cut off, plan once it is back.';
  return context.routers.flatMap((router, at) => {
    const own = context.ids[at] ? [] : down.filter(({ ends }) => ends.some((end) => end.router === at));
    if (!own.length) return [];
    const marks = router.ids.length ? listOf([...new Set(router.ids)], 3) : 'any ID that is known for it';
    const message = `${router.name} is not in the OSPF database under ${marks}, which leaves no adjacency on ${listOf(own.map(({ label }) => label))}.`;
    return differs(router, 'lsdb-router-missing', message, router.position ?? dump, withLeftOut(context, advice));
  });
}

/** A fault may be brief, so metrics are tuned to a network without the link only if the inventory says so. */
export function linksDown(context: Context, down: Down[], dump: Position): Difference[] {
  const primary = new Set(down.flatMap(({ segment, ends }) => (segment.secondary ? [] : nameOf(context, ends[0]))));
  return down.flatMap(({ segment, ends, label }) => {
    if (segment.secondary && primary.has(nameOf(context, ends[0]))) return [];
    const mark =
      segment.ends.length > 2
        ? `down: [${segment.ends.map((end) => ends.includes(end) || segment.down.includes(end)).join(', ')}]`
        : 'down: true';
    const without = segment.secondary ? '' : ` To plan without it, give it "${mark}" in the inventory.`;
    const message = `The database shows no adjacency on ${label}, so it is down.`;
    const advice = withLeftOut(context, `Bring it up, and take the dump again.${without}`);
    return differs(context.routers[ends[0].router], 'lsdb-link-down', message, segment.position ?? dump, advice);
  });
}
