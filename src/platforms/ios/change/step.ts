import { type Diagnostic, error, type Position, warning } from '../../../network/diagnostics.ts';
import { formatDscp } from '../../../network/dscp.ts';
import { listOf } from '../../../network/wording.ts';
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

export function positionOf({ config }: Step, { line }: Statement): Position {
  return { file: config.file, line };
}

export function dscpOf({ target }: Step): string {
  return target.high.dscp.map(formatDscp).join(' ');
}

export function warnOfInterfaces(step: Step, code: string, names: string[], message: string, hint: string): void {
  if (names.length > 0)
    step.diagnostics.push(warning(code, `${step.target.router} ${listOf(names)}: ${message}`, { hint }));
}

export function stop(step: Step, code: string, at: Statement, message: string, hint: string): void {
  step.diagnostics.push(error(code, message, { position: positionOf(step, at), hint }));
}

export function stopAtConflict(step: Step, theirs: Statement, need: string): void {
  const message = `${step.target.router} has a setting of its own where the plan needs ${need}`;
  const hint = 'mtrgen does not replace it. Make the inventory or template agree with the router, or remove the line.';
  stop(step, 'ios-conflict', theirs, message, hint);
}
