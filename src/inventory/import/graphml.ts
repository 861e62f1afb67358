import { parse } from 'node:path';
import { type Diagnostic, error, InputError, note, throwIfErrors, warning } from '../../network/diagnostics.ts';
import { formatRate, listOf, plural } from '../../network/wording.ts';
import { componentsOf, groupBy } from '../configs/ports.ts';
import { LIMITS } from '../limits.ts';
import { routerNameFault } from '../names.ts';
import { type GraphFile, type Item, readGraphFile } from './graphml-file.ts';
import { speedInLabel } from './link-label.ts';
import type { Sketch, SketchRouter } from './sketch.ts';
import { slug } from './slug.ts';

export interface GraphmlOptions {
  /** Mbit/s, for links with no speed. */
  capacity?: number;
  /** ms, for links with an end that has no coordinates. */
  delay?: number;
  /** Keep only the largest connected part. */
  largest?: boolean;
}

interface Edge {
  ends: [string, string];
  item: Item;
}

function numberIn({ data, position }: Item, key: string, limit: number, diagnostics: Diagnostic[]): number | undefined {
  const text = data.get(key);
  if (text === undefined) return undefined;
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Math.abs(Number(text)) <= limit) return Number(text);
  diagnostics.push(error('bad-graphml', `"${text}" is not a valid ${key}.`, { position }));
  return undefined;
}

/** By node id. Labels repeat, so a name that is taken gets the id added. */
function readRouters(nodes: Item[], diagnostics: Diagnostic[]): Map<string, SketchRouter> {
  // The Zoo draws a junction of several links as a node labelled "None".
  const isJunction = ({ data }: Item) => data.get('hyperedge') === '1';
  const baseOf = (node: Item) =>
    isJunction(node)
      ? 'junction'
      : slug(node.data.get('label') ?? node.data.get('name') ?? node.attributes.get('id') ?? '') || 'node';
  const namesakes = groupBy(nodes, (node) => [baseOf(node)]);
  const taken = new Set(namesakes.keys());
  const routers = new Map<string, SketchRouter>();
  const renamed: string[] = [];
  for (const node of nodes) {
    const id = node.attributes.get('id');
    if (id === undefined || routers.has(id)) {
      const message = id === undefined ? 'This node has no id.' : `The node id "${id}" is used twice.`;
      diagnostics.push(error('bad-graphml', message, { position: node.position }));
      continue;
    }
    let name = baseOf(node);
    if (namesakes.get(name)?.length !== 1 || routerNameFault(name)) {
      name = `${name}-${slug(id).slice(0, 12) || routers.size}`;
      while (taken.has(name)) name += 'x';
      taken.add(name);
      if (!isJunction(node)) renamed.push(name);
    }
    const [lat, lon] = [numberIn(node, 'latitude', 90, diagnostics), numberIn(node, 'longitude', 180, diagnostics)];
    const comment = node.data.get('internal') === '0' ? 'belongs to another network' : undefined;
    routers.set(id, { name, ...(lat === undefined || lon === undefined ? {} : { lat, lon }), comment });
  }
  if (renamed.length)
    diagnostics.push(note('renamed', `Added the node's id to names that cannot stand alone: ${listOf(renamed)}.`));
  const junctions = nodes.filter(isJunction).length;
  if (junctions)
    diagnostics.push(note('junction', `Kept ${plural(junctions, 'junction')} of several links as routers.`));
  return routers;
}

function readEdges({ graph, edges }: GraphFile, routers: Map<string, SketchRouter>, diagnostics: Diagnostic[]): Edge[] {
  const kept: Edge[] = [];
  const loops: string[] = [];
  const awaitingReturn = new Map<string, number>();
  let directed = 0;
  for (const item of edges) {
    const ends: Edge['ends'] = [item.attributes.get('source') ?? '', item.attributes.get('target') ?? ''];
    const unknown = ends.find((id) => !routers.has(id));
    if (unknown !== undefined) {
      diagnostics.push(
        error('bad-graphml', `This edge ends at "${unknown}", which is no node's id.`, { position: item.position }),
      );
      continue;
    }
    if (ends[0] === ends[1]) {
      loops.push(routers.get(ends[0])?.name ?? '');
      continue;
    }
    const isDirected =
      (item.attributes.get('directed') ?? String(graph.attributes.get('edgedefault') === 'directed')) === 'true';
    if (isDirected) {
      directed++;
      const [there, back] = [JSON.stringify(ends), JSON.stringify(ends.toReversed())];
      const waiting = awaitingReturn.get(there) ?? 0;
      awaitingReturn.set(waiting ? there : back, waiting ? waiting - 1 : (awaitingReturn.get(back) ?? 0) + 1);
      if (waiting) continue;
    }
    kept.push({ ends, item });
  }
  if (loops.length)
    diagnostics.push(
      note('self-loop', `Skipped ${plural(loops.length, 'link')} from a node to itself, at ${listOf(loops)}.`),
    );
  if (directed) {
    const message = `Read ${plural(directed, 'directed edge')} as two-way links. Two opposite edges are one link, with the speed of the first.`;
    diagnostics.push(note('directed', message));
  }
  return kept;
}

function largestPart(
  file: string,
  routers: Map<string, SketchRouter>,
  edges: Edge[],
  keep: boolean,
  diagnostics: Diagnostic[],
) {
  const parts = componentsOf([...edges.map(({ ends }) => ends), ...[...routers.keys()].map((id) => [id])]);
  const [largest = new Set<string>()] = parts.sort((a, b) => b.size - a.size);
  if (parts.length > 1) {
    const cutOff = [...routers].flatMap(([id, { name }]) => (largest.has(id) ? [] : name));
    const message = `The graph has ${parts.length} unconnected parts: ${listOf(cutOff)} cannot reach the largest.`;
    const hint = `Add --largest to keep only that part, with ${plural(largest.size, 'router')}.`;
    diagnostics.push(
      keep
        ? note('disconnected', `Skipped ${listOf(cutOff, Infinity)}: not connected to the largest part.`)
        : error('disconnected', message, { position: { file }, hint }),
    );
  }
  return largest;
}

function speedOf(item: Item, diagnostics: Diagnostic[]): { capacity: number | null; label?: string } {
  const bitsPerSecond = numberIn(item, 'linkspeedraw', 99e12, diagnostics);
  if (bitsPerSecond && bitsPerSecond > 0) return { capacity: bitsPerSecond / 1e6 };
  const label = item.data.get('linklabel') ?? item.data.get('linktype') ?? '';
  return { capacity: speedInLabel(label), label };
}

/** A Topology Zoo file. Throws an InputError that names every gap and the flag that fills it. */
export function importGraphml(file: string, options: GraphmlOptions): Sketch {
  const diagnostics: Diagnostic[] = [];
  const source = readGraphFile(file);
  if (source.nodes.length > LIMITS.routers || source.edges.length > LIMITS.links) {
    const message = `This graph is over the limit of ${plural(LIMITS.routers, 'router')} and ${plural(LIMITS.links, 'link')}.`;
    throw new InputError(error('too-large', message, { position: source.graph.position }));
  }
  const all = readRouters(source.nodes, diagnostics);
  const everyEdge = readEdges(source, all, diagnostics);
  if (!source.edges.length || (!everyEdge.length && diagnostics.every(({ severity }) => severity !== 'error'))) {
    diagnostics.push(error('bad-graphml', 'This graph has no links.', { position: source.graph.position }));
  }
  throwIfErrors(diagnostics);
  const part = largestPart(file, all, everyEdge, options.largest ?? false, diagnostics);
  const kept = [...all].filter(([id]) => part.has(id));
  const routers = kept.map(([, router]) => router);
  const indexes = new Map(kept.map(([id], index) => [id, index]));
  const edges = everyEdge
    .filter(({ ends }) => part.has(ends[0]))
    .map(({ ends, item }) => ({
      ends: ends.map((id) => indexes.get(id)) as [number, number],
      item,
      ...speedOf(item, diagnostics),
    }));

  const gaps = edges.filter(({ capacity }) => capacity === null);
  if (gaps.length) {
    const listed = listOf(
      gaps.map(({ ends }) => ends.map((end) => routers[end].name).join(' – ')),
      4,
    );
    const message = `No speed is given for ${gaps.length} of ${plural(edges.length, 'link')}: ${listed}.`;
    const hint = 'Give their capacity with --capacity, such as --capacity 10G.';
    diagnostics.push(
      options.capacity === undefined
        ? error('no-capacity', message, { position: gaps[0].item.position, hint })
        : note('capacity-assumed', `${message} Assumed ${formatRate(options.capacity)}.`),
    );
  }
  const labels = new Set(edges.flatMap(({ capacity, label }) => (capacity && label ? `"${label}"` : [])));
  if (labels.size)
    diagnostics.push(note('capacity-from-label', `Read capacities from the labels ${listOf([...labels])}.`));
  const unplaced = routers.filter(({ lat }) => lat === undefined).map(({ name }) => name);
  if (unplaced.length) {
    const message = `No coordinates are given for ${listOf(unplaced)}.`;
    const hint =
      'Only the SLA objective and the delay figures depend on it. To give one, add --delay, such as --delay 5ms.';
    diagnostics.push(
      options.delay === undefined
        ? warning('no-coordinates', `${message} Their links have no delay.`, { position: { file }, hint })
        : note('no-coordinates', `${message} Assumed ${options.delay} ms on their links.`),
    );
  }
  throwIfErrors(diagnostics);

  const title = source.graph.data.get('network') ?? source.graph.data.get('label') ?? parse(file).name;
  const credit = source.graph.data.get('creator')?.includes('Topology Zoo') ? ', from the Internet Topology Zoo' : '';
  return {
    name: slug(title) || 'network',
    origin: `${title}${credit}: ${plural(routers.length, 'router')} and ${plural(edges.length, 'link')}. Interfaces and addresses are assigned.`,
    routers,
    links: edges.map(({ ends, capacity }) => ({
      routers: ends,
      capacity: capacity ?? options.capacity ?? 0,
      delay: ends.some((end) => routers[end].lat === undefined) ? options.delay : undefined,
      comment: capacity === null ? 'capacity assumed' : undefined,
    })),
    diagnostics,
  };
}
