import type { SavedConfig } from '../platforms/facts.ts';
import { platformOf } from '../platforms/registry.ts';
import { statementsOf } from './check.ts';

interface State {
  config: SavedConfig;
  owned: string[];
}

const isFlat = (lines: string[]) => lines.every((line) => line[0] !== ' ');

function keysOf(lines: string[]): string[] {
  return isFlat(lines) ? lines : statementsOf(lines).map(({ path }) => path.join('\n'));
}

/** What one state has that neither the other nor its own owned statements do, each under the blocks that hold it. */
function onlyIn(all: string[], others: string[], owned: string[], mayShow: (line: string) => boolean): string[] {
  const known = new Set([others, owned].flatMap(keysOf));
  if (isFlat(all)) return all.filter((line) => !known.has(line) && mayShow(line));
  const lines: string[] = [];
  let open: string[] = [];
  for (const { path } of statementsOf(all)) {
    if (known.has(path.join('\n')) || !mayShow(path[path.length - 1].trim())) continue;
    lines.push(...path.slice(path.findIndex((line, depth) => line !== open[depth])));
    open = path;
  }
  return lines;
}

/**
 * The statements that a change takes away and adds beyond the owned ones, such as a new link's address or an extra line
 * in a template. A saved line may hold a secret, so it is shown only if the rollback types it anyway.
 */
export function unownedChanges(before: State, after: State, rollback: string): [removed: string[], added: string[]] {
  const { statements } = platformOf(before.config.platform);
  if (!statements || before.config === after.config) return [[], []];
  const [old, now] = [statements(before.config, after.config), statements(after.config, before.config)];
  const typed = new Set(rollback.split('\n').map((line) => line.trim()));
  return [onlyIn(old, now, before.owned, (line) => typed.has(line)), onlyIn(now, old, after.owned, () => true)];
}
