import { basename, dirname, join, relative, sep } from 'node:path';
import type { Inventory } from '../inventory/draft.ts';
import { type Diagnostic, error, InputError } from '../network/diagnostics.ts';
import { encodeText } from '../network/text.ts';
import type { PlanResult } from '../plan/make-plan.ts';
import { platformOf } from '../platforms/registry.ts';
import { planFiles } from './files.ts';
import { checkReplaceable, type Folder, isInside, realPath, replaceFolders } from './folder.ts';
import type { Inputs } from './report/prose.ts';

const SUBFOLDERS = ['configs', 'diffs', 'changes', 'rollback', 'ansible'];

export interface Destination {
  out: string;
  /** The user did not choose `out`, so another inventory may have the same. */
  isDefault?: boolean;
  /** Where each router's whole config goes, as it will stand after the change. */
  predict?: string;
}

function pathFrom(folder: string, path: string): string {
  return relative(realPath(folder), realPath(path)).replaceAll(sep, '/');
}

function configFolder({ file, current }: Inventory): string {
  return current ?? join(dirname(file), 'configs');
}

/** Refuses a destination that would lose something, before any time goes into the search. */
export function checkDestination(inventory: Inventory, { out, predict }: Destination): void {
  const refuse = (message: string, file: string): never => {
    throw new InputError(
      error('bad-destination', message, { position: { file }, hint: 'Choose a folder of its own.' }),
    );
  };
  checkReplaceable(out, 'plan');
  if ([inventory.file, configFolder(inventory), ...(inventory.lsdb ?? [])].some((path) => isInside(path, out))) {
    refuse('The plan folder is replaced whole, so it cannot hold the inventory or the saved configs and dumps', out);
  }
  if (predict === undefined) return;
  if (isInside(out, predict) || SUBFOLDERS.some((name) => isInside(predict, join(out, name)))) {
    refuse("Predicted configs would mix with the plan's own files", predict);
  }
  if (!isInside(predict, out)) checkReplaceable(predict, 'prediction');
}

/** Named and encoded as their inputs were, so that they differ from them only in the owned lines. */
function predictedFiles(inventory: Inventory, { predicted }: PlanResult): [string, string | Uint8Array][] {
  return [...predicted].map(([router, { platform, text }]) => {
    const input = inventory.configs.get(router);
    if (!input) return [`${router}.${platformOf(platform).extension}`, text];
    const path = relative(configFolder(inventory), input.file).replaceAll(sep, '/');
    return [path.startsWith('../') ? basename(path) : path, encodeText(text, input.encoding)];
  });
}

function inputsOf(inventory: Inventory): Inputs {
  const { file, configs, readings = [] } = inventory;
  const shown = (path: string): string => pathFrom(dirname(file), path) || '.';
  return {
    inventory: basename(file),
    configs: configs.size > 0 ? shown(configFolder(inventory)) : undefined,
    traffic: [...new Set(readings.map((reading) => shown(reading.file)))],
  };
}

/** The dump that backup.yml is to replace: not one of several, and no pipe. */
function renewableDump({ lsdb = [] }: Inventory, from: string): string | undefined {
  return lsdb.length === 1 && !/^\/(dev|proc)\//.test(lsdb[0]) ? pathFrom(from, lsdb[0]) : undefined;
}

/** Returns notes about earlier folders that were moved aside and kept. */
export function writePlan(inventory: Inventory, result: PlanResult, destination: Destination): Diagnostic[] {
  checkDestination(inventory, destination);
  const { out, predict } = destination;
  const files = planFiles(result.plan, {
    backupFolder: pathFrom(join(out, 'ansible'), configFolder(inventory)),
    lsdbFile: renewableDump(inventory, join(out, 'ansible')),
    inputs: inputsOf(inventory),
  });
  const source = destination.isDefault ? pathFrom(out, inventory.file) : undefined;
  const plan: Folder = { path: out, kind: 'plan', source, files, subfolders: SUBFOLDERS };
  if (predict === undefined) return replaceFolders([plan]);
  const predicted = predictedFiles(inventory, result);
  if (!isInside(predict, out)) {
    return replaceFolders([plan, { path: predict, kind: 'prediction', files: new Map(predicted), secret: () => true }]);
  }
  const nested = new Map(predicted.map(([name, content]) => [`${pathFrom(out, predict)}/${name}`, content]));
  return replaceFolders([{ ...plan, files: new Map([...files, ...nested]), secret: (file) => nested.has(file) }]);
}
