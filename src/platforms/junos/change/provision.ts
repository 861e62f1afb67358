// Links that get their address and OSPF from mtrgen.
import { dottedArea } from '../../../network/area.ts';
import { linksToSetUp, type Target, type TargetLink } from '../../platform.ts';
import { areaTypeOf } from '../read/areas.ts';
import { addressesOf, isEthernet } from '../read/interfaces.ts';
import { areaIn, entryPath, isShared, type Ospf } from '../read/ospf.ts';
import { bundleOf } from '../read/ports.ts';
import { deletionOf, type Router } from '../read/router.ts';
import { OSPF_ENTRY } from '../syntax/grammar.ts';
import { formatPath, inetPath, matches, type Path, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { areaOf } from './areas.ts';
import type { Edits } from './edits.ts';

function isTagged(port: Node | undefined): boolean {
  return port?.words().some((word) => word.endsWith('vlan-tagging')) ?? false;
}

/** What a unit lacks: an Ethernet port takes any but unit 0 only if it is tagged, and then each needs a VLAN. */
export function taggingFor(active: Node, name: string): { tagPort: boolean; vlan: string | null } {
  const [port, unit] = splitUnit(name);
  const node = active.at('interfaces', port);
  if (!isEthernet(port) || unit === '0') return { tagPort: false, vlan: null };
  const hasVlan = node?.words('unit', unit).some((word) => word.startsWith('vlan-'));
  return { tagPort: !isTagged(node), vlan: hasVlan ? null : unit };
}

const OTHER = 'Name another interface in the inventory.';
const LAYER_2 = ['ethernet-switching', 'bridge', 'ccc', 'tcc', 'vpls'];

/** A reason why a link would not come up, or would take down what its port carries, and what to do about it. */
type Obstacle = [reason: string, hint: string];

const run = (commands: string) => `Run ${commands}, then save the config again.`;

function* portObstacles(router: Router, ospf: Ospf, name: string): Generator<Obstacle> {
  const [portName, unit] = splitUnit(name);
  const path = ['interfaces', portName];
  const port = router.active.at(...path);
  const disabled = [
    [...path, 'disable'],
    [...path, 'unit', unit, 'disable'],
  ].filter((flag) => router.active.has(...flag));
  if (disabled.length > 0) yield ['is disabled', run(disabled.map((flag) => deletionOf(router, flag)).join(' and '))];
  if (bundleOf(port)) yield ['is in a bundle', OTHER];
  if (ospf.ports.instanceOf(name) !== null) yield ['is in a routing instance', OTHER];
  if (LAYER_2.some((family) => port?.has('unit', unit, 'family', family))) yield ['is set up for layer 2', OTHER];
}

function* vlanObstacles(active: Node, name: string, links: TargetLink[]): Generator<Obstacle> {
  const [portName, unit] = splitUnit(name);
  const port = active.at('interfaces', portName);
  const { tagPort, vlan } = taggingFor(active, name);
  const hasUnitZero = port?.has('unit', '0') || links.some((link) => link.interface === `${portName}.0`);
  const isTaken = port?.find(['unit', '*', 'vlan-id', vlan ?? '']).length;
  if (tagPort && hasUnitZero) yield ['needs a VLAN on a port that is untagged', OTHER];
  else if (unit === '0' ? isTagged(port) && !port?.has('unit', unit) : Number(vlan) > 4094 || isTaken)
    yield ['needs a VLAN that its number does not give', 'Create the unit with its vlan-id and save the config again.'];
}

/** The command that gives a link an entry of its own. */
function ownEntry({ interface: name, broadcast }: TargetLink, area: string): string {
  return `"set ${formatPath(entryPath({ area, name }))}${broadcast ? '' : ' interface-type p2p'}"`;
}

function* areaObstacles(router: Router, ospf: Ospf, link: TargetLink, target: Target): Generator<Obstacle> {
  const area = areaOf(link, target);
  const entry = ospf.entryFor(link.interface, link.address);
  if (entry && link.area !== undefined && entry.area !== area) {
    const commands = isShared(entry) ? ownEntry(link, area) : deletionOf(router, entryPath(entry));
    yield [`belongs in area ${area}, but "interface ${entry.name}" puts it in ${entry.area}`, run(commands)];
  }
  const stub = target.stubAreas?.find((other) => dottedArea(other.area) === area);
  const node = ospf.node?.at('area', area);
  if (stub && node && areaTypeOf(node) !== stub.type) {
    const hint = 'Give the area one type on every router and in the inventory, then save the config again.';
    yield [`would form no adjacency, since area ${area} is not "${stub.type}" here`, hint];
  }
}

function* ospfObstacles(router: Router, ospf: Ospf, link: TargetLink, target: Target): Generator<Obstacle> {
  const { interface: name, address } = link;
  const entry = ospf.entryFor(name, address) ?? ospf.sharedEntryFor(name);
  const flags = ['passive', 'disable'].filter((flag) => entry?.node.has(flag));
  if (!entry || flags.length === 0) return;
  const commands = isShared(entry)
    ? ownEntry(link, link.area === undefined ? entry.area : areaOf(link, target))
    : flags.map((flag) => deletionOf(router, [...entryPath(entry), flag])).join(' and ');
  yield [`would form no adjacency under "interface ${entry.name}"`, run(commands)];
}

export function checkSetUp(edits: Edits, ospf: Ospf, target: Target): void {
  const { router } = edits;
  const { active } = router;
  for (const link of linksToSetUp(target)) {
    const { interface: name, address } = link;
    const [port] = splitUnit(name);
    const node = active.at('interfaces', port);
    const addresses = addressesOf(active, name);
    if (addresses.length > 0 && !addresses.includes(address ?? '')) {
      const commands = deletionOf(router, [...inetPath(name), 'address']);
      const hint = `Give the link that subnet in the inventory. Or run ${commands}, then save the config again.`;
      edits.stop('address-in-the-way', node, `${name} already has the address ${addresses[0]}`, hint);
    }
    const obstacles = [
      ...portObstacles(router, ospf, name),
      ...vlanObstacles(active, name, target.links),
      ...areaObstacles(router, ospf, link, target),
      ...ospfObstacles(router, ospf, link, target),
    ];
    for (const [reason, hint] of obstacles) edits.stop('cannot-set-up', node, `${name} ${reason}`, hint);
    if (obstacles.length === 0 && taggingFor(active, name).vlan) {
      const advice = 'If the VLAN is another, create the unit on the router and plan from its saved config.';
      edits.warn('vlan-assumed', node, `${name} gets the VLAN that its number suggests`, advice);
    }
    if (/^ae\d/.test(port) && ospf.ports.membersOf(port).length === 0) {
      const advice =
        'Put its ports in the bundle before you push. mtrgen does not, and the link stays down without them.';
      edits.warn('bundle-empty', node, `${port} has no members`, advice);
    }
  }
}

/** What the router still lacks. An OSPF entry that an interface has already is left as it is. */
export function provisionable(ospf: Ospf, statements: Path[]): Path[] {
  return statements.filter((path) => {
    const name = path[OSPF_ENTRY.length - 1];
    const entry = matches(path, OSPF_ENTRY) ? ospf.entryFor(name) : undefined;
    return !entry || (name !== 'lo0.0' && (isShared(entry) || entry.area !== areaIn(path)));
  });
}
