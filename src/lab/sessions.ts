import { readFileSync } from 'node:fs';
import type { Lab } from './lab.ts';

/** How often each of the operator's BGP sessions has come up, by BIRD's log. Keys read "a with b". */
export function sessionStarts(lab: Lab): Map<string, number> {
  const { routers } = lab.network;
  const starts = new Map<string, number>();
  for (const [router, { name }] of routers.entries()) {
    const log = readFileSync(lab.path(router, 'bird.log'), 'latin1');
    for (const [, peer] of log.matchAll(/ (?:uplink|ibgp(\d+)): State changed to up$/gm)) {
      const session = `${name} with ${peer ? routers[Number(peer)].name : 'its eBGP peer'}`;
      starts.set(session, (starts.get(session) ?? 0) + 1);
    }
  }
  return starts;
}

export function resetSince(lab: Lab, before: ReadonlyMap<string, number>): string[] {
  return [...sessionStarts(lab)].flatMap(([session, count]) => (count > (before.get(session) ?? 1) ? session : []));
}
