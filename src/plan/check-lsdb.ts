// What the routers of a plan should announce. The playbooks run this file too.
import {
  configuredEnd,
  type Expected,
  type ExpectedCosts,
  type ExpectedEnd,
  type ExpectedRouter,
  type ExpectedSegment,
  likelyIds,
} from '../inventory/lsdb/expected.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Plan, PlanLink, PlanPort, PlanRouter } from './types.ts';

/** Plans of earlier releases have no `topologies` and no areas. */
export interface Layout extends Pick<Plan, 'high' | 'links' | 'lans'>, Partial<Pick<Plan, 'topologies'>> {
  routers: Pick<PlanRouter, 'name' | 'loopback' | 'new'>[];
}

/** As much of a config as tells what its router announces. It holds no secret, and survives JSON. */
export interface Announcer {
  ids: string[];
  ends: Omit<ExpectedEnd, 'router'>[];
  /** Its other interfaces in OSPF, which the plan knew of and left out. */
  others: Pick<ExpectedEnd, 'interface' | 'addresses'>[];
}

export function announcerOf({ scope }: Pick<PlanRouter, 'scope'>, config: SavedConfig, { high }: Layout): Announcer {
  const ends = scope.links.map((name) => configuredEnd(config, { interface: name, address: null }, high));
  const others = config.facts.interfaces
    .filter(({ name, kind, ospf }) => ospf && !ospf.passive && kind !== 'loopback' && !scope.links.includes(name))
    .map(({ name, addresses }) => ({ interface: name, addresses }));
  return { ids: likelyIds(config), ends, others };
}

type Arc = PlanLink | PlanPort;

function plannedCosts({ high, topologies }: Layout, arc: Arc, state: 'before' | 'after'): ExpectedCosts {
  const metric = state === 'before' ? arc.current : arc.metric;
  // Until a classifier is in, the plan does not tell what the high topology holds.
  const isKnown = state === 'after' ? !arc.drained : metric.high !== metric.low;
  const metrics = [state === 'after' && topologies === 1 ? null : metric.high];
  return { low: metric.low, high: isKnown ? { mtId: high.mtId, metrics } : undefined };
}

/**
 * The costs are those of each router's config. With no configs they are those of one of the plan's states; a router that
 * has none among configs is not set up yet.
 */
export function expectedOfPlan(
  plan: Layout,
  basis: (Announcer | null)[] | 'before' | 'after',
  source: ExpectedRouter['source'],
): Expected {
  const indexOf = new Map(plan.routers.map(({ name }, index) => [name, index]));
  const routers = plan.routers.map(({ name, loopback }, index): ExpectedRouter => {
    const { ids = [], ends = [], others = [] } = (typeof basis === 'string' ? null : basis[index]) ?? {};
    const interfaces = new Map(
      [...ends, ...others].flatMap((end) => end.addresses.map((one) => [one.split('/')[0], end.interface])),
    );
    const ignored = others.map((other) => other.interface);
    return { name, ids: loopback ? [...ids, loopback] : ids, loopback, interfaces, ignored, source };
  });
  const routerOf = (arc: Arc) => indexOf.get('from' in arc ? arc.from : arc.router) as number;
  const endOf = (arc: Arc, isNew: boolean): ExpectedEnd | null => {
    const router = routerOf(arc);
    const bare = { router, interface: arc.interface, addresses: [] };
    if (typeof basis === 'string')
      return basis === 'before' && plan.routers[router].new ? null : { ...bare, ...plannedCosts(plan, arc, basis) };
    const end = basis[router]?.ends.find((one) => one.interface === arc.interface);
    // Neither end of a link to a new router has a cost until it is set up.
    if (isNew && end && end.low === undefined && !end.addresses.length) return null;
    return basis[router] && { ...bare, ...end };
  };
  const segmentOf = (area: number | undefined, arcs: Arc[]): ExpectedSegment => {
    const isNew = arcs.some((arc) => plan.routers[routerOf(arc)].new);
    const all = arcs.map((arc) => endOf(arc, isNew));
    const ends = all.filter((end) => end !== null);
    return { area: area ?? null, ends, down: ends.filter((end) => arcs[all.indexOf(end)].down) };
  };
  const links = plan.links.flatMap((link, at) => {
    if (at % 2) return [];
    const primary = segmentOf(link.area, [link, plan.links[at + 1]]);
    const further = (link.secondary ?? []).map(({ area }) => {
      const ends = primary.ends.map((end) => ({ ...end, low: undefined, high: undefined }));
      return { area, ends, down: link.down ? ends : [], secondary: true };
    });
    return [primary, ...further];
  });
  const segments = [...links, ...plan.lans.map(({ area, ports }) => segmentOf(area, ports))];
  return { routers, segments: segments.filter(({ ends }) => ends.length > 1) };
}
