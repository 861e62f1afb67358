import { structuredPatch } from 'diff';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Target } from '../platforms/platform.ts';
import { platformOf } from '../platforms/registry.ts';
import type { Templates } from '../platforms/templates.ts';
import type { RouterChange } from './router-change.ts';
import type { Start } from './starting-state.ts';
import type { PlanRouter, StageName } from './types.ts';
import { unownedChanges } from './unowned.ts';

export type DescribedChange = Pick<PlanRouter, 'scope' | 'before' | 'after' | 'config' | 'diff' | 'steps' | 'byHand'>;

/** Before its commands have files, whose folders are numbered by the stages of the whole plan. */
export type UnfiledChange = Omit<DescribedChange, 'steps' | 'byHand'> & Pick<RouterChange, 'steps' | 'byHand'>;

/** Like git, names the enclosing block in each hunk's header: on IOS a cost means nothing without its interface. */
function enclosing(lines: string[], start: number): string {
  const parent = lines[start]?.startsWith(' ')
    ? lines.slice(0, start).findLast((line) => !line.startsWith(' '))
    : undefined;
  return parent ? ` ${parent}` : '';
}

/** Empty if the two are equal. */
function unifiedDiff(file: string, before: string[], after: string[]): string {
  const [old, now] = [before, after].map((lines) => lines.map((line) => `${line}\n`).join(''));
  if (old === now) return '';
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  const hunks = structuredPatch('', '', old, now, '', '', { context: 3 }).hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@${enclosing(before, hunk.oldStart - 1)}`,
    ...hunk.lines,
  ]);
  return `${[`--- current/${file}`, `+++ intended/${file}`, ...hunks].join('\n')}\n`;
}

export function describeChange(
  config: SavedConfig,
  final: Target,
  change: RouterChange,
  templates: Templates,
): UnfiledChange {
  const platform = platformOf(config.platform);
  const { router, scope } = final;
  const { steps, byHand } = change;
  const before = platform.owned(config, scope);
  const after = steps.at(-1)?.after ?? before;
  const [removed, added] = unownedChanges(
    { config, owned: before },
    { config: change.predicted, owned: after },
    steps.map(({ rollback }) => rollback).join(''),
  );
  const diff = unifiedDiff(`${router}.${platform.extension}`, [...before, ...removed], [...after, ...added]);
  return { scope, before, after, config: platform.render(final, templates, config), diff, steps, byHand };
}

/** One router's part of plan.json. `stages` are those of the whole plan. */
export function withFiles(
  { byHand, ...change }: UnfiledChange,
  { config, target }: Start,
  stages: StageName[],
): DescribedChange {
  const filesIn = (folder: string) => {
    const file = `${folder}/${target.router}.${platformOf(config.platform).commandExtension}`;
    return { changeFile: `changes/${file}`, rollbackFile: `rollback/${file}` };
  };
  return {
    ...change,
    steps: change.steps.map((step) => ({ ...step, ...filesIn(`${stages.indexOf(step.stage) + 1}-${step.stage}`) })),
    ...(byHand && { byHand: { commands: byHand.commands, rollback: byHand.undo, ...filesIn('by-hand') } }),
  };
}
