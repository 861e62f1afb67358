// What the parts of a comparison share.
import { type Diagnostic, error, type Position } from '../../network/diagnostics.ts';
import type { TrafficClass } from '../../network/model.ts';
import type { Database } from './database.ts';
import type { Expected, ExpectedEnd, ExpectedRouter } from './expected.ts';
import type { Match } from './match.ts';

export interface Difference {
  /** The name of the router at fault. */
  router: string;
  diagnostic: Diagnostic;
  /** Where it is one of cost: what is announced, or null for no cost in that topology. */
  cost?: { end: ExpectedEnd; topology: TrafficClass; announced: number | null };
}

export interface Context extends Expected {
  database: Database;
  ids: (string | null)[];
  byId: Map<string | null, ExpectedRouter>;
  matches: Match[];
}

const ADVICE: Record<ExpectedRouter['source'], string> = {
  'its saved config':
    'Back the router up and take the dump again, as backup.yml does. If they still differ, mtrgen misreads the config: set it on the interface itself.',
  'the inventory': 'Correct the inventory, or take the dump again if it is old.',
  'the plan': 'Take the dump again if it is old. Otherwise the routers are not in this state of the plan.',
  'its config': 'Compare with what the router reports for that interface.',
};

export const nameOf = ({ routers }: Expected, end: ExpectedEnd) => `${routers[end.router].name}:${end.interface}`;

export function differs(
  router: ExpectedRouter,
  code: string,
  message: string,
  position?: Position,
  advice = ADVICE[router.source],
): Difference {
  return { router: router.name, diagnostic: error(code, message, { position, hint: advice }) };
}
