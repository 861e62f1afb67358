import { basename } from 'node:path';
import { type Diagnostic, error, type Position, warning } from '../../network/diagnostics.ts';
import { didYouMean, listOf } from '../../network/wording.ts';
import { platformOf } from '../../platforms/registry.ts';
import type { Draft, DraftRouter } from '../draft.ts';
import { claimFiles, type Folder, missingHint, shortName } from './folder.ts';
import { isActive, loopbackOf, type Port, portName, portsOf, withoutLength } from './ports.ts';
import { type FolderConfig, readConfig } from './read-config.ts';

export interface BoundRouter {
  router: DraftRouter;
  config: FolderConfig | null;
  /** Null if the router is new, or its config cannot be read. */
  ports: Port[] | null;
  /** The interfaces that `ignore` took out of them. */
  ignored?: string[];
}

/** The port that the inventory calls by this name, in any spelling; or null, with the reason added to `diagnostics`. */
export function findPort(
  bound: BoundRouter,
  typed: string,
  position: Position,
  diagnostics: Diagnostic[],
): Port | null {
  const { router, config, ports } = bound;
  if (!config || !ports) return null;
  const spelt = platformOf(config.platform).spellInterface(typed);
  const name = 'name' in spelt ? spelt.name : typed;
  const port = ports.find(({ facts }) => facts.name === name);
  if (port) return port;
  if (bound.ignored?.includes(name)) {
    const message = `${router.name}:${name} is used here, but is listed under "ignore".`;
    diagnostics.push(error('ignored-interface', message, { position, hint: 'Remove one of the two.' }));
    return null;
  }
  if ('fault' in spelt) {
    diagnostics.push(error('bad-interface', `${router.name}:${typed}: ${spelt.fault}`, { position }));
    return null;
  }
  const names = ports.map(({ facts }) => facts.name);
  const units = names.filter((other) => other.split('.')[0] === name.split('.')[0]);
  const inOspf = ports.filter(isActive).map(({ facts }) => facts.name);
  const hint = units.length
    ? `It has ${listOf(units)}.`
    : inOspf.length
      ? `OSPF runs on ${listOf(inOspf)}.`
      : didYouMean(name, names);
  const message = `${router.name} has no interface ${name} in ${basename(config.file)}.`;
  diagnostics.push(error('missing-interface', message, { position, hint }));
  return null;
}

/** A config may list no address at all, as a bare bird.conf or an intended config does. It then contradicts none. */
export function showsAddresses({ config }: Port | BoundRouter): boolean {
  return config?.facts.interfaces.some(({ addresses }) => addresses.length) ?? true;
}

/** The router's spelling of an interface that its config lacks, or has with no address and no OSPF; otherwise null. */
export function unusedName({ config }: BoundRouter, typed: string): string | null {
  const spelt = config && platformOf(config.platform).spellInterface(typed);
  if (!spelt || 'fault' in spelt) return null;
  const port = config.facts.interfaces.find(({ name }) => name === spelt.name);
  const inUse = port && (port.kind !== 'link' || port.addresses.length || port.unnumbered || port.vrf || port.ospf);
  return inUse ? null : spelt.name;
}

/** Nothing marks the end of a set file, but a router ends every line. IOS prints its version first and "end" last. */
function mayBeCut({ platform, text }: FolderConfig): boolean {
  if (platform === 'ios') return /^version \d/m.test(text) && !/^\s{0,8}end\s/m.test(`${text}\n`);
  return platform === 'junos' && text.startsWith('set ', Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
}

function checkLastLines(routers: BoundRouter[], diagnostics: Diagnostic[]): void {
  const cut = routers.flatMap(({ config }) => (config && mayBeCut(config) ? config : []));
  if (!cut.length) return;
  const message = `${listOf(cut.map(({ file }) => basename(file)))} may be cut short: a router ends a set line with a line break, and an IOS config with "end".`;
  const hint = 'Compare the last line with what the router shows. Some backup tools only trim the ending.';
  const position = { file: cut[0].file, line: cut[0].text.trimEnd().split('\n').length };
  diagnostics.push(warning('unended-backup', message, { position, hint }));
}

function bindEdge(bound: BoundRouter, diagnostics: Diagnostic[]): void {
  const { router } = bound;
  router.edge = router.edge.map((typed, index) => {
    const position = router.edgePositions?.[index] ?? router.position;
    const port = findPort(bound, typed, position, diagnostics);
    if (port && port.facts.vrf !== null) {
      const message = `The edge interface ${portName(port)} is in the VRF or routing instance ${port.facts.vrf}.`;
      const hint = 'The high topology is in the global table. Take the interface out of "edge".';
      diagnostics.push(error('edge-in-vrf', message, { position, hint }));
    }
    return port?.facts.name ?? typed;
  });
}

function bindLoopbacks(routers: BoundRouter[], diagnostics: Diagnostic[]): void {
  const wrong = routers.filter(({ router: { loopback }, ports }) => {
    const addresses = ports?.flatMap(({ facts }) => facts.addresses.map(withoutLength));
    return loopback && addresses && !addresses.includes(loopback);
  });
  if (wrong.length) {
    const listed = listOf(wrong.map(({ router }) => `${router.name} (${router.loopback})`));
    const message = `The inventory's loopback address is not in the saved config of ${listed}.`;
    const hint = 'The plan keeps the address that the router has. Correct or remove "loopback".';
    diagnostics.push(warning('loopback-differs', message, { position: wrong[0].router.position, hint }));
  }
  for (const { router } of wrong) router.loopback = null;
  const taken = new Set(routers.map(({ router }) => router.loopback));
  for (const { router, config } of routers) {
    if (config) router.loopback ??= loopbackOf(config, taken);
    taken.add(router.loopback);
  }
}

function checkHostnames(routers: BoundRouter[], diagnostics: Diagnostic[]): void {
  const names = new Map(routers.map(({ router }) => [router.name.toLowerCase(), router.name]));
  const strangers: { text: string; position: Position }[] = [];
  for (const { router, config } of routers) {
    const hostname = config?.facts.hostname;
    if (!hostname || [router.name, router.host ?? ''].map(shortName).includes(shortName(hostname))) continue;
    const other = names.get(hostname.toLowerCase());
    const position = { file: config.file, line: 1 };
    const isStated = config.path === router.configFile;
    if (other && !isStated) {
      const message = `This file is named for ${router.name}, but its hostname is that of ${other}.`;
      const hint = `Back ${router.name} up again, or correct the file's name.`;
      diagnostics.push(error('wrong-router', message, { position, hint }));
    } else if (other || !isStated) strangers.push({ text: `${router.name} (hostname ${hostname})`, position });
  }
  if (!strangers.length) return;
  const message = `The saved config has another hostname on ${listOf(strangers.map(({ text }) => text))}.`;
  const hint = 'Check that each file is the backup of the router that it is named for.';
  diagnostics.push(warning('hostname-differs', message, { position: strangers[0].position, hint }));
}

function adopt(stated: DraftRouter, config: FolderConfig, diagnostics: Diagnostic[]): BoundRouter {
  const router = { ...stated, platform: config.platform, platformByDefault: false };
  if (stated.platform && stated.platform !== config.platform && !stated.platformByDefault) {
    const message = `The inventory says that ${router.name} runs ${stated.platform}, but ${basename(config.file)} is a config for ${config.platform}.`;
    diagnostics.push(error('platform-differs', message, { position: router.position }));
    return { router, config, ports: null };
  }
  const ports = portsOf(router.name, config);
  // Once its push is done a new router is like any other, whether or not the inventory has been told.
  if (ports.some(isActive)) router.isNew = false;
  return { router, config, ports: router.isNew ? null : ports };
}

/** Takes the interfaces under `ignore` out of their routers' ports, and says which of them speak OSPF. */
function dropIgnored(routers: BoundRouter[], ignore: Draft['ignore'], diagnostics: Diagnostic[]): void {
  const active: string[] = [];
  for (const { router, interface: typed, position } of ignore) {
    const bound = routers[router];
    const faults: Diagnostic[] = [];
    const port = findPort(bound, typed, position, faults);
    // An entry outlives its interface once the router is tidied, which must not stop a plan.
    for (const { code, message, hint } of faults) {
      if (code !== 'ignored-interface') diagnostics.push(warning('ignore-unused', message, { position, hint }));
    }
    if (!port || !bound.ports) continue;
    const isIgnored = ({ facts }: Port) => facts.name === port.facts.name;
    if (bound.ports.filter(isIgnored).some(isActive)) active.push(portName(port));
    bound.ports = bound.ports.filter((other) => !isIgnored(other));
    bound.ignored = [...(bound.ignored ?? []), port.facts.name];
  }
  if (!active.length) return;
  const message = `OSPF runs on ${listOf(active)}, which the inventory ignores. The model misses any path through there.`;
  const hint =
    'If a router is there, make sure that no marked traffic crosses: it is not classified there, and can loop.';
  diagnostics.push(warning('ignored-interface', message, { position: ignore[0].position, hint }));
}

/** Two routers cannot have one backup, and a file that the inventory names should be there. */
function checkStatedFiles(
  routers: BoundRouter[],
  folder: Folder,
  isOwnFolder: boolean,
  diagnostics: Diagnostic[],
): void {
  const users = new Map<string, string>();
  for (const { router, config } of routers) {
    const { name, configFile, position } = router;
    if (!config || configFile === undefined) continue;
    const other = users.get(config.path);
    users.set(config.path, name);
    if (other) diagnostics.push(error('wrong-router', `${name} has the same config as ${other}.`, { position }));
    if (config.path === configFile) continue;
    const message = `${folder.path} has no ${configFile}.`;
    diagnostics.push(
      isOwnFolder
        ? error('missing-config', message, { position, hint: `Did you mean "${config.path}"?` })
        : warning('config-chosen', `${message} ${name} is read from ${config.path}.`, { position }),
    );
  }
}

/** Copies of the routers with what their configs say, and the files that are no router's. */
export function bindRouters(
  { routers: stated, links, lans, ignore }: Draft,
  folder: Folder,
  isOwnFolder: boolean,
  diagnostics: Diagnostic[],
) {
  const claims = claimFiles(folder, stated);
  const allEnds = [...links.flatMap(({ ends }) => ends), ...lans.flatMap(({ ports }) => ports)];
  const routers = stated.map((router, index): BoundRouter => {
    const { files, file } = claims[index];
    diagnostics.push(...claims[index].diagnostics);
    if (!files.length && !router.isNew) {
      const hint = `${missingHint(folder, router)}\nIf it is not configured yet, mark it "new: true".`;
      const message = `${router.name} has no saved config.`;
      diagnostics.push(error('missing-config', message, { position: router.position, hint }));
    }
    const config = file === null ? null : readConfig(folder, file, diagnostics);
    if (!config) return { router: { ...router }, config, ports: null };
    const ends = allEnds.flatMap((end) => (end.router === index && end.interface) || []);
    const assumed = platformOf(config.platform).assumeInterfaces?.(config, [...ends, ...router.edge]);
    return adopt(router, { ...config, ...assumed }, diagnostics);
  });
  checkStatedFiles(routers, folder, isOwnFolder, diagnostics);
  checkHostnames(routers, diagnostics);
  checkLastLines(routers, diagnostics);
  bindLoopbacks(routers, diagnostics);
  dropIgnored(routers, ignore, diagnostics);
  for (const bound of routers) bindEdge(bound, diagnostics);
  const claimed = new Set(claims.flatMap(({ files }) => files));
  return { routers, otherFiles: folder.files.filter((file) => !claimed.has(file)) };
}
