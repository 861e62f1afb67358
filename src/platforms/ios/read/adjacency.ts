import type { AdjacencySettings } from '../../facts.ts';
import { abbreviates } from '../syntax/grammar.ts';
import { mainOf, typeOf } from '../syntax/interface-names.ts';
import { argument, child, type Statement } from '../syntax/parse.ts';
import { areaOption, areaTypeOf } from './areas.ts';
import { interfaceNamed } from './ports.ts';

type NetworkType = 'broadcast' | 'non-broadcast' | 'point-to-point' | 'point-to-multipoint';

const NETWORK_TYPES = ['broadcast', 'non-broadcast', 'point-to-point', 'point-to-multipoint'] as const;

/** As stated, or else as the kind of interface and its encapsulation imply. */
export function networkTypeOf(root: Statement, block: Statement): NetworkType {
  const stated = child(block, 'ip ospf network')?.words[3];
  const known = NETWORK_TYPES.find((type) => abbreviates(stated, type));
  if (known) return known;
  const [, name, kind] = block.words;
  if (kind === 'point-to-point') return kind;
  const encapsulation = child(interfaceNamed(root, mainOf(name)), 'encapsulation')?.words[1] ?? '';
  if (kind === 'multipoint' || /^(ATM|MFR)$/.test(typeOf(name)) || /^(frame-relay|x25|smds)/.test(encapsulation)) {
    return 'non-broadcast';
  }
  return /^(Serial|POS|Tunnel|Multilink|Dialer|Hssi)$/.test(typeOf(name)) ? 'point-to-point' : 'broadcast';
}

/** Seconds. With fast hellos the router announces a hello interval of 0. */
function timersOf(block: Statement, type: NetworkType): Pick<AdjacencySettings, 'hello' | 'dead'> {
  const dead = child(block, 'ip ospf dead-interval')?.words[3];
  if (abbreviates(dead, 'minimal')) return { hello: 0, dead: 1 };
  const usual = type === 'broadcast' || type === 'point-to-point' ? 10 : 30;
  const hello = Number(argument(block, 'ip ospf hello-interval') ?? usual);
  return { hello: hello || null, dead: Number(dead ?? 4 * hello) || null };
}

/** A tunnel's MTU follows its path, and a switch's `system mtu` reaches some ports and not others. */
function defaultMtu(root: Statement, name: string): number | null {
  const type = typeOf(name);
  if (/^(POS|ATM|Hssi)$/.test(type)) return 4470;
  const usual = /Ethernet|GigE|^(Port-channel|Serial|Vlan|BDI|BVI|Multilink|Dialer|GE-WAN)$/.test(type);
  return usual && !child(root, 'system mtu') ? 1500 : null;
}

function mtuOf(root: Statement, block: Statement): number | null {
  const name = block.words[1];
  const stated = child(block, 'ip mtu') ?? child(block, 'mtu') ?? child(interfaceNamed(root, mainOf(name)), 'mtu');
  return stated ? Number(stated.words.at(-1)) || null : defaultMtu(root, name);
}

/** A key alone switches nothing on. The interface's type, `null` included, overrides the area's. */
function authenticationOf(options: string[] | undefined): AdjacencySettings['authentication'] {
  if (!options || abbreviates(options[0], 'null')) return 'none';
  if (options.length === 0) return 'simple';
  return ['message-digest', 'key-chain'].some((type) => abbreviates(options[0], type)) ? 'cryptographic' : null;
}

export function readAdjacency(
  root: Statement,
  block: Statement,
  areaLines: Statement[],
  area: number,
): AdjacencySettings {
  const own = child(block, 'ip ospf authentication')?.words.slice(3);
  return {
    ...timersOf(block, networkTypeOf(root, block)),
    mtu: mtuOf(root, block),
    ignoresMtu: !!child(block, 'ip ospf mtu-ignore'),
    authentication: authenticationOf(own ?? areaOption(areaLines, area, 'authentication')),
    areaType: areaTypeOf(areaLines, area),
    ...(argument(block, 'ip ospf priority') === '0' && { ineligible: true }),
  };
}
