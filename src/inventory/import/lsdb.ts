// An inventory from dumps of the link-state database.
import { basename } from 'node:path';
import { type Diagnostic, error, InputError, throwIfErrors, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import type { Capture } from '../../platforms/lsdb.ts';
import { areaName, componentsOf, groupBy } from '../configs/ports.ts';
import { type Database, databaseOf, routersOn } from '../lsdb/database.ts';
import { readDumps } from '../lsdb/dump.ts';
import { chooseProcesses } from '../lsdb/merge.ts';
import { checkBackbone, stubAreasOf, unseenAreas } from './lsdb-areas.ts';
import { type CapacityOptions, sketchSegments } from './lsdb-links.ts';
import { type RouterOptions, sketchRouters, withEdges } from './lsdb-routers.ts';
import type { Sketch } from './sketch.ts';
import { slug } from './slug.ts';

export interface LsdbOptions extends CapacityOptions, RouterOptions {
  /** Numbers or names. */
  process?: string[];
  area?: number;
  /** The folder of saved configs and the dumps, as the inventory is to point at them. */
  paths?: { current: string; lsdb: string[] };
}

function ofProcesses(captures: Capture[], wanted: string[] | undefined): Capture[] {
  const present = [...new Set(captures.flatMap(({ process, isHigh }) => (isHigh ? [] : (process ?? []))))];
  const unknown = wanted?.find((name) => !present.includes(name));
  if (unknown !== undefined) {
    const hint = present.length ? `It has ${listOf(present)}.` : 'It names none, so leave out --process.';
    const details = { position: { file: captures[0].position.file }, hint };
    throw new InputError(error('unknown-process', `The dump has no OSPF process ${unknown}.`, details));
  }
  if (!wanted) return chooseProcesses(captures, () => null, `Choose one, as with --process ${present[0]}.`);
  return captures.filter(({ process, isHigh }) => isHigh || process === null || wanted.includes(process));
}

function ofArea(captures: Capture[], area: number | undefined): Capture[] {
  if (area === undefined) return captures;
  const kept = captures
    .map((capture) => ({ ...capture, lsas: capture.lsas.filter((lsa) => lsa.area === area) }))
    .filter(({ lsas }) => lsas.length);
  if (kept.length) return kept;
  const areas = [...new Set(captures.flatMap(({ lsas }) => lsas.map((lsa) => areaName(lsa.area))))];
  const details = { position: { file: captures[0].position.file }, hint: `It has ${listOf(areas)}.` };
  throw new InputError(error('unknown-area', `The dump does not show ${areaName(area)}.`, details));
}

/** The largest connected network: dumps from routers that share no area may show several. */
function connected(database: Database, diagnostics: Diagnostic[]): Database {
  const [largest] = componentsOf(database.adjacencies.map(routersOn)).sort((a, b) => b.size - a.size);
  if (!largest) {
    const { position } = database.routers[0] ?? diagnostics[0];
    const fault = error('no-links', 'The dump shows no link that both of its ends announce.', { position });
    throw new InputError([...diagnostics, fault]);
  }
  const apart = database.routers.filter(({ router }) => !largest.has(router));
  if (apart.length) {
    const message = `Left out, as the dump shows no link to the rest: ${listOf([...groupBy(apart, (lsa) => [lsa.router]).keys()])}.`;
    const hint = apart.some(({ area }) => area === 0)
      ? 'The backbone is partitioned, or the dumps are of two networks.'
      : undefined;
    diagnostics.push(warning('lsdb-unreachable', message, { position: apart[0].position, hint }));
  }
  const adjacencies = database.adjacencies.filter(({ sides }) => largest.has(sides[0].router));
  const areas = new Set(adjacencies.map(({ area }) => area));
  const routers = database.routers.filter(({ router, area }) => largest.has(router) && areas.has(area));
  return { ...database, routers, adjacencies };
}

export function importLsdb(files: string[], options: LsdbOptions): Sketch {
  const dump = readDumps(files);
  const captures = ofArea(ofProcesses(dump.captures, options.process), options.area);
  const whole = databaseOf(captures);
  const diagnostics = [...dump.diagnostics, ...whole.diagnostics];
  throwIfErrors([...checkBackbone(whole), ...diagnostics]);
  const database = connected(whole, diagnostics);

  const routers = sketchRouters(database, captures, options, diagnostics);
  const { high, ...segments } = sketchSegments(database, routers, options, diagnostics);
  const hasConfigs = routers.configs.size === routers.sketched.length;
  const stubAreas = hasConfigs ? [] : stubAreasOf(database, routers.indexOf, diagnostics);
  if (options.area === undefined) diagnostics.push(...unseenAreas(database));
  throwIfErrors(diagnostics);
  const platforms = new Set(routers.sketched.map(({ platform }) => platform));
  return {
    name: slug(basename(files[0]).replace(/\.\w+$/, '')) || 'network',
    origin: `Written by "mtrgen import lsdb" from ${listOf(files.map((file) => basename(file)))}.`,
    ...(hasConfigs && options.paths),
    area: Math.min(...new Set(database.adjacencies.map(({ area }) => area))),
    high: routers.high ?? high,
    topologies: platforms.has('bird') && platforms.size > 1 ? 1 : undefined,
    routers: withEdges(routers, segments),
    ...segments,
    stubAreas,
    diagnostics,
  };
}
