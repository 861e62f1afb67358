import type { Target } from '../../platform.ts';
import { markedBlocksIn } from '../read/carriers.ts';
import { fallbackPath, fallbackYields, membersOf, objectOf, tableOf, topologyPaths } from '../read/ownership.ts';
import { formatPath, Subtrees } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';

/** Whether this stage sets up the high topology and its queue. */
export function deploysHigh({ deploy, topologies }: Target): boolean {
  return deploy && topologies !== 1;
}

/** The topologies that this stage takes out. */
export function removedTopologies({ deploy, topologies, high, scope }: Target): string[] {
  return deploy ? scope.topologies.filter((name) => topologies === 1 || name !== high.topology) : [];
}

/** Gives the fallback its usual preference again, once the router has no default route to follow. */
export function restoreFallback(edits: Edits, wanted: Node, target: Target): void {
  const { topology } = target.high;
  const preference = [...fallbackPath(topology), 'preference'];
  const isUnwanted = fallbackYields(edits.router.written, topology) && !wanted.has(...preference);
  if (deploysHigh(target) && isUnwanted) edits.delete(preference);
}

/** Stops where something of the operator's depends on one. */
export function removeOldTopologies(edits: Edits, target: Target): void {
  const { active } = edits.router;
  for (const topology of removedTopologies(target)) {
    const paths = [...membersOf(active, topology), ...topologyPaths(topology).toReversed()].filter((path) =>
      active.has(...path),
    );
    if (paths.length === 0) continue;
    const going = new Subtrees();
    for (const path of [...paths, ...markedBlocksIn(active)]) going.add(path);
    for (const [path, node] of active.walk()) {
      const [keyword, word] = path.slice(-2);
      const mentions =
        (keyword === 'topology' && word === topology) || (path.includes(tableOf(topology)) && node.size === 0);
      if (!mentions || path[0] === 'routing-instances' || objectOf(path)) continue;
      if (!node.inherited && going.covers(path)) continue;
      const keep =
        target.topologies === 1 ? 'plan two topologies' : `keep the name ${topology} under classes.high.topology`;
      const hint = `Remove it, or ${keep}.`;
      edits.stop(
        'topology-in-the-way',
        node,
        `the plan removes the topology ${topology}, but a statement under "${formatPath(path.slice(0, 2))}" needs it`,
        hint,
      );
    }
    for (const path of paths) edits.delete(path);
  }
}
