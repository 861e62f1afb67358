import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { error, InputError } from '../network/diagnostics.ts';
import { decodeText } from '../network/text.ts';
import type { Plan } from './types.ts';

const PLAN_VERSION: Plan['version'] = 1;

export interface StoredPlan {
  /** Only the version has been checked: a reader checks each field that it uses. */
  fields: Partial<Record<keyof Plan, unknown>>;
  /** An error about this file. */
  refusal: (message: string) => InputError;
}

/** Opens a plan folder's plan.json, or that file itself. Its errors carry the code and the hint of the command that asks. */
export function openPlan(path: string, code: string, usualHint: string): StoredPlan {
  let file = join(path, 'plan.json');
  const refusal = (message: string, hint = usualHint) =>
    new InputError(error(code, message, { position: { file }, hint }));
  let fields: StoredPlan['fields'] | null;
  try {
    if (statSync(path).isFile()) file = path;
    fields = JSON.parse(decodeText(readFileSync(file)).text);
  } catch (cause) {
    if (cause instanceof SyntaxError) throw refusal('This is not valid JSON. It may have been cut short or edited.');
    const { code: reason } = cause as NodeJS.ErrnoException;
    throw refusal(reason === 'ENOENT' ? 'There is no such file.' : `This file cannot be read (${reason}).`);
  }
  if (typeof fields?.version === 'number' && fields.version > PLAN_VERSION) {
    const message = `This plan has version ${fields.version}, and this mtrgen reads version ${PLAN_VERSION}.`;
    throw refusal(message, 'Use the newer mtrgen that wrote it.');
  }
  if (fields?.version !== PLAN_VERSION) throw refusal('This is not an mtrgen plan.');
  return { fields: { lans: [], exits: [], stubAreas: [], unsteered: null, ...fields }, refusal };
}
