#!/usr/bin/env node
import { Command } from 'commander';
import { InputError } from '../network/diagnostics.ts';
import { packageVersion } from '../network/package.ts';
import { addCheck } from './check.ts';
import { addEvaluate } from './evaluate.ts';
import { addImport } from './import.ts';
import { addInit } from './init.ts';
import { addLab } from './lab.ts';
import { addPaths } from './paths.ts';
import { addPlan } from './plan.ts';
import { printable, printDiagnostics, say } from './terminal.ts';
import { addTraffic } from './traffic.ts';
import { addValidate } from './validate.ts';

const version = packageVersion();

function fail(cause: unknown): void {
  process.exitCode = 1;
  if (cause instanceof InputError) printDiagnostics(cause.diagnostics);
  else if (cause instanceof Error && 'syscall' in cause) say(`error: ${printable(cause.message)}`);
  else
    say(`mtrgen ${version} met a bug of its own. Please report this:\n${cause instanceof Error ? cause.stack : cause}`);
}

// A reader that stops early, such as `head`, is no fault; the files still get written.
process.stdout.on('error', (cause: NodeJS.ErrnoException) => cause.code === 'EPIPE' || fail(cause));
process.stderr.on('error', () => {});

const program = new Command('mtrgen')
  .description('Optimise two sets of OSPF metrics, diff the router configs, and hand the change to Ansible.')
  .version(version)
  .showHelpAfterError('Add --help for usage and examples.');

addPlan(program);
addValidate(program);
addTraffic(program);
addEvaluate(program);
addPaths(program);
addCheck(program);
addImport(program);
addInit(program);
addLab(program);

await program.parseAsync().catch(fail);
