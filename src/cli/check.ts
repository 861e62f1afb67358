import type { Command } from 'commander';
import { plural } from '../network/wording.ts';
import type { Check, RouterCheck } from '../plan/check-folder.ts';
import { lsdbOption } from './options.ts';
import { painter, print, printable, printDiagnostics } from './terminal.ts';

interface Flags {
  current?: string;
  lsdb?: string[];
  before?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Exit status: 0 if every router matches, 2 if any does not, 1 on an error.

Examples:
  mtrgen check out/backbone --current backups/ --before   is the plan still fresh?
  mtrgen check out/backbone --current backups/            is it in place?
  mtrgen check out/backbone --lsdb ospf-database.txt      are its metrics announced?`;

function describeState({ state }: RouterCheck): string {
  if (state === null) return 'has drifted';
  if (state === 'no-config') return 'is new, and has no saved config yet';
  if (state === 'before') return 'is still in the starting state';
  return state === 'after' ? 'is already in the intended state' : `is part-way: the ${state} stage is in`;
}

const goalOf = ({ against }: Check) => `the plan's ${against === 'before' ? 'starting' : 'intended'} state`;

function describeDump(check: Check): string[] {
  if (!check.lsdb) return [];
  const { matches, differences } = check.lsdb;
  const basis = check.routers.length ? 'the saved configs' : goalOf(check);
  if (matches) return [painter(process.stdout)('green', `The link-state database agrees with ${basis}.`)];
  return [`The link-state database differs from ${basis} in ${plural(differences.length, 'place')}.`];
}

function describeConfigs(check: Check): string {
  const { routers } = check;
  const paint = painter(process.stdout);
  const goal = goalOf(check);
  const differing = routers.filter(({ matches }) => !matches);
  if (!differing.length) return paint('green', `All ${plural(routers.length, 'router')} match ${goal}.`);
  const sections = differing.map((router) => [
    paint('bold', `${printable(router.name)} ${describeState(router)}`),
    ...router.drift.map((line) => `  ${paint(line.startsWith('-') ? 'red' : 'green', printable(line))}`),
    '',
  ]);
  const verb = differing.length === 1 ? 'differs' : 'differ';
  const verdict = `Drift: ${differing.length} of ${plural(routers.length, 'router')} ${verb} from ${goal}.`;
  return [...sections.flat(), `${verdict} "-" is missing from the router and "+" is unexpected.`].join('\n');
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description("compare saved configs with a plan's intended or starting state")
    .argument('<plan-dir>', 'a folder that "mtrgen plan" wrote')
    .option('--current <dir>', 'folder of saved configs')
    .addOption(lsdbOption())
    .option('--before', 'compare with the starting state instead')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (plan: string, { current, lsdb, before, json }: Flags, command: Command) => {
      if (current === undefined && !lsdb)
        command.error("error: required option '--current <dir>' not specified, nor --lsdb");
      const { checkFolder } = await import('../plan/check-folder.ts');
      const { check, diagnostics } = checkFolder(plan, current, before ? 'before' : 'after', lsdb);
      printDiagnostics([...(check.lsdb?.differences ?? []), ...diagnostics]);
      const lines = [...(current === undefined ? [] : [describeConfigs(check)]), ...describeDump(check)];
      print(json ? JSON.stringify(check, null, 2) : lines.join('\n'));
      if (!check.matches) process.exitCode = 2;
    });
}
