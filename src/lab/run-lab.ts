import type { Inventory } from '../inventory/draft.ts';
import type { Element } from '../plan/elements.ts';
import type { Plan } from '../plan/types.ts';
import type { Templates } from '../platforms/templates.ts';
import { currentMetrics } from '../routing/graph.ts';
import { keep } from './keep.ts';
import { Lab } from './lab.ts';
import { outsideOf } from './outside.ts';
import { type Check, check, plannedMetrics, rollOut, start } from './rehearse.ts';

export interface LabOptions {
  templates: Templates;
  /** Null stops at the starting state. */
  plan: Plan | null;
  /** Taken down together at the end, and brought back if the lab is kept. */
  fail: readonly Element[];
  /** Route reflectors, in place of the saved configs' iBGP sessions. */
  reflectors: readonly number[];
  /** Leave the lab up, and describe it in this folder. */
  keep: string | null;
  signal: AbortSignal;
  onCheck: (check: Check) => void;
}

/** What `lab --json` prints. */
export interface LabReport {
  version: 1;
  name: string;
  ok: boolean;
  checks: Check[];
  kept: { folder: string; routers: { name: string; namespace: string; socket: string }[] } | null;
}

export async function runLab(inventory: Inventory, options: LabOptions): Promise<LabReport> {
  const { templates, plan, fail } = options;
  const lab = new Lab(inventory.network, outsideOf(inventory, options.reflectors), options.signal);
  const report: LabReport = { version: 1, name: inventory.network.name, ok: true, checks: [], kept: null };
  const add = (result: Check): void => {
    report.checks.push(result);
    report.ok &&= result.ok;
    options.onCheck(result);
  };
  try {
    const first = await start(lab, inventory, templates);
    add(first);
    if (plan && report.ok) for await (const result of rollOut(lab, plan, templates, first.carried)) add(result);
    if (fail.length > 0 && report.ok) {
      await lab.fail(fail.flatMap(({ links }) => links));
      const title = `${fail.map(({ name }) => name).join(', ')} down`;
      const { classes, carried } = report.checks.at(-1) ?? first;
      add(await check(lab, title, plan ? plannedMetrics(plan) : currentMetrics(lab.network), classes, carried));
    }
    if (options.keep !== null) {
      // With a link down, the saved configs would not match the inventory. A failed check is left as it is, to be looked into.
      if (report.ok) await lab.fail([]);
      await keep(lab, options.keep);
      const routers = lab.network.routers.map(({ name }, router) => ({
        name,
        namespace: lab.namespace(router),
        socket: lab.path(router, 'bird.ctl'),
      }));
      report.kept = { folder: options.keep, routers };
    }
    return report;
  } finally {
    if (!report.kept) await lab.down();
  }
}
