import { Netmask } from 'netmask';
import type { InterfaceFacts } from '../../facts.ts';
import { marks } from '../syntax/blocks.ts';
import { fault, type Tree } from '../syntax/parse.ts';

/** An interface as Linux has it. BIRD's config says nothing of addresses, so a backup lists them in comments. */
export interface Device extends Pick<InterfaceFacts, 'name' | 'addresses' | 'bandwidth' | 'up' | 'vrf'> {
  line: number;
  /** The far end of each /32 address that has one. */
  peers: Map<string, string>;
  /** It has a root qdisc of the operator's. */
  shaped: boolean;
  strictRpFilter: boolean;
}

/** BIRD's default interface cost, whatever the speed. */
export const DEFAULT_COST = 10;

export function spellInterface(name: string): { name: string } | { fault: string } {
  // Linux allows more, but these mean the same to BIRD's patterns, nft and tc.
  if (/^\w[\w.-]{0,14}$/.test(name)) return { name };
  return { fault: 'a Linux interface name has at most 15 letters, digits, dots, hyphens and underscores' };
}

export function kindOf(name: string): InterfaceFacts['kind'] {
  if (/^(lo\d*|dummy\d+)$/.test(name)) return 'loopback';
  return /^(tun|gre|ipip|sit|vti|wg)\d/.test(name) ? 'tunnel' : 'link';
}

export function isAddress(text: string): boolean {
  const match = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})\/(\d{1,2})$/.exec(text);
  return match?.slice(1).every((part, index) => Number(part) <= (index < 4 ? 255 : 32)) ?? false;
}

export function unlisted(name: string, line: number): Device {
  return {
    name,
    line,
    addresses: [],
    peers: new Map(),
    bandwidth: null,
    up: true,
    vrf: null,
    shaped: false,
    strictRpFilter: false,
  };
}

/** A peer belongs to the address before it. Where its prefix holds that address too, the two are an ordinary subnet. */
function addPeer({ addresses, peers }: Device, peer: string): void {
  const [local] = addresses[addresses.length - 1].split('/');
  const [far, length] = peer.split('/');
  const inSubnet = length !== '32' && length !== '0' && new Netmask(peer).contains(local);
  addresses[addresses.length - 1] = `${local}/${inSubnet ? length : 32}`;
  if (!inSubnet) peers.set(`${local}/32`, far);
}

export function readDevices(tree: Tree): Map<string, Device> {
  const devices = new Map<string, Device>();
  for (const { words, line } of marks(tree, 'interface')) {
    const [name = '', ...details] = words;
    const device = unlisted(name, line);
    for (const detail of details) {
      const peer = detail.slice('peer='.length);
      if (isAddress(detail)) device.addresses.push(detail);
      else if (detail.startsWith('peer=') && isAddress(peer) && device.addresses.length) addPeer(device, peer);
      else if (detail === 'down') device.up = false;
      else if (detail === 'qdisc') device.shaped = true;
      else if (detail === 'strict-rp-filter') device.strictRpFilter = true;
      else if (/^speed=\d+$/.test(detail)) device.bandwidth = Number(detail.slice('speed='.length));
      else if (detail.startsWith('vrf=')) device.vrf = detail.slice('vrf='.length);
      else {
        const hint =
          'The form is: #mtrgen interface NAME [down] [speed=MBITS] [vrf=NAME] ADDRESS/LENGTH [peer=ADDRESS/LENGTH]…';
        throw fault(tree.file, line, 'This interface line cannot be read', hint);
      }
    }
    if ('name' in spellInterface(name)) devices.set(name, device);
  }
  return devices;
}
