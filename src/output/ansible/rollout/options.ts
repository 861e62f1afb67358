import { resolve } from 'node:path';
import { didYouMean } from '../../../network/wording.ts';
import type { Plan } from '../../../plan/types.ts';
import { Refusal, type Request } from './protocol.ts';

export interface Options {
  waitSeconds: number;
  confirmMinutes: number;
  checkAnnounced: boolean;
  /** The longest waits for the new metrics to be announced, and for BGP sessions. */
  announceSeconds: number;
  bgpSeconds: number;
  leaveOut: string[];
  stateFolder: string | null;
}

/** Reading back and confirming need this long at the least, after the wait. */
const MARGIN_SECONDS = 60;
const MAX_IOS_MINUTES = 120;

const leastMinutes = (waitSeconds: number) => Math.ceil((waitSeconds + MARGIN_SECONDS) / 60);

function wholeNumber(name: string, value: unknown, fallback: number): number {
  if (value === null || value === undefined) return fallback;
  if (!/^\d+$/.test(String(value))) throw new Refusal(`${name} must be a whole number, not "${value}".`);
  return Number(value);
}

export function optionsOf(plan: Plan, request: Request): Options {
  const waitSeconds = wholeNumber('mtrgen_wait_seconds', request.wait, 15);
  const asked = wholeNumber('mtrgen_confirm_minutes', request.confirm, 10);
  const confirmMinutes = Math.max(asked, leastMinutes(waitSeconds));
  if (confirmMinutes > asked && plan.routers.some(({ platform }) => platform === 'junos')) {
    throw new Refusal(
      `mtrgen_confirm_minutes must be at least ${confirmMinutes}, ` +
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
  const stateFolder = request.stateFolder ? resolve(request.workingFolder, String(request.stateFolder)) : null;
  // Both come before the confirmation, so they must end before a router undoes the change.
  const spare = Math.max(1, 60 * confirmMinutes - waitSeconds - MARGIN_SECONDS);
  const announceSeconds = Math.min(wholeNumber('mtrgen_announce_seconds', request.announceWait, 60), spare);
  const bgpSeconds = Math.min(wholeNumber('mtrgen_bgp_seconds', request.bgpWait, 300), spare);
  const checkAnnounced = !/^false$/i.test(String(request.announced));
  return { waitSeconds, confirmMinutes, checkAnnounced, announceSeconds, bgpSeconds, leaveOut, stateFolder };
}

/** For an IOS revert timer. The operator's own setting holds, unless it would run out before the read-back. */
export function revertMinutes({ waitSeconds, confirmMinutes }: Options, own: unknown): number {
  const minutes = wholeNumber('ansible_ios_commit_confirm_timeout', own || null, 0);
  return Math.min(minutes >= leastMinutes(waitSeconds) ? minutes : confirmMinutes, MAX_IOS_MINUTES);
}
