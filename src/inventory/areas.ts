import { parseArea } from '../network/area.ts';
import { type Diagnostic, error, warning } from '../network/diagnostics.ts';
import { areasByRouter, areasOfLink, partsOf, type Segment } from '../network/layout.ts';
import type { Router, StubArea } from '../network/model.ts';
import { listOf, quote } from '../network/wording.ts';
import type { Draft } from './draft.ts';
import type { Field } from './field.ts';
import type { RouterIndex } from './topology.ts';

function readStubArea(field: Field, area: number, borders: number[], index: RouterIndex): StubArea {
  const type = field.get('type')?.value<StubArea['type']>() ?? 'stub';
  const summaries = field.get('summaries')?.value<boolean>() ?? true;
  const cost = field.get('default_cost');
  const byRouter = new Map<number, number | undefined>();
  for (const [name, own] of cost?.entries ?? []) {
    const router = index.read(own, name, '', own.keyPosition);
    if (router === undefined) continue;
    if (borders.includes(router)) byRouter.set(router, own.value());
    else own.fail('invalid-value', `${name} is no border router of area ${area}.`, undefined, own.keyPosition);
  }
  // An NSSA that has routes to the other areas gets a default only when asked (RFC 3101 §2.7).
  const usual = cost?.entries ? null : (cost?.value<number>() ?? (type === 'nssa' && summaries ? null : 1));
  return {
    area,
    type,
    borders: borders.map((router) => ({ router, summaries, defaultCost: byRouter.get(router) ?? usual })),
  };
}

/** How the saved configs contradict what an entry states. They show no `configured` for a normal area. */
function differences(field: Field, stated: StubArea, configured: StubArea | undefined, draft: Draft): string[] {
  if (!configured) return ['it is a normal area'];
  const ofBorders = configured.borders.flatMap(({ router, summaries, defaultCost }) => {
    const own = stated.borders.find((border) => border.router === router);
    const { name } = draft.routers[router];
    return [
      own &&
        field.get('summaries') &&
        own.summaries !== summaries &&
        `${name} announces ${summaries ? '' : 'no '}summaries`,
      own &&
        field.get('default_cost') &&
        own.defaultCost !== defaultCost &&
        `${name} announces ${defaultCost === null ? 'no default' : `a default of cost ${defaultCost}`}`,
    ];
  });
  const ofType = stated.type !== configured.type && `it is ${configured.type === 'nssa' ? 'an NSSA' : 'a stub area'}`;
  return [ofType, ...ofBorders].filter((text) => typeof text === 'string');
}

/** The inventory's `stub_areas`, but for the areas whose type saved configs have settled. */
export function readStubAreas(root: Field, index: RouterIndex, areas: number[][], draft: Draft): StubArea[] {
  const seen = new Set<number>();
  const stated = [...(root.get('stub_areas')?.entries ?? [])].flatMap(([key, field]) => {
    const refuse = (message: string) => field.fail('invalid-value', message, undefined, field.keyPosition) ?? [];
    const area = parseArea(key);
    if (area === null) return refuse(`The area ${quote(key)} is neither a 32-bit number nor dotted, as in 0.0.0.1.`);
    if (area === 0) return refuse('The backbone, area 0, cannot be a stub area.');
    if (seen.has(area)) return refuse(`Area ${area} is given twice.`);
    if (!areas.some((own) => own.includes(area))) return refuse(`No link or LAN is in area ${area}.`);
    seen.add(area);
    const borders = [...areas.keys()].filter((router) => areas[router].includes(area) && areas[router].includes(0));
    const stub = readStubArea(field, area, borders, index);
    if (!draft.configuredAreas?.includes(area)) return stub;
    const configured = draft.stubAreas.find((other) => other.area === area);
    // The configs' area types are not kept where one area is planned alone.
    const found = configured || new Set(areas.flat()).size > 1 ? differences(field, stub, configured, draft) : [];
    if (found.length > 0) {
      const message = `The saved configs override the inventory on area ${area}: ${listOf(found)}.`;
      const hint =
        'mtrgen does not change an area that is in use. If the backups are current, update or remove the entry.';
      root.document.diagnostics.push(warning('stub-area-differs', message, { position: field.keyPosition, hint }));
    }
    return [];
  });
  return [...draft.stubAreas, ...stated];
}

/** Whatever OSPF could not route, or platforms would route differently, in one connected network of several areas. */
function checkDomain(routers: readonly Router[], members: number[], segments: Segment[], areas: number[][]) {
  const names = (group: number[]) => listOf(group.map((router) => routers[router].name));
  const fault = (code: string, router: number, message: string, hint: string) =>
    error(code, message, { position: routers[router].position, hint });
  const backbone = members.filter((router) => areas[router].includes(0));
  const faults: Diagnostic[] = [];

  const parts = partsOf(
    routers.length,
    segments.filter((segment) => areasOfLink(segment).includes(0)),
  );
  const pieces = [...new Set(backbone.map((router) => parts[router]))]
    .map((part) => backbone.filter((router) => parts[router] === part))
    .sort((a, b) => b.length - a.length);
  if (pieces.length > 1) {
    const message = `The backbone is partitioned: no path within area 0 joins ${names(pieces[1])} to ${names(pieces[0])}.`;
    const hint = 'OSPF does not route between areas across the gap. Add the missing link, or correct its "area".';
    faults.push(fault('partitioned-backbone', pieces[1][0], message, hint));
  }
  for (const router of members.filter((one) => !areas[one].includes(0))) {
    const all = [...new Set([...areas[router], routers[router].area])].sort((a, b) => a - b);
    if (all.length < 2) continue;
    const loopback = areas[router].includes(routers[router].area) ? '' : ', counting its loopback,';
    const message = `${routers[router].name} is in areas ${listOf(all.map(String))}${loopback} but has no working link in area 0.`;
    const hint =
      'Platforms route differently there (RFC 3509). Add its backbone link, correct the "area", or plan one area alone.';
    faults.push(fault('no-backbone', router, message, hint));
  }
  return faults;
}

/** A plan for one area needs no backbone, and takes every loopback to be in that area. */
export function checkAreas(routers: readonly Router[], all: Segment[]): Diagnostic[] {
  if (new Set(areasByRouter(routers.length, all).flat()).size < 2) return [];
  const segments = all.filter(({ down }) => !down);
  const areas = areasByRouter(routers.length, segments);
  const parts = partsOf(routers.length, segments);
  return [...new Set(parts)].flatMap((part) => {
    const members = [...routers.keys()].filter((router) => parts[router] === part && areas[router].length > 0);
    const own = segments.filter(({ nodes }) => parts[nodes[0]] === part);
    return checkDomain(routers, members, own, areas);
  });
}
