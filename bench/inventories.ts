import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { dump, load } from 'js-yaml';
import { fail, scratchFolder } from './run.ts';

/** A folder's inventories by name: each `<name>.yaml` and each `<name>/inventory.yaml`. */
export function inventoriesIn(folder: string): Map<string, string> {
  const found = (existsSync(folder) ? readdirSync(folder).sort() : []).flatMap((entry): [string, string][] => {
    if (/\.ya?ml$/.test(entry)) return [[entry.replace(/\.ya?ml$/, ''), join(folder, entry)]];
    const inside = join(folder, entry, 'inventory.yaml');
    return existsSync(inside) ? [[entry, inside]] : [];
  });
  return found.length > 0 ? new Map(found) : fail(`${folder} holds no <name>.yaml or <name>/inventory.yaml`);
}

export function inventoryIn(folder: string, name: string): string {
  return inventoriesIn(folder).get(name) ?? fail(`${folder} holds no inventory named ${name}`);
}

/** A copy of an inventory and the files beside it, with some keys replaced. `objective` is merged. */
export function variantOf(inventory: string, changes: { objective?: object; [key: string]: unknown }): string {
  const folder = scratchFolder();
  // Links, because a copy of a read-only folder could not be removed again.
  for (const entry of readdirSync(dirname(inventory))) {
    if (entry !== basename(inventory)) symlinkSync(join(dirname(inventory), entry), join(folder, entry));
  }
  const original = load(readFileSync(inventory, 'utf8')) as { objective?: object };
  const file = join(folder, basename(inventory));
  writeFileSync(file, dump({ ...original, ...changes, objective: { ...original.objective, ...changes.objective } }));
  return file;
}
