import { type Diagnostic, error, InputError, note, throwIfErrors, warning } from '../../network/diagnostics.ts';
import { didYouMean, listOf, plural } from '../../network/wording.ts';
import { platformOf } from '../../platforms/registry.ts';
import type { Segment } from '../configs/adjacency.ts';
import { stemOf } from '../configs/file-names.ts';
import { type Folder, openFolder } from '../configs/folder.ts';
import {
  areaName,
  componentsOf,
  isActive,
  otherIgpsOf,
  type Port,
  portName,
  portsOf,
  routersOf,
} from '../configs/ports.ts';
import { withLikelySpeeds } from '../configs/speeds.ts';
import { carriesTraffic } from '../configs/surroundings.ts';
import { type Backup, type BackupOptions, readBackups, withFiles } from './backups.ts';
import { type Choice, type Domain, domainsFitting, findDomains, mainDomain, pickDomainError } from './domains.ts';
import type { Sketch } from './sketch.ts';
import { assumptions, highClassOf, nameAfter, sketchLink, sketchRouters } from './sketch-configs.ts';
import { lanWarning, skippedPorts, skippedRouters } from './skipped.ts';
import { findUnusable, reportUnusable } from './unusable.ts';

export interface ConfigsOptions extends Choice, BackupOptions {
  /** The folder, as the inventory is to point at it. */
  current: string;
  /** Mbit/s, for links whose configs show no speed. */
  capacity?: number;
  /** Interfaces to treat as absent, each as router:interface. */
  ignore?: string[];
}

function isLink({ ports }: Segment): boolean {
  return ports.length === 2;
}

/** One import, from the routers' ports to the domain that is written. */
class Importer {
  readonly diagnostics: Diagnostic[] = [];
  private readonly folder: Folder;
  private readonly options: ConfigsOptions;
  private readonly backups: Backup[];
  private ports: Port[];
  private readonly ignored: Port[] = [];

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
    const domains = findDomains(this.ports.filter(isActive));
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
    this.diagnostics.push(...skippedRouters(this.backups, [], null), ...skippedPorts(this.ports, this.ports, null));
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
      const message = `These configs hold ${fitting.length} OSPF domains or areas, and one inventory plans one. Took ${areaName(domain.area)}, with ${listOf(domain.routers)}.`;
      this.diagnostics.push(warning('pick-domain', message, { hint: '--area and --router pick another.' }));
    }
    return domain;
  }

  /** Leaving ports out can split the domain, or turn a LAN into a link, so what remains is judged again. */
  private usablePart(chosen: Domain): Domain {
    const keepGoing = this.options.keepGoing ?? false;
    const unusable = findUnusable(chosen, this.ports.filter(isActive));
    this.diagnostics.push(...unusable.map((found) => reportUnusable(found, keepGoing)));
    throwIfErrors(this.diagnostics);
    if (!unusable.length) return chosen;
    this.ignore(unusable.flatMap(({ ports }) => ports));
    const parts = domainsFitting(this.domains(), { area: chosen.area }).filter(({ routers }) =>
      routers.some((name) => chosen.routers.includes(name)),
    );
    const part = domainsFitting(parts, { router: this.options.router ?? '' })[0] ?? mainDomain(parts);
    if (!part) throw this.refusal('no-links', `No usable link is left in ${areaName(chosen.area)}.`);
    return this.usablePart(part);
  }

  sketch(): Sketch {
    const { diagnostics, options } = this;
    const domain = this.usablePart(this.chooseDomain(this.domains()));
    const domains = this.domains();
    const live = domain.segments.filter(isLink);
    // A link that is down is kept where others join its routers: should it come up, it has the topology and the classifier.
    const parts = componentsOf(live.map(({ ports }) => routersOf(ports)));
    const down = domain.down.filter(({ ports }) => parts.some((part) => ports.every(({ router }) => part.has(router))));
    const links = withLikelySpeeds([...live, ...down]);
    const linked = links.flatMap((link) => link.ports);
    const names = new Set(routersOf(linked));
    const isPlanned = ({ router }: Port) => names.has(router);
    const joined = new Set<Port>([...domain.segments, ...down].flatMap(({ ports }) => ports));
    const unjoined = this.ports.filter((port) => domain.routers.includes(port.router) && !joined.has(port));
    diagnostics.push(
      ...skippedRouters(this.backups, domains, domain),
      ...skippedPorts(unjoined, this.ports, domain.area, this.ignored),
    );
    for (const lan of domain.segments.filter((segment) => !isLink(segment))) {
      const inTheWay = Boolean(options.keepGoing) && carriesTraffic(lan.ports.filter(isPlanned), links);
      if (inTheWay) this.ignore(lan.ports);
      diagnostics.push(lanWarning(lan, inTheWay));
    }
    // `plan` would ask for the links by which another process joins the same routers.
    const beside = domainsFitting(domains, { area: domain.area }).flatMap(({ segments }) => segments);
    const others = beside.map(({ ports }) => ports.filter((port) => isPlanned(port) && !joined.has(port)));
    this.ignore(others.filter((ports) => ports.length > 1).flat());
    diagnostics.push(...assumptions(links, options.capacity));
    if (!links.length) throw this.refusal('no-links', 'These routers meet only on LANs, so there is no link to plan.');
    const onLanOnly = domain.routers.filter((name) => !names.has(name));
    if (onLanOnly.length) {
      diagnostics.push(note('skipped-router', `Skipped ${listOf(onLanOnly, Infinity)}: only on a LAN.`));
    }

    const planned = withFiles(
      this.backups.filter(({ name }) => names.has(name)),
      this.folder,
    );
    const isMixed = new Set(planned.map(({ config }) => config.platform === 'bird')).size > 1;
    if (isMixed) {
      const message = 'BIRD cannot share a high topology with Junos or IOS, so the inventory plans one topology.';
      diagnostics.push(warning('mixed-platforms', message));
    }
    const order = planned.map(({ name }) => name);
    return {
      name: nameAfter(this.folder.path),
      origin: `Imported from saved configs: ${plural(planned.length, 'router')} and ${plural(links.length, 'link')} in OSPF ${areaName(domain.area)}.`,
      current: options.current,
      area: domain.area,
      high: highClassOf(planned),
      topologies: isMixed ? 1 : undefined,
      ignore: [...new Set(this.ignored.filter(isPlanned).map(portName))],
      routers: sketchRouters(planned, linked),
      links: links.map((link) => sketchLink(link, order, options.capacity)),
      diagnostics,
    };
  }
}

/** The OSPF domain in a folder of saved configs. Throws an InputError if there is none, or several and no choice. */
export function importConfigs(path: string, options: ConfigsOptions): Sketch {
  return new Importer(path, options).sketch();
}
