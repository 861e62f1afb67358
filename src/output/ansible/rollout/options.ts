import { didYouMean } from '../../../network/wording.ts';
import type { Plan } from '../../../plan/types.ts';
import { Refusal, type Request } from './protocol.ts';

export interface Options {
  waitSeconds: number;
  confirmMinutes: number;
  leaveOut: string[];
}

/** Reading back and confirming need this long at the least, after the wait. */
const MARGIN_SECONDS = 60;

function wholeNumber(name: string, value: unknown, fallback: number): number {
  if (value === null) return fallback;
  if (!/^\d+$/.test(String(value))) throw new Refusal(`${name} must be a whole number, not "${value}".`);
  return Number(value);
}

export function optionsOf(plan: Plan, request: Request): Options {
  const waitSeconds = wholeNumber('mtrgen_wait_seconds', request.wait, 15);
  const confirmMinutes = wholeNumber('mtrgen_confirm_minutes', request.confirm, 10);
  if (confirmMinutes * 60 < waitSeconds + MARGIN_SECONDS && plan.routers.some(({ platform }) => platform === 'junos')) {
    throw new Refusal(
      `mtrgen_confirm_minutes must be at least ${Math.ceil((waitSeconds + MARGIN_SECONDS) / 60)}, ` +
        'or Junos would undo a commit before it could be confirmed.',
    );
  }
  const leaveOut = String(request.leaveOut)
    .split(/[\s,]+/)
    .filter(Boolean);
  const names = plan.routers.map(({ name }) => name);
  const unknown = leaveOut.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new Refusal(
      `mtrgen_leave_out names "${unknown}", which is not in the plan. ${didYouMean(unknown, names) ?? ''}`.trim(),
    );
  }
  if (leaveOut.length > 0 && request.job !== 'rollback')
    throw new Refusal('mtrgen_leave_out is for rollback.yml only.');
  return { waitSeconds, confirmMinutes, leaveOut };
}
