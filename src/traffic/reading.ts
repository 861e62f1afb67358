import { listOf } from '../network/wording.ts';

/** How one traffic file was read, for a person to check. */
export interface Reading {
  file: string;
  /** Phrases that follow "read as", such as `rows of demands` and `rates from "avg" in Gbit/s`. */
  how: string[];
  /** Phrases that follow "left out", such as `the column "max"` and `3 rows of totals`. */
  leftOut: string[];
}

/** Files that were read alike share their lines, so that a long list of periods stays short. */
export function describeReadings(readings: readonly Reading[]): string[] {
  const groups = new Map<string, { files: Set<string>; reading: Reading }>();
  for (const reading of readings) {
    const key = JSON.stringify([reading.how, reading.leftOut]);
    groups.set(key, { files: (groups.get(key)?.files ?? new Set<string>()).add(reading.file), reading });
  }
  return [...groups.values()].flatMap(({ files, reading: { how, leftOut } }) => [
    `${listOf([...files], 3)} ${files.size > 1 ? 'were' : 'was'} read as ${how.join('; ')}.`,
    ...(leftOut.length > 0 ? [`  Left out: ${leftOut.join('; ')}.`] : []),
  ]);
}
