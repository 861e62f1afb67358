// What the operator's policies, and the hardware's trust settings, do to marked packets on the planned links.
import { warning } from '../../../network/diagnostics.ts';
import { parseDscp } from '../../../network/dscp.ts';
import { listOf } from '../../../network/wording.ts';
import type { TargetLink } from '../../platform.ts';
import { type Occurrence, reportStatements } from '../../statements.ts';
import {
  classesTaking,
  classesUnder,
  DEFAULT_CLASS,
  EVERY_DSCP,
  matchedBy,
  parsePrecedence,
  policyOf,
} from '../read/classes.ts';
import { carriersOf, INPUT, OUTPUT, operatorPolicy } from '../read/policies.ts';
import { bundlesOf, interfaceNamed } from '../read/ports.ts';
import { CLASS } from '../read/statements.ts';
import { textOf } from '../syntax/grammar.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { remarkingAdvice } from './advice.ts';
import { dscpOf, positionOf, type Step, stop } from './step.ts';
import { named, occurrenceOf } from './surroundings.ts';

const SETS_MARK = /(?:^set (?:ip )?(dscp|precedence)|set-(dscp|prec)-transmit) (?!tunnel )(\S+)/g;
const UNITS: Record<string, number> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };
/** Operators shape a little under the line rate, to allow for framing. */
const NEARLY_ALL = 0.9;

/** The DSCPs that an action can give a packet which had this one; null for one taken from a table. */
function marksSetBy(action: Statement, dscp: number): (number | null)[] {
  return [...textOf(action).matchAll(SETS_MARK)].map(([, plain, policed, value]) => {
    if ((plain ?? policed) === 'dscp') return parseDscp(value);
    const precedence = parsePrecedence(value);
    return precedence === null ? null : precedence * 8 + (dscp % 8);
  });
}

/** Whether a `shape` or `police` line may hold traffic well below the link's capacity. */
function limits(action: Statement, link: TargetLink): boolean {
  const [, percent, rate, unit] = / (percent )?([\d.]+) ?([kmg]?)/i.exec(textOf(action)) ?? [];
  const share = percent ? Number(rate) / 100 : (Number(rate) * UNITS[unit?.toLowerCase()]) / (link.capacity * 1e6);
  return !(share >= NEARLY_ALL);
}

/** One of the operator's policies, on one link. */
class PolicyCheck {
  readonly found: Occurrence[] = [];
  /** An action that takes every packet with some high DSCP out of the high class. */
  fatal: Statement | undefined;
  private readonly step: Step;
  private readonly link: TargetLink;
  private readonly place: string;

  constructor(step: Step, link: TargetLink, attachment: Statement) {
    this.step = step;
    this.link = link;
    this.place = `policy ${attachment.words[2]}`;
    const { root, target } = step;
    if (!policyOf(root, attachment))
      this.name(attachment, attachment.key, 'attaches a policy that the config does not show');
    for (const trafficClass of classesUnder(root, attachment)) this.checkClass(trafficClass);
    for (const dscp of target.high.dscp) {
      for (const { trafficClass, certain } of classesTaking(root, attachment, dscp)) {
        for (const action of children(trafficClass)) this.checkMarked(action, dscp, certain);
      }
    }
  }

  private name(statement: Statement, keywords: string, effect: string, hint?: string): void {
    this.found.push({
      row: named(effect, hint),
      keywords,
      place: this.place,
      position: positionOf(this.step, statement),
    });
  }

  private isHigh(dscp: number | null): boolean {
    return dscp !== null && this.step.target.high.dscp.includes(dscp);
  }

  private checkClass(trafficClass: Statement): void {
    const takes = (dscp: number) => matchedBy(this.step.root, trafficClass.words[1], dscp) !== 'none';
    const promotes = (action: Statement) =>
      EVERY_DSCP.some(
        (dscp) => !this.isHigh(dscp) && marksSetBy(action, dscp).some((mark) => this.isHigh(mark)) && takes(dscp),
      );
    for (const action of trafficClass.children.values()) {
      this.found.push(...occurrenceOf(this.step, CLASS, action, this.place));
      if (action.negated) continue;
      if (promotes(action)) {
        this.name(
          action,
          action.words[0],
          'moves packets into the high class part of the way, which the figures do not show',
        );
      }
      const isLimit = action.name === 'shape' || action.name === 'police';
      if (isLimit && trafficClass.key === DEFAULT_CLASS && limits(action, this.link)) {
        const effect = "may hold traffic below the link's capacity, which the plan counts on";
        this.name(action, action.words[0], effect, 'Give the link that rate as its capacity in the inventory.');
      }
    }
  }

  private checkMarked(action: Statement, dscp: number, certain: boolean): void {
    const [verb] = action.words;
    const leaves = verb === 'drop' || marksSetBy(action, dscp).some((mark) => !this.isHigh(mark));
    if (leaves && certain && (verb === 'set' || verb === 'drop')) this.fatal ??= action;
    else if (leaves) this.name(action, verb, 'can take marked packets out of the high class');
    else if (verb === 'police' && certain && action.parent?.key !== DEFAULT_CLASS && limits(action, this.link)) {
      const hint = `Check that it allows ${this.link.queuePercent}% of the link, the planned peak of the high class.`;
      this.name(action, verb, 'limits marked traffic to a rate of its own', hint);
    }
  }
}

function stopAtRemarking(step: Step, attachment: Statement, action: Statement): void {
  const what = action.words[0] === 'drop' ? 'drops' : 'rewrites';
  const message = `${step.target.router} ${attachment.parent?.words[1]} has policy ${attachment.words[2]}, which ${what} DSCP ${dscpOf(step)}, so marked traffic would not follow the plan beyond it`;
  stop(step, 'ios-remarking', action, message, remarkingAdvice(step, attachment, action));
}

/** `refused` holds the names of policies that stop the plan already, with advice that takes marked traffic elsewhere. */
export function checkPolicies(step: Step, refused: ReadonlySet<string>): void {
  const { root, target, diagnostics } = step;
  const bundles = bundlesOf(root);
  const reported = new Set(refused);
  const found: Occurrence[] = [];
  for (const link of target.links) {
    const attachments = carriersOf(link.interface, bundles).flatMap((name) =>
      [INPUT, OUTPUT].flatMap((key) => operatorPolicy(root, name, key) ?? []),
    );
    for (const attachment of attachments) {
      const check = new PolicyCheck(step, link, attachment);
      found.push(...check.found);
      if (!check.fatal || reported.has(attachment.words[2])) continue;
      reported.add(attachment.words[2]);
      stopAtRemarking(step, attachment, check.fatal);
    }
  }
  diagnostics.push(...reportStatements(target.router, found));
}

/** Once `mls qos` is on, a port resets the DSCP of what it receives unless it is told to trust it. */
export function warnOfMlsQos(step: Step): void {
  const { root, target, diagnostics } = step;
  const enabled = child(root, 'mls qos');
  if (!enabled) return;
  const bundles = bundlesOf(root);
  const rewrites = !root.children.get('mls qos rewrite ip dscp')?.negated && !child(root, 'mls qos queueing-only');
  const trusts = (name: string) => child(interfaceNamed(root, name), 'mls qos trust dscp');
  const untrusted = [...target.scope.links, ...target.scope.edge].filter(
    (name) => rewrites && !carriersOf(name, bundles).some(trusts),
  );
  const reset = untrusted.length > 0 ? `, and ${listOf(untrusted)} may reset the DSCP of marked packets` : '';
  const message = `${target.router} has "mls qos": its LAN ports queue by CoS and may refuse a priority policy${reset}`;
  const trust = untrusted.length > 0 ? 'Enter "mls qos trust dscp" on those ports, or on the ports under them. ' : '';
  const hint = `${trust}Try the topology stage on this router first.`;
  diagnostics.push(warning('ios-mls-qos', message, { position: positionOf(step, enabled), hint }));
}
