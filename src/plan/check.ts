import { parseConfig } from '../inventory/configs/recognise.ts';
import { type Diagnostic, error, InputError } from '../network/diagnostics.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import { platformOf } from '../platforms/registry.ts';
import type { PlanRouter, StageName, Step } from './types.ts';

// The playbooks run this file too, as a bundle, so it reads no files and imports nothing heavy.

/** As much of a router in plan.json as a check needs. */
export interface CheckedRouter extends Pick<PlanRouter, 'name' | 'platform' | 'scope' | 'before' | 'after'> {
  steps: Pick<Step, 'stage' | 'after'>[];
}

/** The start of the plan, or the state once a stage is in. */
export type StateName = 'before' | StageName;

export interface RouterState {
  /** The owned statements that the router has. */
  owned: string[];
  /** Each state of the plan that it is in, in order; none if it has drifted. Only its own steps' stages are named. */
  matches: StateName[];
  /** It is in the intended state. */
  done: boolean;
}

export function sameLines(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((line, index) => line === b[index]);
}

export function platformFault(router: CheckedRouter, config: SavedConfig): Diagnostic | null {
  if (config.platform === router.platform) return null;
  const message = `The plan is for ${router.platform} on ${router.name}, but this is a config for ${config.platform}.`;
  return error('platform-differs', message, { position: { file: config.file, line: 1 } });
}

export function stateOf(router: CheckedRouter, config: SavedConfig): RouterState {
  const fault = platformFault(router, config);
  if (fault) throw new InputError(fault);
  const owned = platformOf(router.platform).owned(config, router.scope);
  const matches: StateName[] = router.steps.filter(({ after }) => sameLines(owned, after)).map(({ stage }) => stage);
  if (sameLines(owned, router.before)) matches.unshift('before');
  return { owned, matches, done: sameLines(owned, router.after) };
}

/** Throws an InputError, which names `file` but quotes none of the text, if the config cannot be read. */
export function checkRouter(router: CheckedRouter, file: string, text: string): RouterState {
  return stateOf(router, parseConfig(file, text));
}

interface Statement {
  /** The statements that it is indented under, and itself. */
  path: string[];
  key: string;
}

export function statementsOf(lines: readonly string[]): Statement[] {
  const depth = (line: string) => line.length - line.trimStart().length;
  const seen = new Map<string, number>();
  let path: string[] = [];
  return lines.map((line) => {
    path = [...path.filter((parent) => depth(parent) < depth(line)), line];
    const text = path.join('\n');
    seen.set(text, (seen.get(text) ?? 0) + 1);
    return { path, key: `${seen.get(text)} ${text}` };
  });
}

/**
 * "- " for each expected statement that is missing and "+ " for each unexpected one. An indented statement comes with its
 * parents, since " ip ospf cost 10" alone does not say where. Empty just when the two are the same.
 */
export function driftLines(expected: readonly string[], found: readonly string[]): string[] {
  if (sameLines(expected, found)) return [];
  const [wanted, present] = [statementsOf(expected), statementsOf(found)];
  const only = (sign: string, these: Statement[], those: Statement[]) => {
    const keys = new Set(those.map(({ key }) => key));
    return these
      .filter(({ key }) => !keys.has(key))
      .map(({ path }) => `${sign} ${path.map((line) => line.trim()).join(' > ')}`);
  };
  const lines = [...only('-', wanted, present), ...only('+', present, wanted)];
  if (lines.length) return lines;
  // The order of filter terms and of policies has meaning.
  const first = expected.findIndex((line, index) => line !== found[index]);
  return [`- ${expected[first].trim()} (out of order)`, `+ ${found[first].trim()} (in its place)`];
}
