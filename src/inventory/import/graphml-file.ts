import { readFileSync, statSync } from 'node:fs';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { error, InputError, type Position } from '../../network/diagnostics.ts';
import { decodeText } from '../../network/text.ts';

const MAX_MIB = 32;

/** A graph, node or edge. */
export interface Item {
  /** XML attributes. */
  attributes: Map<string, string>;
  /** `<data>` values by their key's `attr.name` in lower case, since key ids differ between files. */
  data: Map<string, string>;
  position: Position;
}

export interface GraphFile {
  graph: Item;
  nodes: Item[];
  edges: Item[];
}

type Element = Record<string | symbol, unknown>;

function children(parent: Element, tag: string): Element[] {
  const found = Object.hasOwn(parent, tag) ? [parent[tag]].flat() : [];
  return found.map((child) => (typeof child === 'object' && child ? (child as Element) : { '#text': child }));
}

function attributesOf(element: Element): Map<string, string> {
  const entries = Object.entries(element).filter(([name]) => name.startsWith('@'));
  return new Map(entries.map(([name, value]) => [name.slice(1), String(value)]));
}

function textOf(element: Element | undefined): string {
  return String(element?.['#text'] ?? '').trim();
}

function lineFinder(text: string): (offset: number) => number {
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}

function refusal(message: string, position: Position): InputError {
  return new InputError(error('bad-graphml', message, { position }));
}

function readText(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) throw refusal('There is no such file.', { file });
  if (!stats.isFile()) throw refusal('This is not a file.', { file });
  if (stats.size > MAX_MIB * 2 ** 20) throw refusal(`This file is over the limit of ${MAX_MIB} MiB.`, { file });
  return decodeText(readFileSync(file)).text.replace(/\r\n?/g, '\n');
}

function parseXml(file: string, text: string): Element {
  const lineOf = lineFinder(text);
  const entity = text.indexOf('<!ENTITY');
  if (entity !== -1) throw refusal('XML entity declarations are not supported.', { file, line: lineOf(entity) });
  // Blank lines before the declaration break the XML rules but leave no doubt.
  const verdict = XMLValidator.validate(text.replace(/^(\s*)<\?xml[^>]*\?>/, '$1'));
  if (verdict !== true) {
    const { msg, line } = verdict.err;
    const unclosed = /^(Invalid '\[|Unclosed tag)/.test(msg);
    const position = { file, line: unclosed ? lineOf(text.trimEnd().length) : line };
    throw refusal(unclosed ? 'This XML file is cut short.' : `This is not well-formed XML: ${msg}`, position);
  }
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    removeNSPrefix: true,
    parseTagValue: false,
    htmlEntities: true,
    captureMetaData: true,
  });
  try {
    return parser.parse(text);
  } catch (cause) {
    throw refusal(`This XML file cannot be read: ${(cause as Error).message}`, { file, line: 1 });
  }
}

export function readGraphFile(file: string): GraphFile {
  const text = readText(file);
  const lineOf = lineFinder(text);
  const positionOf = (element: Element): Position => {
    const place = element[XMLParser.getMetaDataSymbol() as symbol] as { startIndex?: number } | undefined;
    return { file, line: lineOf(place?.startIndex ?? 0) };
  };
  const [root] = children(parseXml(file, text), 'graphml');
  const graphs = root ? children(root, 'graph') : [];
  if (!graphs.length) throw refusal('This file has no <graphml> element with a <graph> in it.', { file, line: 1 });
  if (graphs.length > 1) throw refusal('This file holds more than one graph.', positionOf(graphs[1]));
  const [nodes, edges] = ['node', 'edge'].map((tag) => children(graphs[0], tag));
  const [unsupported] = [...children(graphs[0], 'hyperedge'), ...nodes.flatMap((node) => children(node, 'graph'))];
  if (unsupported) throw refusal('Nested graphs and <hyperedge> are not supported.', positionOf(unsupported));

  const keys = children(root, 'key').map((key) => {
    const { id = '', for: kind = 'all', 'attr.name': name = id } = Object.fromEntries(attributesOf(key));
    return { id, kind, name: name.toLowerCase(), preset: textOf(children(key, 'default')[0]) };
  });
  const names = new Map(keys.map(({ id, name }) => [id, name]));
  const itemOf = (kind: string) => {
    const presets = keys.filter((key) => [kind, 'all'].includes(key.kind)).map(({ name, preset }) => [name, preset]);
    return (element: Element): Item => {
      const own = children(element, 'data').map((one) => [names.get(String(one['@key'])) ?? '', textOf(one)]);
      const data = new Map([...presets, ...own].flatMap(([name, value]) => (value ? [[name, value] as const] : [])));
      return { attributes: attributesOf(element), data, position: positionOf(element) };
    };
  };
  return { graph: itemOf('graph')(graphs[0]), nodes: nodes.map(itemOf('node')), edges: edges.map(itemOf('edge')) };
}
