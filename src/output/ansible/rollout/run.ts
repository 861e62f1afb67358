import { likelyIds } from '../../../inventory/lsdb/expected.ts';
import type { Plan } from '../../../plan/types.ts';
import type { SavedConfig } from '../../../platforms/facts.ts';
import type { Journal } from './folder.ts';
import { type Options, revertMinutes } from './options.ts';
import type { Direction, DueWave, Request, State } from './protocol.ts';
import { configOf } from './readings.ts';
import { type Move, namesOf, outstanding, scheduleOf } from './schedule.ts';
import { type Status, statusOf } from './status.ts';

/** One question from a playbook, with all that is known when it is asked. */
export interface Run {
  folder: string;
  plan: Plan;
  request: Request;
  options: Options;
  direction: Direction;
  places: State['places'];
  seen: State['seen'];
  journal: Journal;
  /** Set to go on waiting for a wave. */
  watch?: State['watch'];
}

/** Makes sense of what was just read from a router, and notes what the next push to it must know. */
export function inspect({ plan, request, options, seen }: Run, index: number): { config: SavedConfig; status: Status } {
  const router = plan.routers[index];
  const [, reading = {}] = request.readings.find(([name]) => name === router.name) ?? [];
  const config = configOf(router, reading);
  const status = statusOf(router, config, reading);
  const topology = config.facts.topologies.find(
    ({ name, mtId }) => mtId !== null && router.scope.topologies.includes(name),
  );
  const minutes = router.platform === 'ios' ? revertMinutes(options, reading.revertMinutes) : options.confirmMinutes;
  seen[index] = { timer: status.timer, minutes, topology: topology?.name ?? null, ids: likelyIds(config) };
  return { config, status };
}

/** For each wave of the schedule, the moves that the selected routers have yet to make. */
export function dueMoves({ plan, request, places, direction }: Run): Move[][] {
  const selected = new Set(request.selected);
  return scheduleOf(plan, direction).map((wave) =>
    outstanding(wave, places, direction).filter(({ router }) => selected.has(plan.routers[router].name)),
  );
}

export function dueWaves(run: Run): DueWave[] {
  const { plan, request, direction } = run;
  if (run.places.length === 0) return [];
  const due = dueMoves(run);
  const waves = scheduleOf(plan, direction).map(({ stage, title }, index) => ({ index, stage, title }));
  // The stage that turns a classifier on. A dry run has not made the topology whose routes would be looked for.
  const steering = request.dryRun ? null : direction === 'deploy' ? 'classify' : 'unclassify';
  const resets = ({ router, step }: Move) => {
    const { platform, steps } = plan.routers[router];
    return platform === 'junos' && steps[step].resetsSessions && !request.dryRun && run.options.bgpSeconds > 0;
  };
  return waves
    .filter(({ index }) => due[index].length > 0)
    .map((wave): DueWave => {
      if (wave.stage === steering) return { ...wave, subject: 'routes', routed: namesOf(plan, due[wave.index]) };
      return { ...wave, subject: 'bgp', routed: namesOf(plan, due[wave.index].filter(resets)) };
    });
}
