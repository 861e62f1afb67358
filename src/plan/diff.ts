import { structuredPatch } from 'diff';

/** Like git, names the enclosing block in each hunk's header: on IOS a cost means nothing without its interface. */
function enclosing(lines: string[], start: number): string {
  const parent = lines[start]?.startsWith(' ')
    ? lines.slice(0, start).findLast((line) => !line.startsWith(' '))
    : undefined;
  return parent ? ` ${parent}` : '';
}

/** Empty if the two are equal. */
export function unifiedDiff(file: string, before: string[], after: string[]): string {
  const [old, now] = [before, after].map((lines) => lines.map((line) => `${line}\n`).join(''));
  if (old === now) return '';
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  const hunks = structuredPatch('', '', old, now, '', '', { context: 3 }).hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@${enclosing(before, hunk.oldStart - 1)}`,
    ...hunk.lines,
  ]);
  return `${[`--- current/${file}`, `+++ intended/${file}`, ...hunks].join('\n')}\n`;
}
