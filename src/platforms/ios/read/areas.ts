import { parseArea } from '../../../network/area.ts';
import type { AreaFacts, PrefixRule } from '../../facts.ts';
import { prefixOf } from '../syntax/addresses.ts';
import { abbreviates } from '../syntax/grammar.ts';
import { unreadable } from '../syntax/lines.ts';
import { children, type Statement, type Tree } from '../syntax/parse.ts';
import { areaOf, baseLinesOf } from './ospf.ts';

/** Of the default route that a border router announces into a stub area or NSSA. */
export const DEFAULT_COST = 1;
const PER_TOPOLOGY = ['stub', 'nssa', 'default-cost', 'range', 'filter-list'];

export function areaLinesOf(process: Statement | undefined): Statement[] {
  return baseLinesOf(process, 'area');
}

/** Which of the settings that Cisco calls topology-aware an `area` line holds, if any. */
export function areaSettingOf({ name, words }: Statement): string | undefined {
  return name === 'area' ? PER_TOPOLOGY.find((setting) => abbreviates(words[2], setting)) : undefined;
}

/** Whether it says more than the area's type, which holds for all topologies. */
export function isAreaOption(line: Statement): boolean {
  return !!areaSettingOf(line) && line.words.length > 3;
}

/** -1 if the line names none. */
export function areaIdOf({ words }: Statement): number {
  return parseArea(words[1] ?? '') ?? -1;
}

/** The words after `area N OPTION`, if there is such a line. The options of several lines add up. */
export function areaOption(areaLines: Statement[], area: number, option: string): string[] | undefined {
  const lines = areaLines.filter((line) => abbreviates(line.words[2], option) && areaIdOf(line) === area);
  return lines.length > 0 ? lines.flatMap(({ words }) => words.slice(3)) : undefined;
}

export function areaTypeOf(areaLines: Statement[], area: number): AreaFacts['type'] {
  return (['stub', 'nssa'] as const).find((type) => areaOption(areaLines, area, type)) ?? 'normal';
}

export function originatesDefault(options: string[]): boolean {
  return options.some((word) => abbreviates(word, 'default-information-originate'));
}

const ENTRY = /^(?:seq (\d+) )?(permit|deny) (\d+(?:\.\d+){3}\/(\d+))(?: ge (\d+))?(?: le (\d+))?$/;

/** In the order that they are tried; null if the config does not show the list, or a line cannot be read. */
function prefixRules(root: Statement, name: string): PrefixRule[] | null {
  const rules: [number, PrefixRule][] = [];
  for (const { words } of children(root, 'ip prefix-list')) {
    if (words[2] !== name || words[3] === 'description') continue;
    const [, seq, action, prefix, length, ge, le] = ENTRY.exec(words.slice(3).join(' ')) ?? [];
    if (!prefix) return null;
    const rule = {
      prefix,
      min: Number(ge ?? length),
      max: Number(le ?? (ge ? 32 : length)),
      permit: action === 'permit',
    };
    rules.push([Number(seq ?? rules.reduce((last, [each]) => Math.max(last, each), 0) + 5), rule]);
  }
  return rules.length > 0 ? rules.sort(([a], [b]) => a - b).map(([, rule]) => rule) : null;
}

function filtersOf({ file, root }: Tree, lines: Statement[]): Pick<AreaFacts, 'filter' | 'filterRules'> {
  const filters = lines.filter((line) => areaSettingOf(line) === 'filter-list');
  if (filters.length === 0) return {};
  const read = filters.map(({ words }) => {
    const direction = abbreviates(words[5], 'in') ? 'into' : abbreviates(words[5], 'out') ? 'outOf' : null;
    return [direction, direction && prefixRules(root, words[4])];
  });
  return {
    filter: { file, line: filters[0].line },
    ...(read.every(([, rules]) => rules) && { filterRules: Object.fromEntries(read) }),
  };
}

function costIn(file: string, { line }: Statement, word: string | undefined): number {
  if (/^\d{1,8}$/.test(word ?? '') && Number(word) < 2 ** 24) return Number(word);
  throw unreadable(file, line, `The cost of an area's default route must be a number below ${2 ** 24}`);
}

function readArea(tree: Tree, area: number, lines: Statement[]): AreaFacts {
  const { file } = tree;
  const type = areaTypeOf(lines, area);
  const options = areaOption(lines, area, type) ?? [];
  const summaries = !options.some((word) => word.length > 3 && abbreviates(word, 'no-summary'));
  const stated = lines.findLast((line) => areaSettingOf(line) === 'default-cost');
  // An NSSA without summaries gets its default as a summary, which wins over the external one that `metric` is for.
  const own = summaries ? lines.find(({ words }) => words[2] === 'nssa' && words.includes('metric')) : undefined;
  const cost = own
    ? costIn(file, own, own.words[own.words.indexOf('metric') + 1])
    : stated && costIn(file, stated, stated.words[3]);
  const ranges = lines
    .filter((line) => areaSettingOf(line) === 'range')
    .map(({ words, line }) => {
      const prefix = prefixOf(words[3], words[4]);
      if (!prefix) throw unreadable(file, line, '"area range" needs an IPv4 address and a netmask');
      const hidden = words.slice(5).some((word) => abbreviates(word, 'not-advertise'));
      return { prefix, ...(hidden && { hidden }), position: { file, line } };
    });
  return {
    area,
    type,
    summaries,
    defaultCost: type === 'stub' || !summaries || originatesDefault(options) ? (cost ?? DEFAULT_COST) : null,
    ranges,
    ...filtersOf(tree, lines),
    position: { file, line: lines[0].line },
  };
}

export function readAreas(tree: Tree, process: Statement | undefined): AreaFacts[] {
  const byArea = new Map<number, Statement[]>();
  for (const line of areaLinesOf(process).filter(areaSettingOf)) {
    const area = areaOf(tree.file, line, line.words[1]);
    byArea.set(area, [...(byArea.get(area) ?? []), line]);
  }
  return [...byArea].map(([area, lines]) => readArea(tree, area, lines));
}
