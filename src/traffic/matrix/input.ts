import type { Diagnostic } from '../../network/diagnostics.ts';
import type { TrafficClass } from '../../network/model.ts';
import type { SettingLines } from '../setting-lines.ts';
import type { TableFile } from '../tables/table.ts';
import type { DateOrder } from '../times.ts';
import type { Topology } from '../topology.ts';
import type { Unit } from './units.ts';

/** What a column can hold. */
export const ROLES = [
  'from',
  'to',
  'rate',
  'bytes',
  'high',
  'low',
  'class',
  'dscp',
  'tos',
  'time',
  'sampling',
] as const;
export type Role = (typeof ROLES)[number];

/** What the inventory states about a file, where the file does not say. */
export interface FileSettings {
  /** A heading, a position from 1, or "none". */
  columns: Partial<Record<Role, string>>;
  unit?: Unit;
  /** Seconds over which bytes were counted. */
  interval?: number;
  sampling?: number;
  rows?: 'sources' | 'destinations';
  dates?: DateOrder;
  /** Both by a name in lower case. */
  aliases: Map<string, number>;
  classNames: Map<string, TrafficClass>;
  skipUnknown: boolean;
}

export interface TrafficFile {
  source: TableFile;
  topology: Topology;
  settings: FileSettings;
  /** Those that the inventory names it under; both for a flow export. */
  classes: readonly TrafficClass[];
  /** A flow export: the rows of a pair add up, and those with no class are low priority. */
  flows: boolean;
  /** The other class has traffic from elsewhere. */
  otherGiven: boolean;
  /** Names the period in messages. */
  where: string;
  diagnostics: Diagnostic[];
  /** Ends a hint that starts "If so, " with the lines to write in the inventory. */
  advise(lines: SettingLines): string;
  /** Why this text cannot name a period; null if it can. */
  labelFault(label: string): string | null;
}
