import { posix } from 'node:path';
import { type Diagnostic, error, InputError, type Position, warning } from '../network/diagnostics.ts';
import type { PlatformName } from '../network/model.ts';
import { Fault, parseDelay, parseRate } from '../network/units.ts';
import { didYouMean, plural, quote } from '../network/wording.ts';
import { parseLoopback, parseSubnet, type Span, spanOf } from './addresses.ts';
import type { Draft, DraftEnd, DraftLink, DraftRouter } from './draft.ts';
import { type Field, obeying } from './field.ts';
import { LIMITS } from './limits.ts';
import { groupFault, hostFault, interfaceFault, routerNameFault, safeName } from './names.ts';
import { aboveZero, area } from './settings.ts';

/** Finds routers by name in any letter case. */
export class RouterIndex {
  private readonly names: string[];
  private readonly byName = new Map<string, number>();
  private suggestions = 0;

  constructor(names: string[]) {
    this.names = names;
    for (const [index, name] of names.entries()) this.byName.set(name.toLowerCase(), index);
    for (const [index, name] of names.entries()) this.byName.set(name, index);
  }

  find(name: string): number | undefined {
    return this.byName.get(name) ?? this.byName.get(name.toLowerCase());
  }

  hint(name: string): string {
    const worthSearching = this.suggestions++ < 2 * LIMITS.faults;
    const short = this.names[this.find(name.split('.')[0]) ?? -1];
    const nearest = short ? `Did you mean "${short}"?` : worthSearching && didYouMean(name, this.names);
    return nearest || 'Add it under "routers" in the inventory, or correct the name.';
  }

  /** Reports an unknown name at the field. With no routers at all, that one fault says enough. */
  read(field: Field | undefined, name = field?.text, where = '', position?: Position): number | undefined {
    if (!field || name === undefined || this.names.length === 0) return undefined;
    return (
      this.find(name) ??
      field.fail('unknown-router', `Unknown router ${quote(name)}${where}.`, this.hint(name), position)
    );
  }
}

export function refuseMoreThan(limit: number, count: number, noun: string, field: Field | undefined): void {
  if (count <= limit) return;
  const message = `The inventory has ${plural(count, noun)}; the limit is ${plural(limit, noun)}.`;
  throw new InputError(error('too-large', message, { position: field?.keyPosition }));
}

/** IOS also takes "Gi 0/1". */
function interfaceName(text: string): string | Fault {
  return obeying(interfaceFault)(text.replace(/^([A-Za-z-]+) (?=\d)/, '$1'));
}

export function readDescription(field: Field | undefined): { description?: string } {
  const description = field?.parse('description', (text) =>
    /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/u.test(text)
      ? new Fault('holds a line break or a control character')
      : text,
  );
  if (!field || description === undefined) return {};
  const { source, diagnostics } = field.document;
  if (/^ #\d/.test(source.text.slice(field.node.offset + description.length))) {
    const details = { position: field.position, hint: 'Put the description in quotes.' };
    diagnostics.push(warning('cut-description', 'YAML takes the rest of this description for a comment.', details));
  }
  return { description };
}

function readLocation(field: Field): DraftRouter['location'] {
  const [lat, lon] = [field.get('lat'), field.get('lon')];
  if (!lat !== !lon) {
    const message = `A router with "${lat ? 'lat' : 'lon'}" needs "${lat ? 'lon' : 'lat'}" too.`;
    field.document.diagnostics.push(error('missing-key', message, { position: (lat ?? lon)?.keyPosition }));
  }
  const [north, east] = [lat?.value<number>(), lon?.value<number>()];
  return north === undefined || east === undefined ? null : { lat: north, lon: east };
}

/** Backups are written there too, so the path may not lead out of the folder. */
function configPath(text: string): string | Fault {
  const path = posix.normalize(text.replaceAll('\\', '/'));
  if (/\p{Cc}|\/$|^\.$/u.test(path)) return new Fault('is not the name of a file');
  return /^(\/|\.\.(\/|$)|\w:)/.test(path) ? new Fault('is not inside the folder of saved configs') : path;
}

function readRouter(name: string, field: Field, defaults: Field | undefined): DraftRouter {
  const platform = field.get('platform')?.value<PlatformName>();
  const fallback = defaults?.get('platform')?.value<PlatformName>();
  const configFile = field.get('config')?.parse('path', configPath);
  const edge = (field.get('edge')?.oneOrMore ?? []).filter((item) => item.parse('interface name', interfaceName));
  return {
    name,
    platform: platform ?? fallback ?? null,
    platformByDefault: !platform && !!fallback,
    platformAtFault: !platform && !!(field.get('platform') ?? (!fallback && defaults?.get('platform'))),
    host: field.get('host')?.parse('host', obeying(hostFault)) ?? null,
    ...(configFile !== undefined && { configFile }),
    loopback: field.get('loopback')?.parse('loopback', parseLoopback) ?? null,
    area: field.get('area')?.parse('area', area) ?? null,
    location: readLocation(field),
    edge: edge.flatMap((item) => item.parse('interface name', interfaceName) ?? []),
    edgePositions: edge.map((item) => item.position),
    isNew: (field.get('new') ?? defaults?.get('new'))?.value() ?? false,
    maxPaths: (field.get('max_paths') ?? defaults?.get('max_paths'))?.value() ?? null,
    ...readDescription(field.get('description')),
    position: field.inList ? field.position : field.keyPosition,
  };
}

function routerFields(root: Field): [string, Field][] {
  const section = root.get('routers');
  if (section?.entries) return [...section.entries];
  return (section?.items ?? []).flatMap((item) => (item.text === undefined ? [] : [[item.text, item]]));
}

export function readRouters(root: Field): DraftRouter[] {
  const { diagnostics, faults } = root.document;
  const fields = routerFields(root);
  const section = root.get('routers');
  refuseMoreThan(LIMITS.routers, fields.length, 'router', section);
  if (section && fields.length === 0 && !faults.has(section)) section.fail('invalid-value', 'There are no routers.');
  const seen = new Map<string, DraftRouter>();
  return fields.map(([name, field]) => {
    if (field.inList) faults.delete(field);
    const router = readRouter(name, field, root.get('defaults'));
    const { position } = router;
    const [reason, twin] = [routerNameFault(name), seen.get(name.toLowerCase())];
    if (reason) {
      const hint = `${quote(safeName(name))} would do.`;
      diagnostics.push(error('invalid-value', `The router name ${quote(name)} ${reason}.`, { position, hint }));
    } else if (twin) {
      const message = `Router ${name} has the same name as ${twin.name} on line ${twin.position.line}, letter case aside.`;
      diagnostics.push(error('duplicate-router', message, { position, hint: 'Rename or remove one of them.' }));
    } else seen.set(name.toLowerCase(), router);
    return router;
  });
}

/** Ansible would send both routers' changes to one device, unless its own inventory tells them apart. */
export function sharedHosts(routers: readonly DraftRouter[]): Diagnostic[] {
  const hosts = routers.map(({ host }) => host?.toLowerCase());
  const later = routers.findIndex((_, i) => hosts[i] && hosts.indexOf(hosts[i]) < i);
  if (later < 0) return [];
  const { name, host, position } = routers[later];
  const message = `${name} has the same host, ${host}, as ${routers[hosts.indexOf(hosts[later])].name}.`;
  return [warning('duplicate-host', message, { position, hint: 'Give each router its own.' })];
}

export function readEnd(field: Field, side: number, link: Field, index: RouterIndex): DraftEnd | undefined {
  const [, name, port] = /^([^:]*)(?::(.*))?$/s.exec(field.text ?? '') ?? [];
  if (field.text === undefined) {
    if (field.entries) field.fail('invalid-value', 'An endpoint is router or router:interface, with no space between.');
    return undefined;
  }
  const router = index.read(field, name.trim());
  const spelt = port === undefined ? null : interfaceName(port.trim());
  if (spelt instanceof Fault) {
    const message = `The interface name ${quote(port)} ${spelt.reason}.`;
    field.document.diagnostics.push(error('invalid-value', message, { position: field.position }));
  }
  if (router === undefined) return undefined;
  const metric = (key: string) => (link.get(key)?.items[side] ?? link.get(key))?.value<number>() ?? null;
  return {
    router,
    interface: spelt instanceof Fault ? null : spelt,
    address: null,
    unnumbered: false,
    current: { high: metric('high_metric'), low: metric('metric') },
    position: field.position,
  };
}

export function readIgnore(root: Field, index: RouterIndex): Draft['ignore'] {
  return (root.get('ignore')?.oneOrMore ?? []).flatMap((field) => {
    const [, name, port] = /^([^:]*):(.*)$/s.exec(field.text ?? '') ?? [];
    const spelt = port === undefined ? null : interfaceName(port.trim());
    if (typeof spelt !== 'string') {
      field.fail('invalid-value', 'An entry of "ignore" is router:interface, with no space between.');
      return [];
    }
    const router = index.read(field, name.trim());
    return router === undefined ? [] : { router, interface: spelt, position: field.position };
  });
}

/** Inventories exist in which `import` wrote the capacity that it assumed, and said so only in a comment. */
export function isAssumed(capacity: Field): boolean {
  const { offset } = capacity.node;
  return /^1G,[^\n]*\} +# capacity assumed/.test(capacity.document.source.text.slice(offset, offset + 200));
}

export function readGroups(field: Field): string[] {
  const groups = (field.get('srlg')?.oneOrMore ?? []).map((item) => item.parse('group name', obeying(groupFault)));
  return groups.filter((group) => group !== undefined);
}

/** What is down counts as drained, so that the plan leaves its costs alone. */
export function readDown(field: Field | undefined): Pick<DraftLink, 'down' | 'drained'> {
  return field?.value<boolean>() ? { down: true, drained: true } : { drained: false };
}

/** A cost in a further area that is not stated may follow the link's own, which must then stay. */
function readAreas(field: Field): Pick<DraftLink, 'area' | 'furtherAreas'> & { locked?: true } {
  const [stated, metric] = [field.get('area'), field.get('secondary_metric')];
  const [first = null, ...areas] = new Set(stated?.oneOrMore.flatMap((item) => item.parse('area', area) ?? []));
  if (areas.length === 0) {
    metric?.fail('invalid-value', '"secondary_metric" needs a second area, as in area: [0, 1].');
    return { area: first };
  }
  const cost = (side: number) => (metric?.items[side] ?? metric)?.value<number>() ?? null;
  return { area: first, furtherAreas: { areas, metric: [cost(0), cost(1)] }, ...(!metric && { locked: true }) };
}

function readLink(field: Field, index: RouterIndex, capacity: number | null): DraftLink | undefined {
  const endpoints = (field.get('endpoints') ?? field).items;
  const [first, second] = endpoints.map((end, side) => readEnd(end, side, field, index));
  const own = field.get('capacity');
  const settings = {
    capacity: own?.parse('capacity', aboveZero(parseRate)) ?? capacity,
    capacityByDefault: !own || isAssumed(own),
    ...(own && isAssumed(own) && { capacityAssumed: true }),
    delay: field.get('delay')?.parse('delay', parseDelay) ?? null,
    subnet: field.get('subnet')?.parse('subnet', parseSubnet) ?? null,
    locked: field.get('locked')?.value<boolean>() ?? false,
    ...readDown(field.get('down')),
    srlg: readGroups(field),
    ...readAreas(field),
    ...readDescription(field.get('description')),
    position: field.position,
  };
  if (!first || !second || endpoints.length > 2) return undefined;
  if (first.router !== second.router) return { ends: [first, second], ...settings };
  return endpoints[1].fail('self-link', 'Both ends of this link are on the same router.');
}

/** Groups whose names differ only in letter case are one, under the first spelling. */
export function unifyGroups(links: Pick<DraftLink, 'srlg'>[]): void {
  const spellings = new Map<string, string>();
  for (const group of links.flatMap(({ srlg }) => srlg).reverse()) spellings.set(group.toLowerCase(), group);
  for (const link of links)
    link.srlg = [...new Set(link.srlg.map((name) => spellings.get(name.toLowerCase()) ?? name))];
}

export function defaultCapacity(root: Field): number | null {
  return root.get('defaults')?.get('capacity')?.parse('capacity', aboveZero(parseRate)) ?? null;
}

/** `complete` is false if a link had to be left out, after which nothing can be said about paths. */
export function readLinks(root: Field, index: RouterIndex): { links: DraftLink[]; complete: boolean } {
  const fields = root.get('links')?.items ?? [];
  refuseMoreThan(LIMITS.links, fields.length, 'link', root.get('links'));
  const capacity = defaultCapacity(root);
  const links = fields.flatMap((field) => readLink(field, index, capacity) ?? []);
  return { links, complete: links.length === fields.length };
}

/** No two stated loopbacks or subnets may share an address. */
export function checkOverlaps(root: Field): void {
  const claim = (field: Field | undefined, noun: string) => {
    const text = field?.value<string>();
    return field && text ? [{ field, what: `${noun} ${text}`, ...spanOf(text) }] : [];
  };
  const claims = [
    ...routerFields(root).flatMap(([, router]) => claim(router.get('loopback'), 'loopback')),
    ...['links', 'lans']
      .flatMap((key) => root.get(key)?.items ?? [])
      .flatMap((link) => claim(link.get('subnet'), 'subnet')),
  ].sort((a, b) => a.first - b.first || b.last - a.last);
  let widest: (Span & { field: Field; what: string }) | undefined;
  for (const next of claims) {
    if (!widest || next.first > widest.last) {
      widest = next;
      continue;
    }
    const [earlier, later] = [widest, next].sort((a, b) => a.field.node.offset - b.field.node.offset);
    const { line } = earlier.field.position;
    if (later.what === earlier.what)
      later.field.fail('duplicate-address', `The ${later.what} is already used on line ${line}.`);
    else later.field.fail('overlapping-subnets', `The ${later.what} overlaps the ${earlier.what} on line ${line}.`);
  }
}
