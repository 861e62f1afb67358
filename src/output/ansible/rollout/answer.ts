import { createHash } from 'node:crypto';
import { listOf, plural } from '../../../network/wording.ts';
import { arcsOf } from '../../../plan/arcs.ts';
import { type Announcer, announcerOf } from '../../../plan/check-lsdb.ts';
import type { Plan } from '../../../plan/types.ts';
import { backupFolderOf, saveBackups, saveDump } from './backup.ts';
import { commandsOf, journalFolderOf, markPushStarted, readJournal, writeJournal } from './folder.ts';
import { differences } from './locate.ts';
import { optionsOf } from './options.ts';
import { type Answer, type Direction, type Place, Refusal, type Request, type Seen } from './protocol.ts';
import { checkRoutes, tryEach } from './readings.ts';
import { dueMoves, dueWaves, inspect, type Run } from './run.ts';
import { checkGate, goalOf, type Move, namesOf, scheduleOf } from './schedule.ts';
import { establishedPeers } from './sessions.ts';
import { survey } from './survey.ts';
import { startWatch, watch } from './watch.ts';

function assignedNames(plan: Plan): string[] {
  const existing = new Set(plan.routers.filter((router) => !router.new).map(({ name }) => name));
  const guessed = arcsOf(plan).filter((link) => link.assigned && existing.has(link.from));
  if (guessed.length === 0) return [];
  return [
    `mtrgen assigned these interface names, and the routers are not new: ${listOf(guessed.map((link) => `${link.from}:${link.interface}`))}.`,
    'Name the interfaces in the inventory, or fetch the configs with backup.yml, and plan again.',
  ];
}

function assignedAddresses(plan: Plan): string[] {
  const guessed = arcsOf(plan).filter((port) => port.addressAssigned && !port.received);
  if (guessed.length === 0) return [];
  return [
    `mtrgen chose the address of ${listOf(guessed.map((port) => `${port.from}:${port.to}`))}, and a host may have it.`,
    'State it under the LAN\'s "addresses" in the inventory, and plan again.',
  ];
}

/** Whatever can be refused before any router is contacted. */
function start({ folder, plan, request, options }: Run): Partial<Answer> {
  const known = new Set(request.inventory);
  const routers = plan.routers.filter(({ name }) => !options.leaveOut.includes(name));
  const missing = routers.filter(({ name }) => !known.has(name)).map(({ name }) => name);
  const faults = request.job === 'backup' ? [] : [...assignedNames(plan), ...assignedAddresses(plan)];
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
  return { routers: routers.map(({ name, platform }) => ({ name, platform })), first: true };
}

function advance({ places, direction }: Run, moves: Move[]): void {
  for (const { router, step } of moves)
    places[router] = { least: goalOf(step, direction), most: goalOf(step, direction) };
}

/** IOS has no confirmed commit. Its revert timer starts with the config session, and only one can run. */
function iosOpening({ timer, minutes }: Seen): string[] {
  if (timer === 'idle') return [`configure terminal revert timer ${minutes}`];
  return [...(timer === 'running' ? [`configure revert timer ${minutes}`] : []), 'configure terminal'];
}

function begin(run: Run): Partial<Answer> {
  const { folder, plan, request, options, direction, places, journal } = run;
  const index = request.wave as number;
  checkGate(plan, index, places, direction);
  const isPeered = dueWaves(run).find((wave) => wave.index === index)?.subject === 'bgp';
  const peers = new Map(isPeered ? request.readings.map(([name, reading]) => [name, establishedPeers(reading)]) : []);
  const warnings = isPeered
    ? [...peers].flatMap(([name, own]) =>
        own ? [] : `Warning: ${name} would not show its BGP sessions, so they are not waited for.`,
      )
    : checkRoutes(plan, request.readings, options.leaveOut);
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
  markPushStarted(folder, options.stateFolder !== null);
  for (const { name, step } of jobs) {
    // After a run that stopped, sessions that it reset may still be down.
    const earlier = journal.get(name);
    const isAgain = earlier?.step === step && earlier.direction === direction;
    journal.set(name, { step, direction, sessions: (isAgain && earlier.sessions) || (peers.get(name) ?? undefined) });
  }
  const push = jobs.filter(({ commands }) => commands !== '').map(({ name, commands }) => [name, commands]);
  return {
    say,
    due: namesOf(plan, moves),
    push: Object.fromEntries(push),
    opening: Object.fromEntries(
      moves
        .filter(({ router }) => plan.routers[router].platform === 'ios')
        .map(({ router }) => [plan.routers[router].name, iosOpening(run.seen[router] as Seen)]),
    ),
    waitSeconds: push.length > 0 ? options.waitSeconds : 0,
  };
}

function verify(run: Run): Partial<Answer> {
  const { plan, request, direction, seen } = run;
  const moves = dueMoves(run)[request.wave as number];
  // As they were before the push, so that a timer that was started is confirmed whatever the router now says of it.
  const timed = moves.filter(({ router }) => seen[router]?.timer !== 'none');
  const announcers: [number, Announcer][] = [];
  const faults = tryEach(moves, (move) => {
    const router = plan.routers[move.router];
    const { config } = inspect(run, move.router);
    announcers.push([move.router, announcerOf(router, config, plan)]);
    const lines = differences(router, config, goalOf(move.step, direction));
    if (lines.length > 0)
      throw new Refusal(`${router.name} is not as it should be after the push (- missing, + unexpected):`, ...lines);
  });
  const minutes = Math.max(...timed.map(({ router }) => seen[router]?.minutes ?? 0));
  const ifStopped = [
    'Nothing in this wave was confirmed or saved.' +
      (timed.length > 0 ? ` It is undone on ${listOf(namesOf(plan, timed))} within ${plural(minutes, 'minute')}.` : ''),
    direction === 'deploy' ? 'Mend the cause and run again, or run rollback.yml.' : 'Mend the cause and run again.',
  ];
  if (faults.length > 0) throw new Refusal(...faults, ...ifStopped);
  advance(run, moves);
  const verified = {
    due: namesOf(plan, moves),
    timed: namesOf(plan, timed),
    survey: toReadAgain(run, moves),
    ifStopped,
  };
  return startWatch(run, scheduleOf(plan, direction)[request.wave as number].stage, verified, announcers);
}

/**
 * A router also accepts a confirmation that comes after it has undone the change, and a save can fail with no error, so
 * only another read shows that a change lasted. At the end of a stage, the routers outside the wave are read too.
 */
function toReadAgain(run: Run, moves: Move[]): string[] {
  const { plan, request, places, direction } = run;
  const { stage } = scheduleOf(plan, direction)[request.wave as number];
  const ends = !dueWaves(run).some((wave) => wave.stage === stage);
  const moved = new Set(moves.map(({ router }) => router));
  const settled = (place: Place | null) => place !== null && place.least === place.most;
  return plan.routers
    .filter((_, index) => moved.has(index) || (ends && settled(places[index])))
    .map(({ name }) => name);
}

/** A rollback brings back the topology that the routers had, under its own name. */
function topologyOf({ plan, direction, seen }: Run): string {
  const earlier = direction === 'rollback' ? seen.find((router) => router?.topology)?.topology : null;
  return earlier ?? plan.high.topology;
}

const QUESTIONS = {
  start,
  survey,
  begin,
  verify,
  watch,
  save: ({ folder, plan, request }: Run) => saveBackups(folder, plan, request),
  dump: ({ folder, plan, request }: Run) => saveDump(folder, plan, request),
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
  const journalFolder = journalFolderOf(folder, options.stateFolder, digest);
  const journal = readJournal(journalFolder);
  // Ansible drops a host whose confirmation failed.
  for (const name of request.state?.verified ?? []) if (request.selected.includes(name)) journal.delete(name);
  const { places = [], seen = plan.routers.map(() => null) } = request.state ?? {};
  const run: Run = { folder, plan, request, options, direction, journal, places, seen };
  let reply: Partial<Answer>;
  try {
    reply = QUESTIONS[request.question](run);
  } finally {
    if (!request.dryRun && request.job !== 'backup') writeJournal(journalFolder, journal);
  }
  return {
    stop: false,
    changed: false,
    say: [],
    state: {
      plan: digest,
      places: run.places,
      seen,
      verified: request.question === 'begin' ? [] : (reply.due ?? []),
      watch: run.watch,
    },
    routers: [],
    survey: plan.routers.map(({ name }) => name).filter((name) => !options.leaveOut.includes(name)),
    first: false,
    topology: topologyOf(run),
    waves: dueWaves(run),
    due: [],
    push: {},
    opening: {},
    timed: [],
    watched: [],
    subject: 'lsdb',
    waitSeconds: 0,
    confirmMinutes: options.confirmMinutes,
    ...reply,
  };
}
