import type { Plan } from '../plan/types.ts';
import { platformOf } from '../platforms/registry.ts';
import { ansibleFiles } from './ansible/files.ts';
import { metricsCsv } from './metrics-csv.ts';
import { reportHtml } from './report/html.ts';
import { reportMarkdown } from './report/markdown.ts';
import type { Inputs } from './report/prose.ts';

export function planJson(plan: Plan): string {
  return `${JSON.stringify(plan, null, 2)}\n`;
}

/** The plan folder's files, by path. backup.yml saves to `backupFolder` and `lsdbFile`, which are paths from ansible/. */
export function planFiles(
  plan: Plan,
  {
    backupFolder = '../../configs',
    lsdbFile,
    inputs,
  }: { backupFolder?: string; lsdbFile?: string; inputs?: Inputs } = {},
): Map<string, string> {
  const files = new Map([
    ['plan.json', planJson(plan)],
    ['report.html', reportHtml(plan, inputs)],
    ['report.md', reportMarkdown(plan, inputs)],
    ['metrics.csv', metricsCsv(plan)],
  ]);
  for (const { name, platform, config, diff, steps, byHand } of plan.routers) {
    files.set(`configs/${name}.${platformOf(platform).extension}`, config);
    if (diff) files.set(`diffs/${name}.diff`, diff);
    for (const step of byHand ? [...steps, byHand] : steps)
      files.set(step.changeFile, step.commands).set(step.rollbackFile, step.rollback);
  }
  return new Map([...files, ...ansibleFiles(plan, { backupFolder, lsdbFile })]);
}
