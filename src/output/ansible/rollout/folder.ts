import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../../network/text.ts';
import type { Step } from '../../../plan/types.ts';
import { type Direction, Refusal } from './protocol.ts';

/** A step that was sent to a router and not confirmed. Not every router shows that, so it is also kept in a file. */
export interface Unconfirmed {
  step: number;
  direction: Direction;
  /** The BGP peers that it had before, where the step may reset their sessions. */
  sessions?: string[];
}

export type Journal = Map<string, Unconfirmed>;

const JOURNAL = 'unconfirmed.json';

/** A state folder outlives plans, so each has its own place in it. */
export function journalFolderOf(folder: string, stateFolder: string | null, digest: string): string {
  return stateFolder === null ? folder : join(stateFolder, `plan-${digest.slice(0, 12)}`);
}

export function readJournal(folder: string): Journal {
  const file = join(folder, JOURNAL);
  return new Map(existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : []);
}

export function writeJournal(folder: string, journal: Journal): void {
  const file = join(folder, JOURNAL);
  if (journal.size === 0 && !existsSync(file)) return;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${file}.new`, `${JSON.stringify([...journal])}\n`);
  renameSync(`${file}.new`, file);
}

export function markPushStarted(folder: string, mayBeReadOnly: boolean): void {
  try {
    writeFileSync(
      join(folder, 'push-started'),
      'A push from this folder has begun. It holds the rollback, so `mtrgen plan` moves it aside and keeps it.\n',
    );
  } catch (cause) {
    if (!mayBeReadOnly || !['EROFS', 'EACCES'].includes((cause as NodeJS.ErrnoException).code ?? '')) throw cause;
  }
}

/** From the file and not from plan.json: what was reviewed is what is sent. */
export function commandsOf(folder: string, step: Step, direction: Direction): string {
  const path = direction === 'deploy' ? step.changeFile : step.rollbackFile;
  const text = existsSync(join(folder, path)) ? decodeText(readFileSync(join(folder, path))).text : '';
  if (text.trim() === '') throw new Refusal(`${path} is missing from the plan folder, or empty.`);
  return text.replaceAll('\r\n', '\n');
}
