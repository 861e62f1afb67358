import type { AdjacencySettings } from '../../facts.ts';
import type { Node } from '../syntax/tree.ts';
import { areaTypeOf } from './areas.ts';
import { ipMtuOf } from './interfaces.ts';
import { keyOf, type OspfEntry } from './ospf.ts';
import type { Router } from './router.ts';

function authenticationOf(
  { unplacedKeys }: Router,
  entry: OspfEntry,
  area: Node | undefined,
): AdjacencySettings['authentication'] {
  const key = keyOf(entry);
  if (unplacedKeys.some(({ line }) => !key || line === key.line)) return null;
  if (!key) return 'none';
  // Old releases give the kind of key for the whole area.
  const words = [...key.words(), ...(area?.words('authentication-type') ?? [])];
  if (words.some((word) => /md5$|^keychain$/.test(word))) return 'cryptographic';
  return words.some((word) => word.startsWith('simple')) ? 'simple' : null;
}

/** Junos has no way to ignore a neighbour's MTU. */
export function adjacencyOf(router: Router, name: string, entry: OspfEntry): AdjacencySettings {
  const { active } = router;
  const { node } = entry;
  const area = active.at('protocols', 'ospf', 'area', entry.area);
  const type = node.value('interface-type') ?? '';
  const usualHello = type === 'nbma' ? 30 : type.startsWith('p2mp') ? null : 10;
  const hello = Number(node.value('hello-interval')) || usualHello;
  return {
    hello,
    dead: Number(node.value('dead-interval')) || (hello && 4 * hello),
    // An entry's `mtu` limits OSPF's packets, and what the router then tells its neighbour is not documented.
    mtu: node.has('mtu') ? null : ipMtuOf(active, name),
    ignoresMtu: false,
    authentication: authenticationOf(router, entry, area),
    areaType: areaTypeOf(area),
    ...(node.value('priority') === '0' && { ineligible: true }),
  };
}
