import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { labFault, run } from './programs.ts';

export const RECORD_FILE = 'lab.json';

/** All that a lab has started, written down as it goes so that another process can take it down. */
export interface LabRecord {
  /** Holds the routers' files. Its name starts the name of every namespace. */
  folder: string;
  namespaces: string[];
  /** The start time tells a process from a later one that was given the same id. */
  processes: { pid: number; started: string }[];
}

/** Null once the process has ended. */
export function startTime(pid: number): string | null {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z'
      ? null
      : `${readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()}/${fields[19]}`;
  } catch {
    return null;
  }
}

export function writeRecord(folder: string, record: LabRecord): void {
  writeFileSync(join(folder, RECORD_FILE), `${JSON.stringify(record, null, 2)}\n`);
}

export function readRecord(folder: string): LabRecord {
  const file = join(folder, RECORD_FILE);
  if (!existsSync(file)) throw labFault(`${folder} holds no lab: it has no ${RECORD_FILE}.`);
  try {
    const record = JSON.parse(readFileSync(file, 'utf8')) as LabRecord;
    const name = basename(record.folder);
    const sound =
      /^mtrgen-lab-\w{6}$/.test(name) &&
      record.namespaces.every((namespace) => namespace.startsWith(name) && /^[\w.-]+$/.test(namespace)) &&
      record.processes.every(({ pid, started }) => Number.isInteger(pid) && pid > 1 && typeof started === 'string');
    if (sound) return record;
  } catch {
    // Reported below, like any other damage.
  }
  throw labFault(`${file} is not as a lab wrote it, so nothing was taken down.`);
}

/** Safe to repeat, and to run on a lab that is only partly up. */
export async function takeDown({ folder, namespaces, processes }: LabRecord): Promise<void> {
  const running = () => processes.filter(({ pid, started }) => startTime(pid) === started);
  // BIRD has nothing to tidy up: its routes go with the namespace.
  for (const { pid } of running()) process.kill(pid, 'SIGKILL');
  for (let tries = 0; tries < 100 && running().length > 0; tries++) await sleep(50);
  const left = namespaces.filter((name) => existsSync(`/run/netns/${name}`));
  if (left.length > 0)
    await run('ip', ['-force', '-batch', '-'], left.map((name) => `netns delete ${name}\n`).join(''));
  rmSync(folder, { recursive: true, force: true });
}
