import { parseRate } from '../network/units.ts';
import { plural, quote } from '../network/wording.ts';
import { hostCount, parseAddress, parseSubnet } from './addresses.ts';
import type { DraftLan, DraftPort } from './draft.ts';
import { type Field, obeying } from './field.ts';
import { LIMITS } from './limits.ts';
import { nameFault, safeName } from './names.ts';
import { aboveZero, area } from './settings.ts';
import {
  defaultCapacity,
  type RouterIndex,
  readDescription,
  readDown,
  readEnd,
  readGroups,
  refuseMoreThan,
} from './topology.ts';

const PER_PORT = ['capacity', 'metric', 'high_metric', 'locked', 'down'];

const endpointsOf = (lan: Field): readonly Field[] => (lan.get('endpoints') ?? lan).items;

function readPort(lan: Field, side: number, index: RouterIndex, capacity: number | null): DraftPort | undefined {
  const end = readEnd(endpointsOf(lan)[side], side, lan, index);
  const own = (key: string) => (lan.get(key)?.node.kind === 'list' ? lan.get(key)?.items[side] : lan.get(key));
  const settings = {
    capacity: own('capacity')?.parse('capacity', aboveZero(parseRate)) ?? capacity,
    capacityByDefault: !own('capacity'),
    locked: own('locked')?.value<boolean>() ?? false,
    ...readDown(own('down')),
  };
  return end && { ...end, ...settings };
}

function readAddresses(lan: Field, ports: DraftPort[], index: RouterIndex): void {
  for (const [name, field] of lan.get('addresses')?.entries ?? []) {
    const router = index.read(field, name, '', field.keyPosition);
    const address = field.parse('address', parseAddress);
    if (router === undefined || address === undefined) continue;
    const port = ports.find((one) => one.router === router);
    if (port) port.stated = { address, position: field.position };
    else field.fail('invalid-value', `${name} is not among this LAN's endpoints.`, undefined, field.keyPosition);
  }
}

function readPorts(lan: Field, index: RouterIndex, capacity: number | null): DraftPort[] | undefined {
  const endpoints = endpointsOf(lan);
  for (const key of PER_PORT) {
    const list = lan.get(key);
    if (list?.node.kind !== 'list' || list.items.length === endpoints.length) continue;
    const message = `"${key}" lists ${plural(list.items.length, 'value')} for ${plural(endpoints.length, 'endpoint')}.`;
    list.fail('invalid-value', message, 'Give one value for all, or one for each.');
  }
  const seen = new Set<number>();
  const ports = endpoints.flatMap((field, side) => {
    const port = readPort(lan, side, index, capacity);
    if (!port) return [];
    if (seen.has(port.router)) {
      const hint = 'mtrgen plans one port a router on each LAN.';
      return field.fail('self-link', 'This router is on this LAN twice.', hint) ?? [];
    }
    seen.add(port.router);
    return port;
  });
  if (ports.length < 2 || ports.length < endpoints.length) return undefined;
  readAddresses(lan, ports, index);
  return ports;
}

function readSubnet(lan: Field): string | null {
  const field = lan.get('subnet');
  const subnet = field?.parse('subnet', parseSubnet);
  const ports = endpointsOf(lan).length;
  if (!subnet || hostCount(subnet) >= ports) return subnet ?? null;
  const message = `The subnet ${subnet} has room for ${hostCount(subnet)} of the ${ports} endpoints.`;
  return field?.fail('invalid-value', message, 'Use a shorter prefix.') ?? null;
}

/** `taken` has the names of the routers and the exits. `complete` is false if a LAN had to be left out. */
export function readLans(root: Field, index: RouterIndex, taken: string[]): { lans: DraftLan[]; complete: boolean } {
  const fields = root.get('lans')?.items ?? [];
  refuseMoreThan(LIMITS.lans, fields.length, 'LAN', root.get('lans'));
  refuseMoreThan(LIMITS.links, fields.flatMap(endpointsOf).length, 'LAN port', root.get('lans'));
  const used = new Set(taken.map((name) => name.toLowerCase()));
  const names = fields.map((field) => {
    const name = field.get('name')?.parse('LAN name', obeying(nameFault, safeName));
    if (name === undefined) return undefined;
    if (used.has(name.toLowerCase())) {
      field.get('name')?.fail('duplicate-name', `A router, an exit or another LAN is named ${quote(name)} too.`);
    }
    used.add(name.toLowerCase());
    return name;
  });
  const capacity = defaultCapacity(root);
  const lans = fields.flatMap((field, i) => {
    const usual = `lan-${i + 1}`;
    const settings = {
      name: names[i] ?? (used.has(usual) ? safeName(usual, used) : usual),
      area: field.get('area')?.parse('area', area) ?? null,
      subnet: readSubnet(field),
      srlg: readGroups(field),
      ...readDescription(field.get('description')),
      position: field.position,
    };
    const ports = readPorts(field, index, capacity);
    return ports ? { ...settings, ports } : [];
  });
  return { lans, complete: lans.length === fields.length };
}
