import { claimFiles, missingHint, openFolder } from '../inventory/configs/folder.ts';
import { readConfig } from '../inventory/configs/read-config.ts';
import { compareWithDump } from '../inventory/lsdb/compare.ts';
import { readDumps } from '../inventory/lsdb/dump.ts';
import type { Expected } from '../inventory/lsdb/expected.ts';
import { type Diagnostic, error, throwIfErrors } from '../network/diagnostics.ts';
import { PLATFORM_NAMES } from '../network/model.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import { type CheckedRouter, driftLines, platformFault, type StateName, stateOf } from './check.ts';
import { announcerOf, expectedOfPlan, type Layout } from './check-lsdb.ts';
import { openPlan, type StoredPlan } from './stored-plan.ts';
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
  /** Empty with no saved configs. */
  routers: RouterCheck[];
  /** With a dump of the link-state database: where it differs from the configs, or with none from the plan. */
  lsdb?: { matches: boolean; differences: (Diagnostic & { router: string })[] };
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

function readRouters({ fields, refusal }: StoredPlan): SavedRouter[] {
  const { routers } = fields;
  if (!Array.isArray(routers) || !routers.length) throw refusal('This is not an mtrgen plan.');
  for (const [index, router] of routers.entries()) {
    const [field] = Object.entries(ROUTER_FIELDS).find(([key, test]) => !test(fieldOf(router, key))) ?? [];
    if (field) throw refusal(`This plan is damaged: routers[${index}].${field} is missing or invalid.`);
  }
  if (routers.every(({ after }) => !after.length)) throw refusal('This file holds scores, but no intended configs.');
  return routers;
}

function readLayout({ fields, refusal }: StoredPlan, routers: SavedRouter[]): Layout {
  const isRouter = oneOf(routers.map(({ name }) => name));
  const metrics = shaped({ high: Number.isInteger, low: Number.isInteger });
  const arc = { interface: isText, current: metrics, metric: metrics };
  const tests: Record<string, Test> = {
    high: shaped({ topology: isText, mtId: Number.isInteger }),
    links: (links) => arrayOf(shaped({ ...arc, from: isRouter }))(links) && (links as unknown[]).length % 2 === 0,
    lans: arrayOf(shaped({ ports: arrayOf(shaped({ ...arc, router: isRouter })) })),
  };
  const [field] = Object.entries(tests).find(([key, test]) => !test(fieldOf(fields, key))) ?? [];
  if (field) throw refusal(`This plan is damaged: "${field}" is missing or invalid.`);
  return fields as Layout;
}

function checkConfigs(saved: SavedRouter[], current: string, against: Check['against'], diagnostics: Diagnostic[]) {
  const configs = new Map<string, SavedConfig>();
  const folder = openFolder(current);
  const claims = claimFiles(folder, saved);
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
    configs.set(name, config);
    const { owned, matches, done } = stateOf(router, config);
    const drift = driftLines(router[against], owned);
    const state = drift.length ? (done ? 'after' : (matches.at(-1) ?? null)) : against;
    return [{ name, matches: !drift.length, state, drift }];
  });
  throwIfErrors(diagnostics);
  return { routers, configs };
}

function checkDump(files: string[], expected: Expected, diagnostics: Diagnostic[]): Check['lsdb'] {
  const dump = readDumps(files);
  const { differences, warnings } = compareWithDump(expected, dump.captures);
  diagnostics.push(...dump.diagnostics, ...warnings);
  return {
    matches: !differences.length,
    differences: differences.map(({ router, diagnostic }) => ({ router, ...diagnostic })),
  };
}

/**
 * Compares saved configs with a plan's start or end, and dumps of the link-state database with those configs, or else with
 * that state. Throws an InputError if any of them cannot be read.
 */
export function checkFolder(
  planPath: string,
  current: string | undefined,
  against: Check['against'],
  dumps: string[] = [],
) {
  const stored = openPlan(planPath, 'bad-plan', 'Give a folder that "mtrgen plan" wrote.');
  const saved = readRouters(stored);
  const diagnostics: Diagnostic[] = [];
  const { routers = [], configs } = current === undefined ? {} : checkConfigs(saved, current, against, diagnostics);
  const check: Check = { against, matches: routers.every(({ matches }) => matches), routers };
  if (!dumps.length) return { check, diagnostics };

  const layout = readLayout(stored, saved);
  const announcers = saved.map((router) => {
    const config = configs?.get(router.name);
    return config ? announcerOf(router, config, layout) : null;
  });
  const expected = configs
    ? expectedOfPlan(layout, announcers, 'its saved config')
    : expectedOfPlan(layout, against, 'the plan');
  const lsdb = checkDump(dumps, expected, diagnostics);
  return { check: { ...check, matches: check.matches && !!lsdb?.matches, lsdb }, diagnostics };
}
