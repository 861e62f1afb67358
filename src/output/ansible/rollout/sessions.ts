// Whether the BGP sessions that a change may reset are back.
import { listOf } from '../../../network/wording.ts';
import type { Finding, Reading } from './protocol.ts';
import type { Run } from './run.ts';

/** Peer, AS and four counts. An established session ends in "Establ", or in its counts of prefixes. */
const ESTABLISHED = /^[ \t]*([\da-f.:]+(?:%\S+)?)\s+[\d.]+(?: +\d+){4} .*(?:Establ|\d+\/\d+\/\d+)/gim;

/** The peers in Junos's `show bgp summary`, each once a session; null if the router would not say. */
export function establishedPeers({ stdout, failed, unreachable, msg }: Reading = {}): string[] | null {
  const [text] = [stdout].flat();
  if (/BGP is not running/.test(`${text} ${msg}`)) return [];
  if (failed || unreachable || !/^Groups: \d+ Peers: \d+/m.test(text ?? '')) return null;
  return [...(text as string).matchAll(ESTABLISHED)].map(([, peer]) => peer);
}

/** Against those that the journal has from before the push. */
export function checkSessions({ request, journal }: Run): Finding {
  const faults = request.readings.flatMap(([name, reading]) => {
    const now = establishedPeers(reading);
    if (!now) return `${name} would not show its BGP sessions after the push.`;
    const down = (journal.get(name)?.sessions ?? []).filter(
      (peer) => !now.includes(peer) || !now.splice(now.indexOf(peer), 1),
    );
    return down.length
      ? `The BGP sessions of ${name} with ${listOf(down)} were established before the push, and are not back.`
      : [];
  });
  return { faults, warnings: [] };
}
