import type { AdjacencySettings } from '../../facts.ts';
import { MASK, type Statement, select, setting } from '../syntax/parse.ts';
import type { Values } from './values.ts';

const DEFAULT_HELLO = 10;
const DEFAULT_DEAD_COUNT = 4;
const AUTHENTICATION = ['none', 'simple', 'cryptographic'] as const;

export function areaTypeOf(values: Values, area: Statement): AdjacencySettings['areaType'] {
  const last = area.body?.findLast(({ words }) => words[0] === 'nssa' || (words[0] === 'stub' && words[1] !== 'cost'));
  if (last?.words[0] === 'nssa') return 'nssa';
  return values.on(last, 1) ? 'stub' : 'normal';
}

/** BIRD only logs a difference in MTU. */
export function readAdjacency(values: Values, entry: Statement, area: Statement): AdjacencySettings {
  const value = (statement: Statement | undefined, from: number, usual: number) =>
    statement ? values.numberIfPlain(statement, from) : usual;
  const hello = value(setting(entry, 'hello'), 1, DEFAULT_HELLO);
  const count = value(setting(entry, 'dead', 'count'), 2, DEFAULT_DEAD_COUNT);
  const dead = select(entry.body, 'dead').findLast(({ words }) => words[1] !== 'count');
  const stated = setting(entry, 'authentication')?.words[1];
  // A backup tool may have turned the statement into a comment.
  const unstated = MASK.test(values.source.slice(entry.start, entry.end)) ? null : 'none';
  return {
    hello,
    dead: dead ? values.numberIfPlain(dead, 1) : hello && count && hello * count,
    mtu: null,
    ignoresMtu: true,
    authentication: stated === undefined ? unstated : (AUTHENTICATION.find((kind) => kind === stated) ?? null),
    areaType: areaTypeOf(values, area),
    ...(value(setting(entry, 'priority'), 1, 1) === 0 && { ineligible: true }),
  };
}
