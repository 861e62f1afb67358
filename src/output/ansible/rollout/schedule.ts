import { listOf } from '../../../network/wording.ts';
import type { Plan, StageName } from '../../../plan/types.ts';
import { type Direction, type Place, Refusal } from './protocol.ts';

/** One step of one router, both by index. */
export interface Move {
  router: number;
  step: number;
}

export interface ScheduledWave {
  stage: StageName;
  title: string;
  moves: Move[];
}

/** Every wave of every stage, in the order that they run. */
export function scheduleOf(plan: Plan, direction: Direction): ScheduledWave[] {
  const indexOf = new Map(plan.routers.map(({ name }, index) => [name, index]));
  const waves = plan.rollout.stages.flatMap(({ name, waves }) =>
    waves.map((wave, index) => ({
      stage: name,
      title: waves.length > 1 ? `${name}, wave ${index + 1} of ${waves.length}` : name,
      moves: wave.routers
        .map((router) => indexOf.get(router) as number)
        .map((router) => ({ router, step: plan.routers[router].steps.findIndex(({ stage }) => stage === name) }))
        .filter(({ step }) => step >= 0),
    })),
  );
  return direction === 'deploy' ? waves : waves.reverse();
}

/** The steps that a router has taken once it has made this move. */
export function goalOf(step: number, direction: Direction): number {
  return direction === 'deploy' ? step + 1 : step;
}

export function outstanding(wave: ScheduledWave, places: (Place | null)[], direction: Direction): Move[] {
  return wave.moves.filter(({ router, step }) => {
    const place = places[router];
    return place !== null && (direction === 'deploy' ? place.least <= step : place.most > step);
  });
}

/**
 * A router can look the same at two points of a plan, as when its metrics are aligned and later put back. The others
 * tell which: this takes the wave that the fewest routers are out of line with, and of those the furthest along.
 */
export function choosePlaces(plan: Plan, candidates: Place[][], direction: Direction): (Place | null)[] {
  const taken = plan.routers.map(() => 0);
  let best = { misfits: Number.POSITIVE_INFINITY, places: [] as (Place | null)[] };
  for (const { moves } of [...scheduleOf(plan, 'deploy'), { moves: [] }]) {
    const moving = new Set(moves.map(({ router }) => router));
    const distance = ({ least, most }: Place, router: number) =>
      Math.max(0, taken[router] - least, most - taken[router] - Number(moving.has(router)));
    const places = candidates.map(
      (options, router) => options.toSorted((a, b) => distance(a, router) - distance(b, router))[0] ?? null,
    );
    const misfits = places.filter((place, router) => place && distance(place, router) > 0).length;
    if (misfits < best.misfits || (misfits === best.misfits && direction === 'deploy')) best = { misfits, places };
    for (const router of moving) taken[router]++;
  }
  return best.places;
}

export function namesOf(plan: Plan, moves: Move[]): string[] {
  return moves.map(({ router }) => plan.routers[router].name);
}

/** Refuses unless the wave at this index of the schedule may start. */
export function checkGate(plan: Plan, index: number, places: (Place | null)[], direction: Direction): void {
  const schedule = scheduleOf(plan, direction);
  const left = (wave: ScheduledWave) => outstanding(wave, places, direction);
  const earlier = schedule.slice(0, index).find((wave) => left(wave).length > 0);
  if (earlier) {
    throw new Refusal(
      `Stopped before "${schedule[index].title}": "${earlier.title}" must first be ` +
        `${direction === 'deploy' ? 'in place' : 'undone'} on ${listOf(namesOf(plan, left(earlier)))}.`,
      'The order holds whatever --limit or tags say. Run again with those routers and that stage included.',
    );
  }
  // Classifiers and carried routes change only while the two topologies agree, and the last stage in each direction makes them differ.
  const last = direction === 'deploy' ? 'metrics' : 'align';
  if (!schedule.some((wave) => /classify$|^routes$/.test(wave.stage) && left(wave).length > 0)) return;
  const ahead = schedule
    .filter(({ stage }) => stage === last)
    .flatMap(({ moves }) => moves)
    .filter(({ router, step }) => {
      const place = places[router];
      return place !== null && (direction === 'deploy' ? place.most > step : place.least <= step);
    });
  if (ahead.length > 0) {
    throw new Refusal(
      `Stopped before "${schedule[index].title}": the two topologies differ on ${listOf(namesOf(plan, ahead))}, ` +
        'and changing a classifier or its routes elsewhere now could loop packets.',
      `Run ${direction === 'deploy' ? 'rollback' : 'deploy'}.yml first, or fetch the configs with backup.yml and plan again.`,
    );
  }
}
