import type { Command } from 'commander';
import { currentOption, examples, failOption, lsdbOption, noLsdbOption } from './options.ts';
import { painter, print, printDiagnostics } from './terminal.ts';

async function evaluate(
  file: string,
  flags: { current?: string; lsdb?: string[] | false; fail?: string[]; json?: boolean },
): Promise<void> {
  const { loadInventory } = await import('../inventory/load.ts');
  const { scoreCurrent } = await import('../plan/score-current.ts');
  const { evaluationSummary } = await import('../output/summary-figures.ts');

  const { plan, diagnostics } = await scoreCurrent(
    loadInventory(file, { current: flags.current, lsdb: flags.lsdb }),
    flags.fail,
  );
  print(flags.json ? JSON.stringify(plan, null, 2) : evaluationSummary(plan, painter(process.stdout)));
  printDiagnostics(diagnostics);
}

export function addEvaluate(program: Command): void {
  program
    .command('evaluate')
    .description('score the metrics in use, without optimising')
    .argument('<INVENTORY>', 'the network and its traffic, in YAML')
    .addOption(currentOption())
    .addOption(lsdbOption())
    .addOption(noLsdbOption())
    .addOption(failOption())
    .option('--json', 'print the result in the form of plan.json')
    .addHelpText('after', examples('evaluate network.yaml', 'evaluate network.yaml --fail nyc:chi --fail dal'))
    .action(evaluate);
}
