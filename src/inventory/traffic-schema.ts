import { ROLES } from '../traffic/matrix/input.ts';
import { COUNTER_KEYS } from './counters-schema.ts';
import { choice, quantity, RATE, range, routerName, type Schema, section, text } from './schema-parts.ts';

const demand = section(
  'Traffic from one router to another.',
  { from: routerName, to: routerName, rate: quantity(`The rate, ${RATE}.`, '300M') },
  { type: 'object', required: ['from', 'to', 'rate'], examples: [{ from: 'nyc', to: 'chi', rate: '300M' }] },
);

function mapOf(description: string, value: Schema, example: Record<string, string>): Schema {
  return { description, type: 'object', additionalProperties: value, examples: [example] };
}

const path = text('The path of a CSV, JSON or .xlsx file.', 'traffic.csv');

/** What a traffic file may leave in doubt. */
const fileSettings = {
  columns: section(
    'The column that holds each thing: its heading, its position from 1, or none.',
    Object.fromEntries(ROLES.map((role) => [role, text(`The column of "${role}".`, 'Column A')])),
    { examples: [{ rate: 'avg' }] },
  ),
  unit: text('Of figures that have none: a rate such as kbit/s or MB/s, or an amount such as bytes.', 'kbit/s'),
  interval: text('The time over which bytes were counted, and so the length of a period.', '300s'),
  sampling: text('Multiplies the figures: N where one packet in N was counted.', '1000'),
  rows: choice("What a matrix's rows are.", ['sources', 'destinations']),
  dates: choice('How to read a date such as 01/02/2025.', ['day-first', 'month-first']),
  sheet: text('The sheet of a workbook that has several.', 'Busy hour'),
  aliases: mapOf("Routers by the file's other names and addresses for them.", routerName, { '198.51.100.7': 'nyc' }),
  class_names: mapOf("Classes by the file's names for them.", choice('A class.', ['high', 'low']), { gold: 'high' }),
  unknown_routers: choice(
    'skip: leave out the rows that name no router of the inventory.',
    ['refuse', 'skip'],
    'refuse',
  ),
};

function trafficOf(priority: string): Schema {
  return section(
    `${priority}-priority traffic: the path of a file, a list of demands, or a model.`,
    {
      file: path,
      ...fileSettings,
      model: choice('Each pair exchanges traffic in proportion to the product of its weights.', ['gravity']),
      total: quantity(`The sum over all pairs, ${RATE}.`, '40G'),
      weights: {
        description: "By router; one that is left out has none. Default: the capacity of each router's links.",
        type: 'object',
        additionalProperties: range('number', 'A weight.', 0, 1e12),
        examples: [{ nyc: 3, chi: 1 }],
      },
    },
    { type: ['string', 'array', 'object', 'null'], items: demand },
  );
}

const flows = section(
  'A flow export, which gives both classes: its path.',
  { file: path, ...fileSettings },
  { type: ['string', 'object'], required: ['file'], examples: ['flows.csv'] },
);
const classes = { high: trafficOf('High'), low: trafficOf('Low'), flows, ...fileSettings, ...COUNTER_KEYS };
const period = section(
  'The traffic of one period.',
  { name: text('Its name in reports.', 'evening'), ...classes },
  { type: 'object', examples: [{ name: 'evening', low: 'evening.csv' }] },
);

export const TRAFFIC_SCHEMA = section(
  'The traffic of each class, or a list of periods that one set of metrics must serve.',
  classes,
  {
    type: ['object', 'array'],
    items: period,
    minItems: 1,
    examples: [{ high: 'high.csv', low: 'low.csv' }],
  },
);
