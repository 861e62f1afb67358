import type { Diagnostic } from '../../../network/diagnostics.ts';
import type { SavedConfig } from '../../facts.ts';
import type { Change, Target } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { topologyOf } from '../read/ospf.ts';
import { FAMILY, INPUT, isOurDefinition, isOurs, isRoutingPolicy, OUTPUT, ROUTING } from '../read/policies.ts';
import { treeOf } from '../read/router.ts';
import { textOf } from '../syntax/grammar.ts';
import { isLogical } from '../syntax/interface-names.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { isRepeated } from './areas.ts';
import { bgpByHand } from './bgp.ts';
import { creation, type Edit, removal, replacement, scripts } from './edits.ts';
import { inTypingOrder, rankOf } from './layout.ts';
import { checkRemovable } from './obstacles.ts';
import { namesInUse } from './references.ts';
import { copiesIn } from './routes.ts';
import { type Step, stopAtConflict } from './step.ts';
import { wantedFor } from './wanted.ts';

/** Finds the edits that take a saved config to the wanted statements. */
class Differ {
  readonly edits: Edit[] = [];
  private readonly step: Step;
  /** Saved statements that an earlier edit removes. */
  private readonly gone = new Set<Statement>();

  constructor(step: Step) {
    this.step = step;
  }

  remove(saved: Statement | undefined): void {
    if (!saved || this.gone.has(saved) || (saved.parent && this.gone.has(saved.parent))) return;
    this.gone.add(saved);
    this.edits.push(removal(saved));
  }

  /** Makes a statement of a shared block stand, and takes nothing of the operator's away. */
  ensure(savedParent: Statement | undefined, wanted: Statement): void {
    const found = child(savedParent, wanted.key);
    const saved = found && !this.gone.has(found) ? found : undefined;
    if (wanted.negated) {
      // A port that the config does not show may be shut, as routers come from the factory.
      if (saved || !savedParent) this.edits.push(creation(wanted));
    } else if (!saved) this.create(wanted);
    else if (wanted.opens && isOurs(wanted)) this.match(saved, wanted);
    else if (wanted.opens) for (const each of wanted.children.values()) this.ensure(saved, each);
    else if (textOf(saved) !== textOf(wanted)) this.replace(saved, wanted);
  }

  private setsUp(name: string): boolean {
    const { provision, links } = this.step.target;
    return provision || links.some((link) => link.isNew && link.interface === name);
  }

  private create(wanted: Statement): void {
    // These hold others' statements too, or cannot be removed, so only their contents are undone.
    const stays =
      wanted.opens === 'family' ||
      wanted.opens === 'ospf-family' ||
      (wanted.opens === 'ospf' && this.step.config.facts.processes.some(({ id }) => id === Number(wanted.words[2]))) ||
      (wanted.opens === 'interface' && !(this.setsUp(wanted.words[1]) && isLogical(wanted.words[1])));
    if (stays) for (const each of wanted.children.values()) this.ensure(undefined, each);
    else this.edits.push(creation(wanted));
  }

  private replace(saved: Statement, wanted: Statement): void {
    // An interface's own cost overrides its template's, which is in force again once that is removed.
    if (saved.name === 'ip ospf cost' && saved.template) this.edits.push(creation(wanted));
    else if (/^(ip ospf cost|ip ospf multi-area|maximum-paths)$/.test(saved.name ?? ''))
      this.edits.push(replacement(saved, wanted));
    else if (isOurs(saved)) {
      // The router refuses a second policy while the first is attached.
      this.remove(saved);
      this.edits.push(creation(wanted));
    } else stopAtConflict(this.step, saved, `"${textOf(wanted)}"`);
  }

  /** Makes a block that is wholly mtrgen's equal to the wanted one. */
  private match(saved: Statement, wanted: Statement): void {
    if (textOf(saved) !== textOf(wanted)) this.edits.push(replacement(saved, wanted));
    const counts = (each: Statement) =>
      each.name !== 'description' && (each.key !== 'class class-default' || each.children.size > 0);
    const [have, want] = [saved, wanted].map((block) => children(block).filter(counts));
    // The first class or entry that matches wins, and new ones go last: all from the first difference on are rewritten.
    const ordered = saved.opens === 'policy-map' || saved.opens === 'access-list';
    const differs = have.findIndex((each, at) => each.key !== want[at]?.key);
    const stale = have.filter((each, at) => {
      if (ordered) return differs >= 0 && at >= differs;
      const twin = child(wanted, each.key);
      return !twin || textOf(twin) !== textOf(each);
    });
    // A class map that is in use must never be empty, so it gets its new lines first.
    if (saved.opens !== 'class-map') for (const each of stale.toReversed()) this.remove(each);
    for (const each of want) {
      const twin = child(saved, each.key);
      if (!twin || this.gone.has(twin) || !counts(twin)) this.edits.push(creation(each));
      else if (each.opens) this.match(twin, each);
    }
    for (const each of stale.toReversed()) this.remove(each);
  }
}

/** The classifier goes first, since it holds on to its topology. */
function removeClassifier(differ: Differ, root: Statement, wanted: Statement): void {
  const attachment = child(child(root, FAMILY), ROUTING);
  if (attachment && isOurs(attachment) && !child(child(wanted, FAMILY), ROUTING)) differ.remove(attachment);
  for (const policy of children(root, 'policy-map').filter(isRoutingPolicy)) {
    const twin = child(wanted, policy.key);
    const ours = isOurs(policy) ? (twin ? [] : [policy]) : children(policy, 'class').filter(isOurs);
    for (const each of ours) if (!child(twin, each.key)) differ.remove(each);
  }
}

/** A topology's MT-ID is fixed when it is created, so one with another MT-ID goes too, and is created anew. */
function stays({ root, target }: Step, name: string): boolean {
  const old = topologyOf(child(root, `router ospf ${target.scope.process}`), name);
  return (
    target.topologies !== 1 && name === target.high.topology && (!old || Number(old.words[3]) === target.high.mtId)
  );
}

function isWanted(saved: Statement, wanted: Statement): boolean {
  const twinOf = ({ parent, key }: Statement): Statement | undefined => (parent ? child(twinOf(parent), key) : wanted);
  const twin = twinOf(saved);
  return !!twin && textOf(twin) === textOf(saved);
}

/** A line that differs goes before its successor comes, since the router would merge their options. */
function removeCopies(differ: Differ, step: Step, wanted: Statement): void {
  const { root, target } = step;
  const { topology: name } = target.high;
  for (const { line, topology } of copiesIn(step)) {
    if ((topology !== null && !stays(step, topology)) || !isWanted(line, wanted)) differ.remove(line);
  }
  const high = stays(step, name) ? topologyOf(child(root, `router ospf ${target.scope.process}`), name) : undefined;
  for (const line of children(high)) if (isRepeated(target, line) && !isWanted(line, wanted)) differ.remove(line);
}

function removeTopologies(differ: Differ, step: Step, wanted: Statement): void {
  const { root, target } = step;
  const [process, planned] = [root, wanted].map((tree) => child(tree, `router ospf ${target.scope.process}`));
  const single = target.topologies === 1;
  for (const name of new Set([...target.scope.topologies, ...(single ? [] : [target.high.topology])])) {
    if (stays(step, name)) continue;
    checkRemovable(
      step,
      name,
      topologyOf(planned, target.high.topology),
      copiesIn(step).map(({ line }) => line),
    );
    for (const block of children(root, 'interface')) differ.remove(child(block, `topology ipv4 unicast ${name}`));
    differ.remove(topologyOf(process, name));
    differ.remove(child(child(root, FAMILY), `topology ${name}`));
  }
}

/** Without a cost of its own, a topology follows the one that the router computes. */
function removeHighCosts(differ: Differ, { root, target }: Step): void {
  for (const link of target.links.filter(({ automatic }) => automatic?.high)) {
    const topology = child(child(root, `interface ${link.interface}`), `topology ipv4 unicast ${target.high.topology}`);
    differ.remove(child(topology, 'ip ospf cost'));
  }
}

function detachUnwanted(differ: Differ, root: Statement, wanted: Statement): void {
  for (const block of children(root, 'interface').filter(({ mayNameOurs }) => mayNameOurs)) {
    for (const policy of [child(block, INPUT), child(block, OUTPUT)]) {
      if (policy && isOurs(policy) && !child(child(wanted, block.key), policy.key)) differ.remove(policy);
    }
  }
}

/** Each definition goes before those that it refers to. */
function removeUnused(differ: Differ, { root, target }: Step, wanted: Statement): void {
  const inUse = namesInUse(root, wanted, !target.deploy);
  const nests = (policy: Statement) => Number(children(policy).some((each) => child(each, 'service-policy')));
  const unused = children(root).filter((each) => isOurDefinition(each) && !inUse.has(each.words.at(-1) ?? ''));
  for (const each of unused.sort((a, b) => rankOf(b) - rankOf(a) || nests(b) - nests(a))) differ.remove(each);
}

export function change(config: SavedConfig, target: Target, templates: Templates): Change {
  const diagnostics: Diagnostic[] = [];
  const step: Step = { config, root: treeOf(config).root, target, diagnostics };
  const wanted = wantedFor(step, templates);
  const differ = new Differ(step);
  removeClassifier(differ, step.root, wanted);
  if (target.deploy) {
    removeCopies(differ, step, wanted);
    removeTopologies(differ, step, wanted);
    detachUnwanted(differ, step.root, wanted);
  }
  removeHighCosts(differ, step);
  for (const each of inTypingOrder(wanted)) differ.ensure(step.root, each);
  removeUnused(differ, step, wanted);
  const byHand = bgpByHand(step);
  return { ...scripts(differ.edits), diagnostics, ...(byHand && { byHand }) };
}
