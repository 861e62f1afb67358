import { COLUMN_KEYS } from '../traffic/counters/collector.ts';
import { choice, oneOrMore, quantity, routerName, type Schema, section, text } from './schema-parts.ts';

const counterFile = section(
  'A file or folder of interface counters, and what it does not say itself.',
  {
    file: text('Its path.', 'counters.csv'),
    router: { ...routerName, description: 'The one router that it is about.' },
    direction: choice('Of all its counters.', ['in', 'out']),
    unit: text('Such as bit/s, Mbit/s or byte/s; bytes for a counter that only grows.', 'bit/s'),
    columns: section(
      'The headings of a table.',
      Object.fromEntries(COLUMN_KEYS.map((key) => [key, text(`The column of the ${key} figures or names.`, key)])),
    ),
  },
  { type: ['string', 'object'], required: ['file'], examples: ['counters.csv'] },
);

export const COUNTER_KEYS: Record<string, Schema> = {
  counters: {
    ...counterFile,
    description: 'Interface counters from which to estimate the traffic: a file, a folder, or a list of them.',
    type: ['string', 'array', 'object'],
    items: counterFile,
    minItems: 1,
  },
  high_share: quantity("The high class's share of the traffic, where no counter tells the classes apart.", '20%', '0%'),
  high_queues: oneOrMore('The queues or classes of the counters that hold the high class.', text('A name.', 'VOICE'), [
    ['VOICE'],
  ]),
};
