import type { Target } from '../../platform.ts';
import type { Ospf } from '../read/ospf.ts';
import { fallbackPath, membersOf, objectOf, topologyPaths } from '../read/ownership.ts';
import { formatPath, Subtrees } from '../syntax/paths.ts';
import type { Edits } from './edits.ts';

const CODE = 'topology-in-the-way';

export function checkTopology(edits: Edits, ospf: Ospf, { high, scope }: Target): void {
  const { topology, mtId } = high;
  for (const [name, node] of ospf.node?.each('topology') ?? []) {
    if (name === topology || scope.topologies.includes(name) || node.value('topology-id') !== String(mtId)) continue;
    edits.stop(CODE, node, `MT-ID ${mtId} belongs to the topology ${name}`, 'Choose another under classes.high.mt_id.');
  }
  const own = ospf.node?.at('topology', topology);
  if (own?.has('disable')) {
    edits.stop(
      CODE,
      own.at('disable'),
      `the topology ${topology} is disabled`,
      'Delete that "disable", or choose another name under classes.high.topology.',
    );
  }
  if (ospf.isOverloaded(topology) && !ospf.isOverloaded()) {
    const hint = `If the router is back in service, run "delete protocols ospf topology ${topology} overload".`;
    edits.warn(
      'topology-overloaded',
      own?.at('overload'),
      `only the topology ${topology} is overloaded, so marked traffic avoids this router, which the plan does not model`,
      hint,
    );
  }
  const route = edits.router.active.at(...fallbackPath(topology));
  if (route && route.value('next-table') !== 'inet.0') {
    const hint = `mtrgen's fallback to inet.0 goes there. Delete that route, or choose another name under classes.high.topology.`;
    edits.stop(CODE, route, `the topology ${topology} has a static default route of its own`, hint);
  }
}

/** Takes out every topology in the scope but the target's, unless something of the operator's depends on it. */
export function removeOldTopologies(edits: Edits, { high, scope }: Target): void {
  const { active } = edits.router;
  for (const topology of scope.topologies.filter((name) => name !== high.topology)) {
    const paths = [...membersOf(active, topology), ...topologyPaths(topology).toReversed()].filter((path) =>
      active.has(...path),
    );
    if (paths.length === 0) continue;
    const going = new Subtrees();
    for (const path of paths) going.add(path);
    for (const [path, node] of active.walk()) {
      const [keyword, word] = path.slice(-2);
      const mentions =
        (keyword === 'topology' && word === topology) ||
        (path.includes(`:${topology}.inet.0`) && node.children.size === 0);
      if (!mentions || path[0] === 'routing-instances' || objectOf(path) || (!node.inherited && going.covers(path)))
        continue;
      const hint = `Remove it, or keep the name ${topology} under classes.high.topology.`;
      edits.stop(
        CODE,
        node,
        `the plan removes the topology ${topology}, but a statement under "${formatPath(path.slice(0, 2))}" needs it`,
        hint,
      );
    }
    for (const path of paths) edits.delete(path);
  }
}
