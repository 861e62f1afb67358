import { inspect } from 'node:util';
import { didYouMean } from './network/wording.ts';
import { ALGORITHMS, EFFORTS } from './optimize/problem.ts';

// The library's options, held to what the command line accepts. A caller in JavaScript has no type checker.

interface Rule {
  accepts: (value: unknown) => boolean;
  wanted: string;
}

const path: Rule = { accepts: (value) => typeof value === 'string' && value !== '', wanted: 'a path' };

function oneOf(values: readonly unknown[]): Rule {
  return {
    accepts: (value) => values.includes(value),
    wanted: `one of ${values.map((value) => inspect(value)).join(', ')}`,
  };
}

function whole(least: number, most: number): Rule {
  return {
    accepts: (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
    wanted: `a whole number from ${least} to ${most}`,
  };
}

const lsdb: Rule = {
  accepts: (value) => value === false || [value].flat().every(path.accepts),
  wanted: 'a path, a list of paths or false',
};

const validate = { current: path, lsdb };

const evaluate = {
  current: path,
  lsdb,
  fail: {
    accepts: (value) => Array.isArray(value) && value.every((item) => typeof item === 'string'),
    wanted: 'a list of names',
  } satisfies Rule,
};

const plan: Record<string, Rule> = {
  current: path,
  lsdb,
  out: path,
  predict: path,
  templates: path,
  topologies: oneOf([1, 2]),
  unguarded: oneOf([true, false]),
  seed: whole(0, 2 ** 32 - 1),
  effort: oneOf(EFFORTS),
  algorithm: oneOf(ALGORITHMS),
  timeLimit: { accepts: (value) => Number.isFinite(value) && Number(value) > 0, wanted: 'a number of seconds above 0' },
  maxChanges: whole(0, 1e6),
  threads: whole(1, 256),
  onProgress: { accepts: (value) => typeof value === 'function', wanted: 'a function' },
};

const RULES = { validate, evaluate, plan };

/** Throws a TypeError that names the first option at fault. One that is undefined counts as left out. */
export function checkOptions(command: keyof typeof RULES, options: object): void {
  const rules = new Map(Object.entries(RULES[command]));
  for (const [name, value] of Object.entries(options)) {
    const rule = rules.get(name);
    if (value === undefined || rule?.accepts(value)) continue;
    if (rule) throw new TypeError(`The option "${name}" must be ${rule.wanted}, not ${inspect(value)}`);
    const hint = didYouMean(name, rules.keys()) ?? `It takes ${[...rules.keys()].join(', ')}.`;
    throw new TypeError(`${command}() has no option "${name}". ${hint}`);
  }
}
