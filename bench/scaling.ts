import { Option } from 'commander';
import { SHAPES, type Shape, writeBackbone } from './backbones.ts';
import { fixed, gap, table } from './markdown.ts';
import { benchmark, fail, type Measured, measurePlan, publish, scratchFolder, searchFlags, userPath } from './run.ts';

/** Today's peak, so that a plan has an overload to remove. */
const PEAK = 1.2;
/** The sizes at which one thread is set against all, and at which there is a plan without guards. */
const THREADED = 500;
const UNGUARDED = [500, 1000];

const command = benchmark('bench:scaling', 'Time, memory and gain of `plan` on ever larger generated networks')
  .argument('[routers...]', 'sizes', ['100', '500', '1000', '2000'])
  .addOption(new Option('--shape <name>', 'of the networks').choices(SHAPES).default('random'))
  .option('--network-seed <n>', 'seed of the generated networks', '1')
  .option('--against <dir>', 'a built checkout of another version, to run beside the unguarded plans')
  .option('--plain', 'only the default plans')
  .parse();
const sizes = (command.processedArgs[0] as string[]).map(Number);
if (!sizes.every((size) => Number.isInteger(size) && size >= 8)) fail('A size is a whole number of routers, from 8 up');
const options = command.opts<{ shape: Shape; networkSeed: string; against?: string; plain?: boolean }>();

function row(label: string, { plan, seconds, cpuSeconds, peakMiB }: Measured, first: Measured): (string | number)[] {
  return [
    plan.routers.length,
    label,
    fixed(seconds, 1),
    fixed(seconds / first.seconds, 2),
    fixed(cpuSeconds, 1),
    fixed(peakMiB, 0),
    fixed(plan.maxUtilization, 3),
    gap(plan.cost.low, plan.bound.low),
  ];
}

function rowsFor(routers: number): (string | number)[][] {
  const file = writeBackbone(scratchFolder(), options.shape, routers, PEAK, Number(options.networkSeed));
  const flags = searchFlags(command);
  const usual = measurePlan(file, flags);
  const variants = [
    '--effort quick',
    ...(routers === THREADED ? ['--threads 1'] : []),
    ...(UNGUARDED.includes(routers) ? ['--unguarded'] : []),
  ];
  const rows = (options.plain ? [] : variants).map((more) =>
    row(`\`${more}\``, measurePlan(file, [...flags, ...more.split(' ')]), usual),
  );
  if (options.against && UNGUARDED.includes(routers)) {
    rows.push(row('Other version', measurePlan(file, flags, userPath(options.against)), usual));
  }
  return [row('Default', usual, usual), ...rows];
}

const header = ['Routers', 'Plan', 'Seconds', 'Over default', 'CPU seconds', 'MiB', 'Peak', 'Low cost over bound'];
publish(command, 'scaling', [table(header, sizes.flatMap(rowsFor), 2)]);
