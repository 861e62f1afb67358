import type { Inventory } from './inventory/draft.ts';
import { loadInventory } from './inventory/load.ts';
import type { SearchOptions } from './optimize/problem.ts';
import { checkOptions } from './options.ts';
import { checkDestination, writePlan } from './output/write-plan.ts';
import { makePlan } from './plan/make-plan.ts';
import { scoreCurrent } from './plan/score-current.ts';
import type { Plan } from './plan/types.ts';
import { loadTemplates } from './platforms/load-templates.ts';

export { type Diagnostic, InputError } from './network/diagnostics.ts';
export type { Plan };

export interface ReadOptions {
  /** A folder of saved configs; overrides `current` in the inventory. */
  current?: string;
  /** Dumps of the link-state database to check against; overrides `lsdb` in the inventory, and false reads none. */
  lsdb?: string | string[] | false;
}

export interface PlanOptions extends ReadOptions, Partial<Omit<SearchOptions, 'paper'>> {
  /** Write the plan folder here. Without it nothing is written. */
  out?: string;
  /** With `out`: also write each router's whole config after the change. */
  predict?: string;
  templates?: string;
  /** Overrides `topologies` in the inventory. */
  topologies?: 1 | 2;
}

/** What `mtrgen validate` does: gives the warnings, or throws an InputError that holds every fault. */
export function validate(file: string, options: ReadOptions = {}): Inventory['diagnostics'] {
  checkOptions('validate', options);
  return loadInventory(file, options).diagnostics;
}

/** What `mtrgen evaluate` does. */
export async function evaluate(file: string, options: ReadOptions & { fail?: string[] } = {}): Promise<Plan> {
  checkOptions('evaluate', options);
  const { current, lsdb, fail } = options;
  return (await scoreCurrent(loadInventory(file, { current, lsdb }), fail)).plan;
}

/** What `mtrgen plan` does. */
export async function plan(file: string, options: PlanOptions = {}): Promise<Plan> {
  checkOptions('plan', options);
  const {
    current,
    lsdb,
    out,
    predict,
    templates,
    topologies,
    seed = 1,
    effort = 'normal',
    algorithm = 'default',
    ...search
  } = options;
  if (predict !== undefined && out === undefined) throw new TypeError('The option "predict" needs "out"');
  const inventory = loadInventory(file, { current, lsdb, topologies });
  if (out !== undefined) checkDestination(inventory, { out, predict });
  const result = await makePlan(inventory, { ...search, seed, effort, algorithm, templates: loadTemplates(templates) });
  if (out !== undefined) writePlan(inventory, result, { out, predict });
  return result.plan;
}
