import type { AreaFacts } from '../../facts.ts';
import type { Target } from '../../platform.ts';
import { areaSettings } from '../read/areas.ts';
import type { BirdRouter } from '../read/router.ts';

/** An area of an OSPF instance, less its interfaces. */
export interface AreaPlan {
  id: number;
  type: AreaFacts['type'];
  settings: string[];
}

/** The areas of the target's loopback and links, as the target describes them. */
export function statedAreas({ area, links, stubAreas = [] }: Target): AreaPlan[] {
  const ids = [...new Set([area, ...links.map((link) => link.area ?? area)])].sort((a, b) => a - b);
  return ids.map((id) => {
    const stub = stubAreas.find((one) => one.area === id);
    if (!stub) return { id, type: 'normal', settings: [] };
    const { type, summaries, defaultCost } = stub;
    const border = [
      `summary ${summaries ? 'yes' : 'no'};`,
      ...(type === 'nssa' && summaries && defaultCost !== null ? ['default nssa yes;'] : []),
      ...(defaultCost === null ? [] : [`default cost ${defaultCost};`]),
    ];
    return { id, type, settings: [type === 'stub' ? 'stub yes;' : 'nssa;', ...(ids.length > 1 ? border : [])] };
  });
}

export function hasStub(areas: AreaPlan[]): boolean {
  return areas.some(({ type }) => type !== 'normal');
}

export function deployedAreas({ high }: BirdRouter): AreaPlan[] {
  return (high?.areas ?? []).map((area) => ({
    id: area.id,
    type: area.type,
    settings: areaSettings(area),
  }));
}

/**
 * The high instance's areas: the planned ones and those that it has, with the operator's settings. They keep the
 * operator's order, since an interface belongs to the first area with an entry that fits.
 */
export function highAreas(router: BirdRouter, target: Target): AreaPlan[] {
  const [stated, deployed] = [statedAreas(target), deployedAreas(router)];
  const known = [...stated, ...deployed];
  const own = (router.low?.areas ?? []).filter(
    ({ id }, index, all) => known.some((area) => area.id === id) && all.findIndex((area) => area.id === id) === index,
  );
  if (own.length === 0) return stated;
  // An area that is planned alone has no border in the high instance, so its type and ranges would mean nothing.
  if (own.length === 1 && !hasStub(known)) {
    return [deployed.find(({ id }) => id === own[0].id) ?? { id: own[0].id, type: 'normal', settings: [] }];
  }
  return own.map((area) => ({ id: area.id, type: area.type, settings: areaSettings(area) }));
}
