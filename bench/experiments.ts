import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { EFFORTS, type Effort } from '../src/optimize/problem.ts';
import { testFindings, verdictTable } from './experiments/findings.ts';
import { plot } from './experiments/plot.ts';
import { measurePanels, STRENGTH_TITLE, strengthTable, table1 } from './experiments/table-1.ts';
import { Trials } from './experiments/trials.ts';
import { fillSections } from './markdown.ts';
import { fail, ROOT } from './run.ts';

const options = new Command('npm run experiments --')
  .description('Repeat the experiments of Kwong et al., print every table, and rewrite the results in docs/paper.md')
  .option('--networks <n>', 'generated networks of each kind', Number, 5)
  .addOption(new Option('--effort <level>', 'how long each search takes').choices(EFFORTS).default('quick'))
  .option('--resume', 'keep the costs that out/experiments.json already holds', false)
  .parse()
  .opts<{ networks: number; effort: Effort; resume: boolean }>();
if (!Number.isInteger(options.networks) || options.networks < 1) fail('--networks takes a whole number from 1 up');

const trials = new Trials({ ...options, file: join(ROOT, 'out/experiments.json') });
const panels = await measurePanels(trials);
const findings = await testFindings(trials, panels);
const sections = {
  run: `Each figure is the median over ${options.networks} generated networks, from the default search at \`--effort ${options.effort}\`.\n`,
  verdicts: verdictTable(findings),
  'table-1': table1(panels),
};
const details = [
  ...findings.map(({ title, tables }, i) => `Finding ${i + 1}: ${title}\n\n${tables}`),
  `${STRENGTH_TITLE}\n\n${await strengthTable(trials)}`,
];

const page = join(ROOT, 'docs/paper.md');
writeFileSync(page, fillSections(readFileSync(page, 'utf8'), sections));
writeFileSync(join(ROOT, 'docs/paper.svg'), plot(panels));
console.log(
  [table1(panels, true), ...details, sections.verdicts, 'Wrote docs/paper.md and docs/paper.svg.'].join('\n'),
);
