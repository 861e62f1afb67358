import { dottedArea } from '../../../network/area.ts';
import type { TrafficClass } from '../../../network/model.ts';
import type { SavedConfig } from '../../facts.ts';
import type { Change, Target } from '../../platform.ts';
import { reportStatements } from '../../statements.ts';
import type { Templates } from '../../templates.ts';
import { routerOf } from '../read/facts.ts';
import { type Entry, entryFor, MAX_PATHS, namesOnly } from '../read/ospf.ts';
import { type BirdRouter, deviceOf, highEntry } from '../read/router.ts';
import { statementsOn } from '../read/statements.ts';
import type { BlockName } from '../syntax/blocks.ts';
import { setting } from '../syntax/parse.ts';
import { apply } from './apply.ts';
import { lostLines, ownComments } from './block-edits.ts';
import { cautions, obstacles, rebuildCautions } from './obstacles.ts';
import { renderBlock } from './render.ts';

/** Commands, and those that take them back. */
type Edit = [forth: string[], back: string[]];

function writeBlock(name: BlockName, lines: string[]): string[] {
  return lines.length === 0 ? [`drop ${name}`] : [`write ${name}`, ...lines.map((line) => `| ${line}`.trimEnd())];
}

/** For a block that holds only kernel settings. An empty text removes it. */
function kernelEdits(router: BirdRouter, name: BlockName, text: string): Edit[] {
  const before = router.blocks.get(name)?.lines ?? [];
  const lines = text === '' ? [] : text.split('\n').map((line) => line.trimEnd());
  const after = lines.filter((line) => /^#(nft|tc|ip|sysctl) /.test(line));
  if (after.join('\n') === before.join('\n')) return [];
  return [[writeBlock(name, lines), writeBlock(name, [...ownComments(router, name), ...before])]];
}

function costEdits(instance: TrafficClass, name: string, entry: Entry, cost: number): Edit[] {
  if (entry.cost === cost) return [];
  const written = setting(entry.statement, 'cost')?.words[1] ?? 'default';
  // An interface that shares an entry gets one of its own, which is all that has to go again.
  const back = namesOnly(entry, name) ? `cost ${instance} ${name} ${written}` : `remove ${instance} ${name}`;
  return [[[`cost ${instance} ${name} ${cost}`], [back]]];
}

function lowEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  const { low } = router;
  const provisions = target.provision && target.deploy;
  const edits = provisions ? kernelEdits(router, 'addresses', renderBlock('addresses', target, templates)) : [];
  if (!low) {
    const ospf = renderBlock('ospf', target, templates).split('\n');
    return provisions ? [...edits, [writeBlock('ospf', ospf), ['drop ospf']]] : [];
  }
  if (target.deploy && low.maxPaths < MAX_PATHS) {
    edits.push([[`ecmp yes limit ${MAX_PATHS}`], [setting(low.statement, 'ecmp')?.words.join(' ') ?? '']]);
  }
  for (const { interface: name, metric } of target.links) {
    const entry = entryFor(low, deviceOf(router, name));
    if (entry) edits.push(...costEdits('low', name, entry, metric.low));
    else if (provisions) {
      const add = [`add low ${name} ${dottedArea(target.area)}`, `cost low ${name} ${metric.low}`];
      edits.push([add, [`remove low ${name}`]]);
    }
  }
  return edits;
}

/** The template's entries make way for copies of the router's own, so that no password passes through a plan. */
function createTopology(target: Target, costs: [name: string, cost: number][], templates: Templates): string[] {
  return [
    ...writeBlock('topology', renderBlock('topology', { ...target, links: [] }, templates).split('\n')),
    ...costs.flatMap(([name, cost]) => [`add high ${name}`, `cost high ${name} ${cost}`]),
    'carry stubs',
  ];
}

function rebuildTopology(router: BirdRouter, target: Target, templates: Templates): string[] {
  const { high, low } = router;
  if (!high) return ['drop topology'];
  const costs = high.entries
    .filter(({ stub }) => !stub)
    .map(({ patterns, cost }): [string, number] => [patterns[0].name ?? '', cost])
    .filter(([name]) => entryFor(low, deviceOf(router, name)));
  const old = { ...target.high, topology: high.topology, mtId: high.id };
  return createTopology({ ...target, topologies: 2, high: old }, costs, templates);
}

/** Whatever leads traffic to the high instance goes before it does, and comes back after it. */
function removalEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  if (!router.high) return [];
  return [
    ...(['classifier', 'queue', 'forwarding'] as const).flatMap((name) => kernelEdits(router, name, '')),
    [['drop topology'], rebuildTopology(router, target, templates)],
  ];
}

function highEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  const { high } = router;
  if (high?.topology === target.high.topology && high.id === target.high.mtId) {
    return target.links.flatMap(({ interface: name, metric }): Edit[] => {
      const entry = highEntry(router, name);
      if (entry) return costEdits('high', name, entry, metric.high);
      return target.deploy ? [[[`add high ${name}`, `cost high ${name} ${metric.high}`], [`remove high ${name}`]]] : [];
    });
  }
  if (!target.deploy || target.topologies === 1) return [];
  const costs = target.links.map((link): [string, number] => [link.interface, link.metric.high]);
  return [[createTopology(target, costs, templates), rebuildTopology(router, target, templates)]];
}

function settingEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  const block = (name: BlockName, wanted = true) =>
    kernelEdits(router, name, wanted && target.links.length > 0 ? renderBlock(name, target, templates) : '');
  return [
    ...lowEdits(router, target, templates),
    ...highEdits(router, target, templates),
    ...(target.deploy ? [...block('forwarding'), ...block('queue')] : []),
    ...block('classifier', target.classify && (target.deploy || router.high !== null)),
  ];
}

function filesOf(edits: Edit[]): Omit<Change, 'diagnostics'> {
  const file = (lines: string[]) => lines.map((line) => `${line}\n`).join('');
  return {
    commands: file(edits.flatMap(([forth]) => forth)),
    undo: file(edits.toReversed().flatMap(([, back]) => back)),
  };
}

export function change(config: SavedConfig, target: Target, templates: Templates): Change {
  const router = routerOf(config);
  const found = obstacles(router, target, templates);
  const links = target.links.map((link) => link.interface);
  const diagnostics = [...found, ...reportStatements(target.router, statementsOn(router, target.area, links))];
  if (found.length > 0) return { commands: '', undo: '', diagnostics };
  const edits = target.deploy && target.topologies === 1 ? removalEdits(router, target, templates) : [];
  const removal = filesOf(edits);
  const remaining = removal.commands ? apply(config, removal.commands) : config;
  if (removal.undo) diagnostics.push(...rebuildCautions(router, routerOf(apply(remaining, removal.undo)), target));
  edits.push(...settingEdits(routerOf(remaining), target, templates));
  const files = filesOf(edits);
  if (edits.length > 0)
    diagnostics.push(...cautions(router, target), ...lostLines(router, files.commands, target, templates));
  return { ...files, diagnostics };
}
