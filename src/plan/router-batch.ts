import type { Diagnostic } from '../network/diagnostics.ts';
import type { Target } from '../platforms/platform.ts';
import type { Templates } from '../platforms/templates.ts';
import { describeChange, type UnfiledChange } from './diff.ts';
import { changeRouter } from './router-change.ts';
import type { Route } from './stages.ts';
import type { Start } from './starting-state.ts';

/** Plain data, so that it can be sent to a worker. */
export interface RouterBatch {
  route: Route;
  routers: { start: Start; final: Target }[];
  overrideFolder: string | undefined;
}

export interface RouterOutcome {
  diagnostics: Diagnostic[];
  /** Absent if any of those is an error. */
  change?: UnfiledChange;
  /** The text of its config afterwards. */
  predicted: string;
}

export function changeBatch({ route, routers }: RouterBatch, templates: Templates): RouterOutcome[] {
  return routers.map(({ start, final }) => {
    const change = changeRouter(route, start, final, templates);
    const outcome = { diagnostics: change.diagnostics, predicted: change.predicted.text };
    if (change.diagnostics.some(({ severity }) => severity === 'error')) return outcome;
    return { ...outcome, change: describeChange(start.config, final, change, templates) };
  });
}
