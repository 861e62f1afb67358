import { dottedArea } from '../../../network/area.ts';
import type { TrafficClass } from '../../../network/model.ts';
import type { SavedConfig } from '../../facts.ts';
import type { Change, Target } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { routerOf } from '../read/facts.ts';
import { type Entry, entryFor, MAX_PATHS, namesOnly } from '../read/ospf.ts';
import { type BirdRouter, deviceOf, highEntry } from '../read/router.ts';
import type { BlockName } from '../syntax/blocks.ts';
import { setting } from '../syntax/parse.ts';
import { cautions, obstacles } from './obstacles.ts';
import { renderBlock } from './render.ts';

/** Commands, and those that take them back. */
type Edit = [forth: string[], back: string[]];

function writeBlock(name: BlockName, lines: string[]): string[] {
  return lines.length === 0 ? [`drop ${name}`] : [`write ${name}`, ...lines.map((line) => `| ${line}`.trimEnd())];
}

/** For a block that holds only kernel settings. An empty text removes it. */
function kernelEdits({ blocks }: BirdRouter, name: BlockName, text: string): Edit[] {
  const before = blocks.get(name)?.lines ?? [];
  const lines = text === '' ? [] : text.split('\n').map((line) => line.trimEnd());
  const after = lines.filter((line) => /^#(nft|tc|ip|sysctl) /.test(line));
  return after.join('\n') === before.join('\n') ? [] : [[writeBlock(name, lines), writeBlock(name, before)]];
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

function highEdits(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  const { high } = router;
  if (high?.topology === target.high.topology && high.id === target.high.mtId) {
    return target.links.flatMap(({ interface: name, metric }): Edit[] => {
      const entry = highEntry(router, name);
      if (entry) return costEdits('high', name, entry, metric.high);
      return target.deploy ? [[[`add high ${name}`, `cost high ${name} ${metric.high}`], [`remove high ${name}`]]] : [];
    });
  }
  if (!target.deploy) return [];
  const costs = target.links.map((link): [string, number] => [link.interface, link.metric.high]);
  const create = createTopology(target, costs, templates);
  if (!high) return [[create, ['drop topology']]];
  const old = { ...target, high: { ...target.high, topology: high.topology, mtId: high.id } };
  const oldCosts = high.entries
    .filter(({ stub }) => !stub)
    .map(({ patterns, cost }): [string, number] => [patterns[0].name ?? '', cost]);
  return [[create, createTopology(old, oldCosts, templates)]];
}

export function change(config: SavedConfig, target: Target, templates: Templates): Change {
  const router = routerOf(config);
  const diagnostics = obstacles(router, target, templates);
  if (diagnostics.length > 0) return { commands: '', undo: '', diagnostics };
  const block = (name: BlockName, wanted = true) =>
    kernelEdits(router, name, wanted && target.links.length > 0 ? renderBlock(name, target, templates) : '');
  const edits = [
    ...lowEdits(router, target, templates),
    ...highEdits(router, target, templates),
    ...(target.deploy ? [...block('forwarding'), ...block('queue')] : []),
    ...block('classifier', target.classify && (target.deploy || router.high !== null)),
  ];
  const file = (lines: string[]) => lines.map((line) => `${line}\n`).join('');
  return {
    commands: file(edits.flatMap(([forth]) => forth)),
    undo: file(edits.toReversed().flatMap(([, back]) => back)),
    diagnostics: edits.length > 0 ? cautions(router, target) : [],
  };
}
