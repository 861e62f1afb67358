import { formatPosition } from '../../network/diagnostics.ts';
import { plural } from '../../network/wording.ts';
import type { Plan } from '../../plan/types.ts';
import { isLabPlan, LAB_HOSTS } from '../ansible/lab-hosts.ts';
import { guardSentences, guardTable } from '../guards.ts';
import { figureTitles, keyFigures } from '../key-figures.ts';
import { withoutRepeats } from '../repeated-warnings.ts';
import {
  budgetTable,
  changeTable,
  EXIT_TITLE,
  exitTable,
  failureTable,
  PERIODS_SHOWN,
  periodTable,
  periodTitle,
  type Table,
} from '../tables.ts';
import { joinSections } from '../text-table.ts';
import {
  cutOffSentence,
  failureScope,
  hasChanges,
  headline,
  loopRisk,
  loopSentence,
  planFacts,
  stagePurpose,
  untriedSentence,
  wavePeaks,
} from '../verdict.ts';
import { findings, type Inputs, provenance } from './prose.ts';

const FAILURES_SHOWN = 5;
const CHANGES_SHOWN = 30;

/** Also "@" and "#", which a ticket system would turn into mentions and links. */
function plain(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\`*[\]<>|&~@#]|\b_|_\b/g, '\\$&');
}

function table({ columns, rows }: Table, most = Infinity): string[] {
  if (rows.length === 0) return [];
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  return [
    line(columns.map(({ title }) => title)),
    line(columns.map(({ numeric }) => (numeric ? '---:' : '---'))),
    ...rows.slice(0, most).map((row) => line(row.map(({ text, note }) => plain(note ? `${text} (${note})` : text)))),
    ...(rows.length > most ? ['', `${plural(rows.length - most, 'more row')} in report.html.`] : []),
  ];
}

function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? [`## ${title}`, '', ...lines] : [];
}

function figures(plan: Plan): string[] {
  const columns = ['', ...figureTitles(plan)].map((title) => ({ title, numeric: title !== '' }));
  return table({
    columns,
    rows: keyFigures(plan).map(({ label, current, planned, others }) =>
      [label, current, planned, ...others].map((text) => ({ text })),
    ),
  });
}

function rollout(plan: Plan): string[] {
  if (!hasChanges(plan)) return [];
  const stages = plan.rollout.stages.flatMap(({ name, waves }, i) => [
    `${i + 1}. **${name}** (${plural(waves.flatMap(({ routers }) => routers).length, 'router')}): ${stagePurpose(plan, name)}`,
    ...(name === 'metrics' || name === 'align' ? waves : []).map(
      (wave, n) => `   - Wave ${n + 1}, ${wavePeaks(wave)}, ${loopRisk(plan, wave)}: ${plain(wave.routers.join(', '))}`,
    ),
  ]);
  const hosts = isLabPlan(plan) ? `LAB_FOLDER/${LAB_HOSTS}` : 'ansible/inventory.yml';
  const playbook = (name: string): string => `\`ansible-playbook -i ${hosts} ansible/${name}.yml\``;
  return [
    ...stages,
    '',
    ...loopSentence(plan).flatMap((line) => [line, '']),
    `From the plan folder, push with ${playbook('deploy')} and go back with ${playbook('rollback')}.`,
  ];
}

/** The short form, for a ticket or a pull request. */
export function reportMarkdown(plan: Plan, inputs?: Inputs): string {
  const warnings = withoutRepeats(plan.warnings).map(
    ({ code, position, message }) =>
      `- \`${code}\` ${plain((position ? `${formatPosition(position)}: ` : '') + message)}`,
  );
  const cutOff = cutOffSentence(plan);
  return `${joinSections([
    [`# OSPF metric plan: ${plain(plan.name)}`],
    [`**${plain(headline(plan))}** (${plain(planFacts(plan).join(', '))})`],
    figures(plan),
    [findings(plan, inputs), untriedSentence(plan) ?? []].flat().map((line) => `- ${plain(line)}`),
    section('Warnings', warnings),
    section('Guards', table(guardTable(plan))),
    guardSentences(plan).map((line) => `- ${plain(line)}`),
    section(EXIT_TITLE, table(exitTable(plan))),
    section(periodTitle(plan), table(periodTable(plan, PERIODS_SHOWN), PERIODS_SHOWN)),
    section(`Worst failures (${failureScope(plan)})`, table(failureTable(plan), FAILURES_SHOWN)),
    cutOff ? [plain(cutOff)] : [],
    section('Metric changes', table(changeTable(plan), CHANGES_SHOWN)),
    section('What fewer changes would buy', table(budgetTable(plan))),
    section('Rollout', rollout(plan)),
    [plain(provenance(plan, inputs))],
  ])}\n`;
}
