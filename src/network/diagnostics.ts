/** Lines and columns count from 1. */
export interface Position {
  file: string;
  line?: number;
  column?: number;
}

export interface Diagnostic {
  severity: 'error' | 'warning' | 'note';
  /** Stable, in kebab-case; warnings are explained under it in docs/warnings.md. */
  code: string;
  message: string;
  position?: Position;
  /** The line itself. Never taken from a router config, where any line may hold a secret. */
  excerpt?: string;
  /** What to do about it. */
  hint?: string;
}

type Details = Pick<Diagnostic, 'position' | 'excerpt' | 'hint'>;

export function error(code: string, message: string, details: Details = {}): Diagnostic {
  return { severity: 'error', code, message, ...details };
}

export function warning(code: string, message: string, details: Details = {}): Diagnostic {
  return { severity: 'warning', code, message, ...details };
}

export function note(code: string, message: string, details: Details = {}): Diagnostic {
  return { severity: 'note', code, message, ...details };
}

export function formatPosition({ file, line, column }: Position): string {
  return [file, line, line && column].filter(Boolean).join(':');
}

/** A fault that the user can mend. Any other exception is a bug in mtrgen. */
export class InputError extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic | Diagnostic[]) {
    const all = [diagnostics].flat();
    const errors = all.filter(({ severity }) => severity === 'error');
    super(
      errors.map(({ position, message }) => (position ? `${formatPosition(position)}: ` : '') + message).join('\n'),
    );
    this.name = 'InputError';
    this.diagnostics = all;
  }
}

export function throwIfErrors(diagnostics: Diagnostic[]): void {
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new InputError(diagnostics);
}
