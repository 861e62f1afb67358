import { type Diagnostic, error, type Position } from '../network/diagnostics.ts';
import { Fault } from '../network/units.ts';
import { quote } from '../network/wording.ts';
import { LIMITS } from './limits.ts';
import type { Schema } from './schema.ts';
import type { Source } from './source.ts';
import { type Entry, isEmpty, type MapNode, type ScalarNode, type YamlNode } from './yaml.ts';

export function allows({ type }: Schema, wanted: string): boolean {
  return typeof type === 'string' ? type === wanted : (type as string[]).includes(wanted);
}

/** A scalar as the type that the schema expects there: `yes` for true, "10" for 10 and JunOS for junos. */
function scalarValue(node: ScalarNode, schema: Schema): unknown {
  const { text } = node;
  if (isEmpty(node)) return null;
  if (allows(schema, 'string')) return schema.enum ? text.toLowerCase().replace('isation', 'ization') : text;
  if (allows(schema, 'boolean') && /^(true|yes|on|false|no|off)$/i.test(text)) return /^(true|yes|on)$/i.test(text);
  // 1.000 may be a thousand, so it is no whole number.
  if (allows(schema, 'integer'))
    return /^[+-]?(\d+(\.00?)?|[1-9]\d{0,2}([,_' ]\d{3})+)$/.test(text) ? whole(text) : text;
  if (/^[+-]?(0|\d+(?!,\d{3}$)),\d+$/.test(text)) return Number(text.replace(',', '.'));
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
}

function whole(text: string): number {
  return Number(text.replace(/[,_' ]/g, ''));
}

export const MORE_FAULTS = error('more-faults', 'There are more faults than are shown. Mend these and run again.');

/** What the fields of one file share. */
export class Document {
  readonly source: Source;
  readonly diagnostics: Diagnostic[] = [];
  /** By field, so that a reader's more exact message replaces the schema's. */
  readonly faults = new Map<Field, Diagnostic>();

  constructor(source: Source) {
    this.source = source;
  }

  /** There are more faults than will be shown, so further ones are not worth the time to describe. */
  get flooded(): boolean {
    return this.diagnostics.length + this.faults.size > 2 * LIMITS.faults;
  }
}

const NO_ITEMS: readonly Field[] = [];

/** A value of the inventory with its place and its schema. Reading one that is absent or faulty gives undefined. */
export class Field {
  readonly document: Document;
  readonly node: YamlNode;
  readonly schema: Schema;
  /** Its key, or that of the list that it is in. */
  readonly key: ScalarNode | null;
  readonly inList: boolean;
  /** As ajv sees it. */
  readonly data: unknown;
  readonly items: readonly Field[] = NO_ITEMS;
  readonly entries: Map<string, Field> | undefined;

  constructor(document: Document, node: YamlNode, schema: Schema, key: ScalarNode | null = null, inList = false) {
    this.document = document;
    this.node = node;
    this.schema = schema;
    this.key = key;
    this.inList = inList;
    const { items } = schema;
    if (node.kind === 'scalar') this.data = scalarValue(node, schema);
    else if (node.kind === 'list') {
      if (items) this.items = node.items.map((item) => new Field(document, item, items, key, true));
      this.data = this.items.map(({ data }) => data);
    } else {
      const data: Record<string, unknown> = Object.create(null);
      this.entries = new Map();
      if (allows(schema, 'object')) this.readEntries(node, this.entries, data);
      this.data = data;
    }
  }

  private readEntries(node: MapNode, entries: Map<string, Field>, data: Record<string, unknown>): void {
    const { properties, additionalProperties } = this.schema;
    const groups = new Map<string, Entry[]>();
    for (const entry of node.entries) {
      const name = properties ? canonicalKey(entry.key.text) : entry.key.text;
      const group = groups.get(name);
      if (group) group.push(entry);
      else groups.set(name, [entry]);
    }
    for (const [name, group] of groups) {
      const { key } = group[0];
      const schema = properties && Object.hasOwn(properties, name) ? properties[name] : additionalProperties;
      for (const repeat of group.slice(1)) this.reportRepeat(repeat.key, key);
      if (schema) entries.set(name, new Field(this.document, joined(group), schema, key));
      data[schema ? name : key.text] = entries.get(name)?.data ?? null;
    }
  }

  private reportRepeat(key: ScalarNode, first: ScalarNode): void {
    const { source, diagnostics, flooded } = this.document;
    if (flooded) {
      this.document.faults.set(this, MORE_FAULTS);
      return;
    }
    const message = `${quote(key.text)} is given twice; the first is on line ${source.position(first.offset).line}.`;
    const position = source.position(key.offset);
    diagnostics.push(error('duplicate-key', message, { position, hint: 'Join the two, or remove one.' }));
  }

  get position(): Position {
    return this.document.source.position(this.node.offset);
  }

  get keyPosition(): Position {
    return this.document.source.position((this.key ?? this.node).offset);
  }

  /** As typed, if it is a single value. */
  get text(): string | undefined {
    return this.node.kind === 'scalar' && this.data !== null ? this.node.text : undefined;
  }

  get(key: string): Field | undefined {
    return this.entries?.get(key);
  }

  /** Its items, or itself where one value may stand for a list of one. */
  get oneOrMore(): readonly Field[] {
    return this.text === undefined ? this.items : [this];
  }

  /** The value, if the schema has passed it. */
  value<T extends string | number | boolean>(): T | undefined {
    return this.text === undefined || this.document.faults.has(this) ? undefined : (this.data as T);
  }

  fail(code: string, message: string, hint?: string, position = this.position): undefined {
    const { faults, flooded } = this.document;
    const unshown = flooded && (faults.get(this) ?? MORE_FAULTS) === MORE_FAULTS;
    faults.set(this, unshown ? MORE_FAULTS : error(code, message, { position, hint }));
  }

  /** Reads its text; a fault is reported as being about the `subject`. */
  parse<T>(subject: string, parser: (text: string) => T | Fault): T | undefined {
    const { text } = this;
    if (text === undefined) return undefined;
    const value = parser(text);
    if (value instanceof Fault) {
      return this.fail('invalid-value', `The ${subject} ${quote(text)} ${value.reason}.`, value.hint);
    }
    this.document.faults.delete(this);
    return value;
  }
}

function canonicalKey(key: string): string {
  return key.toLowerCase().replaceAll('-', '_');
}

/** A section given twice is checked as one, so that what the first defines is not also reported as unknown. */
function joined(group: Entry[]): YamlNode {
  const first = group[0].value;
  if (group.length === 1 || first.kind === 'scalar') return first;
  const values = group.map(({ value }) => value);
  if (first.kind === 'list') return { ...first, items: values.flatMap((node) => ('items' in node ? node.items : [])) };
  const entries = values.flatMap((node) => ('entries' in node ? node.entries : []));
  return { ...first, entries: [...new Map(entries.map((entry) => [entry.key.text, entry])).values()] };
}

/** Makes a parser of one of the rules in names.ts. */
export function obeying(rule: (text: string) => string | null, suggest?: (text: string) => string) {
  return (text: string): string | Fault => {
    const reason = rule(text);
    return reason === null ? text : new Fault(reason, suggest && `${quote(suggest(text))} would do.`);
  };
}
