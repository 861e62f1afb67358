import type { AreaFacts } from '../../facts.ts';
import { type Statement, select, setting } from '../syntax/parse.ts';
import type { Area } from './ospf.ts';
import type { Values } from './values.ts';

const DEFAULT_STUB_COST = 1000;
const SETTINGS = ['stub', 'nssa', 'summary', 'default', 'translator', 'networks', 'external'];

function textOf({ words, body }: Statement): string {
  return `${[...words, ...(body ? ['{', ...body.map(textOf), '}'] : [])].join(' ')};`;
}

/** The statements that give an area its type and say what its border routers announce. None can hold a secret. */
export function areaSettings({ statement }: Area): string[] {
  return (statement.body ?? []).filter(({ words }) => SETTINGS.includes(words[0])).map(textOf);
}

/** RFC 3101 §2.7: an NSSA that gets summaries has a default route only if it is told to. */
export function areaFacts(values: Values, { id, type, statement }: Area): AreaFacts {
  const at = ({ line }: Statement) => ({ file: values.file, line });
  const summaries = type === 'normal' || values.isPlainlyOn(setting(statement, 'summary'), 1);
  const hasDefault = type === 'stub' || !summaries || values.isPlainlyOn(setting(statement, 'default', 'nssa'), 2);
  const cost = statement.body?.findLast(({ words }) => /^(default|stub) cost2?$/.test(words.slice(0, 2).join(' ')));
  const stated = cost ? values.numberIfPlain(cost, 2) : DEFAULT_STUB_COST;
  const ranges = select(statement.body, 'networks').flatMap(({ body }) => body ?? []);
  return {
    area: id,
    type,
    summaries,
    defaultCost: hasDefault ? stated : null,
    // An expression matters only to a plan of several areas, which then stops as it does for a filter.
    ...(cost && hasDefault && stated === null && { filter: at(cost) }),
    ranges: ranges.map((range) => ({
      prefix: values.resolve(range.words[0] ?? ''),
      ...(range.words.includes('hidden') && { hidden: true }),
      position: at(range),
    })),
    position: at(statement),
  };
}
