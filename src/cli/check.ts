import type { Command } from 'commander';
import { plural } from '../network/wording.ts';
import type { Check, RouterCheck } from '../plan/check-folder.ts';
import { painter, print, printable, printDiagnostics } from './terminal.ts';

interface Flags {
  current: string;
  before?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Exit status: 0 if every router matches, 2 if any does not, 1 on an error.

Examples:
  mtrgen check out/backbone --current backups/ --before   is the plan still fresh?
  mtrgen check out/backbone --current backups/            is it in place?`;

function describeState({ state }: RouterCheck): string {
  if (state === null) return 'has drifted';
  if (state === 'no-config') return 'is new, and has no saved config yet';
  if (state === 'before') return 'is still in the starting state';
  return state === 'after' ? 'is already in the intended state' : `is part-way: the ${state} stage is in`;
}

function describe({ against, routers }: Check): string {
  const paint = painter(process.stdout);
  const goal = `the plan's ${against === 'before' ? 'starting' : 'intended'} state`;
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
    .requiredOption('--current <dir>', 'folder of saved configs')
    .option('--before', 'compare with the starting state instead')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (plan: string, { current, before, json }: Flags) => {
      const { checkFolder } = await import('../plan/check-folder.ts');
      const { check, diagnostics } = checkFolder(plan, current, before ? 'before' : 'after');
      printDiagnostics(diagnostics);
      print(json ? JSON.stringify(check, null, 2) : describe(check));
      if (!check.matches) process.exitCode = 2;
    });
}
