import { driftLines } from '../../../plan/check.ts';
import type { PlanRouter } from '../../../plan/types.ts';
import type { SavedConfig } from '../../../platforms/facts.ts';
import { platformOf } from '../../../platforms/registry.ts';
import { commandsOf, type Unconfirmed } from './folder.ts';
import { type Direction, type Place, Refusal } from './protocol.ts';
import { goalOf } from './schedule.ts';

const SHOWN_LINES = 12;

function ownedOf(router: PlanRouter, config: SavedConfig): string[] {
  return platformOf(router.platform).owned(config, router.scope);
}

function stateAfter(router: PlanRouter, steps: number): string[] {
  return steps === 0 ? router.before : router.steps[steps - 1].after;
}

function same(a: string[], b: string[]): boolean {
  return a.join('\n') === b.join('\n');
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
function placeInside({ folder, router, config, direction, sent }: Sighting, step: number): Place | null {
  const found = ownedOf(router, config);
  const linesOf = (way: Direction) => commandsOf(folder, router.steps[step], way).trimEnd().split('\n');
  const has = (reached: SavedConfig | null, statements: string[]) =>
    !!reached && same(ownedOf(router, reached), statements);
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
  const counts = Array.from({ length: router.steps.length + 1 }, (_, steps) => steps);
  const exact = counts.filter((steps) => same(found, stateAfter(router, steps)));
  if (sent && exact.includes(goalOf(sent.step, sent.direction))) {
    return [{ least: sent.step, most: sent.step + 1, ...(sent.direction === direction && { remainder: '' }) }];
  }
  if (exact.length > 0) return exact.map((steps) => ({ least: steps, most: steps }));
  const inside = router.steps.flatMap((_, step) => placeInside(sighting, step) ?? []);
  if (inside.length > 0) return inside;

  const gap = (steps: number) => driftLines(stateAfter(router, steps), found).length;
  const [nearest] = counts.toSorted((a, b) => gap(a) - gap(b));
  const state = nearest === 0 ? 'starting state' : `state after "${router.steps[nearest - 1].stage}"`;
  throw new Refusal(
    `${router.name} is in no state that this plan knows. Against its ${state} (- missing, + unexpected):`,
    ...differences(router, config, nearest),
  );
}
