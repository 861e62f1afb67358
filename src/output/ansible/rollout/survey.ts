import type { PlatformName } from '../../../network/model.ts';
import { listOf } from '../../../network/wording.ts';
import { isLabPlan, LAB_HOSTS } from '../lab-hosts.ts';
import { differences, locate } from './locate.ts';
import { type Answer, type Place, Refusal } from './protocol.ts';
import { tryEach } from './readings.ts';
import { dueMoves, dueWaves, inspect, type Run } from './run.ts';
import { choosePlaces, namesOf, outstanding, scheduleOf } from './schedule.ts';
import type { Status } from './status.ts';

const SETTLE_TIMER: Record<PlatformName, string> = {
  ios: '`configure confirm` or `configure revert now`',
  junos: 'a commit',
  bird: '`birdc configure confirm` or `birdc configure undo`',
};

function refuse({ direction }: Run, faults: string[]): never {
  const advice = 'To roll back the other routers regardless, pass -e mtrgen_leave_out=NAME,NAME.';
  throw new Refusal(...faults, ...(direction === 'rollback' ? [advice] : []));
}

/** Finds out where every router stands. */
function place(run: Run): Map<number, Status> {
  const { folder, plan, options, direction, journal } = run;
  const candidates: Place[][] = plan.routers.map(() => []);
  const statuses = new Map<number, Status>();
  let drifted = false;
  const faults = tryEach([...plan.routers.entries()], ([index, router]) => {
    if (options.leaveOut.includes(router.name)) return;
    const { config, status } = inspect(run, index);
    statuses.set(index, status);
    // The router's word comes first: the journal may have been lost with its folder.
    const sent = status.unconfirmed ?? journal.get(router.name);
    const drift = tryEach([router], () => {
      candidates[index] = locate({ folder, router, config, direction, sent });
    });
    drifted ||= drift.length > 0;
    if (drift.length > 0) throw new Refusal(...drift);
  });
  if (drifted) faults.push('The plan is stale. Undo those edits, or fetch the configs with backup.yml and plan again.');
  else if (faults.length > 0 && isLabPlan(plan))
    faults.push(`These are a lab's routers: pass the ${LAB_HOSTS} in its folder to -i.`);
  if (faults.length > 0) refuse(run, faults);
  run.places = choosePlaces(plan, candidates, direction);
  return statuses;
}

/** Names at once all that would stop the push later, and gives the warnings. */
function checkReady(run: Run, statuses: Map<number, Status>): string[] {
  const { plan, places, journal } = run;
  const due = new Set(dueMoves(run).flatMap((moves) => moves.map(({ router }) => router)));
  const [faults, warnings, silent]: string[][] = [[], [], []];
  for (const [index, status] of statuses) {
    const { name, platform, steps } = plan.routers[index];
    const settled = places[index]?.least === places[index]?.most;
    // IOS does not say what its timer is for, so there a step that is under way or in the journal vouches for it.
    const ours = platform === 'ios' ? !settled || journal.has(name) : !settled && status.unconfirmed;
    if (status.timer === 'running' && !ours && steps.length > 0) {
      faults.push(
        `${name} has an unconfirmed change that is not known to be this plan's. ` +
          `Wait until it is undone, or settle it with ${SETTLE_TIMER[platform]}.`,
      );
    }
    if (due.has(index)) {
      faults.push(...status.obstacles.map((text) => `${name}: ${text}.`));
      warnings.push(...status.warnings.map((text) => `Warning: ${name}: ${text}.`));
    }
    if (status.lasting === null && steps.length > 0) silent.push(name);
    if (settled && status.timer !== 'running') journal.delete(name);
  }
  if (faults.length > 0) refuse(run, [...faults, 'Nothing was pushed.']);
  if (silent.length === 0) return warnings;
  return [
    ...warnings,
    `Warning: ${listOf(silent)} would not say whether the last change is saved, so only unconfirmed.json tells.`,
  ];
}

/** After a wave: the routers that were read again must be where the run has them, and for good. */
function recheck(run: Run): void {
  const { plan, request, places } = run;
  const read = new Set(request.readings.map(([name]) => name));
  let changed = false;
  const faults = tryEach([...plan.routers.entries()], ([index, router]) => {
    if (!read.has(router.name)) return;
    const { config, status } = inspect(run, index);
    const lines = differences(router, config, (places[index] as Place).least);
    changed ||= lines.length > 0;
    if (lines.length > 0)
      throw new Refusal(`${router.name} changed during the run (- missing, + unexpected):`, ...lines);
    if (status.lasting === false && request.state?.verified.includes(router.name))
      throw new Refusal(`${router.name} has the change, but did not save or confirm it. Mend the cause and run again.`);
  });
  if (changed) {
    faults.push(
      'If a router undid the change before it was confirmed, raise mtrgen_confirm_minutes and run again. If someone made an edit, undo it or plan again.',
    );
  }
  if (faults.length > 0) throw new Refusal(...faults);
}

export function survey(run: Run): Partial<Answer> {
  const { plan, options, direction } = run;
  const first = run.places.length === 0;
  const warnings = first ? checkReady(run, place(run)) : [];
  if (!first) recheck(run);
  const left = scheduleOf(plan, direction).flatMap((wave) => {
    const names = namesOf(plan, outstanding(wave, run.places, direction));
    return names.length > 0 ? `To ${direction === 'deploy' ? 'do' : 'undo'}: "${wave.title}" on ${listOf(names)}.` : [];
  });
  const done =
    direction === 'deploy' ? 'The plan is in place on every router' : 'Every router is in its starting state';
  const except = options.leaveOut.length > 0 ? `, leaving out ${listOf(options.leaveOut)}` : '';
  if (left.length === 0) return { say: [...warnings, `${done}${except}.`] };
  return { say: [...warnings, ...(first || dueWaves(run).length === 0 ? left : [])] };
}
