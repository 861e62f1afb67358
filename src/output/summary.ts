import { dirname, join } from 'node:path';
import { formatRate, listOf, plural, shellWord } from '../network/wording.ts';
import { arcsOf } from '../plan/arcs.ts';
import { statementsOf } from '../plan/check.ts';
import type { MetricMove, Plan, PlanRouter } from '../plan/types.ts';
import { isLabPlan, LAB_HOSTS } from './ansible/lab-hosts.ts';
import { pushRisks } from './guards.ts';
import { awaitsOperator } from './steering.ts';
import { figureSections, tableSection } from './summary-figures.ts';
import { budgetTable, changeTable, moveDetails } from './tables.ts';
import { joinSections, type Paint, textTable } from './text-table.ts';
import {
  changeSentence,
  hasChanges,
  loopRisk,
  loopSentence,
  oneWillDo,
  stagePurpose,
  untriedSentence,
  wavePeaks,
} from './verdict.ts';

const CHANGES_SHOWN = 40;
const WAVES_SHOWN = 12;
/** Longer diffs would push the figures off the screen. */
const DIFF_LINES_SHOWN = 60;

export interface SummaryOptions {
  /** The plan folder, as the user would type it. */
  folder: string;
  /** The inventory file, likewise. */
  inventory: string;
  /** The words after "mtrgen" that made this plan. */
  args: string[];
  /** Every changed metric and every diff, however long. */
  diff: boolean;
  /** The traffic that each changed metric moves. */
  explain: boolean;
  paint: Paint;
}

function metricChanges(plan: Plan, { diff, paint }: SummaryOptions): string[] {
  const table = changeTable(plan);
  const more = diff ? 0 : table.rows.length - CHANGES_SHOWN;
  return [
    ...tableSection('Metric changes', table, paint, diff ? Infinity : CHANGES_SHOWN),
    ...(more > 0 ? [`  … and ${plural(more, 'more interface')}; --diff lists all.`] : []),
  ];
}

function explainMove(plan: Plan, move: MetricMove): string[] {
  const { from, to, current, metric } = arcsOf(plan)[move.link];
  const moved = move.pairs.length > 0 ? formatRate(move.rate) : "no traffic in the intact network's busiest period";
  return [
    `  ${from} → ${to}, ${move.class} ${current[move.class]} → ${metric[move.class]}: moves ${moved}`,
    ...moveDetails(plan, move).map((line) => `      ${line}`),
  ];
}

function explanations(plan: Plan, { explain, paint }: SummaryOptions): string[] {
  if (!explain || plan.moves.length === 0) return [];
  const omitted = plan.changes.high + plan.changes.low - plan.moves.length;
  return [
    `${paint('bold', 'What each change moves')} (with all others as planned)`,
    ...plan.moves.flatMap((move) => explainMove(plan, move)),
    ...(omitted > 0 ? [`  … and ${plural(omitted, 'change')} not worked out; "mtrgen paths" shows any pair.`] : []),
  ];
}

function paintDiff(diff: string, paint: Paint): string[] {
  const colours = { '+': 'green', '-': 'red', '@': 'cyan' } as const;
  return diff
    .trimEnd()
    .split('\n')
    .map((line, i) => {
      const colour = i < 2 ? 'bold' : colours[line[0] as keyof typeof colours];
      return colour ? paint(colour, line) : line;
    });
}

/** The place in a router's diff of the first line that its metrics stage writes; -1 if there is none. */
function firstMetricLine({ before, steps, diff }: PlanRouter): number {
  const last = steps.at(-1);
  if (last?.stage !== 'metrics') return -1;
  const earlier = new Set(statementsOf(steps.at(-2)?.after ?? before).map(({ key }) => key));
  const written = statementsOf(last.after).filter(({ key }) => !earlier.has(key));
  const added = new Set(written.map(({ path }) => `+${path.at(-1)}`));
  return diff.split('\n').findIndex((line) => added.has(line));
}

function diffs({ routers }: Plan, { diff, paint }: SummaryOptions): string[] {
  const all = routers
    .filter((router) => router.diff)
    .map((router) => ({ router, painted: paintDiff(router.diff, paint) }));
  if (all.length === 0) return [];
  const whole = all.flatMap(({ painted }) => painted);
  if (diff || whole.length <= DIFF_LINES_SHOWN) return [paint('bold', 'Diffs'), ...whole];
  const moving = all.filter(({ router }) => router.steps.at(-1)?.stage === 'metrics');
  const { router, painted } = (moving.length > 0 ? moving : all).reduce((a, b) =>
    b.painted.length < a.painted.length ? b : a,
  );
  const [from, to, ...lines] = painted;
  const start = Math.max(0, Math.min(firstMetricLine(router) - DIFF_LINES_SHOWN / 2, lines.length - DIFF_LINES_SHOWN));
  const gap = (count: number): string[] => (count > 0 ? [`… ${plural(count, 'line')} left out`] : []);
  return [
    `${paint('bold', 'Diffs')} (one of ${all.length}; --diff shows all)`,
    from,
    to,
    ...gap(start),
    ...lines.slice(start, start + DIFF_LINES_SHOWN),
    ...gap(lines.length - start - DIFF_LINES_SHOWN),
  ];
}

function rollout(plan: Plan, paint: Paint): string[] {
  const { stages } = plan.rollout;
  if (stages.length === 0) return [];
  const lines = stages.flatMap(({ name, waves }, i) => {
    const head = `  ${i + 1}. ${name} (${plural(waves.flatMap((wave) => wave.routers).length, 'router')}): ${stagePurpose(plan, name)}`;
    if (name !== 'metrics' && name !== 'align') return [head];
    const rows = waves
      .slice(0, WAVES_SHOWN)
      .map((wave, n) => [`   wave ${n + 1}`, wavePeaks(wave), loopRisk(plan, wave), listOf(wave.routers, 4)]);
    const more = waves.length > WAVES_SHOWN ? [`     … and ${plural(waves.length - WAVES_SHOWN, 'more wave')}`] : [];
    return [head, ...textTable(rows, 'llll', paint), ...more];
  });
  return [paint('bold', 'Rollout'), ...lines, ...loopSentence(plan).map((line) => `  ${line}`)];
}

function nextSteps(plan: Plan, { folder, inventory, paint }: SummaryOptions): string[] {
  const path = (file: string): string => shellWord(`${folder}/${file}`);
  const hosts = isLabPlan(plan) ? shellWord(join(dirname(inventory), LAB_HOSTS)) : path('ansible/inventory.yml');
  const playbook = (name: string): string => `ansible-playbook -i ${hosts} ${path(`ansible/${name}.yml`)}`;
  const closing = [paint('bold', changeSentence(plan))];
  const enter = hasChanges(plan) ? 'Once it is pushed, enter' : 'Enter';
  if (awaitsOperator(plan))
    closing.push(`${enter} ${path('changes/by-hand')} on the routers yourself, and plan again.`);
  if (!hasChanges(plan)) return [...closing, `The figures are in ${path('report.html')}.`];
  const toName = plan.routers.some((router) => router.basis === 'inventory' && !router.new)
    ? ["To push it, first fetch the routers' configs, then plan again with --current:", `  ${playbook('backup')}`]
    : ['To push it, first name the interfaces in the links, then plan again.'];
  const warns = (wanted: string) => plan.warnings.some(({ code }) => code === wanted);
  const first = [
    ...(warns('assigned-interfaces') ? toName : []),
    ...(warns('assigned-address') ? ['To push it, first state the LANs\' "addresses", then plan again.'] : []),
  ];
  const next = first.length
    ? first
    : ['Then try it without changing anything, and push by leaving out --check:', `  ${playbook('deploy')} --check`];
  const review = `Review ${path('report.html')} and the diffs in ${path('diffs')}.`;
  const risks = pushRisks(plan).map((risk) => paint('red', risk));
  return [...closing, ...risks, untriedSentence(plan) ?? [], review, ...next].flat();
}

function oneTopologyCommand(plan: Plan, { args }: SummaryOptions): string[] {
  if (!oneWillDo(plan)) return [];
  const kept = args.filter((word, i) => !word.startsWith('--topologies') && args[i - 1] !== '--topologies');
  return [
    'To plan ordinary OSPF costs instead, with no topology, filter or queue:',
    `  mtrgen ${kept.map(shellWord).join(' ')} --topologies 1`,
  ];
}

/** What the user gains, then what changes, then what to run next. */
export function planSummary(plan: Plan, options: SummaryOptions): string {
  const { paint } = options;
  return joinSections([
    ...figureSections(plan, paint, oneTopologyCommand(plan, options)),
    tableSection('What fewer changes would buy', budgetTable(plan), paint),
    metricChanges(plan, options),
    explanations(plan, options),
    diffs(plan, options),
    rollout(plan, paint),
    nextSteps(plan, options),
  ]);
}
