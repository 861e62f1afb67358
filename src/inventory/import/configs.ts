import { type Diagnostic, error, InputError, note, throwIfErrors, warning } from '../../network/diagnostics.ts';
import { didYouMean, listOf, plural } from '../../network/wording.ts';
import { platformOf } from '../../platforms/registry.ts';
import { stemOf } from '../configs/file-names.ts';
import { type Folder, openFolder } from '../configs/folder.ts';
import { areaNames, groupBy, isActive, otherIgpsOf, type Port, portName, portsOf } from '../configs/ports.ts';
import { carriesTraffic } from '../configs/unlisted-lans.ts';
import { type Backup, type BackupOptions, readBackups, withFiles } from './backups.ts';
import { allSegments, type Domain, findDomains, isMultipoint, withLansKept } from './domains.ts';
import { type Choice, domainsFitting, mainDomain, pickDomainError } from './pick-domain.ts';
import { type Sketch, sizeOf } from './sketch.ts';
import {
  assumptions,
  fallbackFaults,
  highClassOf,
  type Imported,
  importedOf,
  membersOf,
  nameAfter,
  sketchLan,
  sketchLink,
  sketchRouters,
} from './sketch-configs.ts';
import { multipointSubnets, multipointWarning, partitionWarning, skippedPorts, skippedRouters } from './skipped.ts';
import { findUnusable, findUnusableAreas, reportUnusable } from './unusable.ts';

export interface ConfigsOptions extends Choice, BackupOptions {
  /** The folder, as the inventory is to point at it. */
  current: string;
  /** Mbit/s, for links whose configs show no speed. */
  capacity?: number;
  /** Interfaces to treat as absent, each as router:interface. */
  ignore?: string[];
}

/** One import, from the routers' ports to the domain that is written. */
class Importer {
  readonly diagnostics: Diagnostic[] = [];
  private readonly folder: Folder;
  private readonly options: ConfigsOptions;
  private readonly backups: Backup[];
  private ports: Port[];
  private readonly ignored: Port[] = [];
  private readonly skippedAreas: number[] = [];

  constructor(path: string, options: ConfigsOptions) {
    this.folder = openFolder(path);
    this.options = options;
    this.backups = readBackups(this.folder, options, this.diagnostics);
    this.ports = this.backups.flatMap(({ name, config }) => portsOf(name, config));
    for (const typed of options.ignore ?? []) this.ignoreAsked(typed);
    // With one copy of a router saved twice, the rest of the folder can still be judged.
    if (this.diagnostics.some(({ severity, code }) => severity === 'error' && code !== 'ambiguous-config')) {
      throw new InputError(this.diagnostics);
    }
  }

  private refusal(code: string, message: string, hint?: string): InputError {
    return new InputError([...this.diagnostics, error(code, message, { position: { file: this.folder.path }, hint })]);
  }

  private ignore(ports: readonly Port[]): void {
    const names = new Set(ports.map(portName));
    this.ignored.push(...ports);
    this.ports = this.ports.filter((port) => !names.has(portName(port)));
  }

  private ignoreAsked(typed: string): void {
    const [, router, name = ''] = /^([^:]*):(.*)$/.exec(typed) ?? [];
    const own = [...this.ports, ...this.ignored].filter((port) => port.router === router);
    const spelt = own.length ? platformOf(own[0].config.platform).spellInterface(name) : { name };
    const port = own.find(({ facts }) => 'name' in spelt && facts.name === spelt.name);
    const hint = didYouMean(typed, this.ports.map(portName)) ?? 'Write it as ROUTER:INTERFACE.';
    this.diagnostics.push(
      port
        ? note('skipped-interface', `Skipped ${portName(port)}, as asked.`)
        : error('missing-interface', `There is no ${typed} to ignore in this folder.`, { hint }),
    );
    if (port) this.ignore([port]);
  }

  private domains(): Domain[] {
    const domains = findDomains(this.ports.filter(isActive), this.options.area === undefined, this.skippedAreas);
    if (domains.length) return domains;
    if (!this.backups.length && this.diagnostics.some(({ code }) => code === 'skipped-router')) {
      const hint = 'Leave the old copies unread with --skip PATH.';
      throw this.refusal('no-configs', 'No router is left once those with several backups are skipped.', hint);
    }
    if (!this.backups.length) {
      const hidden = this.folder.unread.some(({ path }) => /(^|\/)\./.test(path));
      const hint = hidden ? 'Hidden files are not read: rename the backups so that none starts with a dot.' : undefined;
      throw this.refusal(
        'no-configs',
        `This folder holds no Junos, IOS or BIRD config${hidden ? ' that is not hidden' : ''}.`,
        hint,
      );
    }
    this.diagnostics.push(
      ...skippedRouters(this.backups, [], null, this.ports),
      ...skippedPorts(this.ports, this.ports, null),
    );
    const others = listOf([...new Set(this.backups.map(({ config }) => otherIgpsOf(config)).filter(Boolean))]);
    if (others && !this.ports.some(isActive)) {
      throw this.refusal('no-links', `These routers run ${others}, and mtrgen plans only OSPF.`);
    }
    const message = `No OSPF link joins two routers in this folder, which holds ${plural(this.backups.length, 'router')}.`;
    throw this.refusal('no-links', message, 'A link needs the configs of both its ends.');
  }

  private chooseDomain(domains: Domain[]): Domain {
    const { area, router: typed, keepGoing } = this.options;
    const byFile = this.backups.find(({ config }) => stemOf(config.path) === typed);
    const router = this.backups.some(({ name }) => name === typed) ? typed : (byFile?.name ?? typed);
    const fitting = domainsFitting(domains, { area, router });
    const domain = mainDomain(fitting);
    // Two processes may share an area and their routers, and then no flag tells them apart.
    const mayPick = keepGoing || (area !== undefined && router !== undefined);
    if (!domain || (fitting.length > 1 && !mayPick)) {
      throw new InputError([...this.diagnostics, pickDomainError(domains, { area, router }, this.folder.path)]);
    }
    if (fitting.length > 1) {
      const message = `These configs hold ${fitting.length} OSPF domains, and one inventory plans one. Took ${areaNames(domain.areas)}, with ${listOf(domain.routers)}.`;
      this.diagnostics.push(warning('pick-domain', message, { hint: '--area and --router pick another.' }));
    }
    return domain;
  }

  private backupsOf({ routers }: Domain): Backup[] {
    const names = new Set(routers);
    return this.backups.filter(({ name }) => names.has(name));
  }

  /** Leaving ports or areas out can split the domain, or turn a LAN into a link, so what remains is judged again. */
  private usablePart(found: Domain): Domain {
    const chosen = withLansKept(found, this.ignored.filter(isActive));
    const keepGoing = this.options.keepGoing ?? false;
    const members = membersOf(this.backupsOf(chosen), chosen);
    const { areas, diagnostics } = findUnusableAreas(members, keepGoing);
    const unusable = areas.length ? [] : findUnusable(chosen, members, this.ports.filter(isActive));
    this.diagnostics.push(...diagnostics, ...unusable.map((one) => reportUnusable(one, keepGoing)));
    throwIfErrors(this.diagnostics);
    if (!unusable.length && !areas.length) return chosen;
    this.skippedAreas.push(...areas);
    this.ignore(unusable.flatMap(({ ports }) => ports));
    const parts = this.domains().filter(
      (domain) =>
        domain.areas.some((area) => chosen.areas.includes(area)) &&
        domain.routers.some((name) => chosen.routers.includes(name)),
    );
    const part = mainDomain(domainsFitting(parts, { router: this.options.router ?? '' })) ?? mainDomain(parts);
    if (!part) throw this.refusal('no-links', `No usable link is left in ${areaNames(chosen.areas)}.`);
    return this.usablePart(part);
  }

  /** Names what OSPF runs on at the domain's routers and the inventory lacks, and ignores what `plan` would ask for. */
  private leaveOutRest(domain: Domain, links: Imported[]): void {
    const names = new Set(domain.routers);
    const isPlanned = ({ router }: Port) => names.has(router);
    const multipoint = multipointSubnets(this.ports).filter(({ ports }) => ports.some(isPlanned));
    const joined = new Set<Port>([...links, ...multipoint].flatMap(({ ports }) => ports));
    const unjoined = this.ports.filter((port) => isPlanned(port) && !joined.has(port));
    this.diagnostics.push(
      ...partitionWarning(domain),
      ...skippedRouters(this.backups, this.domains(), domain, this.ports),
      ...skippedPorts(unjoined, this.ports, domain.areas, this.ignored),
    );
    for (const segment of multipoint) {
      const own = segment.ports.filter(isPlanned);
      const inTheWay =
        Boolean(this.options.keepGoing) && domain.areas.includes(segment.area) && carriesTraffic(own, links);
      if (inTheWay) this.ignore(own);
      this.diagnostics.push(multipointWarning(segment, inTheWay));
    }
    // Such as the links by which another process joins the same routers.
    for (const segment of allSegments(this.ports.filter(isActive))) {
      const own = segment.ports.filter(isPlanned);
      const isAskedFor = own.length > 1 && domain.areas.includes(segment.area) && !isMultipoint(segment);
      if (isAskedFor) this.ignore(own.filter((port) => !joined.has(port)));
    }
  }

  sketch(): Sketch {
    const { diagnostics, options } = this;
    const domain = this.usablePart(this.chooseDomain(this.domains()));
    const imported = importedOf(domain);
    this.leaveOutRest(domain, imported);
    diagnostics.push(...assumptions(imported, options.capacity));

    const planned = withFiles(this.backupsOf(domain), this.folder);
    const members = membersOf(planned, domain);
    const isMixed = new Set(planned.map(({ config }) => config.platform === 'bird')).size > 1;
    if (isMixed) {
      const message = 'BIRD cannot share a high topology with Junos or IOS, so the inventory plans one topology.';
      diagnostics.push(warning('mixed-platforms', message));
    }
    const order = planned.map(({ name }) => name);
    const ports = groupBy(imported, ({ lan }) => (lan ? [lan] : []));
    const topology = {
      routers: sketchRouters(planned, members, domain),
      links: imported.flatMap((link) => (link.lan ? [] : sketchLink(link, order, options.capacity))),
      lans: [...ports.values()].map((lan) => sketchLan(lan, order, options.capacity)),
    };
    const sketch: Sketch = {
      name: nameAfter(this.folder.path),
      origin: `Imported from saved configs: ${sizeOf(topology)} in OSPF ${areaNames(domain.areas)}.`,
      current: options.current,
      area: domain.areas[0],
      high: highClassOf(planned),
      topologies: isMixed ? 1 : undefined,
      ignore: [...new Set(this.ignored.filter(({ router }) => order.includes(router)).map(portName))],
      ...topology,
      diagnostics,
    };
    for (const { code, message, position, hint } of isMixed ? [] : fallbackFaults(sketch, planned, members, domain)) {
      const outcome = options.keepGoing
        ? 'So the inventory plans one topology.'
        : 'That stops a plan for two topologies.';
      diagnostics.push(warning(code, `${message} ${outcome}`, { position, hint }));
      if (options.keepGoing) sketch.topologies = 1;
    }
    return sketch;
  }
}

/** The OSPF domain in a folder of saved configs. Throws an InputError if there is none, or several and no choice. */
export function importConfigs(path: string, options: ConfigsOptions): Sketch {
  return new Importer(path, options).sketch();
}
