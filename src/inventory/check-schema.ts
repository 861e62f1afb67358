import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import { error } from '../network/diagnostics.ts';
import { didYouMean, listOf, quote } from '../network/wording.ts';
import { allows, type Field, MORE_FAULTS } from './field.ts';
import { INVENTORY_SCHEMA, type Schema } from './schema.ts';
import type { ScalarNode } from './yaml.ts';

/** What other tools call our keys. */
const OTHER_WORDS: Record<string, string[]> = {
  routers: ['nodes', 'devices', 'hosts'],
  links: ['edges', 'circuits'],
  lans: ['segments', 'vlans'],
  stub_areas: ['areas'],
  traffic: ['demands', 'matrix', 'periods'],
  current: ['configs', 'backups'],
  endpoints: ['ends', 'nodes', 'routers', 'from', 'to'],
  capacity: ['bandwidth', 'speed', 'bw', 'rate'],
  delay: ['latency'],
  metric: ['cost', 'weight', 'low_metric'],
  platform: ['os', 'vendor', 'type'],
  host: ['hostname', 'ansible_host', 'address', 'ip'],
  lat: ['latitude'],
  lon: ['longitude', 'lng', 'long'],
  from: ['source', 'src'],
  to: ['destination', 'dst', 'target'],
  rate: ['mbps', 'bandwidth', 'demand'],
  neighbours: ['neighbors'],
};

let validate: ValidateFunction | undefined;

function either(words: readonly (string | number)[]): string {
  return listOf(words.map(String), Infinity).replace(/ and (?!.* and )/, ' or ');
}

function expectation(schema: Schema): string {
  if (schema.enum) return either(schema.enum);
  const span = `from ${schema.minimum} to ${schema.maximum}`;
  const kinds = [
    allows(schema, 'boolean') && 'true or false',
    allows(schema, 'integer') && `a whole number ${span}`,
    allows(schema, 'string') ? 'a single value' : allows(schema, 'number') && `a number ${span}`,
    allows(schema, 'object') && 'keys with values',
    allows(schema, 'array') && (schema.maxItems === 2 ? 'a list of two' : 'a list'),
  ];
  return either(kinds.filter((kind) => kind !== false));
}

function exampleHint({ examples }: Schema): string | undefined {
  if (!examples) return undefined;
  const yaml = JSON.stringify(examples[0]).replaceAll(',', ', ').replaceAll('":', ': ').replaceAll('"', '');
  return `For example: ${yaml}`;
}

/** The sections that take this key. */
function homesOf(key: string, schema: Schema, place: string): string[] {
  const { properties = {}, additionalProperties, items } = schema;
  const within = (name: string) => (place ? `${place}.${name}` : name);
  return [
    ...(Object.hasOwn(properties, key) ? [place ? `under ${place}` : 'at the top level'] : []),
    ...Object.entries(properties).flatMap(([name, inner]) => homesOf(key, inner, within(name))),
    ...[additionalProperties, items].flatMap((inner) => (inner ? homesOf(key, inner, place) : [])),
  ];
}

function nearestKey(key: string, known: string[]): string | undefined {
  const meant = known.find((name) => OTHER_WORDS[name]?.includes(key.toLowerCase()));
  return meant ? `Did you mean "${meant}"?` : didYouMean(key, known);
}

function unknownKeyHint(key: string, known: string[]): string {
  if (/^\d/.test(key)) return 'Between braces a comma ends a value. Write 2.5 for 2,5 and 1250 for 1,250.';
  if (key.includes(':')) return 'Put a space after the colon.';
  const homes = [...new Set(homesOf(key, INVENTORY_SCHEMA, ''))];
  const misplaced = homes.length > 0 ? `It belongs ${either(homes)}; check the indentation. ` : '';
  return nearestKey(key, known) ?? `${misplaced}The keys here are ${listOf(known, Infinity)}.`;
}

function keysOf({ node }: Field): ScalarNode[] {
  return node.kind === 'map' ? node.entries.map(({ key }) => key) : [];
}

function reportUnknownKey(field: Field, key: string): void {
  const { source, diagnostics } = field.document;
  const position = source.position((keysOf(field).find(({ text }) => text === key) ?? field.node).offset);
  const hint = unknownKeyHint(key, Object.keys(field.schema.properties ?? {}));
  // With no space after its colon, a key runs on into its value, which may be a password.
  diagnostics.push(error('unknown-key', `Unknown key ${quote(key.replace(/:.+/, ':...'))}.`, { position, hint }));
}

function reportMissingKey(field: Field, key: string): void {
  const { properties = {} } = field.schema;
  const mistyped = keysOf(field).some(({ text }) => !field.get(text.toLowerCase()) && nearestKey(text, [key]));
  if (mistyped) return;
  const message = `${field.key ? `This entry of "${field.key.text}"` : 'The inventory'} has no "${key}".`;
  const hint = exampleHint(properties[key])?.replace(': ', `, ${key}: `);
  field.document.diagnostics.push(error('missing-key', message, { position: field.position, hint }));
}

function reportValue(field: Field, keyword: string): void {
  const { node, schema, key, text, items, inList } = field;
  const subject = key ? `${inList ? 'An entry of ' : ''}${quote(key.text)}` : 'An inventory';
  const example = exampleHint(schema);
  if (keyword.endsWith('Items')) {
    const count = `must list ${schema.maxItems ? 'two' : 'two or more'} values, not ${items.length}`;
    const problem = schema.minItems === 2 ? count : 'is an empty list';
    field.fail('invalid-value', `${subject} ${problem}.`, example);
  } else if (field.data === null) field.fail('invalid-value', `${subject} has no value.`, example);
  else {
    const found = text === undefined ? (node.kind === 'list' ? 'a list' : 'keys with values') : quote(text);
    const hint = (schema.enum && didYouMean(text ?? '', schema.enum.map(String))) ?? example;
    field.fail('invalid-value', `${subject} must be ${expectation(schema)}, not ${found}.`, hint);
  }
}

function fieldAt(root: Field, { instancePath }: ErrorObject): Field {
  const steps = instancePath.split('/').slice(1);
  return steps.reduce(
    (field, step) => field.get(step.replaceAll('~1', '/').replaceAll('~0', '~')) ?? field.items[Number(step)],
    root,
  );
}

/** Checks the whole inventory against the schema, and reports each fault at its field, in plain words. */
export function checkSchema(root: Field): void {
  // The schema is checked by the tests; doing so here, or optimising its code, would only slow each start.
  const options = { strict: false, meta: false, validateSchema: false, messages: false, code: { optimize: false } };
  validate ??= new Ajv({ allErrors: true, ...options }).compile(INVENTORY_SCHEMA);
  validate(root.data);
  for (const fault of validate.errors ?? []) {
    const field = fieldAt(root, fault);
    if (root.document.flooded) root.document.faults.set(field, root.document.faults.get(field) ?? MORE_FAULTS);
    else if (fault.keyword === 'additionalProperties') reportUnknownKey(field, fault.params.additionalProperty);
    else if (fault.keyword === 'required') reportMissingKey(field, fault.params.missingProperty);
    else reportValue(field, fault.keyword);
  }
  const links = root.get('links');
  if (root.get('lans')?.items.length) return;
  if (!links) reportMissingKey(root, 'links');
  else if (links.node.kind === 'list' && links.items.length === 0) reportValue(links, 'minItems');
}
