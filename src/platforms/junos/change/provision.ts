// Links that get their address and OSPF from mtrgen.
import { linksToSetUp, type Target, type TargetLink } from '../../platform.ts';
import { addressesOf } from '../read/interfaces.ts';
import { isShared, type Ospf } from '../read/ospf.ts';
import { OSPF_ENTRY } from '../syntax/grammar.ts';
import { matches, type Path, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';

const ETHERNET = /^(?:[fgx]e-|et-|mge-|ae\d|reth\d)/;

function isTagged(port: Node | undefined): boolean {
  return port?.words().some((word) => word.endsWith('vlan-tagging')) ?? false;
}

/** What a unit lacks: an Ethernet port takes any but unit 0 only if it is tagged, and then each needs a VLAN. */
export function taggingFor(active: Node, name: string): { tagPort: boolean; vlan: string | null } {
  const [port, unit] = splitUnit(name);
  const node = active.at('interfaces', port);
  if (!ETHERNET.test(port) || unit === '0') return { tagPort: false, vlan: null };
  const hasVlan = node?.words('unit', unit).some((word) => word.startsWith('vlan-'));
  return { tagPort: !isTagged(node), vlan: hasVlan ? null : unit };
}

/** Why the link would not come up, or would take down what the port carries, and what to do about it. */
function obstacleTo(active: Node, ospf: Ospf, { interface: name }: TargetLink): [string, string] | undefined {
  const [portName, unit] = splitUnit(name);
  const port = active.at('interfaces', portName);
  const other = 'Name another interface in the inventory.';
  if (port?.has('disable') || port?.has('unit', unit, 'disable'))
    return ['is disabled', 'Enable it and save the config again.'];
  if (port?.words().some((word) => port.has(word, '802.3ad'))) return ['is in a bundle', other];
  const { tagPort, vlan } = taggingFor(active, name);
  if (tagPort && port?.has('unit', '0')) return ['needs a VLAN on a port that is untagged', other];
  if (unit === '0' ? isTagged(port) && !port?.has('unit', unit) : Number(vlan) > 4094)
    return [
      'needs a VLAN that its number does not give',
      'Create the unit with its vlan-id and save the config again.',
    ];
  const entry = ospf.entryFor(name) ?? ospf.sharedEntryFor(name);
  if (!entry?.node.has('passive') && !entry?.node.has('disable')) return undefined;
  return [
    `would form no adjacency under "interface ${entry.name}"`,
    'Give it an active OSPF entry and save the config again.',
  ];
}

export function checkSetUp(edits: Edits, ospf: Ospf, target: Target): void {
  const { active } = edits.router;
  for (const link of linksToSetUp(target)) {
    const { interface: name, address } = link;
    const node = active.at('interfaces', splitUnit(name)[0]);
    const addresses = addressesOf(active, name);
    if (addresses.length > 0 && !addresses.includes(address ?? '')) {
      const hint = 'Give the link that subnet in the inventory, or delete the address.';
      edits.stop('address-in-the-way', node, `${name} already has the address ${addresses[0]}`, hint);
    }
    const [reason, hint] = obstacleTo(active, ospf, link) ?? [];
    if (reason && hint) edits.stop('cannot-set-up', node, `${name} ${reason}`, hint);
    else if (taggingFor(active, name).vlan) {
      const advice = 'If the VLAN is another, create the unit on the router and plan from its saved config.';
      edits.warn('vlan-assumed', node, `${name} gets the VLAN that its number suggests`, advice);
    }
  }
}

/** What the router still lacks. An OSPF entry that an interface has already is left as it is. */
export function provisionable(ospf: Ospf, statements: Path[]): Path[] {
  return statements.filter((path) => {
    const name = path[OSPF_ENTRY.length - 1];
    const entry = matches(path, OSPF_ENTRY) ? ospf.entryFor(name) : undefined;
    return !entry || (isShared(entry) && name !== 'lo0.0');
  });
}
