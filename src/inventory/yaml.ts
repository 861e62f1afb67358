import { EVENT_ID, type Event, getScalarValue, parseEvents, SCALAR_STYLE, YAMLException } from 'js-yaml';
import { type Diagnostic, error, InputError } from '../network/diagnostics.ts';
import { didYouMean, plural, quote } from '../network/wording.ts';
import { LIMITS } from './limits.ts';
import { Source } from './source.ts';

/** Scalars keep their source text, so that a router named 1.10 or `no` is not turned into something else. */
export interface ScalarNode {
  kind: 'scalar';
  offset: number;
  text: string;
  quoted: boolean;
}

export interface ListNode {
  kind: 'list';
  offset: number;
  items: YamlNode[];
}

export interface Entry {
  key: ScalarNode;
  value: YamlNode;
}

export interface MapNode {
  kind: 'map';
  offset: number;
  entries: Entry[];
}

export type YamlNode = ScalarNode | ListNode | MapNode;

export function isEmpty(node: YamlNode): boolean {
  return node.kind === 'scalar' && !node.quoted && /^(|~|null|Null|NULL)$/.test(node.text);
}

const TOO_MANY = `more than ${plural(LIMITS.yamlValues, 'value')}`;
const CSV_HINT = 'Long lists of traffic belong in a CSV file.';

/** Builds the tree from js-yaml's events, which carry offsets; aliases share nodes, and `<<` is merged. */
class TreeBuilder {
  readonly faults: Diagnostic[] = [];
  private readonly anchors = new Map<string, { node: YamlNode; size: number }>();
  private readonly source: Source;
  private readonly events: Event[];
  private next = 0;
  private size = 0;
  private offset = 0;

  constructor(source: Source, events: Event[]) {
    this.source = source;
    this.events = events;
  }

  documents(): YamlNode[] {
    const roots: YamlNode[] = [];
    while (this.events[this.next++]?.type === EVENT_ID.DOCUMENT) roots.push(...this.children());
    return roots.filter((root) => !isEmpty(root));
  }

  private fault(offset: number, message: string, hint?: string, code = 'yaml-syntax'): Diagnostic {
    return error(code, message, { position: this.source.position(offset), hint });
  }

  private children(): YamlNode[] {
    const nodes: YamlNode[] = [];
    for (let node = this.node(); node; node = this.node()) nodes.push(node);
    return nodes;
  }

  private count(values: number): void {
    this.size += values;
    if (this.size <= LIMITS.yamlValues) return;
    const message = `The inventory holds ${TOO_MANY}, which is the limit; each alias counts in full.`;
    throw new InputError(this.fault(this.offset, message, CSV_HINT, 'too-large'));
  }

  private node(): YamlNode | null {
    const event = this.events[this.next++];
    if (event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return null;
    const { text } = this.source;
    const anchor = event.anchorStart < 0 ? null : text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return this.alias(anchor ?? '', event.anchorStart - 1);
    const tag = event.tagStart < 0 ? '' : text.slice(event.tagStart, event.tagEnd);
    if (!/^(|!!(str|int|float|bool|null|seq|map))$/.test(tag)) {
      this.faults.push(this.fault(event.tagStart, `The YAML tag ${quote(tag)} has no meaning in an inventory.`));
    }
    const before = this.size;
    this.count(1);
    // An empty value has no place of its own, so it takes that of its key.
    this.offset = Math.max(this.offset, event.type === EVENT_ID.SCALAR ? event.valueStart : event.start);
    const { offset } = this;
    let node: YamlNode;
    if (event.type === EVENT_ID.SCALAR) {
      const quoted = event.style !== SCALAR_STYLE.PLAIN || tag === '!!str';
      node = { kind: 'scalar', offset, text: getScalarValue(text, event).trim(), quoted };
    } else if (event.type === EVENT_ID.SEQUENCE) node = { kind: 'list', offset, items: this.children() };
    else node = { kind: 'map', offset, entries: this.entries(this.children()) };
    if (anchor !== null) this.anchors.set(anchor, { node, size: this.size - before });
    return node;
  }

  private alias(name: string, offset: number): YamlNode {
    this.offset = offset;
    const target = this.anchors.get(name);
    if (!target) {
      const message = `The alias ${quote(`*${name}`)} refers to no complete anchor above it.`;
      throw new InputError(this.fault(offset, message, didYouMean(name, this.anchors.keys())));
    }
    this.count(target.size);
    return { ...target.node, offset };
  }

  /** Repeated keys are kept, for the schema check to report. */
  private entries(nodes: YamlNode[]): Entry[] {
    const entries: Entry[] = [];
    const merged: YamlNode[] = [];
    for (let i = 0; i < nodes.length; i += 2) {
      const [key, value] = [nodes[i], nodes[i + 1]];
      if (key.kind !== 'scalar') {
        const hint = 'If this is text that starts with a bracket or a brace, put it in quotes.';
        this.faults.push(this.fault(key.offset, 'A key must be a plain word.', hint));
      } else if (key.text !== '<<' || key.quoted) entries.push({ key, value });
      else for (const map of value.kind === 'list' ? value.items : [value]) merged.push(map);
    }
    if (merged.length === 0) return entries;
    const present = new Set(entries.map(({ key }) => key.text));
    for (const map of merged) {
      if (map.kind !== 'map') {
        this.faults.push(this.fault(map.offset, '"<<" can merge only keys and values, as in <<: *core.'));
        continue;
      }
      for (const entry of map.entries) if (!present.has(entry.key.text)) entries.push(entry);
      for (const { key } of map.entries) present.add(key.text);
    }
    return entries;
  }
}

const SYNTAX_HINTS: [RegExp, string][] = [
  [/tab/, 'Indent with spaces, not with a mix of tabs and spaces.'],
  [/comma|flow collection|deficient/, 'Look for a missing comma, "]", "}" or quote, here or on the line above.'],
  [/quoted/, 'Look for a quote that is not closed.'],
  [/indentation|mapping|document separator/, 'Line it up with its neighbours, and put a space after each colon.'],
];

function syntaxFault(source: Source, { reason, mark }: YAMLException): Diagnostic {
  const position = source.position(Math.min(mark?.position ?? 0, source.text.trimEnd().length));
  if (/maxDepth/.test(reason)) {
    return error('too-large', `The YAML is nested deeper than the limit of ${LIMITS.yamlDepth} levels.`, { position });
  }
  const hint = SYNTAX_HINTS.find(([pattern]) => pattern.test(reason))?.[1];
  return error('yaml-syntax', `This is not valid YAML: ${reason}.`, { position, hint });
}

/** The parser makes all its events at once, so their number is bounded first, from the marks that can start a value. */
function refuseTooMany({ file, text }: Source): void {
  const marks = /[,:?[{]|-\s/g;
  let count = 0;
  while (count <= LIMITS.yamlValues && marks.test(text)) count++;
  if (count <= LIMITS.yamlValues) return;
  const message = `The inventory holds ${TOO_MANY}, which is the limit.`;
  throw new InputError(error('too-large', message, { position: { file }, hint: CSV_HINT }));
}

/** YAML forbids tabs as indentation, but where no line starts with a space they can mean only one thing. */
export function yamlSource(file: string, text: string): Source {
  if (!/^\t/m.test(text) || /^ +[^\s#]/m.test(text)) return new Source(file, text);
  // A tab that lines a key up under the first key of a list item stands for the width of "- ".
  return new Source(
    file,
    text.replace(/^(\t+)(-\t)?/gm, (_, tabs: string, dash?: string) => '  '.repeat(tabs.length) + (dash ? '- ' : '')),
  );
}

/** Throws an InputError if there is no tree to be had; faults that leave one are returned with it. */
export function parseYaml(source: Source): { root: YamlNode | undefined; faults: Diagnostic[] } {
  refuseTooMany(source);
  let events: Event[];
  try {
    events = parseEvents(source.text, { maxDepth: LIMITS.yamlDepth });
  } catch (cause) {
    throw cause instanceof YAMLException ? new InputError(syntaxFault(source, cause)) : cause;
  }
  const builder = new TreeBuilder(source, events);
  const [root, second] = builder.documents();
  if (second) {
    const details = { position: source.position(second.offset), hint: 'Remove the "---" above this line.' };
    throw new InputError(error('yaml-syntax', 'A second YAML document starts here; an inventory is one.', details));
  }
  return { root, faults: builder.faults };
}
