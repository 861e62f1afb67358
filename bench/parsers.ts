import { join } from 'node:path';
import { FORMS, SHAPES, writeLongNetwork } from './long-configs.ts';
import { fixed, table } from './markdown.ts';
import { benchmark, fail, measurePlan, publish, scratchFolder, searchFlags, userPath } from './run.ts';

const command = benchmark('bench:parsers', 'Whole plans on one long saved config, and on one a tenth as long')
  .option('--lines <n>', 'of the long config', '100000')
  .option('--shapes <names...>', `what fills it: ${SHAPES.join(', ')}`, ['mixed'])
  .option('--against <folder>', 'another built checkout, to plan the long config too')
  .option('--inventory <file>', 'also plan this one')
  .parse();
const options = command.opts<{ lines: string; shapes: string[]; against?: string; inventory?: string }>();
const lines = Number(options.lines);
if (!Number.isInteger(lines) || lines < 1) fail('--lines takes a whole number');
const unknown = options.shapes.find((shape) => !SHAPES.includes(shape));
if (unknown) fail(`"${unknown}" is not one of ${SHAPES.join(', ')}`);

function rowOf(name: string, inventory: string, shorter?: string): string[] {
  const measure = (file: string, root?: string) => measurePlan(file, searchFlags(command), root);
  const { cpuSeconds, peakMiB } = measure(inventory);
  const growth = shorter ? fixed(cpuSeconds / measure(shorter).cpuSeconds, 1) : '–';
  const other = options.against && measure(inventory, userPath(options.against));
  const ratios = other ? [fixed(other.cpuSeconds / cpuSeconds, 1), fixed(peakMiB / other.peakMiB)] : [];
  return [name, fixed(cpuSeconds, 1), fixed(peakMiB, 0), growth, ...ratios];
}

const folder = scratchFolder();
const rows = options.shapes.flatMap((shape) =>
  FORMS.map((form) => {
    const write = (count: number) => writeLongNetwork(join(folder, `${form} ${shape} ${count}`), form, shape, count);
    return rowOf(options.shapes.length > 1 ? `${form}, ${shape}` : form, write(lines), write(lines / 10));
  }),
);
if (options.inventory) rows.push(rowOf('Given inventory', userPath(options.inventory)));
const header = [`${fixed(lines, 0)} lines`, 'CPU seconds', 'MiB', 'Growth'];
publish(command, 'parsers', [table(options.against ? [...header, 'Speed-up', 'Memory ratio'] : header, rows)]);
