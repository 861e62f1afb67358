// OSPF the slow way, from RFC 2328 §16 and sharing no code with src/routing: each router works out its own table from
// the LSAs of its areas, border routers originate summaries from theirs, and packets then go hop by hop.

/** Per area, the edges of its router-LSAs and network-LSAs. `metric` is per arc, with 0 for one that has failed. */
function databasesOf({ links, lans }, metric) {
  const databases = new Map();
  const add = (area, ...edges) => databases.set(area, [...(databases.get(area) ?? []), ...edges]);
  const isUp = (segment, arc) => !segment.down && metric[arc] > 0 && metric[arc ^ 1] > 0;
  for (const [i, link] of links.entries()) {
    for (const side of [0, 1]) {
      const arc = 2 * i + side;
      const edge = { from: link.ends[side].router, to: link.ends[1 - side].router, arc, up: isUp(link, arc) };
      add(link.area, { ...edge, cost: metric[arc] });
      for (const further of link.secondary ?? []) add(further.area, { ...edge, cost: further.metric[side] });
    }
  }
  let arc = 2 * links.length;
  for (const { name, area, ports } of lans) {
    for (const port of ports) {
      const up = isUp(port, arc);
      add(area, { from: port.router, to: name, arc, up, cost: metric[arc] });
      add(area, { from: name, to: port.router, arc: arc + 1, up, cost: 0 });
      arc += 2;
    }
  }
  return databases;
}

/** The cheapest of some routes, with the next hops of all that tie. A next hop is "port,last arc,neighbour". */
function cheapest(routes) {
  const cost = Math.min(...routes.map((route) => route.cost));
  const hops = new Set(routes.flatMap((route) => (route.cost === cost ? [...route.hops] : [])));
  return routes.length > 0 ? { cost, hops } : undefined;
}

/** §16.1. With `bird`, what lies beyond a LAN that the root is a nearest way onto inherits only the root's own port. */
function treeFrom(root, edges, bird) {
  const tree = new Map();
  const candidates = new Map([[root, { cost: 0, hops: new Set() }]]);
  // At equal cost, networks come before routers.
  const rank = ([node, { cost }]) => 2 * cost + Number(typeof node === 'number');
  while (candidates.size > 0) {
    const [node, route] = [...candidates].reduce((a, b) => (rank(b) < rank(a) ? b : a));
    candidates.delete(node);
    tree.set(node, route);
    const ports = [...route.hops].filter((hop) => !hop.includes(','));
    for (const { from, to, arc, cost, up } of edges) {
      if (from !== node || !up || tree.has(to)) continue;
      const direct = typeof to === 'string' ? `${arc}` : `${arc},${arc},${to}`;
      const passed = bird && ports.length > 0 ? ports : [...route.hops];
      const inherited = passed.map((hop) => (ports.includes(hop) ? `${hop},${arc},${to}` : hop));
      const offer = { cost: route.cost + cost, hops: node === root ? [direct] : inherited };
      candidates.set(to, cheapest([offer, candidates.get(to) ?? offer]));
    }
  }
  return tree;
}

/**
 * `tables[router][destination]` is { cost, hops: [{ port, last, neighbour }] }, or undefined. Exits follow routers.
 * `stale(border)` gives older tables, on which that border router's summaries still rest.
 */
export function ospfTables(network, metric, stale) {
  const databases = databasesOf(network, metric);
  const ids = [...network.routers.keys()];
  const home = (id) => (databases.size === 1 ? [...databases.keys()][0] : network.routers[id].area);
  const trees = ids.map((id) => {
    const attached = [...databases].filter(([, edges]) => edges.some(({ from }) => from === id)).map(([area]) => area);
    const bird = network.routers[id].platform === 'bird';
    return new Map([home(id), ...attached].map((area) => [area, treeFrom(id, databases.get(area) ?? [], bird)]));
  });
  const borders = ids.filter((id) => trees[id].size > 1);
  const stubOf = (area, id) => network.stubAreas.find((s) => s.area === area)?.borders.find((b) => b.router === id);
  const through = (id, area, advertised) =>
    cheapest(
      borders.flatMap((border) => {
        const [path, cost] = [trees[id].get(area)?.get(border), advertised(border)];
        return border !== id && path && typeof cost === 'number' ? [{ ...path, cost: path.cost + cost }] : [];
      }),
    );
  const told = (border, to, route) => route && (stale?.(border)[border][to] ?? route).cost;
  const intra = (id, to) => trees[id].get(home(to))?.get(to);
  const overBackbone = (id, to) =>
    home(to) === 0 ? undefined : through(id, 0, (border) => told(border, to, intra(border, to)));
  const specific = (id, to) => {
    if (borders.includes(id) || home(id) === 0) return intra(id, to) ?? overBackbone(id, to);
    const summary = (border) =>
      stubOf(home(id), border)?.summaries === false ? null : told(border, to, specific(border, to));
    return intra(id, to) ?? through(id, home(id), summary);
  };
  const fallback = (id) =>
    borders.includes(id) ? undefined : through(id, home(id), (border) => stubOf(home(id), border)?.defaultCost);
  return ids.map((id) => {
    const toRouters = ids.map((to) => specific(id, to) ?? fallback(id));
    const isKnown = (to) => specific(id, to) || borders.some((b) => stubOf(home(id), b) && specific(b, to));
    const toExits = network.exits.map(({ routers }) =>
      cheapest(routers.filter(isKnown).flatMap((to) => toRouters[to] ?? [])),
    );
    return [...toRouters, ...toExits].map((route) => {
      const hops = [...(route?.hops ?? [])].map((hop) => hop.split(',').map(Number));
      hops.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
      return route && { cost: route.cost, hops: hops.map(([port, last, neighbour]) => ({ port, last, neighbour })) };
    });
  });
}

/** The routers from which a packet can come back, given each router's possible next hops. */
export function routersOnLoops(neighbours) {
  return [...neighbours.keys()].filter((start) => {
    const seen = new Set(neighbours[start]);
    for (const router of seen) for (const next of neighbours[router]) seen.add(next);
    return seen.has(start);
  });
}

/** Forwards a matrix hop by hop. Traffic is lost at a router with no route, and at one on a loop. */
export function forward(network, tables, matrix, arcs) {
  const nodes = Math.sqrt(matrix.length);
  const result = { load: new Float64Array(arcs), cutOff: 0 };
  for (const to of tables[0].keys()) {
    const looping = routersOnLoops(tables.map((table) => table[to]?.hops.map((hop) => hop.neighbour) ?? []));
    const send = (router, rate) => {
      const route = looping.includes(router) ? undefined : tables[router][to];
      if (!route) result.cutOff += rate;
      const hops = route?.hops.slice(0, network.routers[router].maxPaths) ?? [];
      for (const { port, last, neighbour } of hops) {
        for (const arc of new Set([port, last])) result.load[arc] += rate / hops.length;
        send(neighbour, rate / hops.length);
      }
    };
    for (const from of tables.keys()) send(from, matrix[from * nodes + to]);
  }
  return result;
}
