import type { TrafficClass } from '../../../network/model.ts';
import { type Entry, namesOnly } from '../read/ospf.ts';
import type { BirdRouter } from '../read/router.ts';
import type { BlockName } from '../syntax/blocks.ts';
import { setting } from '../syntax/parse.ts';
import { ownComments } from './block-edits.ts';

/** Commands, and those that take them back. */
export type Edit = [forth: string[], back: string[]];

export function withLines(command: string, lines: string[]): string[] {
  return [command, ...lines.map((line) => `| ${line}`.trimEnd())];
}

export function fileOf(lines: string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

export function writeBlock(name: BlockName, lines: string[]): string[] {
  return lines.length === 0 ? [`drop ${name}`] : withLines(`write ${name}`, lines);
}

/** For a block that holds only kernel settings. An empty text removes it. */
export function kernelEdits(router: BirdRouter, name: BlockName, text: string): Edit[] {
  const before = router.blocks.get(name)?.lines ?? [];
  const lines = text === '' ? [] : text.split('\n').map((line) => line.trimEnd());
  const after = lines.filter((line) => /^#(nft|tc|ip|sysctl) /.test(line));
  if (after.join('\n') === before.join('\n')) return [];
  return [[writeBlock(name, lines), writeBlock(name, [...ownComments(router, name), ...before])]];
}

export function costEdits(instance: TrafficClass, name: string, entry: Entry, cost: number): Edit[] {
  if (entry.cost === cost) return [];
  const written = setting(entry.statement, 'cost')?.words[1] ?? 'default';
  // An interface that shares an entry gets one of its own, which is all that has to go again.
  const back = namesOnly(entry, name) ? `cost ${instance} ${name} ${written}` : `remove ${instance} ${name}`;
  return [[[`cost ${instance} ${name} ${cost}`], [back]]];
}
