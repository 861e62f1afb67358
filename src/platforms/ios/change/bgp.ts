// `scope` converts a BGP process to another CLI for good, so these commands are the operator's to enter.
import { listOf } from '../../../network/wording.ts';
import type { Change } from '../../platform.ts';
import { Bgp, settingOf } from '../read/bgp.ts';
import { carriesBgp, IMPORT_MAP, importOf, internalPeers, isOurBgp, missingPolicy } from '../read/bgp-topology.ts';
import { treeOf } from '../read/router.ts';
import { textOf } from '../syntax/grammar.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { carries } from './routes.ts';
import type { Step } from './step.ts';

type ByHand = NonNullable<Change['byHand']>;

const MAP = [`route-map ${IMPORT_MAP} permit 10`, ' exit'];

function block(header: string, lines: string[], exit = 'exit'): string[] {
  return lines.length > 0 ? [header, ...[...lines, exit].map((line) => ` ${line}`)] : [];
}

function inScope(process: Statement, sessions: string[], family: string[]): string[] {
  const lines = [...sessions, ...block('address-family ipv4', family, 'exit-address-family')];
  return block(textOf(process), block('scope global', lines));
}

function file(notes: string[], commands: string[]): string {
  return [...notes.map((note) => `! ${note}`), ...commands, ''].join('\n');
}

const negated = (lines: string[]) => lines.toReversed().map((line) => `no ${line}`);

function adding({ root, target }: Step, bgp: Bgp, process: Statement): ByHand {
  const { topology: name, mtId } = target.high;
  const saved = bgp.topology(name);
  const peers = internalPeers(bgp).filter((peer) => !child(saved, `neighbor ${peer.name} activate`));
  // A member of a peer group takes its transport from the group.
  const transports = peers
    .filter(
      ({ settings }) => !settings.some(({ words, statement }) => words[1] === 'multi-session' && !statement.negated),
    )
    .map((peer) => `neighbor ${settingOf(peer.settings, 'peer-group')?.[0] ?? peer.name} transport multi-session`);
  const sessions = [...new Set(transports)];
  const imports = importOf(saved) ? [] : [`import topology base route-map ${IMPORT_MAP}`];
  const hasId = children(saved, 'bgp').some(({ words }) => words[1] === 'tid');
  const lines = [...(hasId ? [] : [`bgp tid ${mtId}`]), ...imports, ...missingPolicy(bgp, name)];
  const needsMap = imports.length > 0 && !child(root, MAP[0]);
  const isConverted = !!child(process, 'scope global');
  const guarded = bgp.peers.filter(({ settings }) => settingOf(settings, 'password')).map((peer) => peer.name);
  const notes = [
    `BGP in topology ${name} on ${target.router}. mtrgen never sends this, and it has not run on a router.`,
    'Enter it after the push, on one router at a time. Then save every config and plan again.',
    ...(isConverted
      ? []
      : ['"scope" converts the whole BGP process to another CLI, which other automation may not know.']),
    ...(sessions.length > 0
      ? ['Expect "transport multi-session" to reset the session. Leave it out for a neighbour that is not IOS.']
      : []),
    ...(guarded.length > 0 && !isConverted
      ? [
          `If the converted config lacks the password of ${listOf(guarded, guarded.length)}, type it again under "scope global".`,
        ]
      : []),
    `Check with "show ip bgp topology ${name} summary".`,
  ];
  const taking = saved ? block(`topology ${name}`, negated(lines)) : [`no topology ${name}`];
  return {
    commands: file(notes, [...(needsMap ? MAP : []), ...inScope(process, sessions, block(`topology ${name}`, lines))]),
    undo: file(
      ['Enter this before you roll the plan back. The process keeps the "scope" form.'],
      [
        ...inScope(process, [], taking),
        ...inScope(process, negated(sessions), []),
        ...(needsMap ? [`no ${MAP[0]}`] : []),
      ],
    ),
  };
}

/** The sessions keep their transport, since changing it would reset them. */
function removing({ root, target }: Step, process: Statement, saved: Statement): ByHand {
  const map = child(root, MAP[0]);
  const lines = children(saved)
    .filter(({ name, words }) => name !== null && !/^(password|description)$/.test(words[2] ?? ''))
    .map(textOf);
  const notes = [
    `Takes BGP out of ${saved.key} on ${target.router}. mtrgen never sends this.`,
    'Enter it after the push, which stops steering marked traffic. Then save every config and plan again.',
  ];
  return {
    commands: file(notes, [...inScope(process, [], [`no ${saved.key}`]), ...(map ? [`no ${MAP[0]}`] : [])]),
    undo: file(
      ['Enter this before you roll the plan back.'],
      [...(map ? MAP : []), ...inScope(process, [], block(saved.key, lines))],
    ),
  };
}

/** What the operator must enter so that BGP is in the high topology, or out of it, as the target says. */
export function bgpByHand(step: Step): ByHand | undefined {
  const { config, target } = step;
  if (!target.deploy || target.topologies === 1 || !target.scope.routes?.includes('bgp')) return undefined;
  const bgp = new Bgp(treeOf(config), config.facts.interfaces);
  const saved = bgp.topology(target.high.topology);
  if (!bgp.process) return undefined;
  if (!carries(target, 'bgp')) return saved && isOurBgp(saved) ? removing(step, bgp.process, saved) : undefined;
  return bgp.peers.length > 0 && !carriesBgp(bgp, target.high.topology) ? adding(step, bgp, bgp.process) : undefined;
}
