// What a database shows of its areas.
import { Netmask } from 'netmask';
import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import type { StubArea } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import type { RouterLsa } from '../../platforms/lsdb.ts';
import { areaName, componentsOf, groupBy } from '../configs/ports.ts';
import { type Database, hostRoutesOf, routersOn } from '../lsdb/database.ts';

const DEFAULT_ROUTE = '0.0.0.0/0';
const ONE_AREA = 'Import one area alone, with --area.';

const namesOf = (lsas: RouterLsa[]) => listOf([...new Set(lsas.map(({ router }) => router))]);

/** The areas in which each router has an adjacency. */
function areasOf({ adjacencies }: Database): Map<string, number[]> {
  const groups = [...groupBy(adjacencies, routersOn)];
  return new Map(groups.map(([router, own]) => [router, [...new Set(own.map(({ area }) => area))]]));
}

/** Errors for whatever keeps several areas from being routed as one network. */
export function checkBackbone(database: Database): Diagnostic[] {
  const { routers, adjacencies, islands } = database;
  if (new Set(adjacencies.map(({ area }) => area)).size < 2) return [];
  const virtual = routers.filter(({ links }) => links.some(({ kind }) => kind === 'virtual'));
  if (virtual.length) {
    const message = `The backbone has virtual links, on ${namesOf(virtual)}, and mtrgen does not model routes over them.`;
    return [error('virtual-link', message, { position: virtual[0].position, hint: ONE_AREA })];
  }
  const areas = areasOf(database);
  const backbone = routers.filter(({ area }) => area === 0);
  const [first, second] = [
    ...componentsOf(adjacencies.filter(({ area }) => area === 0).map(routersOn))
      .sort((a, b) => b.size - a.size)
      .map((part) => backbone.filter(({ router }) => part.has(router))),
    // One whose routers are seen in another area is running.
    ...islands.filter((lsas) => lsas.some(({ area, router }) => area === 0 && areas.has(router))),
  ];
  if (second) {
    const message = `The backbone is partitioned: no path within area 0 joins ${namesOf(second)} to ${namesOf(first)}.`;
    const hint = `OSPF does not route between areas across the gap. Mend it and take the dump again. ${ONE_AREA}`;
    return [error('partitioned-backbone', message, { position: second[0].position, hint })];
  }
  const adrift = routers.filter(
    ({ router }) => (areas.get(router)?.length ?? 0) > 1 && !areas.get(router)?.includes(0),
  );
  if (!adrift.length) return [];
  const message = `The dump shows no link in area 0 for routers that are in several areas: ${namesOf(adrift)}.`;
  const hint = backbone.length
    ? `Platforms route differently there (RFC 3509). ${ONE_AREA}`
    : `Add the dump of a backbone router. ${ONE_AREA}`;
  return [error('no-backbone', message, { position: adrift[0].position, hint })];
}

/** A border router that is seen in one area, or outside the backbone, has another that the dump does not show. */
export function unseenAreas({ routers }: Database): Diagnostic[] {
  const borders = [...groupBy(routers, ({ router }) => [router]).values()]
    .filter((own) => own.some(({ isBorder }) => isBorder) && (own.length === 1 || own.every(({ area }) => area !== 0)))
    .flat();
  if (!borders.length) return [];
  const message = `The areas behind the border routers ${namesOf(borders)} are not in the dump, and so are left out.`;
  const hint = 'A router knows only its own areas. Add the dump of one in each.';
  return [warning('lsdb-unchecked', message, { position: borders[0].position, hint })];
}

/** Loopbacks that a border router does not announce into the backbone one by one, although it announces others. */
function summarised({ routers, summaries }: Database): Diagnostic[] {
  const announced = groupBy(summaries, ({ area, router }) => (area === 0 ? [router] : []));
  const hidden = [...groupBy(routers, ({ area }) => (area === 0 ? [] : [area]))].flatMap(([area, own]) => {
    const hosts = own.flatMap(hostRoutesOf);
    const ranges = own
      .flatMap(({ router }) => announced.get(router) ?? [])
      .filter(({ prefix, router }) => {
        const has = (host: string) => announced.get(router)?.some((other) => other.prefix === `${host}/32`);
        return !prefix.endsWith('/32') && hosts.some((host) => new Netmask(prefix).contains(host) && !has(host));
      });
    return ranges.map((range) => ({ ...range, label: `${range.prefix} (${areaName(area)})` }));
  });
  if (!hidden.length) return [];
  const message = `Area ranges cover loopbacks: ${listOf([...new Set(hidden.map(({ label }) => label))])}. The inventory routes to each on its own, so paths into those areas may differ.`;
  return [
    warning('lsdb-unchecked', message, {
      position: hidden[0].position,
      hint: 'Plan from saved configs, with --configs.',
    }),
  ];
}

/** A default route among an area's summary LSAs marks it as a stub (RFC 2328 §12.4.3.1). */
export function stubAreasOf(database: Database, indexOf: Map<string, number>, diagnostics: Diagnostic[]): StubArea[] {
  const areas = areasOf(database);
  const others = [...new Set([...areas.values()].flat())].filter((area) => area !== 0);
  const isBorder = (router: string, area: number) => [0, area].every((one) => areas.get(router)?.includes(one));
  const attached = others.filter((area) => [...areas.keys()].some((router) => isBorder(router, area)));
  const byArea = groupBy(database.summaries, ({ area }) => [area]);
  const blind = attached.filter((area) => !byArea.has(area));
  if (blind.length) {
    const message = `The dump has no summary LSAs for ${listOf(blind.map(areaName))}, so no stub area or area range shows, and none is assumed.`;
    const hint =
      'Add "show ip ospf database summary" or "show ospf database netsummary extensive", or state "stub_areas".';
    diagnostics.push(warning('lsdb-unchecked', message, { hint }));
  }
  diagnostics.push(...summarised(database));
  return attached.flatMap((area): StubArea[] => {
    const own = groupBy(byArea.get(area) ?? [], ({ router }) => [router]);
    const borders = [...areas.keys()]
      .filter((router) => isBorder(router, area))
      .map((router) => ({
        router: indexOf.get(router) as number,
        summaries: !!own.get(router)?.some(({ prefix }) => prefix !== DEFAULT_ROUTE),
        defaultCost: own.get(router)?.find(({ prefix }) => prefix === DEFAULT_ROUTE)?.metric ?? null,
      }));
    return borders.some(({ defaultCost }) => defaultCost !== null) ? [{ area, type: 'stub', borders }] : [];
  });
}
