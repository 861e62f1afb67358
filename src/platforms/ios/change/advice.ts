// Hints that change the operator's policies. Their commands stand on indented lines, to be pasted as they are.
import { formatDscp } from '../../../network/dscp.ts';
import type { TargetLink } from '../../platform.ts';
import { classesTaking, DEFAULT_CLASS, EVERY_DSCP, matchedBy, policyOf } from '../read/classes.ts';
import { OLD_QUEUES, OUTPUT } from '../read/policies.ts';
import { CLASS } from '../read/statements.ts';
import { textOf } from '../syntax/grammar.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { queueKind } from './render.ts';
import type { Step } from './step.ts';

/** The router keeps the rest for the default class. */
const MOST_RESERVED = 99;
/** In one `match ip dscp` line. */
const MOST_VALUES = 8;

export function withCommands(advice: string, commands: string[]): string {
  return [`${advice}, then save the config and plan again:`, ...commands.map((line) => `  ${line}`)].join('\n');
}

function block(header: string, lines: string[]): string[] {
  return [header, ...[...lines, 'exit'].map((line) => ` ${line}`)];
}

/** Takes a setting out of its block, or out of the template that it comes from. */
export function removing(setting: Statement): string[] {
  let lines = [`no ${OLD_QUEUES.includes(setting.key) ? setting.key : textOf(setting)}`];
  for (let at = setting.template ?? setting.parent; at?.parent; at = at.parent) lines = block(at.key, lines);
  return lines;
}

function freeName(root: Statement, kind: string, wanted: string): string {
  let name = wanted;
  for (let suffix = 2; child(root, `${kind} ${name}`); suffix++) name = `${wanted}-${suffix}`;
  return name;
}

function matching({ target }: Step, name: string): string[] {
  const values = target.high.dscp.map(formatDscp);
  const lines: string[] = [];
  while (values.length > 0) lines.push(`match ip dscp ${values.splice(0, MOST_VALUES).join(' ')}`);
  return block(`class-map match-any ${name}`, lines);
}

/** A description may hold anything, so it is left out. */
function retyped(trafficClass: Statement): string[] {
  const actions = [...trafficClass.children.values()].filter(({ words }) => words[0] !== 'description');
  return block(textOf(trafficClass), actions.map(textOf));
}

/** The innermost policy that packets with these DSCPs reach, and its classes from the first that takes any of them. */
function landingOf({ root }: Step, attachment: Statement, dscps: number[]) {
  const certain = dscps.flatMap((dscp) => classesTaking(root, attachment, dscp).filter((each) => each.certain));
  const takers = certain.map(({ trafficClass }) => trafficClass);
  const nested = takers.flatMap((each) => child(each, 'service-policy') ?? []);
  const innermost = nested.at(-1) ?? attachment;
  const classes = children(policyOf(root, innermost), 'class');
  const ordinary = classes.filter(({ key }) => key !== DEFAULT_CLASS);
  const first = ordinary.findIndex((each) => takers.includes(each));
  const name = innermost.words[innermost.words.length - 1];
  return { name, isChild: nested.length > 0, classes, behind: first < 0 ? [] : ordinary.slice(first) };
}

/** Only actions that mtrgen knows are typed again: another may be masked, or hold a secret. */
function canRetype(classes: Statement[]): boolean {
  return classes.every((each) => [...each.children.values()].every(({ words }) => CLASS.classify(words).row));
}

/** A new class goes last, so those that must follow it are taken out and typed again. */
function aheadOf(behind: Statement[], leader: string[]): string[] {
  return [...behind.map(({ key }) => `no ${key}`), ...leader, ...behind.flatMap(retyped)];
}

/** Gives the high DSCPs a class with these actions, ahead of the one that takes them today. */
function addingClass(step: Step, attachment: Statement, actions: string[]): string[] {
  const { name, behind } = landingOf(step, attachment, step.target.high.dscp);
  const marked = freeName(step.root, 'class-map', 'HIGH-PRIORITY');
  return [
    ...matching(step, marked),
    ...block(`policy-map ${name}`, aheadOf(behind, block(`class ${marked}`, actions))),
  ];
}

/** Whether other traffic than the high class can match both, so that their order matters. */
function overlap({ root, target }: Step, ...pair: Statement[]): boolean {
  const others = EVERY_DSCP.filter((dscp) => !target.high.dscp.includes(dscp));
  return others.some((dscp) => pair.every(({ words }) => matchedBy(root, words[1], dscp) !== 'none'));
}

/** A first-level priority class that can take one more alternative, and lead `behind` without moving other traffic. */
function voiceClass(step: Step, classes: Statement[], behind: Statement[]): Statement | undefined {
  return classes.find((each) => {
    const [priority, classMap] = [child(each, 'priority'), child(step.root, `class-map ${each.words[1]}`)];
    if (!priority || !classMap || / level [2-9]/.test(textOf(priority))) return false;
    const overtaken = behind.slice(0, Math.max(0, behind.indexOf(each)));
    const open = classMap.words[1] === 'match-any' || children(classMap, 'match').length < 2;
    return open && !overtaken.some((other) => overlap(step, each, other));
  });
}

function reservedIn(classes: Statement[]): number {
  const shares = classes
    .flatMap((each) => children(each))
    .map((each) => /^(?:bandwidth|priority) .*?(?<!remaining )percent (\d+)/.exec(textOf(each)));
  return shares.reduce((sum, share) => sum + Number(share?.[1] ?? 0), 0);
}

/** How to make an output policy give the DSCPs in `missed` a priority queue too. */
export function priorityAdvice(step: Step, link: TargetLink, attachment: Statement, missed: number[]): string {
  const { name, isChild, classes, behind } = landingOf(step, attachment, missed);
  const kept = 'mtrgen does not replace it.';
  if (!canRetype(behind))
    return withCommands(`${kept} Give marked traffic a priority class in it, or detach it`, removing(attachment));
  const voice = voiceClass(step, classes, behind);
  if (voice) {
    const others = behind.filter((each) => each !== voice);
    const moved = behind.includes(voice) ? [`no ${voice.key}`, ...aheadOf(others, retyped(voice))] : [];
    const commands = [...matching(step, voice.words[1]), ...(moved.length ? block(`policy-map ${name}`, moved) : [])];
    return withCommands(`${kept} Detach it, or send marked traffic to your priority class ${voice.words[1]}`, commands);
  }
  const percent = Math.min(link.queuePercent, MOST_RESERVED - reservedIn(classes));
  const queue = [`priority percent ${percent}`];
  const shaped = classes.some((each) => each.key === DEFAULT_CLASS && child(each, 'shape'));
  const needsChild = !isChild && (shaped || queueKind(attachment.parent?.words[1] ?? '') === 'shaped');
  if (percent < 1 || (needsChild && behind.length > 0)) {
    return withCommands(`${kept} It has no room for a priority class, so detach it`, removing(attachment));
  }
  const short = percent < link.queuePercent ? ` (the plan needs ${link.queuePercent}%, more than yours leave)` : '';
  const advice = `${kept} Detach it, or give it a priority class${short}`;
  if (!needsChild) return withCommands(advice, addingClass(step, attachment, queue));

  const [marked, queues] = [
    freeName(step.root, 'class-map', 'HIGH-PRIORITY'),
    freeName(step.root, 'policy-map', `${name}-QUEUES`),
  ];
  const shaper = shaped ? [] : [`shape average ${Math.round(link.capacity * 1e6)}`];
  return withCommands(advice, [
    ...matching(step, marked),
    ...block(`policy-map ${queues}`, block(`class ${marked}`, queue)),
    ...block(`policy-map ${name}`, block(DEFAULT_CLASS, [...shaper, `service-policy ${queues}`])),
  ]);
}

/** How to keep an action of a policy from rewriting or dropping marked packets. */
export function remarkingAdvice(step: Step, attachment: Statement, action: Statement): string {
  const { behind } = landingOf(step, attachment, step.target.high.dscp);
  // A class of their own would take them out of an output policy's priority class.
  if (attachment.key === OUTPUT || !canRetype(behind)) return withCommands('Remove the action', removing(action));
  return withCommands('Give marked traffic a class that leaves it alone', addingClass(step, attachment, []));
}
