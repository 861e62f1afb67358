// What BGP needs in a topology. Its routes come in by `import topology base`. Cisco does not say whether that takes every
// path or only the best, so internal neighbours also get a session in the topology, and each router can pick its exit.
import { PREFIX } from '../../platform.ts';
import { textOf } from '../syntax/grammar.ts';
import { children, type Statement } from '../syntax/parse.ts';
import { type Bgp, type Peer, settingOf } from './bgp.ts';

/** Permits every route. It marks the topology's BGP block as mtrgen's. */
export const IMPORT_MAP = `${PREFIX}-IMPORT`;

/** What decides which paths a neighbour gets and which of its own are preferred. None of these holds a secret. */
const NEIGHBOUR_POLICY =
  /^(inherit peer-policy|route-reflector-client|next-hop-self|send-community|weight|default-originate|allowas-in|additional-paths|advertise additional-paths|(route|unsuppress)-map|(prefix|filter|distribute)-list)( |$)/;
const TABLE_POLICY = /^(bgp additional-paths|maximum-paths|distance bgp) /;

export function internalPeers({ peers }: Bgp): Peer[] {
  return peers.filter(({ facts }) => facts.external !== true);
}

export function importOf(topology: Statement | undefined): Statement | undefined {
  return children(topology, 'import topology').find(({ words }) => words[2] === 'base');
}

export function isOurBgp(topology: Statement | undefined): boolean {
  return importOf(topology)?.words.at(-1) === IMPORT_MAP;
}

/** The lines that a topology's block lacks, beside its ID and the import. A policy comes before the session starts. */
export function missingPolicy(bgp: Bgp, name: string): string[] {
  const peers = internalPeers(bgp);
  const names = new Set(peers.flatMap((peer) => [peer.name, settingOf(peer.settings, 'peer-group')?.[0]]));
  const repeats = ({ name: keyword, words, key }: Statement) =>
    keyword === 'neighbor'
      ? names.has(words[1]) && NEIGHBOUR_POLICY.test(words.slice(2).join(' '))
      : TABLE_POLICY.test(key);
  const wanted = [
    ...bgp.lines.filter((line) => !line.negated && repeats(line)).map(textOf),
    ...peers.map((peer) => `neighbor ${peer.name} activate`),
  ];
  const present = new Set(children(bgp.topology(name)).map(textOf));
  return [...new Set(wanted)].filter((line) => !present.has(line));
}

export function carriesBgp(bgp: Bgp, name: string): boolean {
  const topology = bgp.topology(name);
  const hasId = children(topology, 'bgp').some(({ words }) => words[1] === 'tid');
  return hasId && !!importOf(topology) && missingPolicy(bgp, name).length === 0;
}
