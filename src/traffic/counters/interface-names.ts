import type { PlatformName } from '../../network/model.ts';
import { platformOf } from '../../platforms/registry.ts';

/** They carry the router's own traffic, or none. */
const INTERNAL =
  /^(lo\d*|loopback\d*|null\d*|nu\d+|dummy\d+|fxp\d+|me\d+|vme|em\d+|bme\d+|re\d:mgmt-\d|mgmt.*|management.*|(Gigabit|Fast)Ethernet0|voip-null\d*|eobc.*|(lc|pfe|pfh)-.*|jsrv|dsc|esi|lsi|mtun|pimd|pime|tap|vtep|rbeb|(cbp|pip)\d+)(\.\d+)?$|\.(1638[3-6]|3276\d)$/i;
/** Their traffic crosses a port too, whose counter includes it. */
const OVERLAY =
  /^((tunnel|vlan|bdi|bvi|dialer|virtual-access|irb|gre|gretap|erspan|ipip|tunl|tun|sit|vti|wg|br|st|fti|pp|demux)\d*(\.|$)|(gr|ip|lt|vt)-)/i;
const BUNDLE = /^(ae|Port-channel|Multilink|bond|team)\d+$/;

export function portOf(name: string): string {
  return name.replace(/\.\d+$/, '');
}

/** As the router spells it. Unlike in a config, a Junos port is not its unit 0. A name of no known form stays as typed. */
export function spellPort(platform: PlatformName, typed: string): string {
  const spelt = platformOf(platform).spellInterface(typed);
  if (!('name' in spelt)) return typed;
  return /\.\d+$| unit /i.test(typed) ? spelt.name : portOf(spelt.name);
}

export function isInternal(name: string, platform: PlatformName): boolean {
  // On Linux, em1 is an ordinary port.
  return INTERNAL.test(name) && !(platform === 'bird' && /^em\d/.test(name));
}

export function isOverlay(name: string): boolean {
  return OVERLAY.test(name);
}

export function isBundle(port: string): boolean {
  return BUNDLE.test(port);
}
