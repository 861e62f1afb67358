import { COUNTER_KEYS } from './counters-schema.ts';
import { choice, quantity, RATE, range, routerName, type Schema, section, text } from './schema-parts.ts';

const demand = section(
  'Traffic from one router to another.',
  { from: routerName, to: routerName, rate: quantity(`The rate, ${RATE}.`, '300M') },
  { type: 'object', required: ['from', 'to', 'rate'], examples: [{ from: 'nyc', to: 'chi', rate: '300M' }] },
);

function trafficOf(priority: string): Schema {
  return section(
    `${priority}-priority traffic: the path of a CSV file, a list of demands, or a model.`,
    {
      model: choice('Each pair exchanges traffic in proportion to the product of its weights.', ['gravity']),
      total: quantity(`The sum over all pairs, ${RATE}.`, '40G'),
      weights: {
        description: "By router; one that is left out has none. Default: the capacity of each router's links.",
        type: 'object',
        additionalProperties: range('number', 'A weight.', 0, 1e12),
        examples: [{ nyc: 3, chi: 1 }],
      },
    },
    { type: ['string', 'array', 'object', 'null'], required: ['model', 'total'], items: demand },
  );
}

const classes = { high: trafficOf('High'), low: trafficOf('Low'), ...COUNTER_KEYS };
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
