import { constants } from 'node:os';
import { type Command, Option } from 'commander';
import type { Check } from '../lab/rehearse.ts';
import type { LabReport } from '../lab/run-lab.ts';
import type { Network } from '../network/model.ts';
import { listOf, plural, shellWord } from '../network/wording.ts';
import {
  addSearchFlags,
  currentOption,
  examples,
  failOption,
  type SearchFlags,
  searchOptions,
  topologiesOption,
} from './options.ts';
import { withProgress } from './progress.ts';
import { painter, print, printDiagnostics, say } from './terminal.ts';

interface Flags extends SearchFlags {
  current?: string;
  topologies?: 1 | 2;
  templates?: string;
  fail?: string[];
  reflector?: string[];
  json?: boolean;
  keep?: boolean;
  dir?: string;
  startOnly?: boolean;
  down?: string;
}

const SHOWN_FAULTS = 10;

function describeNetwork({ name, routers, links, lans }: Network): string {
  const parts = [plural(routers.length, 'BIRD router'), plural(links.length, 'link')];
  return `${name}: ${listOf(lans.length > 0 ? [...parts, plural(lans.length, 'LAN')] : parts)}`;
}

function describeCheck({ title, ok, compared, mismatches, traced, astray, reset }: Check): string {
  const paint = painter(process.stdout);
  const share = (wrong: number, all: number, noun: string) =>
    `${wrong ? `${(all - wrong).toLocaleString('en-US')} of ` : ''}${plural(all, noun)}`;
  const counts = `${share(mismatches.length, compared, 'next-hop set')} and ${share(astray.length, traced, 'trace')} as predicted`;
  const hops = (names: string[]) => names.join(', ') || 'no route';
  const faults = [
    ...mismatches
      .slice(0, SHOWN_FAULTS)
      .map(
        (it) =>
          `${it.router} to ${it.destination}, ${it.class}: predicted ${hops(it.predicted)}; found ${hops(it.found)}`,
      ),
    ...astray
      .slice(0, SHOWN_FAULTS)
      .map((it) => `${it.from} to ${it.to}, ${it.class}: ${it.outcome}: ${it.path.join(' → ')}`),
    ...reset.slice(0, SHOWN_FAULTS).map((session) => `The BGP session of ${session} was reset`),
  ];
  return [`${ok ? paint('green', 'ok  ') : paint('red', 'FAIL')} ${title.padEnd(22)} ${counts}`, ...faults].join(
    '\n       ',
  );
}

function describeEnd({ ok, checks, kept }: LabReport): string {
  const example = checks.at(-1)?.example ?? [];
  const lines = ['', ok ? 'The routers did what the plan predicts.' : 'The routers did not do what the plan predicts.'];
  if (ok)
    lines.push(
      ...example.map(
        (trace) =>
          `  ${trace.class === 'high' ? 'marked:  ' : 'unmarked:'} ${[...trace.path, ...(trace.path.at(-1) === trace.to ? [] : [trace.to])].join(' → ')}`,
      ),
    );
  if (!kept) return lines.join('\n');
  const [{ name, namespace, socket }] = kept.routers;
  const at = (path: string) => shellWord(`${kept.folder}/${path}`);
  return [
    ...lines,
    '',
    `The lab is up. Look at a router, such as ${name}:`,
    `  ip -n ${namespace} route show table all`,
    `  birdc -s ${shellWord(socket)} show protocols`,
    'Rehearse a push:',
    `  mtrgen plan ${at('inventory.yaml')} --out ${at('plan')}`,
    `  ansible-playbook -i ${at('hosts.yml')} ${at('plan/ansible/deploy.yml')}`,
    'Take it down:',
    `  mtrgen lab --down ${shellWord(kept.folder)}`,
  ].join('\n');
}

/** Turns Ctrl-C into an abort, so that the job gets to clean up. Gives nothing if it was cut short. */
async function interruptible<T>(job: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const controller = new AbortController();
  const stop = (signal: (typeof signals)[number]): void => {
    if (!controller.signal.aborted) say('Taking the lab down…');
    process.exitCode = 128 + constants.signals[signal];
    controller.abort();
  };
  for (const signal of signals) process.on(signal, stop);
  try {
    return await job(controller.signal);
  } catch (cause) {
    if (!controller.signal.aborted) throw cause;
    return undefined;
  } finally {
    for (const signal of signals) process.off(signal, stop);
  }
}

async function lab(file: string | undefined, flags: Flags, command: Command): Promise<void> {
  if ((file === undefined) === (flags.down === undefined))
    command.error('error: give either an INVENTORY or --down DIR');
  const { checkRequirements } = await import('../lab/programs.ts');
  const { checkKeepFolder, takeDownKept } = await import('../lab/keep.ts');
  checkRequirements();
  if (file === undefined) return takeDownKept(flags.down ?? '').then(() => say('The lab is down.'));

  const { loadInventory } = await import('../inventory/load.ts');
  const { loadTemplates } = await import('../platforms/load-templates.ts');
  const { findElements, findRouter } = await import('../plan/elements.ts');
  const { makePlan } = await import('../plan/make-plan.ts');
  const { checkBuildable } = await import('../lab/restate.ts');
  const { hasOutside } = await import('../lab/outside.ts');
  const { runLab } = await import('../lab/run-lab.ts');

  const inventory = loadInventory(file, { current: flags.current, topologies: flags.topologies });
  const { network } = inventory;
  const templates = loadTemplates(flags.templates);
  const fail = findElements(network, flags.fail ?? []);
  const keep = flags.keep ? (flags.dir ?? `out/${network.name}-lab`) : null;
  const reflectors = (flags.reflector ?? []).map((name) => findRouter(network, name));
  if (reflectors.length > 0 && !hasOutside(network))
    command.error('error: --reflector needs an inventory with "exits" or "classes.high.routes"');
  checkBuildable(network);
  if (keep !== null) checkKeepFolder(keep);
  const planned = flags.startOnly
    ? null
    : await withProgress((onProgress) => makePlan(inventory, { ...searchOptions(flags), templates, onProgress }));
  // The lab brings routes of its own, and carries them with no saved configs too.
  printDiagnostics(inventory.diagnostics.filter(({ code }) => code !== 'routes-unknown' || !network.high.routes));

  if (!flags.json) print(describeNetwork(network));
  const plan = planned?.plan ?? null;
  const onCheck = (check: Check) => flags.json || print(describeCheck(check));
  const report = await interruptible((signal) =>
    runLab(inventory, { templates, plan, fail, reflectors, keep, signal, onCheck }),
  );
  if (!report) return;
  print(flags.json ? JSON.stringify(report, null, 2) : describeEnd(report));
  if (!report.ok) process.exitCode = 1;
}

export function addLab(program: Command): void {
  const command = program
    .command('lab')
    .description('run the plan on BIRD routers in network namespaces, and compare their routes with the prediction')
    .argument('[INVENTORY]', 'the network and its traffic, in YAML; any platforms')
    .addOption(currentOption())
    .addOption(topologiesOption());
  addSearchFlags(command)
    .option('--templates <DIR>', 'Handlebars templates that replace those of the same path')
    .addOption(failOption())
    .option(
      '--reflector <ROUTER>',
      "a route reflector, in place of the saved configs' iBGP; repeatable",
      (name, names: string[] = []) => [...names, name],
    )
    .option('--keep', 'leave the lab up, with an inventory, saved configs and Ansible hosts for it')
    .addOption(new Option('--dir <DIR>', 'where --keep writes those (default: out/<name>-lab)').implies({ keep: true }))
    .addOption(
      new Option('--start-only', 'stop at the metrics in use and keep the lab, to rehearse a push').implies({
        keep: true,
      }),
    )
    .option('--down <DIR>', 'take a kept lab down')
    .option('--json', 'print the checks as JSON')
    .addHelpText(
      'after',
      examples('lab network.yaml --fail nyc:chi', 'lab network.yaml --start-only --dir lab', 'lab --down lab'),
    )
    .action(lab);
}
