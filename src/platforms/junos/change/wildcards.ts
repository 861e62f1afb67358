// A group's wildcard reaches whatever mtrgen creates, and would add the operator's settings to it.
import { COS } from '../read/class-of-service.ts';
import type { Router } from '../read/router.ts';
import { globMatches, isWildcard, type Path, setLine } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { routerAfter } from './apply.ts';

/** The groups, applied or not, with a wildcard that matches the last word of this path. */
export function groupsReaching(written: Node, path: Path): string[] {
  const name = path[path.length - 1];
  const parent = path.slice(0, -1);
  // An IPv4 filter may be written with its family or without.
  const parents = parent.join(' ') === 'firewall family inet filter' ? [parent, ['firewall', 'filter']] : [parent];
  const fits = (word: string) => isWildcard(word) && globMatches(word.slice(1, -1), name);
  return written
    .each('groups')
    .filter(([, group]) => parents.some((place) => group.words(...place).some(fits)))
    .map(([group]) => group);
}

/** The groups whose class of service a port lacks only because it has no entry, which a scheduler map would give it. */
export function groupsAwaiting(router: Router, port: string): string[] {
  const { written, active } = router;
  const entry = [COS, 'interfaces', port];
  if (active.has(...entry) || groupsReaching(written, entry).length === 0) return [];
  const after = routerAfter(router, setLine([...entry, 'scheduler-map', 'any']));
  const origins = after.active.each(...entry).flatMap(([, setting]) => setting.origins);
  return [...new Set(origins.map(([, group]) => group))];
}
