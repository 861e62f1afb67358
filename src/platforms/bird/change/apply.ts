// The twin of the editor in mtrgen-bird, which runs on the router. The system tests hold the two to the same bytes.
//
//   cost low eth1 20          Set a cost in the low or high instance; "default" removes the statement
//   add high eth1             Copy an interface's entry into the high instance
//   remove high eth1          Remove an entry
//   carry stubs               Copy the areas' other networks into the high instance
//   ecmp yes limit 16         Replace the low instance's ecmp statement
//   option MTRGEN_high ipv4   Replace that statement with the lines that follow
//   write NAME, drop NAME     Replace a marked block with the lines that follow, each after a bar, or remove it
import { parseArea } from '../../../network/area.ts';
import type { SavedConfig } from '../../facts.ts';
import { protocolNamed } from '../read/carried.ts';
import { interfaceNames, parse, routerOf } from '../read/facts.ts';
import { entryFor, type Instance, matchingPattern, namesOnly } from '../read/ospf.ts';
import { type BirdRouter, deviceOf, readRouter } from '../read/router.ts';
import { isBlockName, marks, wrapBlock } from '../syntax/blocks.ts';
import { type Span, type Statement, select, setting } from '../syntax/parse.ts';

function need<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined) throw new Error(`The BIRD config has no ${what}`);
  return value;
}

function newlineOf(text: string): string {
  return /\r?\n/.exec(text)?.[0] ?? '\n';
}

function splice(text: string, { start, end }: Span, insert: string): string {
  return text.slice(0, start) + insert.replace(/\r?\n/g, newlineOf(text)) + text.slice(end);
}

/** What precedes an offset on its line, if that is all blank. */
function indentAt(text: string, offset: number): string | null {
  const lead = text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset);
  return /^[ \t]*$/.test(lead) ? lead : null;
}

function insertBefore(text: string, { start }: Statement, statement: string): string {
  const indent = indentAt(text, start);
  return splice(text, { start, end: start }, statement + (indent === null ? ' ' : `\n${indent}`));
}

function append(text: string, parent: Statement, statement: string): string {
  const { close, wordsEnd, body } = parent;
  if (!body) return splice(text, { start: wordsEnd, end: wordsEnd }, ` { ${statement} }`);
  const indent = indentAt(text, close);
  if (indent === null) return splice(text, { start: close, end: close }, `${statement} `);
  const inner = (body[0] && indentAt(text, body[0].start)) ?? `${indent}  `;
  const start = close - indent.length;
  return splice(text, { start, end: start }, `${inner}${statement}\n`);
}

function remove(text: string, { start, end }: Statement): string {
  const indent = indentAt(text, start);
  const rest = /^[ \t]*(\r?\n)?/.exec(text.slice(end, end + 200)) ?? [''];
  if (indent !== null && rest[1]) return splice(text, { start: start - indent.length, end: end + rest[0].length }, '');
  return splice(text, { start, end: end + Number(text[end] === ' ') }, '');
}

/** A new entry for one interface, with the timers, authentication and all else of the one that it falls under now. */
function copyEntry(router: BirdRouter, instance: Instance | null, name: string, last: string[]): string {
  const device = deviceOf(router, name);
  const entry = need(entryFor(instance, device), `OSPF entry for ${name}`);
  const options = (entry.statement.body ?? [])
    .filter(({ words }) => words[0] !== 'cost')
    .map(({ start, end }) => router.tree.text.slice(start, end));
  const prefix = matchingPattern(entry, device)?.prefix;
  return ['interface', `"${name}"`, ...(prefix ? [prefix] : []), '{', ...options, ...last, '};'].join(' ');
}

function setCost(router: BirdRouter, instance: Instance | null, name: string, value: string): string {
  const { text } = router.tree;
  const entry = need(entryFor(instance, deviceOf(router, name)), `OSPF entry for ${name}`);
  const written = setting(entry.statement, 'cost');
  const cost = value === 'default' ? [] : [`cost ${value};`];
  if (!namesOnly(entry, name)) return insertBefore(text, entry.statement, copyEntry(router, instance, name, cost));
  if (written) return cost[0] ? splice(text, written, cost[0]) : remove(text, written);
  return cost[0] ? append(text, entry.statement, cost[0]) : text;
}

function addToHigh(router: BirdRouter, name: string): string {
  const { tree, low, high } = router;
  const id = entryFor(low, deviceOf(router, name))?.area;
  const area = need(high?.areas.find((one) => one.id === id) ?? high?.areas[0], 'high topology');
  const entry = copyEntry(router, low, name, []);
  // BIRD takes the first entry that fits, so links go ahead of the stubs, whose patterns may fit too.
  const stub = high?.entries.find((other) => other.stub && other.area === area.id);
  return stub ? insertBefore(tree.text, stub.statement, entry) : append(tree.text, area.statement, entry);
}

/** Puts each area's networks into the high instance, without adjacencies, along with what the protocol says of the router. */
function carryStubs({ tree, low, high }: BirdRouter): string {
  const { text } = tree;
  const copy = ({ start, end }: Span) => text.slice(start, end);
  const [own, { areas, entries }] = [need(low, 'OSPF protocol'), need(high, 'high topology')];
  const links = entries.map(({ patterns }) => patterns[0].name ?? '');
  let result = text;
  // From the last, so that the places of the others hold.
  for (const area of areas.toReversed()) {
    const statements = own.areas.filter(({ id }) => id === area.id).flatMap(({ statement }) => statement.body ?? []);
    const rest = own.entries.filter((entry) => entry.area === area.id && !links.some((name) => namesOnly(entry, name)));
    const stubs = rest.map(({ statement: entry }) => {
      const cost = select(entry.body, 'cost').map(copy);
      return [copy({ start: entry.start, end: entry.wordsEnd }), '{', ...cost, 'stub yes;', '};'].join(' ');
    });
    const lines = [...stubs, ...select(statements, 'stubnet').map(copy)];
    if (lines.length > 0) result = append(result, area.statement, lines.join('\n    '));
  }
  const settings = [['router', 'id'], ['stub', 'router'], ['tick']].flatMap((words) =>
    select(own.statement.body, ...words),
  );
  const first = need(areas[0], 'high area').statement;
  return settings.length > 0 ? insertBefore(result, first, settings.map(copy).join('\n  ')) : result;
}

function writeBlock({ tree, blocks }: BirdRouter, name: string, lines: string[] | null): string {
  if (!isBlockName(name)) throw new Error(`No block is named ${name}`);
  const { text } = tree;
  const block = lines ? wrapBlock(name, lines.join('\n')) : '';
  const old = blocks.get(name);
  if (old || !lines) return old ? splice(text, old, block) : text;
  const start = [...marks(tree, 'owned-end'), ...marks(tree, 'backup-end')][0]?.start ?? text.length;
  return splice(text, { start, end: start }, (text[start - 1] === '\n' ? '' : '\n') + block);
}

/** Replaces the statement that starts with this word, adds it ahead of the channel, or with no lines removes it. */
function setOption({ tree }: BirdRouter, name: string, word: string, lines: string[]): string {
  const { text } = tree;
  const protocol = need(protocolNamed(tree, name), name);
  const old = setting(protocol, word);
  if (lines.length === 0) return old ? remove(text, old) : text;
  const place = old ?? setting(protocol, 'ipv4');
  if (!place) return append(text, protocol, lines.join('\n'));
  const statement = lines.join(`\n${indentAt(text, place.start) ?? ''}`);
  return old ? splice(text, old, statement) : insertBefore(text, place, statement);
}

function run(router: BirdRouter, command: string, lines: string[]): string {
  const { text } = router.tree;
  const [verb, which, name, value, type = 'ptp'] = command.split(' ');
  const instance = which === 'high' ? router.high : router.low;
  if (verb === 'write' || verb === 'drop') return writeBlock(router, which, verb === 'write' ? lines : null);
  if (verb === 'cost') return setCost(router, instance, name, value);
  if (verb === 'option') return setOption(router, which, name, lines);
  if (verb === 'carry') return carryStubs(router);
  if (verb === 'ecmp')
    return splice(text, need(instance && setting(instance.statement, 'ecmp'), 'ecmp'), `${command};`);
  if (verb === 'add' && which === 'high') return addToHigh(router, name);
  if (verb === 'add') {
    const area = need(
      instance?.areas.find(({ id }) => id === parseArea(value)),
      `area ${value}`,
    );
    return append(text, area.statement, `interface "${name}" { type ${type}; };`);
  }
  if (verb !== 'remove') throw new Error(`No BIRD edit is named ${verb}`);
  return remove(
    text,
    need(
      instance?.entries.find((entry) => namesOnly(entry, name)),
      `entry for ${name}`,
    ).statement,
  );
}

export function apply(config: SavedConfig, commands: string): SavedConfig {
  const parsed: { command: string; lines: string[] }[] = [];
  for (const line of commands.split(/\r?\n/)) {
    if (line.startsWith('|')) parsed.at(-1)?.lines.push(line.slice(2));
    else if (/^\w/.test(line)) parsed.push({ command: line, lines: [] });
  }
  const names = interfaceNames(config);
  let { text } = config;
  for (const [index, { command, lines }] of parsed.entries()) {
    text = run(index === 0 ? routerOf(config) : readRouter(config.file, text, names), command, lines);
  }
  return parse(config.file, text, names);
}
