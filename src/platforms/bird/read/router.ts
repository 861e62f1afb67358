import { type Block, type BlockName, marks, readBlocks } from '../syntax/blocks.ts';
import { fault, parseTree, select, type Tree } from '../syntax/parse.ts';
import { type Definition, readDefinitions } from './filters.ts';
import { type Device, readDevices, spellInterface, unlisted } from './interfaces.ts';
import { type Entry, entryFor, FETCH_HINT, HIGH_PROTOCOL, type Instance, readInstances } from './ospf.ts';
import { MAIN_TABLE, type Protocol, readProtocols, sourcesOf } from './protocols.ts';
import { Values } from './values.ts';

/** A saved config in BIRD's own terms. */
export interface BirdRouter {
  tree: Tree;
  blocks: Map<BlockName, Block>;
  devices: Map<string, Device>;
  low: Instance | null;
  high: (Instance & { topology: string }) | null;
  others: Instance[];
  values: Values;
  definitions: Map<string, Definition>;
  protocols: Protocol[];
  /** The operator's protocols whose routes can reach the low instance's table. */
  sources: Protocol[];
}

const TOP_LEVEL = new Set(
  `aspa attribute cli debug define eth eval filter flow4 flow6 function graceful hostname include ipv4 ipv6 listen log mpls
  mrtdump protocol roa4 roa6 router table template threads timeformat vpn4 vpn6 watchdog`.split(/\s+/),
);

function checkWhole(tree: Tree): void {
  const { file, statements } = tree;
  let heading = '';
  for (const { words, line } of statements) {
    if (TOP_LEVEL.has(words[0])) [heading] = words;
    // A function's variables may be declared between its heading and its body.
    const belongs = TOP_LEVEL.has(words[0]) || heading === 'function' || heading === 'filter';
    // Only `timeformat protocol` has that word after its first; elsewhere a protocol has run into other text.
    if (!belongs || words.includes('protocol', words[0] === 'timeformat' ? 2 : 1)) {
      throw fault(file, line, 'This is no BIRD 2 statement', 'The file may hold terminal output. Fetch it again.');
    }
    if (words[0] === 'include' && words[1]?.endsWith('mtrgen.conf"')) {
      throw fault(file, line, 'OSPF is in mtrgen.conf, which this file only includes', FETCH_HINT);
    }
  }
  if (select(statements, 'protocol').length === 0) throw fault(file, 1, 'This BIRD config has no protocol', FETCH_HINT);
  const [header] = marks(tree, 'backup');
  if (header && marks(tree, 'backup-end').length === 0) {
    throw fault(file, header.line, 'This backup is cut short: its last line is missing', 'Fetch it again.');
  }
}

function chooseLow({ file }: Tree, instances: Instance[]): Instance | null {
  const enabled = instances.filter((instance) => instance.enabled);
  const main = enabled.length > 1 ? enabled.filter(({ table }) => table === MAIN_TABLE) : enabled;
  if (enabled.length > 1 && main.length !== 1) {
    const hint = 'mtrgen plans a BIRD router with one OSPFv2 protocol in the table master4.';
    throw fault(
      file,
      enabled[1].statement.line,
      'Which of these OSPFv2 protocols carries the backbone is unclear',
      hint,
    );
  }
  return main[0] ?? null;
}

function addNamedDevices(devices: Map<string, Device>, low: Instance | null, blocks: BirdRouter['blocks']): void {
  for (const { patterns, statement } of low?.entries ?? []) {
    for (const { name } of patterns) {
      if (name && 'name' in spellInterface(name) && !devices.has(name))
        devices.set(name, unlisted(name, statement.line));
    }
  }
  const block = blocks.get('classifier');
  for (const [, name] of block?.lines.join().matchAll(/"(\w[\w.-]*)"/g) ?? []) {
    if (!devices.has(name)) devices.set(name, unlisted(name, block?.line ?? 1));
  }
}

function addProvisioned(devices: Map<string, Device>, block: Block | undefined): void {
  for (const line of block?.lines ?? []) {
    const [, address, name] = /^#ip address replace (\d+\.\d+\.\d+\.\d+\/\d+) dev (\S+)$/.exec(line) ?? [];
    if (!name) continue;
    const device = devices.get(name) ?? unlisted(name, block?.line ?? 1);
    devices.set(name, { ...device, up: true, addresses: [...new Set([...device.addresses, address])] });
  }
}

/** `assumed` are taken to be interfaces of the router, unless the text lists those that it has. */
export function readRouter(file: string, text: string, assumed: readonly string[]): BirdRouter {
  const tree = parseTree(file, text);
  checkWhole(tree);
  const blocks = readBlocks(tree);
  const values = new Values(tree);
  const instances = readInstances(tree, values);
  const own = instances.find(({ name }) => name === HIGH_PROTOCOL);
  const low = chooseLow(
    tree,
    instances.filter((instance) => instance !== own),
  );
  const topology = marks(tree, 'topology')[0]?.words.join(' ');
  const block = blocks.get('topology');
  const whole = own?.enabled && topology && block && block.start < own.statement.start && own.statement.end < block.end;
  if ((own || block) && !whole) {
    const hint = 'Put the block back as mtrgen wrote it, or roll the plan back.';
    throw fault(
      file,
      own?.statement.line ?? block?.line ?? 1,
      `${HIGH_PROTOCOL} is disabled, or its block is damaged`,
      hint,
    );
  }
  const devices = readDevices(tree);
  const listed = devices.size > 0;
  const byAddress = low?.entries.find(({ patterns }) =>
    patterns.some(({ prefix }) => prefix && !prefix.endsWith('/0')),
  );
  if (byAddress && !listed) {
    const message = 'OSPF interfaces are chosen by address, and the file does not list the addresses';
    throw fault(file, byAddress.statement.line, message, FETCH_HINT);
  }
  if (!listed) addNamedDevices(devices, low, blocks);
  for (const name of listed ? [] : assumed) {
    if ('name' in spellInterface(name) && !devices.has(name)) devices.set(name, unlisted(name, 1));
  }
  addProvisioned(devices, blocks.get('addresses'));
  const others = instances.filter((instance) => instance.enabled && instance !== own && instance !== low);
  const protocols = readProtocols(tree, values);
  const sources = sourcesOf(protocols, low?.table ?? MAIN_TABLE);
  const high = own ? { ...own, topology } : null;
  return { tree, blocks, devices, low, high, others, values, definitions: readDefinitions(tree), protocols, sources };
}

export function deviceOf({ devices }: BirdRouter, name: string): Device {
  return devices.get(name) ?? unlisted(name, 1);
}

/** The entry by which an interface forms adjacencies in the high instance. */
export function highEntry(router: BirdRouter, name: string): Entry | undefined {
  const entry = entryFor(router.high, deviceOf(router, name));
  return entry?.stub ? undefined : entry;
}
