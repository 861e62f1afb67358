import { InputError } from '../../../network/diagnostics.ts';
import type { PlatformName } from '../../../network/model.ts';
import { sameLines } from '../../../plan/check.ts';
import type { PlanRouter } from '../../../plan/types.ts';
import type { SavedConfig } from '../../../platforms/facts.ts';
import { platformOf } from '../../../platforms/registry.ts';
import type { Unconfirmed } from './folder.ts';
import { ownedOf, stepsMatching } from './locate.ts';
import type { Direction, Reading, Timer } from './protocol.ts';

/** What a router says of itself beyond its config. No part of it quotes the router. */
export interface Status {
  timer: Timer;
  /** Whether the owned statements would outlast a reboot and any timer; null if the router would not say. */
  lasting: boolean | null;
  /** The step that the router shows as sent and not confirmed. */
  unconfirmed?: Unconfirmed;
  /** Each stops a push to this router. */
  obstacles: string[];
  warnings: string[];
}

/** The playbooks name each Junos commit and BIRD change after its job and stage. */
function stepNamed({ steps }: PlanRouter, comment: string): Unconfirmed | undefined {
  const [, direction, stage] = /\bmtrgen (deploy|rollback) (\w+)/.exec(comment) ?? [];
  const step = steps.findIndex((step) => step.stage === stage);
  return step < 0 ? undefined : { step, direction: direction as Direction };
}

/** The owned statements of the startup config; none if it was never saved, and null if it was not shown. */
function savedStatements(router: PlanRouter, text: string): string[] | null {
  if (/^\W*(startup-config is not present|Non-volatile configuration memory is (not present|invalid))/.test(text))
    return [];
  const start = text.search(/^(!|version )/m);
  try {
    return start < 0 ? null : ownedOf(router, platformOf('ios').parse(router.name, `${text.slice(start)}\n`));
  } catch (cause) {
    if (cause instanceof InputError) return null;
    throw cause;
  }
}

/** The last step between the startup config and the running one. */
function unsavedStep(router: PlanRouter, running: string[], saved: string[]): Unconfirmed | undefined {
  const [now, then] = [stepsMatching(router, running), stepsMatching(router, saved)];
  const pairs = now.flatMap((at) => (then.length > 0 ? then : [0]).map((from) => ({ at, gap: at - from })));
  const [last] = pairs.filter(({ gap }) => gap !== 0).sort((a, b) => Math.abs(a.gap) - Math.abs(b.gap));
  return last && (last.gap > 0 ? { step: last.at - 1, direction: 'deploy' } : { step: last.at, direction: 'rollback' });
}

function ios(router: PlanRouter, config: SavedConfig, { stdout, revertMinutes }: Reading): Status {
  const [, startup = '', timerText = ''] = [stdout].flat();
  const [running, saved] = [ownedOf(router, config), savedStatements(router, startup)];
  // Releases before 12.2(33)SRC have the archive, but not the timer.
  const idle =
    /No Rollback Confirmed Change pending/i.test(timerText) && /^archive\s*\n( .*\r?\n)*? path \S/m.test(config.text);
  const timer = /^Timer (type|value):/m.test(timerText) ? 'running' : idle ? 'idle' : 'none';
  const unsaved = saved !== null && !sameLines(running, saved);
  return {
    timer,
    lasting: unsaved || timer === 'running' ? false : saved && true,
    unconfirmed: unsaved ? unsavedStep(router, running, saved) : undefined,
    obstacles:
      revertMinutes && timer === 'none'
        ? ['ansible_ios_commit_confirm_timeout is set, but it has no revert timer. Give it `archive` with a `path`']
        : [],
    warnings: [],
  };
}

function junos(router: PlanRouter, config: SavedConfig, { status }: Reading): Status {
  const [commits, engines = ''] = status ?? [];
  const [, newest = ''] = /^0 (.*(\r?\n\s+\S.*)*)/m.exec(commits ?? '') ?? [];
  // The history keeps "commit confirmed" for good, but a confirming commit makes a newer entry.
  const unconfirmed = /commit confirmed/.test(newest) ? stepNamed(router, newest) : undefined;
  const pending = /rollback pending/.test(newest);
  const { twoEngines, synchronized, rfcCompliant } = config.facts.commit ?? {};
  const unsynchronized = !synchronized && (twoEngines || /Current state\s+Backup/.test(engines));
  return {
    timer: pending ? 'running' : 'idle',
    lasting: commits === undefined ? null : !pending && !unconfirmed,
    unconfirmed,
    obstacles: unsynchronized
      ? ['it has two routing engines, and a switchover would lose the change. Commit `set system commit synchronize`']
      : [],
    warnings: rfcCompliant ? ['it has `netconf rfc-compliant`, which is reported to break junos_config'] : [],
  };
}

function bird(router: PlanRouter, _: SavedConfig, { stderr = '' }: Reading): Status {
  const notes = (kind: string) => stderr.match(new RegExp(`(?<=^mtrgen-bird: ${kind}: ).*`, 'gm')) ?? [];
  const [comment] = notes('unconfirmed');
  return {
    timer: comment === undefined ? 'idle' : 'running',
    lasting: comment === undefined,
    unconfirmed: stepNamed(router, comment ?? ''),
    obstacles: notes('obstacle'),
    warnings: [],
  };
}

const READERS: Record<PlatformName, typeof ios> = { ios, junos, bird };

export function statusOf(router: PlanRouter, config: SavedConfig, reading: Reading): Status {
  return READERS[router.platform](router, config, reading);
}
