import type { Direction } from './headings.ts';

/** What a router printed about one interface or queue, in one direction. */
export interface Shown {
  interface: string;
  direction: Direction;
  queue: string | null;
  bps?: number;
  bytes?: number;
}

/** Is given each line that holds anything, trimmed, and an empty one at the end of each command's output. */
export interface ShowParser {
  /** Such as "Junos show output". */
  name: string;
  read(line: string): void;
}

export interface ShowSink {
  counter(shown: Shown): void;
  member(port: string, bundle: string): void;
}

export function directionIn(word: string): Direction {
  return /^in/i.test(word) ? 'in' : 'out';
}
