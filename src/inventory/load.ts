import { type Diagnostic, error, InputError, type Position } from '../network/diagnostics.ts';
import { readTypedFile } from '../network/files.ts';
import { areasByRouter, partsOf, segmentsOf } from '../network/layout.ts';
import { withFewPeriods } from '../traffic/series.ts';
import { checkAreas, readStubAreas } from './areas.ts';
import { checkSchema } from './check-schema.ts';
import { assumptions, completeTopology, disconnection } from './complete.ts';
import { bindConfigs } from './configs/bind.ts';
import { checkInterArea } from './configs/inter-area.ts';
import { readAnyTraffic } from './counters.ts';
import { checkDown } from './down.ts';
import type { Draft, Inventory, StoredConfig } from './draft.ts';
import { readExits } from './exits.ts';
import { Document, Field, MORE_FAULTS } from './field.ts';
import { readLans } from './lans.ts';
import { LIMITS } from './limits.ts';
import { applyDump } from './lsdb/apply.ts';
import { reviewRoutes } from './routes/review.ts';
import { INVENTORY_SCHEMA } from './schema.ts';
import { readPath, readRouteSettings, readSettings } from './settings.ts';
import type { Source } from './source.ts';
import {
  checkOverlaps,
  RouterIndex,
  readIgnore,
  readLinks,
  readRouters,
  sharedHosts,
  unifyGroups,
} from './topology.ts';
import { parseYaml, yamlSource } from './yaml.ts';

export interface LoadOptions {
  /** Replaces the folder of saved configs that the inventory names. */
  current?: string;
  /** Replaces the dumps of the link-state database that the inventory names; false reads none. */
  lsdb?: string | string[] | false;
  /** Replaces the inventory's `topologies`. */
  topologies?: 1 | 2;
}

const isError = ({ severity }: Diagnostic) => severity === 'error';

function readRoot(document: Document): Field {
  const { root, faults } = parseYaml(document.source);
  const { file } = document.source;
  if (root?.kind !== 'map') throw notAnInventory(file);
  document.diagnostics.push(...faults.slice(0, 2 * LIMITS.faults));
  const field = new Field(document, root, INVENTORY_SCHEMA);
  checkSchema(field);
  return field;
}

function notAnInventory(file: string, line?: number): InputError {
  const message = 'This is not an inventory: it has no "routers", "links" or "traffic".';
  const hint = '"mtrgen init" writes one to start from, and "mtrgen import" makes one from saved configs.';
  return new InputError(error('not-inventory', message, { position: { file, line }, hint }));
}

function withConfigs(draft: Draft, root: Field, namedAt: Position | undefined) {
  if (draft.current === null || draft.routers.length === 0)
    return { draft, configs: new Map<string, StoredConfig>(), members: [], connections: [] };
  const { diagnostics, ...bound } = bindConfigs(draft, draft.current, namedAt !== undefined);
  for (const diagnostic of diagnostics) {
    const aboutFolder = isError(diagnostic) && !diagnostic.position?.line && bound.draft === draft && namedAt;
    root.document.diagnostics.push(aboutFolder ? { ...diagnostic, position: namedAt } : diagnostic);
  }
  return bound;
}

/** `complete` is false if a link or a LAN had to be left out, after which nothing can be said about paths. */
function readDraft(root: Field, options: LoadOptions): { stated: Draft; index: RouterIndex; complete: boolean } {
  const settings = readSettings(root);
  const routers = readRouters(root);
  const index = new RouterIndex(routers.map(({ name }) => name));
  const exits = readExits(root, index);
  const { links, complete: allLinks } = readLinks(root, index);
  const { lans, complete: allLans } = readLans(
    root,
    index,
    [...routers, ...exits].map(({ name }) => name),
  );
  unifyGroups([...links, ...lans]);
  checkOverlaps(root);
  const current = options.current ?? settings.current;
  const ends = [...links.flatMap((link) => link.ends), ...lans.flatMap((lan) => lan.ports)];
  const stated: Draft = {
    ...settings,
    topologies: options.topologies ?? settings.topologies,
    current,
    routers,
    links,
    lans,
    exits,
    stubAreas: [],
    ignore: readIgnore(root, index),
    statedDeployed: current === null && ends.some((end) => end.current.high !== null),
  };
  return { stated, index, complete: allLinks && allLans && ends.length > 0 };
}

function dumpFiles(root: Field, { lsdb }: LoadOptions): string[] {
  if (lsdb !== undefined) return lsdb ? [lsdb].flat() : [];
  const field = root.get('lsdb');
  return (field?.node.kind === 'list' ? field.items : [field]).flatMap((item) => readPath(item) ?? []);
}

/** Each step runs on whatever the ones before could read, so that one fault hides no other. */
function readInventory(document: Document, options: LoadOptions): Omit<Inventory, 'diagnostics'> {
  const { diagnostics } = document;
  const root = readRoot(document);
  const { stated, index, complete } = readDraft(root, options);
  const namedAt = options.current === undefined ? root.get('current')?.position : undefined;
  const { draft, configs, members, connections } = withConfigs(stated, root, namedAt);

  const poolAt = (key: string, users: string) =>
    root.get('addressing')?.get(key)?.position ?? root.get(users)?.keyPosition;
  const poolPositions = { loopbacks: poolAt('loopbacks', 'routers'), links: poolAt('links', 'links') };
  const topology = { ...completeTopology({ draft, configs, poolPositions, diagnostics }), exits: draft.exits };
  diagnostics.push(...checkInterArea(members, topology.routers));
  const lsdb = dumpFiles(root, options);
  if (lsdb.length > 0 && complete && !diagnostics.some(isError) && document.faults.size === 0) {
    const lsdbAt = options.lsdb === undefined ? root.get('lsdb')?.position : undefined;
    applyDump(lsdb, { stated, topology, configs, connections }, diagnostics, lsdbAt);
  }
  const { routers } = topology;
  const segments = segmentsOf(topology);
  const parts = complete ? partsOf(routers.length, segments) : routers.map(() => 0);
  const stubAreas = complete ? readStubAreas(root, index, areasByRouter(routers.length, segments), draft) : [];
  if (complete && !diagnostics.some(isError)) diagnostics.push(...checkDown(routers, segments));
  if (complete && !diagnostics.some(isError)) diagnostics.push(...checkAreas(routers, segments));

  const { file, name, objective, guards, topologies, paper, high, statedDeployed } = draft;
  const settled = { name, objective, guards, topologies, paper, high, stubAreas, statedDeployed };
  const ospf = { process: draft.ospf.process ?? 1, area: draft.ospf.area ?? 0 };
  const network = { ...settled, ...topology, ospf, periods: [], growth: 1, modelled: false, unsteered: false };
  const routeSettings = readRouteSettings(root);
  if (complete && !diagnostics.some(isError)) {
    const routes = reviewRoutes(network, configs, routeSettings, diagnostics);
    network.unsteered = routes.unsteered;
    diagnostics.push(...routes.diagnostics);
  }
  const { readings, ...traffic } = readAnyTraffic(root, { ...topology, parts, configs, high }, network);
  diagnostics.push(...assumptions(draft), ...sharedHosts(stated.routers), ...disconnection(routers, parts));
  return { file, current: stated.current ?? undefined, lsdb, configs, readings, network: { ...network, ...traffic } };
}

/** In the order of their lines, the inventory's first, each once, with a limit on the errors of one file. */
function arrange(diagnostics: Diagnostic[], source: Source): Diagnostic[] {
  const byFile = new Map<string | undefined, Map<string, Diagnostic>>([[source.file, new Map()]]);
  for (const diagnostic of diagnostics) {
    if (diagnostic === MORE_FAULTS) continue;
    const { position, message } = diagnostic;
    const group = byFile.get(position?.file) ?? new Map();
    byFile.set(position?.file, group.set(`${position?.line}:${position?.column}:${message}`, diagnostic));
  }
  const files = [...byFile.values()].map((group) =>
    [...group.values()].sort(
      ({ position: a }, { position: b }) => (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0),
    ),
  );
  const most = diagnostics.some(isError) ? LIMITS.faults : Infinity;
  const shown = files.flatMap((group) => group.slice(0, most)).map((diagnostic) => source.withExcerpt(diagnostic));
  const cut = diagnostics.includes(MORE_FAULTS) || files.some((group) => group.length > most);
  return cut ? [...shown, MORE_FAULTS] : shown;
}

/**
 * Reads an inventory with its traffic and saved configs. Throws an InputError with every fault found.
 * Warnings are then left out, since many would only follow from the faults.
 */
export function loadInventory(file: string, options: LoadOptions = {}): Inventory {
  const source = yamlSource(file, readTypedFile(file, LIMITS.inventoryBytes));
  const document = new Document(source);
  let inventory: Omit<Inventory, 'diagnostics'> | undefined;
  try {
    inventory = readInventory(document, options);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    document.diagnostics.push(...cause.diagnostics);
  }
  const diagnostics = [...document.diagnostics, ...document.faults.values()];
  if (inventory && !diagnostics.some(isError))
    return { ...inventory, network: withFewPeriods(inventory.network), diagnostics: arrange(diagnostics, source) };
  const errors = diagnostics.filter(isError);
  // A file given by mistake may be a router's config, so none of it is shown.
  if (/(^|[{,])[ \t]*["']?(routers|links|traffic)["']?[ \t]*:/im.test(source.text))
    throw new InputError(arrange(errors, source));
  const limit = errors.find(({ code }) => code === 'too-large');
  throw limit ? new InputError(limit) : notAnInventory(file, errors[0].position?.line);
}
