import type { Diagnostic } from '../network/diagnostics.ts';

const SHOWN = 8;

/** A statement that every router has gives a warning for each, which would bury the others. report.html lists all. */
export function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const seen = new Map<string, number>();
  return diagnostics.flatMap((found) => {
    const { severity, code } = found;
    const place = (seen.get(code) ?? 0) + 1;
    seen.set(code, place);
    if (place <= SHOWN) return found;
    if (place > SHOWN + 1) return [];
    const rest = diagnostics.filter((other) => other.code === code).length - SHOWN;
    return rest === 1 ? found : { severity, code, message: `${rest} more of this kind are in report.html` };
  });
}
