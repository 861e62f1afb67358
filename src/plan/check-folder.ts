import { claimFiles, missingHint, openFolder } from '../inventory/configs/folder.ts';
import { readConfig } from '../inventory/configs/read-config.ts';
import { type Diagnostic, error, throwIfErrors } from '../network/diagnostics.ts';
import { PLATFORM_NAMES } from '../network/model.ts';
import { type CheckedRouter, driftLines, platformFault, type StateName, stateOf } from './check.ts';
import { openPlan } from './stored-plan.ts';
import { type PlanRouter, STAGE_NAMES } from './types.ts';

type SavedRouter = CheckedRouter & Pick<PlanRouter, 'host' | 'new' | 'configFile'>;

export interface RouterCheck {
  name: string;
  matches: boolean;
  /** The plan's latest state that the router is in: "after" is the intended one. Null if it is in none. */
  state: StateName | 'after' | 'no-config' | null;
  drift: string[];
}

export interface Check {
  against: 'before' | 'after';
  matches: boolean;
  routers: RouterCheck[];
}

type Test = (value: unknown) => boolean;
const isText: Test = (value) => typeof value === 'string';
const oneOf = (values: readonly unknown[]) => (value: unknown) => values.includes(value);
const arrayOf = (test: Test) => (value: unknown) => Array.isArray(value) && value.every(test);
const fieldOf = (value: unknown, key: string) => (value as Record<string, unknown> | null)?.[key];
const shaped = (shape: Record<string, Test>) => (value: unknown) =>
  Object.entries(shape).every(([key, test]) => test(fieldOf(value, key)));
const isLines = arrayOf(isText);

const ROUTER_FIELDS: Record<keyof SavedRouter, Test> = {
  name: isText,
  platform: oneOf(PLATFORM_NAMES),
  host: (value) => value === null || isText(value),
  configFile: (value) => value === undefined || isText(value),
  new: oneOf([true, false]),
  scope: shaped({ links: isLines, edge: isLines, topologies: isLines, process: Number.isInteger }),
  before: isLines,
  after: isLines,
  steps: arrayOf(shaped({ stage: oneOf(STAGE_NAMES), after: isLines })),
};

function readRouters(path: string): SavedRouter[] {
  const { fields, refusal } = openPlan(path, 'bad-plan', 'Give a folder that "mtrgen plan" wrote.');
  const { routers } = fields;
  if (!Array.isArray(routers) || !routers.length) throw refusal('This is not an mtrgen plan.');
  for (const [index, router] of routers.entries()) {
    const [field] = Object.entries(ROUTER_FIELDS).find(([key, test]) => !test(fieldOf(router, key))) ?? [];
    if (field) throw refusal(`This plan is damaged: routers[${index}].${field} is missing or invalid.`);
  }
  if (routers.every(({ after }) => !after.length)) throw refusal('This file holds scores, but no intended configs.');
  return routers;
}

/** Compares saved configs with a plan's start or end. Throws an InputError if the plan or any config cannot be read. */
export function checkFolder(planPath: string, current: string, against: Check['against']) {
  const saved = readRouters(planPath);
  const folder = openFolder(current);
  const claims = claimFiles(folder, saved);
  const diagnostics: Diagnostic[] = [];
  const routers = saved.flatMap((router, index): RouterCheck[] => {
    const { name } = router;
    const { files, file } = claims[index];
    diagnostics.push(...claims[index].diagnostics);
    if (!files.length && router.new) return [{ name, matches: against === 'before', state: 'no-config', drift: [] }];
    if (!files.length) {
      const details = { position: { file: current }, hint: missingHint(folder, router) };
      diagnostics.push(error('missing-config', `${name} has no saved config.`, details));
    }
    const config = file === null ? null : readConfig(folder, file, diagnostics);
    if (!config) return [];
    const fault = platformFault(router, config);
    if (fault) {
      diagnostics.push(fault);
      return [];
    }
    const { owned, matches, done } = stateOf(router, config);
    const drift = driftLines(router[against], owned);
    const state = drift.length ? (done ? 'after' : (matches.at(-1) ?? null)) : against;
    return [{ name, matches: !drift.length, state, drift }];
  });
  throwIfErrors(diagnostics);
  const check: Check = { against, matches: routers.every(({ matches }) => matches), routers };
  return { check, diagnostics };
}
