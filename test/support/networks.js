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
