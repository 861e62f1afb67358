import { type Diagnostic, error } from '../../../network/diagnostics.ts';
import type { SavedConfig } from '../../facts.ts';
import type { Target } from '../../platform.ts';
import type { Statement } from '../syntax/parse.ts';

/** One router on its way from a config to a target. */
export interface Step {
  config: SavedConfig;
  root: Statement;
  target: Target;
  diagnostics: Diagnostic[];
}

export function stop(step: Step, code: string, at: Statement, message: string, hint: string): void {
  step.diagnostics.push(error(code, message, { position: { file: step.config.file, line: at.line }, hint }));
}
