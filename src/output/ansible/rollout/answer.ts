import { createHash } from 'node:crypto';
import { listOf, plural } from '../../../network/wording.ts';
import type { Plan } from '../../../plan/types.ts';
import { isLabPlan, LAB_HOSTS } from '../lab-hosts.ts';
import { backupFolderOf, saveBackups } from './backup.ts';
import { commandsOf, type Journal, markPushStarted, readJournal, writeJournal } from './folder.ts';
import { differences, locate } from './locate.ts';
import { type Options, optionsOf } from './options.ts';
import {
  type Answer,
  type Direction,
  type DueWave,
  type Place,
  Refusal,
  type Request,
  type State,
} from './protocol.ts';
import { checkRoutes, configOf, tryEach } from './readings.ts';
import { checkGate, choosePlaces, goalOf, type Move, namesOf, outstanding, scheduleOf } from './schedule.ts';

interface Run {
  folder: string;
  plan: Plan;
  request: Request;
  options: Options;
  direction: Direction;
  places: State['places'];
  journal: Journal;
}

function assignedNames(plan: Plan): string[] {
  const existing = new Set(plan.routers.filter((router) => !router.new).map(({ name }) => name));
  const guessed = plan.links.filter((link) => link.assigned && existing.has(link.from));
  if (guessed.length === 0) return [];
  return [
    `mtrgen assigned these interface names, and the routers are not new: ${listOf(guessed.map((link) => `${link.from}:${link.interface}`))}.`,
    'Name the interfaces in the inventory, or fetch the configs with backup.yml, and plan again.',
  ];
}

/** Whatever can be refused before any router is contacted. */
function start({ folder, plan, request, options }: Run): Partial<Answer> {
  const known = new Set(request.inventory);
  const routers = plan.routers.filter(({ name }) => !options.leaveOut.includes(name));
  const missing = routers.filter(({ name }) => !known.has(name)).map(({ name }) => name);
  const faults = request.job === 'backup' ? [] : assignedNames(plan);
  if (missing.length > 0) {
    faults.push(
      `The Ansible inventory has no host named ${listOf(missing)}. It needs every router, under its name in the plan.`,
    );
  } else if (!routers.some(({ name }) => request.selected.includes(name))) {
    faults.push('--limit leaves no router of this plan.');
  }
  if (request.job === 'backup') backupFolderOf(folder, request);
  else {
    // No push starts without its way back.
    const ways: Direction[] = request.job === 'deploy' ? ['deploy', 'rollback'] : ['rollback'];
    const steps = routers.flatMap((router) => router.steps);
    for (const way of ways) faults.push(...tryEach(steps, (step) => commandsOf(folder, step, way)));
  }
  if (faults.length > 0) throw new Refusal(...faults);
  return { routers: routers.map(({ name, platform }) => ({ name, platform })) };
}

/** Finds out where every router stands. */
function place(run: Run): void {
  const { folder, plan, request, options, direction, journal } = run;
  const readings = new Map(request.readings);
  const candidates: Place[][] = plan.routers.map(() => []);
  let drifted = false;
  const faults = tryEach([...plan.routers.entries()], ([index, router]) => {
    if (options.leaveOut.includes(router.name)) return;
    const config = configOf(router, readings.get(router.name));
    const drift = tryEach([router], () => {
      candidates[index] = locate({ folder, router, config, direction, sent: journal.get(router.name) });
    });
    drifted ||= drift.length > 0;
    if (drift.length > 0) throw new Refusal(...drift);
  });
  if (faults.length > 0) {
    if (drifted)
      faults.push('The plan is stale. Undo those edits, or fetch the configs with backup.yml and plan again.');
    else if (isLabPlan(plan)) faults.push(`These are a lab's routers: pass the ${LAB_HOSTS} in its folder to -i.`);
    if (direction === 'rollback')
      faults.push('To roll back the other routers regardless, pass -e mtrgen_leave_out=NAME,NAME.');
    throw new Refusal(...faults);
  }
  run.places = choosePlaces(plan, candidates, direction);
  for (const [index, place] of run.places.entries()) {
    if (place && place.least === place.most) journal.delete(plan.routers[index].name);
  }
}

/** After a wave: the routers that were read again must be where the run has them. */
function recheck({ plan, request, places }: Run): void {
  const readings = new Map(request.readings);
  const faults = tryEach([...plan.routers.entries()], ([index, router]) => {
    if (!readings.has(router.name)) return;
    const lines = differences(router, configOf(router, readings.get(router.name)), (places[index] as Place).least);
    if (lines.length > 0)
      throw new Refusal(`${router.name} changed during the run (- missing, + unexpected):`, ...lines);
  });
  if (faults.length === 0) return;
  throw new Refusal(
    ...faults,
    'If Junos undid a commit before it was confirmed, raise mtrgen_confirm_minutes and run again. If someone made an edit, undo it or plan again.',
  );
}

function survey(run: Run): Partial<Answer> {
  const { plan, options, direction } = run;
  const first = run.places.length === 0;
  (first ? place : recheck)(run);
  const left = scheduleOf(plan, direction).flatMap((wave) => {
    const names = namesOf(plan, outstanding(wave, run.places, direction));
    return names.length > 0 ? `To ${direction === 'deploy' ? 'do' : 'undo'}: "${wave.title}" on ${listOf(names)}.` : [];
  });
  const done =
    direction === 'deploy' ? 'The plan is in place on every router' : 'Every router is in its starting state';
  const except = options.leaveOut.length > 0 ? `, leaving out ${listOf(options.leaveOut)}` : '';
  if (left.length === 0) return { say: [`${done}${except}.`] };
  return { say: first || dueWaves(run).length === 0 ? left : [] };
}

function dueMoves({ plan, request, places, direction }: Run): Move[][] {
  const selected = new Set(request.selected);
  return scheduleOf(plan, direction).map((wave) =>
    outstanding(wave, places, direction).filter(({ router }) => selected.has(plan.routers[router].name)),
  );
}

function dueWaves(run: Run): DueWave[] {
  const { plan, request, direction } = run;
  if (run.places.length === 0) return [];
  const due = dueMoves(run);
  const waves = scheduleOf(plan, direction).map(({ stage, title }, index) => ({ index, stage, title }));
  // A dry run has not made the topology whose routes would be looked for.
  const steers = !request.dryRun && direction === 'deploy';
  return waves
    .filter(({ index }) => due[index].length > 0)
    .map((wave) => ({ ...wave, routed: steers && wave.stage === 'classify' ? namesOf(plan, due[wave.index]) : [] }));
}

function advance({ places, direction }: Run, moves: Move[]): void {
  for (const { router, step } of moves)
    places[router] = { least: goalOf(step, direction), most: goalOf(step, direction) };
}

function begin(run: Run): Partial<Answer> {
  const { folder, plan, request, options, direction, places, journal } = run;
  const index = request.wave as number;
  checkGate(plan, index, places, direction);
  const warnings = checkRoutes(plan, request.readings);
  const moves = dueMoves(run)[index];
  const jobs = moves.map(({ router, step }) => {
    const { name, steps } = plan.routers[router];
    const remainder = places[router]?.remainder;
    const file = direction === 'deploy' ? steps[step].changeFile : steps[step].rollbackFile;
    const commands = remainder ?? commandsOf(folder, steps[step], direction);
    const size = plural(commands.trimEnd().split('\n').length, 'line');
    const what =
      remainder === ''
        ? 'already there, but not confirmed'
        : `${file} (${size}${remainder ? '; it is partly applied' : ''})`;
    return { name, step, commands, line: `  ${name}: ${what}` };
  });
  const { title } = scheduleOf(plan, direction)[index];
  const say = [
    ...warnings,
    `${request.dryRun ? 'Would push' : 'Pushing'} "${title}":`,
    ...jobs.map(({ line }) => line),
  ];
  if (request.dryRun) {
    advance(run, moves);
    return { say, changed: true };
  }
  markPushStarted(folder);
  for (const { name, step } of jobs) journal.set(name, { step, direction });
  const push = jobs.filter(({ commands }) => commands !== '').map(({ name, commands }) => [name, commands]);
  return {
    say,
    due: namesOf(plan, moves),
    push: Object.fromEntries(push),
    waitSeconds: push.length > 0 ? options.waitSeconds : 0,
  };
}

function verify(run: Run): Partial<Answer> {
  const { plan, request, options, direction } = run;
  const readings = new Map(request.readings);
  const moves = dueMoves(run)[request.wave as number];
  const faults = tryEach(moves, (move) => {
    const router = plan.routers[move.router];
    const lines = differences(router, configOf(router, readings.get(router.name)), goalOf(move.step, direction));
    if (lines.length > 0)
      throw new Refusal(`${router.name} is not as it should be after the push (- missing, + unexpected):`, ...lines);
  });
  if (faults.length > 0) {
    const junos = moves.some(({ router }) => plan.routers[router].platform === 'junos');
    throw new Refusal(
      ...faults,
      'Nothing in this wave was confirmed or saved.' +
        (junos ? ` Junos undoes its commits ${plural(options.confirmMinutes, 'minute')} after they were made.` : ''),
      direction === 'deploy' ? 'Mend the cause and run again, or run rollback.yml.' : 'Mend the cause and run again.',
    );
  }
  advance(run, moves);
  return { due: namesOf(plan, moves), survey: toReadAgain(run, moves) };
}

/**
 * Junos also accepts a confirmation that comes after it has undone the commit, so only another read shows that a change
 * lasted. At the end of a stage, the routers that the wave did not read are read too.
 */
function toReadAgain(run: Run, moves: Move[]): string[] {
  const { plan, request, places, direction } = run;
  const { stage } = scheduleOf(plan, direction)[request.wave as number];
  const ends = !dueWaves(run).some((wave) => wave.stage === stage);
  const moved = new Set(moves.map(({ router }) => router));
  const settled = (place: Place | null) => place !== null && place.least === place.most;
  return plan.routers
    .filter(({ platform }, index) => (moved.has(index) ? platform === 'junos' : ends && settled(places[index])))
    .map(({ name }) => name);
}

const QUESTIONS = {
  start,
  survey,
  begin,
  verify,
  save: ({ folder, plan, request }: Run) => saveBackups(folder, plan, request),
};

/** Answers one question from a playbook that runs in this plan folder. Throws a Refusal to stop it. */
export function answer(folder: string, plan: Plan, request: Request): Answer {
  const digest = createHash('sha256').update(JSON.stringify(plan)).digest('hex');
  if (request.state && request.state.plan !== digest) {
    throw new Refusal(
      'The plan folder was replaced during this run, so nothing more is sent.',
      'If a push had begun, its folder is now <folder>.pushed-N: go on or roll back from there.',
    );
  }
  const options = optionsOf(plan, request);
  const direction = request.job === 'rollback' ? 'rollback' : 'deploy';
  const journal = readJournal(folder);
  // Ansible drops a host whose confirmation failed.
  for (const name of request.state?.verified ?? []) if (request.selected.includes(name)) journal.delete(name);
  const run: Run = { folder, plan, request, options, direction, journal, places: request.state?.places ?? [] };
  let reply: Partial<Answer>;
  try {
    reply = QUESTIONS[request.question](run);
  } finally {
    if (!request.dryRun && request.job !== 'backup') writeJournal(folder, journal);
  }
  return {
    stop: false,
    changed: false,
    say: [],
    state: { plan: digest, places: run.places, verified: request.question === 'verify' ? (reply.due ?? []) : [] },
    routers: [],
    survey: plan.routers.map(({ name }) => name).filter((name) => !options.leaveOut.includes(name)),
    topology: plan.high.topology,
    waves: dueWaves(run),
    due: [],
    push: {},
    waitSeconds: 0,
    confirmMinutes: options.confirmMinutes,
    ...reply,
  };
}
