// A database's routers, with names and platforms from flags or saved configs.
import { isIPv4 } from 'node:net';
import { type Diagnostic, error, type Position, warning } from '../../network/diagnostics.ts';
import { readTypedFile } from '../../network/files.ts';
import type { HighClass, PlatformName } from '../../network/model.ts';
import { listOf, plural, quote } from '../../network/wording.ts';
import type { SavedConfig } from '../../platforms/facts.ts';
import type { Capture, RouterLsa } from '../../platforms/lsdb.ts';
import { parseLoopback, spanOf } from '../addresses.ts';
import { openFolder } from '../configs/folder.ts';
import { groupBy, loopbackOf } from '../configs/ports.ts';
import { LIMITS } from '../limits.ts';
import { type Database, hostRoutesOf } from '../lsdb/database.ts';
import { interfacesByAddress, likelyIds } from '../lsdb/expected.ts';
import { identifyRouters } from '../lsdb/identify.ts';
import { routerNameFault } from '../names.ts';
import { type Backup, readBackups, withFiles } from './backups.ts';
import type { Sketch, SketchRouter } from './sketch.ts';
import { highClassOf } from './sketch-configs.ts';

export interface RouterOptions {
  /** A folder of saved configs. */
  configs?: string;
  /** A file with a router ID and a name on each line. */
  names?: string;
  /** Each is ID=NAME. */
  name?: string[];
  platform?: PlatformName;
}

export interface Routers {
  sketched: SketchRouter[];
  /** These two are by router ID. */
  indexOf: Map<string, number>;
  configs: Map<string, SavedConfig>;
  /** As the configs have it. */
  high?: HighClass;
}

/** By router ID. The file may be a hosts file or a table, so lines about other addresses are passed over. */
function givenNames({ names: file, name = [] }: RouterOptions, ids: string[], diagnostics: Diagnostic[]) {
  const lines: { text: string; position?: Position }[] = [
    ...(file === undefined ? '' : readTypedFile(file, LIMITS.inventoryBytes))
      .split('\n')
      .map((text, index) => ({ text, position: { file: file as string, line: index + 1 } })),
    ...name.map((text) => ({ text })),
  ];
  const names = new Map<string, string>();
  for (const { text, position } of lines) {
    const cells = text.replace(/#.*/, '').split(/^[^ ]*[,;]/.test(text) ? /[,;]/ : /[\s=]+/);
    const words = cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')).filter(Boolean);
    const [id, given] = [words.find((word) => isIPv4(word)), words.find((word) => !isIPv4(word))];
    const refuse = (message: string) => diagnostics.push(error('invalid-value', message, { position }));
    if (!id || !given || !ids.includes(id)) {
      if (!position) refuse(`--name ${quote(text)} is not ID=NAME with the ID of a router in the dump.`);
    } else if (routerNameFault(given)) refuse(`The name ${quote(given)} ${routerNameFault(given)}.`);
    else names.set(id, given);
  }
  if (file !== undefined && !names.size) {
    const details = { position: { file }, hint: 'Give a router ID and a name on each line.' };
    diagnostics.push(error('invalid-value', 'This file names no router of the dump.', details));
  }
  return names;
}

function backupsById(path: string, lsas: RouterLsa[], diagnostics: Diagnostic[]): Map<string, Backup> {
  const folder = openFolder(path);
  const backups = withFiles(readBackups(folder, { keepGoing: true }, diagnostics), folder);
  const known = backups.map(({ name, config }) => {
    const [loopback, interfaces] = [loopbackOf(config, new Set()), interfacesByAddress(config)];
    return { name, ids: likelyIds(config), loopback, interfaces, source: 'its saved config' as const };
  });
  const ids = identifyRouters(known, lsas);
  const apart = backups.filter((_, index) => !ids[index]).map(({ name }) => name);
  if (apart.length)
    diagnostics.push(warning('skipped-router', `Left out, as the dump does not have them: ${listOf(apart)}.`));
  return new Map(backups.flatMap((backup, index) => (ids[index] ? [[ids[index], backup] as const] : [])));
}

/** Its router ID if it announces that, or else a host route that is its alone and no neighbour's address. */
function loopbackFinder({ routers, adjacencies }: Database): (id: string) => string | undefined {
  const announcers = groupBy(routers, hostRoutesOf);
  const onLinks = new Set(adjacencies.flatMap(({ sides }) => sides.map(({ address }) => address)));
  const own = groupBy(announcers.keys(), (host) => {
    const ids = [...new Set(announcers.get(host)?.map(({ router }) => router))];
    if (parseLoopback(host) !== host) return [];
    return ids.includes(host) ? [host] : ids.length === 1 && !onLinks.has(host) ? ids : [];
  });
  const ids = new Set(routers.map(({ router }) => router));
  return (id) => (own.get(id)?.includes(id) ? id : own.get(id)?.find((host) => !ids.has(host)));
}

export function sketchRouters(
  database: Database,
  captures: Capture[],
  options: RouterOptions,
  diagnostics: Diagnostic[],
): Routers {
  const lsas = groupBy(database.routers, ({ router }) => [router]);
  const ids = [...lsas.keys()].sort((a, b) => spanOf(a).first - spanOf(b).first);
  const backups =
    options.configs === undefined
      ? new Map<string, Backup>()
      : backupsById(options.configs, database.routers, diagnostics);
  const names = givenNames(options, ids, diagnostics);
  const owners = new Map(captures.map(({ owner, platform }) => [owner, platform]));
  const usual = options.platform ?? captures[0].platform;
  const findLoopback = loopbackFinder(database);
  const sketched = ids.map((id): SketchRouter => {
    const backup = backups.get(id);
    const name = names.get(id) ?? backup?.name ?? id;
    const loopback = (backup && loopbackOf(backup.config, new Set())) ?? findLoopback(id);
    const areas = lsas.get(id)?.map(({ area }) => area) ?? [];
    const area = lsas.get(id)?.find((lsa) => hostRoutesOf(lsa).includes(loopback ?? ''))?.area;
    return {
      name,
      platform: backup?.config.platform ?? options.platform ?? owners.get(id) ?? usual,
      host: backup?.host ?? undefined,
      config: backup && (names.has(id) ? backup.config.path : backup.configFile),
      loopback,
      area: area === Math.min(...areas) ? undefined : area,
      comment: name === id || loopback === id ? undefined : `router ID ${id}`,
    };
  });
  for (const [name, [, second]] of groupBy(sketched, (router) => [router.name.toLowerCase()]))
    if (second) diagnostics.push(error('duplicate-name', `Two routers are named ${quote(name)}.`));

  const bare = sketched.filter((_, index) => !backups.has(ids[index]));
  if (bare.length) {
    const which = backups.size
      ? `No saved config is found for ${listOf(bare.map(({ name }) => name))}, so the inventory names no "current". `
      : '';
    const platform = options.platform ? '' : ` Where it shows no platform, ${usual} is assumed.`;
    const message = `${which}A dump has no interface names, so mtrgen makes them up for ${plural(bare.length, 'router')}, and the playbooks will not push those.${platform}`;
    diagnostics.push(
      warning('names-assumed', message, { hint: 'Give --configs DIR, or name the interfaces in the inventory.' }),
    );
  }
  return {
    sketched,
    indexOf: new Map(ids.map((id, index) => [id, index])),
    configs: new Map([...backups].map(([id, { config }]) => [id, config])),
    high: highClassOf([...backups.values()]),
  };
}

/** Where a deployed classifier is on an interface that is on no link, that is an edge, and a plan must keep it. */
export function withEdges(
  { sketched, indexOf, configs }: Routers,
  { links, lans = [] }: Pick<Sketch, 'links' | 'lans'>,
): SketchRouter[] {
  const linked = new Set([
    ...links.flatMap(({ routers, interfaces }) => routers.map((router, side) => `${router} ${interfaces?.[side]}`)),
    ...lans.flatMap(({ ports }) => ports.map((port) => `${port.router} ${port.interface}`)),
  ]);
  return [...indexOf].map(([id, index]) => {
    const classified = configs.get(id)?.facts.classifier?.interfaces;
    const edge = Array.isArray(classified) ? classified.filter((name) => !linked.has(`${index} ${name}`)) : [];
    return { ...sketched[index], edge: edge.length ? edge : undefined };
  });
}
