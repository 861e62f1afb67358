import { existsSync, fstatSync, mkdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ConfigsOptions } from '../inventory/import/configs.ts';
import type { GraphmlOptions } from '../inventory/import/graphml.ts';
import type { LsdbOptions } from '../inventory/import/lsdb.ts';
import type { Sketch } from '../inventory/import/sketch.ts';
import { parseArea } from '../network/area.ts';
import { error, InputError } from '../network/diagnostics.ts';
import { PLATFORM_NAMES } from '../network/model.ts';
import { Fault, parseDelay, parseRate } from '../network/units.ts';
import { print, printable, printDiagnostics, say } from './terminal.ts';

interface Destination {
  output?: string;
  force?: boolean;
}

function valid(value: number | Fault): number {
  if (value instanceof Fault) throw new InvalidArgumentError(`It ${value.reason}. ${value.hint ?? ''}`);
  return value;
}

const capacity = (text: string) => valid(parseRate(text) || new Fault('is zero'));
const repeated = (text: string, earlier: string[] = []) => [...earlier, text];
const delay = (text: string) => valid(parseDelay(text));
const area = (text: string) => valid(parseArea(text) ?? new Fault('is not an area', 'Write it as in 0 or 0.0.0.1.'));

/** The file that the shell sends standard output to, where the system tells. */
function redirection(): string | undefined {
  return process.platform === 'linux' && fstatSync(1).isFile() && fstatSync(1).nlink
    ? realpathSync('/dev/stdout')
    : undefined;
}

/** An inventory's paths start at its own folder. If that is unknown, only an absolute path is sure to be right. */
function pathFrom(inventory: string | undefined, folder: string): string {
  const path = inventory === undefined ? resolve(folder) : relative(dirname(resolve(inventory)), resolve(folder));
  return path.replaceAll(sep, '/') || '.';
}

function countersPath(inventory: string | undefined, counters: string | undefined): string | undefined {
  if (counters === undefined || existsSync(counters)) return counters && pathFrom(inventory, counters);
  throw new InputError(error('unreadable-file', `Cannot read ${counters}: there is no such file.`));
}

async function deliver(sketch: Sketch, { output, force }: Destination): Promise<void> {
  const { inventoryText, sizeOf } = await import('../inventory/import/sketch.ts');
  const text = inventoryText(sketch);
  const existing = output !== undefined && statSync(output, { throwIfNoEntry: false })?.size;
  if (existing && !force && readFileSync(output, 'utf8') !== text) {
    const hint = 'Choose another name, or add --force to replace it.';
    throw new InputError(error('file-exists', `${output} already exists, and is left as it is.`, { hint }));
  }
  printDiagnostics(sketch.diagnostics);
  if (output === undefined) return print(text);
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, text);
  const size = sizeOf(sketch);
  const traffic = sketch.counters ? 'traffic from counters' : 'modelled traffic';
  say(printable(`Wrote ${output}, with ${size} and ${traffic}. Next: mtrgen plan ${output}`));
}

function withDestination(command: Command, examples: string[]): Command {
  return command
    .option('-o, --output <file>', 'write to this file, not to standard output')
    .option('--force', 'replace that file if it exists')
    .addHelpText('after', ['\nExamples:', ...examples.map((example) => `  mtrgen import ${example}`)].join('\n'));
}

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .description('write an inventory from saved configs, an OSPF database or a GraphML file');

  const configs = command
    .command('configs')
    .description('write an inventory from a folder of saved configs')
    .argument('<dir>', 'one file a router; subfolders are searched too')
    .option('--area <area>', 'take only this OSPF area (default: all)', area)
    .option('--router <name>', "take this router's OSPF domain, if there are several")
    .option('--capacity <rate>', 'for links whose configs show no speed (default: 1G)', capacity)
    .option('--counters <path>', 'interface counters, a file or folder, in place of modelled traffic')
    .option('--skip <file>', 'leave a file or subfolder unread; may be repeated', repeated)
    .option('--ignore <router:interface>', 'treat an interface as absent; may be repeated', repeated)
    .option('--keep-going', "leave out and list what cannot be used; of several domains, take the backbone's");
  withDestination(configs, [
    'configs backups/ -o inventory.yaml',
    'configs backups/ --keep-going -o inventory.yaml',
    'configs backups/ --area 0 --router ams-core1 -o inventory.yaml',
  ]).action(async (folder: string, flags: Destination & Omit<ConfigsOptions, 'current'> & { counters?: string }) => {
    const { importConfigs } = await import('../inventory/import/configs.ts');
    const inventory = flags.output ?? redirection();
    const counters = countersPath(inventory, flags.counters);
    const sketch = importConfigs(folder, { ...flags, current: pathFrom(inventory, folder) });
    await deliver({ ...sketch, counters }, flags);
  });

  const lsdb = command
    .command('lsdb')
    .description("write an inventory from dumps of the routers' OSPF database")
    .argument('<file...>', 'router and network LSAs from IOS or Junos, or "show ospf state all" from BIRD')
    .option('--configs <dir>', 'saved configs, for names, platforms, interfaces and capacities')
    .option('--process <id>', 'take this OSPF process or instance, if there are several; may be repeated', repeated)
    .option('--area <area>', 'take only this OSPF area (default: all)', area)
    .option('--capacity <rate>', 'for links that get none otherwise (default: 1G)', capacity)
    .option('--reference-bandwidth <rate>', "take each link's capacity to be this rate over its cost", capacity)
    .option('--names <file>', 'a router ID and a name on each line, as in a hosts file')
    .option('--name <id=name>', 'name one router; may be repeated', repeated)
    .addOption(
      new Option('--platform <name>', "of routers with no config (default: the dump's)").choices(PLATFORM_NAMES),
    )
    .option('--counters <path>', 'interface counters, a file or folder, in place of modelled traffic');
  withDestination(lsdb, [
    'lsdb ospf-database.txt --capacity 10G -o inventory.yaml',
    'lsdb area0.txt area1.txt --configs backups/ -o inventory.yaml',
  ]).action(async (files: string[], flags: Destination & LsdbOptions & { counters?: string }) => {
    const { importLsdb } = await import('../inventory/import/lsdb.ts');
    const inventory = flags.output ?? redirection();
    const counters = countersPath(inventory, flags.counters);
    const shown = (path: string) => pathFrom(inventory, path);
    const paths = flags.configs === undefined ? undefined : { current: shown(flags.configs), lsdb: files.map(shown) };
    await deliver({ ...importLsdb(files, { ...flags, paths }), counters }, flags);
  });

  const graphml = command
    .command('graphml')
    .description('write an inventory from an Internet Topology Zoo file')
    .argument('<file>', 'a GraphML file')
    .option('--capacity <rate>', 'for links with no speed', capacity)
    .option('--delay <time>', 'for links with an end that has no coordinates', delay)
    .option('--largest', 'keep only the largest connected part');
  withDestination(graphml, [
    'graphml Geant2009.graphml -o geant.yaml',
    'graphml Cogentco.graphml --capacity 10G --delay 5ms -o cogent.yaml',
  ]).action(async (file: string, flags: Destination & GraphmlOptions) => {
    const { importGraphml } = await import('../inventory/import/graphml.ts');
    await deliver(importGraphml(file, flags), flags);
  });
}
