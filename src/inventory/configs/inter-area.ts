// What changes the routes between areas in a way that the model does not hold.
import { Netmask } from 'netmask';
import { type Diagnostic, error, type Position } from '../../network/diagnostics.ts';
import type { Router } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import type { PrefixRule } from '../../platforms/facts.ts';
import { segmentsOf } from './adjacency.ts';
import { areasOf, homeOf, isBorder, type Member, processAt, settingsOf } from './members.ts';
import { type ActivePort, areaId, areaName, componentsOf, groupBy, nodeOf, portList, routersOf } from './ports.ts';

export interface AreaObstacle {
  code: string;
  message: string;
  position: Position;
  /** Other than planning less. */
  remedy: string;
  /** Without these areas, the rest can be planned. */
  areas: number[];
}

/** A range or a filter at a border router, and what it does to one route. */
interface Effect {
  kind: 'summarised' | 'hidden' | 'filtered' | 'unread';
  area: number;
  position: Position;
  prefix?: string;
}

function permits(rules: readonly PrefixRule[] | undefined, route: Netmask): boolean {
  const matches = ({ prefix, min, max }: PrefixRule) =>
    route.bitmask >= min && route.bitmask <= max && new Netmask(prefix).contains(route.base);
  return !rules || (rules.find(matches)?.permit ?? false);
}

/** As the border router passes the route to a router's loopback from one area into another (RFC 2328 §12.4.3). */
function effectOn(border: Member, from: number, into: number, to: Member): Effect | null {
  const { loopback } = to;
  // A range covers only the area's own prefixes.
  const ranges = homeOf(to) === from && loopback ? (settingsOf(border, from)?.ranges ?? []) : [];
  const [range] = ranges
    .filter(({ prefix }) => new Netmask(prefix).contains(String(loopback)))
    .sort((a, b) => new Netmask(b.prefix).bitmask - new Netmask(a.prefix).bitmask);
  const route = range?.prefix ?? loopback;
  for (const [area, direction] of [[from, 'outOf'] as const, [into, 'into'] as const]) {
    const { filter: position, filterRules } = settingsOf(border, area) ?? {};
    if (position && !filterRules) return { kind: 'unread', area, position };
    if (position && route && !permits(filterRules?.[direction], new Netmask(route))) {
      return { kind: 'filtered', area, position };
    }
  }
  if (!range || (!range.hidden && range.prefix.endsWith('/32'))) return null;
  return { kind: range.hidden ? 'hidden' : 'summarised', area: from, position: range.position, prefix: range.prefix };
}

function describe({ kind, area, prefix }: Effect, border: string, covered: Member[]): string {
  const listed = listOf(covered.map(({ name, loopback }) => (loopback ? `${name} (${loopback})` : name)));
  const loopbacks = `${covered.length > 1 ? 'loopbacks' : 'loopback'} of ${listed}`;
  const filter = `The filter between ${areaName(area)} and the others on ${border}`;
  const what = {
    summarised: `The range ${prefix} of ${areaName(area)} on ${border} covers the ${loopbacks}`,
    hidden: `The range ${prefix} of ${areaName(area)} on ${border} hides the ${loopbacks}`,
    filtered: `${filter} withholds the ${loopbacks}`,
    unread: `${filter} cannot be read, and may withhold the ${loopbacks}`,
  }[kind];
  return `${what}. Traffic from other areas may then take another path than the model's, or none.`;
}

function remedyFor({ kind, prefix }: Effect, covered: Member[]): string {
  const remedy = prefix ? 'Narrow the range to leave loopbacks out.' : 'Let a plain prefix list pass the loopbacks.';
  const areNew = kind !== 'unread' && covered.every(({ ports }) => ports.length === 0);
  return areNew ? `${remedy} Or state another "loopback" for ${listOf(covered.map(({ name }) => name))}.` : remedy;
}

/** A summary changes no path where there is no choice of border router, and nor does a filter behind a default route. */
function withheldRoutes(members: readonly Member[]): AreaObstacle[] {
  const borders = members.filter(isBorder);
  const bordersAt = groupBy(borders, ({ areas }) => areas);
  const inhabited = new Set(members.flatMap((member) => (isBorder(member) ? [] : member.areas)));
  const isSole = (area: number) => area !== 0 && bordersAt.get(area)?.length === 1;
  const acting = borders.filter((border) => processAt(border)?.areas?.some((one) => one.ranges.length || one.filter));
  return acting.flatMap((border) => {
    const found = border.areas.flatMap((into) => {
      const { summaries = true, defaultCost = null } = settingsOf(border, into) ?? {};
      // Border routers take routes only from the backbone's summaries (RFC 2328 §16.2).
      if (into !== 0 && !(summaries && inhabited.has(into))) return [];
      return members.flatMap((to) => {
        const from = border.areas.includes(homeOf(to)) ? homeOf(to) : 0;
        const effect = to.areas.length && from !== into && homeOf(to) !== into && effectOn(border, from, into, to);
        if (!effect) return [];
        const isHarmless =
          effect.kind === 'summarised' ? isSole(from) || isSole(into) : isSole(into) && defaultCost !== null;
        return isHarmless && !to.isExit ? [] : { ...effect, to, without: effect.area || from || into };
      });
    });
    return [...groupBy(found, ({ kind, position }) => [`${kind} ${position.line}`]).values()].map((group) => {
      const [effect] = group;
      const covered = [...new Set(group.map(({ to }) => to))];
      return {
        code: effect.prefix ? 'area-range' : 'area-filter',
        message: describe(effect, border.name, covered),
        position: effect.position,
        remedy: remedyFor(effect, covered),
        areas: [...new Set(group.map(({ without }) => without))],
      };
    });
  });
}

/** A virtual link crosses an area that is neither the backbone nor a stub (RFC 2328 §15). */
function virtualLinks(members: readonly Member[]): AreaObstacle[] {
  return members.flatMap((member) => {
    const finding = member.ports[0]?.config.facts.findings.find(({ kind }) => kind === 'virtual-link');
    const areas = member.areas.filter(
      (area) => area !== 0 && (settingsOf(member, area)?.type ?? 'normal') === 'normal',
    );
    if (!finding || !areas.length) return [];
    const message = `${member.name} has a virtual link, which can take backbone traffic through ${areas.map(areaName).join(' or ')}. The model has no such path.`;
    const remedy = 'Put a second adjacency (RFC 5185) or a link in area 0 in its place.';
    return { code: 'virtual-link', message, position: finding.position, remedy, areas };
  });
}

/** None where only one area is planned. */
export function areaObstacles(members: readonly Member[]): AreaObstacle[] {
  return areasOf(members).length < 2 ? [] : [...virtualLinks(members), ...withheldRoutes(members)];
}

/**
 * Ports by which another process joins two planned routers, where redistribution lets it offer routes to the plan's
 * destinations. `active` holds every OSPF port in the folder.
 */
export function rivalPorts(members: readonly Member[], active: readonly ActivePort[]): ActivePort[] {
  const planned = new Set(members.flatMap(({ ports }) => ports.map(nodeOf)));
  const names = new Set(members.flatMap(({ name, ports }) => (ports.length ? name : [])));
  const redistributes = ({ config }: ActivePort) => config.facts.processes.some((one) => one.redistributesOspf);
  const others = active.filter((port) => !planned.has(nodeOf(port)));
  if (areasOf(members).length < 2 || !others.some(redistributes)) return [];
  const segments = segmentsOf(others);
  return componentsOf(segments.map(({ ports }) => ports.map(nodeOf))).flatMap((nodes) => {
    const ports = segments.flatMap((one) =>
      one.ports.filter((port) => nodes.has(nodeOf(port)) && names.has(port.router)),
    );
    return routersOf(ports).length > 1 && ports.some(redistributes) ? ports : [];
  });
}

export function rivalMessage(ports: readonly ActivePort[]): string {
  return `A second OSPF process joins ${listOf(routersOf(ports))}, and routes are redistributed between the two. Planned traffic may take its paths.`;
}

/** `routers` have their loopbacks, those from the pool too. */
export function checkInterArea(bound: readonly Member[], routers: readonly Router[]): Diagnostic[] {
  const members = bound.map((member, index) => ({ ...member, loopback: routers[index].loopback }));
  return areaObstacles(members).map(({ code, message, position, remedy, areas }) => {
    const hint = `${remedy} Or plan one area at a time: "mtrgen import configs --area ${areaId(areas[0])}" writes an inventory for one, and --keep-going one for the rest.`;
    return error(code, message, { position, hint });
  });
}

export function checkRivalProcesses(members: readonly Member[], active: readonly ActivePort[]): Diagnostic[] {
  const rivals = rivalPorts(members, active);
  if (!rivals.length) return [];
  const hint = `If filters keep the planned routes out of it, add:\nignore: ${portList(rivals)}`;
  return [error('several-processes', rivalMessage(rivals), { position: rivals[0].facts.position, hint })];
}
