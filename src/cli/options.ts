import { type Command, InvalidArgumentError, Option } from 'commander';
import { ALGORITHMS, EFFORTS, type SearchOptions } from '../optimize/problem.ts';

export type SearchFlags = Pick<
  SearchOptions,
  'seed' | 'effort' | 'algorithm' | 'timeLimit' | 'maxChanges' | 'unguarded' | 'threads'
>;

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

function seconds(text: string): number {
  const value = /^\d*\.?\d+s?$/.test(text) ? Number.parseFloat(text) : 0;
  if (value > 0) return value;
  throw new InvalidArgumentError('It must be a number of seconds above 0.');
}

/** The flags of every command that optimises. */
export function addSearchFlags(command: Command): Command {
  return command
    .option('--seed <N>', 'seed of the search', wholeNumber(0, 2 ** 32 - 1), 1)
    .addOption(new Option('--effort <level>', 'how long to search').choices(EFFORTS).default('normal'))
    .option('--time-limit <SECONDS>', 'search for this long; results may then differ between runs', seconds)
    .addOption(
      new Option('--algorithm <name>', "the default search, or the paper's Algorithm 1")
        .choices(ALGORITHMS)
        .default('default'),
    )
    .option('--max-changes <N>', 'change at most N interface metrics in each class', wholeNumber(0, 1e6))
    .option('--unguarded', 'plan the bare optimum, whatever it does under failure and during the push')
    .option('--threads <N>', 'cores to use; never changes the result', wholeNumber(1, 256));
}

export function searchOptions({
  seed,
  effort,
  algorithm,
  timeLimit,
  maxChanges,
  unguarded,
  threads,
}: SearchFlags): SearchOptions {
  return { seed, effort, algorithm, timeLimit, maxChanges, unguarded, threads };
}

export function currentOption(): Option {
  return new Option('--current <DIR>', 'folder of saved configs; overrides "current" in the inventory');
}

export function lsdbOption(): Option {
  return new Option('--lsdb <FILE>', "check against this dump of the routers' OSPF database; repeatable").argParser(
    (file: string, earlier: string[] | false = []) => [...(earlier || []), file],
  );
}

export function noLsdbOption(): Option {
  return new Option('--no-lsdb', 'leave out the dump that the inventory names');
}

export function topologiesOption(): Option {
  return new Option(
    '--topologies <N>',
    '1 plans one set of ordinary OSPF costs, with no topology, filter or queue; overrides the inventory',
  ).argParser(wholeNumber(1, 2));
}

export function failOption(): Option {
  return new Option(
    '--fail <WHAT>',
    'take down a ROUTER, a link (A:B, A:B#2 or A:INTERFACE) or a shared-risk @GROUP; repeatable',
  ).argParser((spec: string, earlier: string[] = []) => [...earlier, spec]);
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  mtrgen ${line}`).join('\n')}`;
}
