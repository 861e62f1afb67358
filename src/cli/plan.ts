import type { Command } from 'commander';
import {
  addSearchFlags,
  currentOption,
  examples,
  lsdbOption,
  noLsdbOption,
  type SearchFlags,
  searchOptions,
  topologiesOption,
} from './options.ts';
import { withProgress } from './progress.ts';
import { painter, print, printDiagnostics } from './terminal.ts';

interface Flags extends SearchFlags {
  out?: string;
  current?: string;
  lsdb?: string[] | false;
  topologies?: 1 | 2;
  predict?: string;
  templates?: string;
  json?: boolean;
  diff?: boolean;
  explain?: boolean;
  detailedExitcode?: boolean;
}

/** A signal with a listener waits for running code, so Ctrl-C cannot land between two renames. */
async function uninterrupted<T>(job: () => T): Promise<T> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  let caught: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => {
    caught = signal;
  };
  for (const signal of signals) process.on(signal, hold);
  try {
    return job();
  } finally {
    await new Promise((resolve) => setTimeout(resolve, 1));
    for (const signal of signals) process.off(signal, hold);
    if (caught) process.kill(process.pid, caught);
  }
}

async function plan(file: string, flags: Flags): Promise<void> {
  const { loadInventory } = await import('../inventory/load.ts');
  const { loadTemplates } = await import('../platforms/load-templates.ts');
  const { makePlan } = await import('../plan/make-plan.ts');
  const { checkDestination, writePlan } = await import('../output/write-plan.ts');
  const { planJson } = await import('../output/files.ts');
  const { planSummary } = await import('../output/summary.ts');
  const { withoutRepeats } = await import('../output/repeated-warnings.ts');
  const { hasChanges } = await import('../output/verdict.ts');

  const inventory = loadInventory(file, { current: flags.current, lsdb: flags.lsdb, topologies: flags.topologies });
  const templates = loadTemplates(flags.templates);
  const destination = {
    out: flags.out ?? `out/${inventory.network.name}`,
    isDefault: flags.out === undefined,
    predict: flags.predict,
  };
  checkDestination(inventory, destination);
  const result = await withProgress((onProgress) =>
    makePlan(inventory, { ...searchOptions(flags), templates, onProgress }),
  );
  const notes = await uninterrupted(() => writePlan(inventory, result, destination));

  const { diff = false, explain = false } = flags;
  const folder = destination.out.replace(/(.)\/+$/, '$1');
  print(
    flags.json
      ? planJson(result.plan)
      : planSummary(result.plan, {
          folder,
          inventory: file,
          args: process.argv.slice(2),
          diff,
          explain,
          paint: painter(process.stdout),
        }),
  );
  printDiagnostics([...withoutRepeats(result.diagnostics), ...notes]);
  if (flags.detailedExitcode && hasChanges(result.plan)) process.exitCode = 2;
}

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description('optimise the metrics, diff the configs and write the Ansible hand-off; never contacts a router')
    .argument('<INVENTORY>', 'the network and its traffic, in YAML')
    .option('--out <DIR>', 'the plan folder (default: out/<name>)')
    .addOption(currentOption())
    .addOption(lsdbOption())
    .addOption(noLsdbOption())
    .addOption(topologiesOption())
    .option('--predict <DIR>', "also write each router's whole config after the change; these may hold secrets");
  addSearchFlags(command)
    .option('--templates <DIR>', 'Handlebars templates that replace those of the same path')
    .option('--diff', 'print every changed metric and every diff')
    .option('--explain', 'print the traffic that each changed metric moves')
    .option('--json', 'print plan.json instead of the summary')
    .option('--detailed-exitcode', 'exit 2 if there are changes, 0 if there are none')
    .addHelpText(
      'after',
      examples(
        'plan network.yaml',
        'plan network.yaml --current backups --max-changes 5 --diff',
        'plan network.yaml --effort thorough --out out/change-1042',
      ),
    )
    .action(plan);
}
