import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { INVENTORY_SCHEMA } from '../../src/inventory/schema.ts';
import { filled, networkFrom } from '../support/inventory.js';
import { ROOT } from '../support/project.js';

const SHIPPED = join(ROOT, 'schema/inventory.schema.json');

function keysOf({ properties = {}, additionalProperties, items }) {
  const inner = [...Object.values(properties), additionalProperties, items].filter(Boolean);
  return [...Object.entries(properties), ...inner.flatMap(keysOf)];
}

// After a change to the schema: npx vitest run --project unit test/inventory/schema -u
test('the shipped schema is the one in use', async () => {
  await expect(`${JSON.stringify(INVENTORY_SCHEMA, null, 2)}\n`).toMatchFileSnapshot(SHIPPED);
});

test.each(readdirSync(join(ROOT, 'inventories')))(
  'inventories/%s loads, and passes as an editor would check it',
  (name) => {
    const file = join(ROOT, 'inventories', name, 'inventory.yaml');
    const validate = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(JSON.stringify(INVENTORY_SCHEMA)));
    validate(load(readFileSync(file, 'utf8')));
    expect(validate.errors).toBeNull();
    const { network, diagnostics } = loadInventory(file);
    expect([network.name, diagnostics.filter(({ severity }) => severity !== 'note')]).toEqual([name, []]);
  },
);

test('every key is described, and is in the manual', () => {
  const manual = ['inventory', 'traffic', 'counters', 'areas']
    .map((page) => readFileSync(join(ROOT, `docs/${page}.md`), 'utf8'))
    .join('');
  for (const [key, { description }] of keysOf(INVENTORY_SCHEMA)) {
    expect(description, key).toMatch(/\w/);
    expect(manual).toMatch(new RegExp(`[\`.]${key}[\`.]`));
  }
});

test('stating the defaults that the schema names changes nothing', () => {
  const { objective, guards, classes, ospf, addressing } = INVENTORY_SCHEMA.properties;
  const defaults = ({ properties }) =>
    properties &&
    Object.fromEntries(Object.entries(properties).map(([key, inner]) => [key, inner.default ?? defaults(inner)]));
  const lines = Object.entries({ objective, guards, classes, ospf, addressing }).map(
    ([key, section]) => `${key}: ${JSON.stringify(defaults(section))}`,
  );
  // A delay bound is guarded only where it is stated.
  const plain = networkFrom(filled());
  expect(networkFrom(filled(lines.join('\n')))).toEqual({ ...plain, guards: { ...plain.guards, sla: true } });
});
