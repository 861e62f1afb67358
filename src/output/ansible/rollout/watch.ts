// Between the read-back and the confirmation: a wave that does not take effect is left for the routers' timers to undo.
import { plural } from '../../../network/wording.ts';
import type { Announcer } from '../../../plan/check-lsdb.ts';
import type { StageName } from '../../../plan/types.ts';
import { checkAnnounced, witnessesOf } from './announced.ts';
import { type Answer, Refusal, type Verified, type Watch } from './protocol.ts';
import type { Run } from './run.ts';
import { checkSessions } from './sessions.ts';

const METRIC_STAGES: StageName[] = ['align', 'metrics'];
const [SHORTEST_PAUSE, LONGEST_PAUSE] = [2, 30];
/** A dump that is not whole gets this long, since it stops nothing. */
const UNSURE_SECONDS = 4;

const SETTINGS = {
  lsdb: 'mtrgen_announce_seconds gives OSPF longer, and -e mtrgen_check_announced=false skips this check.',
  bgp: 'mtrgen_bgp_seconds gives them longer, and 0 skips this wait.',
};

/** What follows the read-back of a wave: a look at the routers, if there is anything to look for. */
export function startWatch(
  run: Run,
  stage: StageName,
  verified: Verified,
  announcers: [number, Announcer][],
): Partial<Answer> {
  const { options, journal } = run;
  const peered = options.bgpSeconds > 0 ? verified.due.filter((name) => journal.get(name)?.sessions?.length) : [];
  const witnesses = options.checkAnnounced && METRIC_STAGES.includes(stage) ? witnessesOf(run, verified.due) : [];
  const [subject, watched] = peered.length ? (['bgp', peered] as const) : (['lsdb', witnesses] as const);
  if (!watched.length) return verified;
  run.watch = { subject, watched, verified, announcers, began: Date.now(), paused: 0 };
  return { subject, watched };
}

export function watch(run: Run): Partial<Answer> {
  const { options, request } = run;
  const state = request.state?.watch as Watch;
  const { subject, watched, verified, announcers, began, paused } = state;
  const { faults, warnings, unsure } = subject === 'bgp' ? checkSessions(run) : checkAnnounced(run, announcers);
  const allowed = subject === 'bgp' ? options.bgpSeconds : options.announceSeconds;
  const waited = Math.max(paused, Math.floor((Date.now() - began) / 1000));
  const left = (faults.length ? allowed : unsure ? Math.min(allowed, UNSURE_SECONDS) : 0) - waited;
  if (left > 0) {
    const waitSeconds = Math.min(Math.max(paused, SHORTEST_PAUSE), LONGEST_PAUSE, left);
    run.watch = { ...state, paused: paused + waitSeconds };
    return { subject, watched, waitSeconds };
  }
  if (!faults.length) return { ...verified, say: warnings };
  throw new Refusal(
    ...faults,
    `That is after ${plural(waited, 'second')}. ${SETTINGS[subject]}`,
    ...verified.ifStopped,
  );
}
