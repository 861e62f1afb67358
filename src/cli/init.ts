import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { error, InputError } from '../network/diagnostics.ts';
import { packagePath } from '../network/package.ts';
import { print, printable, say } from './terminal.ts';

function writeNew(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(file, text, { flag: 'wx' });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EEXIST') throw cause;
    const hint = 'Choose another name, or remove it first.';
    throw new InputError(error('file-exists', `${file} already exists, and is left as it is.`, { hint }));
  }
}

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a commented starter inventory that plans as it stands')
    .option('-o, --output <file>', 'write to this new file, not to standard output')
    .addHelpText(
      'after',
      `
Examples:
  mtrgen init -o inventory.yaml
  mtrgen init > inventory.yaml`,
    )
    .action(({ output }: { output?: string }) => {
      const starter = readFileSync(packagePath('inventories/starter/inventory.yaml'), 'utf8');
      if (output === undefined) return print(starter);
      writeNew(output, starter);
      say(printable(`Wrote ${output}. Next: mtrgen plan ${output}`));
    });
}
