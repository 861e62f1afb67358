import { type Diagnostic, error, throwIfErrors } from '../network/diagnostics.ts';
import type { SavedConfig, StageFacts } from '../platforms/facts.ts';
import type { Change, Target } from '../platforms/platform.ts';
import { platformOf } from '../platforms/registry.ts';
import type { Templates } from '../platforms/templates.ts';
import { advance, restores, selfCheckFault, shortfall } from './self-check.ts';
import { type Route, stageTargets } from './stages.ts';
import { aligned, interfaceOf, type Start } from './starting-state.ts';
import type { Step } from './types.ts';

export interface RouterChange {
  steps: Omit<Step, 'changeFile' | 'rollbackFile'>[];
  predicted: SavedConfig;
  byHand?: Change['byHand'];
  diagnostics: Diagnostic[];
}

/** Packets may come back by another link than they left by, in either class. With a single link there is no other. */
function rpfFaults({ config, target }: Start): Diagnostic[] {
  if (target.scope.links.length < 2) return [];
  return target.scope.links.flatMap((name) => {
    const position = interfaceOf(config, name)?.strictRpf;
    const message = `${target.router}:${name} has a strict reverse-path check, which would drop traffic that the plan sends to it`;
    const hint =
      'Make it loose ("rpf-check mode loose" on Junos, "reachable-via any" on IOS), and save the config again.';
    return position ? error('strict-rpf', message, { position, hint }) : [];
  });
}

/** Stops a plan that the configs do not allow, with every router's obstacles, before any time goes into the search. */
export function checkDeployable(starts: Start[], templates: Templates): void {
  const obstacles = starts.flatMap(({ config, target }) => {
    const wanted = target.topologies === 1 ? aligned(target) : target;
    return platformOf(config.platform).change(config, wanted, templates).diagnostics;
  });
  throwIfErrors([...starts.flatMap(rpfFaults), ...obstacles.filter(({ severity }) => severity === 'error')]);
}

/** Each once, although every stage sees the same obstacle again. Throws if any is an error. */
export function diagnosticsOf(changes: Pick<RouterChange, 'diagnostics'>[]): Diagnostic[] {
  const distinct = new Map<string, Diagnostic>();
  for (const found of changes.flatMap(({ diagnostics }) => diagnostics)) {
    const key = `${found.code} ${found.position?.file} ${found.message}`;
    if (!distinct.has(key)) distinct.set(key, found);
  }
  throwIfErrors([...distinct.values()]);
  return [...distinct.values()];
}

/** Takes one router through the stages on paper, checking that each change and each rollback does what it should. */
export function changeRouter(route: Route, start: Start, final: Target, templates: Templates): RouterChange {
  const platform = platformOf(start.config.platform);
  const result: RouterChange = { steps: [], predicted: start.config, diagnostics: rpfFaults(start) };
  const stop = (what: string, reason: string): RouterChange => {
    result.diagnostics.push(selfCheckFault(final.router, start.config, what, reason));
    return result;
  };
  let facts: StageFacts = start.config.facts;
  for (const [stage, target] of stageTargets(route, start, final)) {
    const before = result.predicted;
    const { commands, undo, diagnostics, resetsSessions } = platform.change(before, target, templates);
    if (before === start.config) result.diagnostics.push(...diagnostics);
    else
      result.diagnostics.push(
        ...(platform.advance ? diagnostics.map(inSavedFile) : relocate(diagnostics, before, start.config)),
      );
    if (diagnostics.some(({ severity }) => severity === 'error')) return result;
    let after = before;
    if (commands) ({ config: after, facts } = advance(platform, before, commands, final.scope));
    const reason = shortfall(facts, target);
    if (reason) return stop(`${stage} stage`, reason);
    if (!commands) continue;
    if (!restores(platform, after, undo, before, final.scope)) {
      return stop(`rollback of the ${stage} stage`, 'it does not restore the config');
    }
    result.steps.push({
      stage,
      commands,
      rollback: undo,
      ...(resetsSessions && { resetsSessions }),
      after: platform.owned(after, final.scope),
    });
    result.predicted = after;
  }
  const { commands, byHand } = platform.change(result.predicted, final, templates);
  return commands ? stop('change', 'planning again would change more') : { ...result, byHand };
}

/** A statement that an earlier stage added has no line there. */
function inSavedFile(diagnostic: Diagnostic): Diagnostic {
  const { position } = diagnostic;
  if (position?.line === undefined || (position.line >= 1 && Number.isInteger(position.line))) return diagnostic;
  return { ...diagnostic, position: { file: position.file } };
}

/** Lines have moved in a config that earlier stages edited, so its positions would point at the wrong ones. */
function relocate(diagnostics: Diagnostic[], edited: SavedConfig, original: SavedConfig): Diagnostic[] {
  if (diagnostics.length === 0) return diagnostics;
  const [lines, saved] = [edited, original].map(({ text }) => text.split('\n'));
  return diagnostics.map((diagnostic) => {
    const { position } = diagnostic;
    if (!position?.line || position.file !== edited.file) return diagnostic;
    const wanted = lines[position.line - 1];
    let found = saved.indexOf(wanted);
    for (let at = lines.indexOf(wanted); at < position.line - 1 && found >= 0; at = lines.indexOf(wanted, at + 1))
      found = saved.indexOf(wanted, found + 1);
    return { ...diagnostic, position: found >= 0 ? { ...position, line: found + 1 } : { file: position.file } };
  });
}
