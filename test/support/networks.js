import { DEFAULT_GUARDS, DEFAULT_HIGH_CLASS, DEFAULT_OBJECTIVE } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';

const INTERFACE = { junos: (i) => `ge-0/0/${i}.0`, ios: (i) => `GigabitEthernet0/${i}`, bird: (i) => `eth${i}` };

/**
 * A Network of routers r0, r1…; links are { ends: [a, b], capacity, delay, metric, area… }, LANs the same with more ends,
 * exits lists of routers, and demands [from, to, rate]. Exit i is the destination `size + i`.
 */
export function networkOf({
  size,
  links,
  lans = [],
  exits = [],
  areas = {},
  stubAreas = [],
  unsteered = false,
  high = [],
  low = [],
  periods = [{ high, low }],
  objective = {},
  guards = {},
  topologies = 2,
  platform = () => 'junos',
}) {
  const lowestArea = (router) => {
    const own = [...links, ...lans].filter(({ ends }) => ends.includes(router)).map(({ area = 0 }) => area);
    return own.length > 0 ? Math.min(...own) : 0;
  };
  const nodes = size + exits.length + lans.length;
  const routers = Array.from({ length: size }, (_, i) => ({
    name: `r${i}`,
    platform: platform(i),
    host: null,
    loopback: `10.255.${i >> 7}.${(i & 127) + 1}`,
    area: areas[i] ?? lowestArea(i),
    location: null,
    edge: [],
    isNew: false,
    maxPaths: 16,
  }));
  const used = routers.map(() => 0);
  const matrix = (demands = []) => {
    const rates = new Float64Array(nodes * nodes);
    for (const [from, to, rate] of demands) rates[from * nodes + to] += rate;
    return rates;
  };
  return {
    name: 'test',
    routers,
    links: links.map(({ ends, metric = 1, highMetric = metric, ...rest }, i) => ({
      ends: ends.map((router, side) => ({
        router,
        interface: INTERFACE[routers[router].platform](used[router]++),
        assigned: false,
        address: `10.0.${i >> 7}.${(i & 127) * 2 + side}/31`,
        current: { high: highMetric[side] ?? highMetric, low: metric[side] ?? metric },
      })),
      area: 0,
      capacity: 1,
      delay: 0,
      locked: false,
      drained: false,
      srlg: [],
      ...rest,
    })),
    lans: lans.map(({ ends, metric = 1, highMetric = metric, capacity = 1, ...rest }, i) => ({
      name: `lan${i}`,
      area: 0,
      srlg: [],
      ...rest,
      ports: ends.map((router, port) => ({
        router,
        interface: INTERFACE[routers[router].platform](used[router]++),
        assigned: false,
        address: `10.1.${i}.${port + 1}/24`,
        current: { high: highMetric[port] ?? highMetric, low: metric[port] ?? metric },
        capacity: capacity[port] ?? capacity,
        locked: false,
        drained: false,
      })),
    })),
    exits: exits.map((members, i) => ({ name: `exit${i}`, routers: members })),
    stubAreas,
    unsteered,
    periods: periods.map((period, i) => ({ name: `p${i}`, high: matrix(period.high), low: matrix(period.low) })),
    growth: 1,
    modelled: false,
    objective: { ...DEFAULT_OBJECTIVE, ...objective },
    guards: { ...DEFAULT_GUARDS, ...guards },
    topologies,
    paper: {},
    high: DEFAULT_HIGH_CLASS,
    ospf: { process: 1, area: 0 },
    statedDeployed: [...links, ...lans].some((link) => link.highMetric !== undefined),
  };
}

/** Kwong et al. §3.3.1: links A–B, B–C and A–C. */
export function triangle(more = {}) {
  const links = [
    [0, 1],
    [1, 2],
    [0, 2],
  ].map((ends) => ({ ends }));
  return networkOf({ size: 3, links, high: [[0, 2, 1 / 3]], low: [[0, 2, 2 / 3]], ...more });
}

/** Connected, with unequal capacities, small metrics that often tie, and now and then parallel links. */
export function randomNetwork(seed, { size = 8, extra = size, periodCount = 1, rate = 1600 / size, ...more } = {}) {
  const random = new Random(seed);
  const pairs = Array.from({ length: size - 1 }, (_, i) => [random.below(i + 1), i + 1]);
  for (let i = 0; i < extra; i++) {
    const from = random.below(size);
    pairs.push([from, (from + 1 + random.below(size - 1)) % size]);
  }
  const links = pairs.map((ends) => ({
    ends,
    capacity: [500, 1000, 2500][random.below(3)],
    delay: random.between(1, 15),
    metric: [1 + random.below(4), 1 + random.below(4)],
  }));
  const demands = (share, most) =>
    Array.from({ length: size * size }, (_, i) => [Math.floor(i / size), i % size, random.between(0, most)]).filter(
      ([from, to]) => from !== to && random.next() < share,
    );
  const periods = Array.from({ length: periodCount }, () => ({ high: demands(0.3, rate), low: demands(0.8, rate) }));
  return networkOf({ size, links, periods, ...more });
}

/**
 * A backbone of `core` routers and `areas - 1` more areas of `size` routers, each area with up to `lans` LANs and two or
 * three border routers, some with their loopback outside the backbone. With `stubs`, areas may be stub areas with or
 * without summaries; with `secondary`, backbone links between an area's border routers may be in that area too.
 * With `hidden`, every further area is totally stubby and exits have a router in one, so that traffic to exits often loops.
 */
export function randomOspfNetwork(seed, options = {}) {
  const { areas = 3, core = 5, size = 3, lans = 1, exits = 2, stubs = true, secondary = true, ...rest } = options;
  const { periodCount = 1, rate = 60, maxMetric = 4, hidden = false, ...more } = rest;
  const random = new Random(seed);
  const pick = (from, count) => {
    const left = [...from];
    return Array.from({ length: Math.min(count, left.length) }, () => left.splice(random.below(left.length), 1)[0]);
  };
  const range = (start, length) => Array.from({ length }, (_, i) => start + i);
  const metric = () => 1 + random.below(maxMetric);
  const capacity = () => [500, 1000, 2500][random.below(3)];
  const made = { size: core + (areas - 1) * size, links: [], lans: [], areas: {}, stubAreas: [] };
  for (let area = 0; area < areas; area++) {
    const borders = area === 0 ? [] : pick(range(0, core), 2 + random.below(2));
    const members = area === 0 ? range(0, core) : [...range(core + (area - 1) * size, size), ...borders];
    const pairs = members.slice(1).map((router, i) => [members[random.below(i + 1)], router]);
    for (const ends of [...pairs, ...range(0, members.length >> 1).map(() => pick(members, 2))]) {
      made.links.push({ ends, area, capacity: capacity(), delay: random.between(1, 15), metric: ends.map(metric) });
    }
    for (let count = area === 0 ? lans : random.below(lans + 1); count > 0; count--) {
      const ends = pick(members, 3 + random.below(2));
      made.lans.push({ ends, area, capacity: ends.map(capacity), metric: ends.map(metric) });
    }
    if (area === 0) continue;
    if (random.next() < 0.3) made.areas[borders[0]] = area;
    const between = made.links.find((link) => link.area === 0 && link.ends.every((end) => borders.includes(end)));
    if (secondary && between && random.next() < 0.5) {
      between.secondary = [...(between.secondary ?? []), { area, metric: [metric(), metric()] }];
    }
    if (hidden) {
      const announce = (router) => ({ router, summaries: false, defaultCost: 1 });
      made.stubAreas.push({ area, type: 'stub', borders: borders.map(announce) });
    } else if (stubs && random.next() < 0.5) {
      const announce = (router) => ({ router, summaries: random.next() < 0.25, defaultCost: metric() });
      made.stubAreas.push({ area, type: 'stub', borders: borders.map(announce) });
    }
  }
  const routers = range(0, made.size);
  made.exits = range(0, exits).map(() => pick(routers, 2 + random.below(2)));
  if (hidden) made.exits = made.exits.map((_, i) => [random.below(core), made.size - 1 - i]);
  const demands = (share) =>
    routers
      .flatMap((from) => range(0, made.size + exits).map((to) => [from, to, random.between(0, rate)]))
      .filter(([from, to]) => from !== to && random.next() < share);
  const periods = Array.from({ length: periodCount }, () => ({ high: demands(0.3), low: demands(0.8) }));
  return networkOf({ ...made, periods, ...more });
}
