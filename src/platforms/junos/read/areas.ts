import { parseArea } from '../../../network/area.ts';
import type { AreaFacts } from '../../facts.ts';
import type { Node } from '../syntax/tree.ts';
import { prefixRulesOf } from './policy.ts';
import { prefixOf } from './prefixes.ts';
import { positionOf, type Router } from './router.ts';

const FILTERS = [
  ['into', 'network-summary-export'],
  ['outOf', 'network-summary-import'],
] as const;

export function areaTypeOf(area: Node | undefined): AreaFacts['type'] {
  return area?.has('stub') ? 'stub' : area?.has('nssa') ? 'nssa' : 'normal';
}

function filtersOf(router: Router, area: Node): Pick<AreaFacts, 'filter' | 'filterRules'> {
  const present = FILTERS.filter(([, keyword]) => area.has(keyword));
  if (present.length === 0) return {};
  const rules = present.map(([direction, keyword]) => [direction, prefixRulesOf(router, area.words(keyword))]);
  return {
    filter: positionOf(router, area.at(present[0][1])),
    ...(rules.every(([, list]) => list) && { filterRules: Object.fromEntries(rules) }),
  };
}

/** Those with settings of their own. */
export function areasOf(router: Router, ospf: Node | undefined): AreaFacts[] {
  return (ospf?.each('area') ?? []).flatMap(([id, node]) => {
    const type = areaTypeOf(node);
    // The router prints a stub area's settings, and a range's, on one line.
    const settings = node.at(type);
    const cost = settings?.anywhere('default-metric')?.value();
    const ranges = node.each('area-range').flatMap(([word, range]) => {
      const prefix = prefixOf(word);
      const hidden = range.anywhere('restrict') && { hidden: true };
      return prefix ? { prefix, ...hidden, position: positionOf(router, range) } : [];
    });
    const filters = filtersOf(router, node);
    if (type === 'normal' && ranges.length === 0 && !filters.filter) return [];
    return {
      area: parseArea(id) ?? 0,
      type,
      summaries: !settings?.anywhere('no-summaries'),
      defaultCost: Number(cost) || null,
      ranges,
      ...filters,
      position: positionOf(router, settings ?? node),
    };
  });
}
