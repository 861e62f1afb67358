import { driftLines, sameLines } from '../../../plan/check.ts';
import type { PlanRouter } from '../../../plan/types.ts';
import type { SavedConfig } from '../../../platforms/facts.ts';
import { platformOf } from '../../../platforms/registry.ts';
import { commandsOf, type Unconfirmed } from './folder.ts';
import { type Direction, type Place, Refusal } from './protocol.ts';
import { goalOf } from './schedule.ts';

const SHOWN_LINES = 12;

export function ownedOf(router: PlanRouter, config: SavedConfig): string[] {
  return platformOf(router.platform).owned(config, router.scope);
}

function countsOf({ steps }: PlanRouter): number[] {
  return Array.from({ length: steps.length + 1 }, (_, count) => count);
}

function stateAfter(router: PlanRouter, steps: number): string[] {
  return steps === 0 ? router.before : router.steps[steps - 1].after;
}

/** Each number of steps after which the router has just these statements. */
export function stepsMatching(router: PlanRouter, statements: string[]): number[] {
  return countsOf(router).filter((steps) => sameLines(statements, stateAfter(router, steps)));
}

/** Empty if the router is just as it should be after that many steps. */
export function differences(router: PlanRouter, config: SavedConfig, steps: number): string[] {
  const lines = driftLines(stateAfter(router, steps), ownedOf(router, config));
  const more = lines.length > SHOWN_LINES ? [`and ${lines.length - SHOWN_LINES} more`] : [];
  return [...lines.slice(0, SHOWN_LINES), ...more].map((line) => `  ${line}`);
}

function tryApply(config: SavedConfig, lines: string[]): SavedConfig | null {
  try {
    return platformOf(config.platform).apply(config, `${lines.join('\n')}\n`);
  } catch {
    return null;
  }
}

function fileLines({ folder, router }: Sighting, step: number, way: Direction): string[] {
  return commandsOf(folder, router.steps[step], way).trimEnd().split('\n');
}

/** A router refuses to remove what it never got, so those lines are left out. */
function withoutIdleRemovals(config: SavedConfig, lines: string[]): string[] {
  const kept: string[] = [];
  for (const line of lines) {
    const idle =
      /^\s*(no|delete) /.test(line) && tryApply(config, [...kept, line])?.text === tryApply(config, kept)?.text;
    if (!idle) kept.push(line);
  }
  return kept;
}

/**
 * IOS takes a file line by line, so a router can stop inside a step. To tell that from someone's edit, the journal must
 * show the step as sent, or some first part of one of its files must give just these statements.
 */
function placeInside(sighting: Sighting, step: number): Place | null {
  const { router, config, direction, sent } = sighting;
  const found = ownedOf(router, config);
  const linesOf = (way: Direction) => fileLines(sighting, step, way);
  const has = (reached: SavedConfig | null, statements: string[]) =>
    !!reached && sameLines(ownedOf(router, reached), statements);
  const finish = (way: Direction) => {
    const reached = tryApply(config, linesOf(way));
    return has(reached, stateAfter(router, goalOf(step, way))) ? reached : null;
  };
  const stoppedIn = (way: Direction) => {
    const start = finish(way === 'deploy' ? 'rollback' : 'deploy');
    return start && linesOf(way).some((_, count, lines) => has(tryApply(start, lines.slice(0, count)), found));
  };
  if (!finish(direction) || !(sent?.step === step || stoppedIn('deploy') || stoppedIn('rollback'))) return null;
  return { least: step, most: step + 1, remainder: `${withoutIdleRemovals(config, linesOf(direction)).join('\n')}\n` };
}

/**
 * The last lines of an IOS file may only spell out a default, so a router can lack them and yet look as if it had taken
 * the whole step. This gives a file that is cut to fit, where the step's own would not do.
 */
function fittedFile(sighting: Sighting, step: number, looksDone: boolean): string | undefined {
  const { router, config, direction } = sighting;
  if (router.platform !== 'ios') return undefined;
  const lines = fileLines(sighting, step, direction);
  const kept = withoutIdleRemovals(config, lines);
  const needed = looksDone ? (tryApply(config, kept) ?? config).text !== config.text : kept.length < lines.length;
  return needed ? `${kept.join('\n')}\n` : undefined;
}

interface Sighting {
  folder: string;
  router: PlanRouter;
  config: SavedConfig;
  direction: Direction;
  sent: Unconfirmed | undefined;
}

/** Every point of the plan at which the router would look as it does. Refuses if there is none. */
export function locate(sighting: Sighting): Place[] {
  const { router, config, direction, sent } = sighting;
  const found = ownedOf(router, config);
  const exact = stepsMatching(router, found);
  if (sent && exact.includes(goalOf(sent.step, sent.direction))) {
    const looksDone = sent.direction === direction;
    const remainder = fittedFile(sighting, sent.step, looksDone) ?? (looksDone ? '' : undefined);
    return [{ least: sent.step, most: sent.step + 1, remainder }];
  }
  if (exact.length > 0) {
    const undo = (steps: number) =>
      direction === 'rollback' && steps > 0 ? fittedFile(sighting, steps - 1, false) : undefined;
    return exact.map((steps) => ({ least: steps, most: steps, remainder: undo(steps) }));
  }
  const inside = router.steps.flatMap((_, step) => placeInside(sighting, step) ?? []);
  if (inside.length > 0) return inside;

  const gap = (steps: number) => driftLines(stateAfter(router, steps), found).length;
  const [nearest] = countsOf(router).toSorted((a, b) => gap(a) - gap(b));
  const state = nearest === 0 ? 'starting state' : `state after "${router.steps[nearest - 1].stage}"`;
  throw new Refusal(
    `${router.name} is in no state that this plan knows. Against its ${state} (- missing, + unexpected):`,
    ...differences(router, config, nearest),
  );
}
