import { type Diagnostic, error, note, warning } from '../../../network/diagnostics.ts';
import type { Change } from '../../platform.ts';
import { isOurs, objectOf, ordered } from '../read/ownership.ts';
import { positionOf, type Router } from '../read/router.ts';
import { enclosing, isSingleValue } from '../syntax/grammar.ts';
import { formatPath, type Path, Subtrees, samePath, setLine } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { deleteLine } from './advice.ts';

/** The commands that turn one ordered list into another. What both hold is in the same order. */
function listCommands(list: Path, from: string[], to: string[]): string[] {
  const gone = from.filter((item) => !to.includes(item));
  const removals = gone.map((item) => [...list, item]);
  const additions = to.flatMap((item, i) => {
    if (from.includes(item)) return [];
    const next = to.slice(i + 1).find((later) => from.includes(later));
    // `set` appends.
    return [setLine([...list, item]), ...(next ? [`insert ${formatPath([...list, item, 'before', next])}`] : [])];
  });
  return [...removals.map(deleteLine), ...additions];
}

/** Collects a change to one router, with the undo of each step and whatever stands in its way. */
export class Edits {
  readonly router: Router;
  private readonly name: string;
  private readonly commands: string[] = [];
  private readonly undo: string[][] = [];
  private readonly removed = new Subtrees();
  private readonly created = new Subtrees();
  private readonly diagnostics = new Map<string, Diagnostic>();
  private reachesInactive = false;

  constructor(router: Router, name: string) {
    this.router = router;
    this.name = name;
  }

  /** Whether the statement is written on the router and is not being deleted. */
  isWritten(path: Path): boolean {
    return this.router.written.has(...path) && !this.removed.covers(path);
  }

  set(path: Path): void {
    if (!this.mayTouch(path) || this.isWritten(path)) return;
    this.commands.push(setLine(path));
    if (this.created.covers(path)) return;
    // The undo takes away the entry that this statement brings with it, but no section that others may come to share.
    const root = [...enclosing(path), objectOf(path)].find((prefix) => prefix && !this.isWritten(prefix));
    if (root) this.created.add(root);
    const keyword = path.slice(0, -1);
    const replaces = !root && isSingleValue(path);
    const old = replaces && this.isWritten(keyword) ? this.router.written.statements(...keyword) : [];
    // A delete that names mtrgen's object cannot take away one that the operator has put there since.
    const added = replaces && !isOurs(path[path.length - 1]) ? keyword : path;
    this.undo.push(old.length > 0 ? old.map(setLine) : [deleteLine(root ?? added)]);
  }

  delete(path: Path): void {
    if (!this.isWritten(path) || !this.mayTouch(path, true)) return;
    this.commands.push(deleteLine(path));
    this.undo.push(this.router.written.statements(...path).map(setLine));
    this.removed.add(path);
  }

  /** Deletes a statement that the operator has deactivated. The undo deactivates it again. */
  deleteInactive(path: Path): void {
    const { written } = this.router;
    if (!this.isWritten(path) || !this.mayTouch(path.slice(0, -1))) return;
    const marked = [...(written.at(...path)?.walk(path) ?? [])].filter(([, { mark }]) => mark === 'inactive');
    this.commands.push(deleteLine(path));
    this.undo.push([
      ...written.statements(...path).map(setLine),
      ...marked.map(([at]) => `deactivate ${formatPath(at)}`),
    ]);
    this.removed.add(path);
  }

  /** Makes these edits beneath deactivated statements too, which stay so. */
  evenIfInactive(edit: () => void): void {
    this.reachesInactive = true;
    edit();
    this.reachesInactive = false;
  }

  /** Makes a block of mtrgen's as it is in `wanted`. One that differs is written afresh, since `set` can only append. */
  rewrite(path: Path, wanted: Node): void {
    const meaning = (root: Node) => ordered(root, path).map(formatPath);
    if (!this.mayTouch(path, true) || samePath(meaning(this.router.written), meaning(wanted))) return;
    this.delete(path);
    for (const statement of wanted.statements(...path)) this.set(statement);
  }

  setList(list: Path, items: string[]): void {
    const old = this.router.written.words(...list).filter((item) => this.isWritten([...list, item]));
    if (!this.mayTouch(list, true) || samePath(old, items)) return;
    // Items that move are taken out and put back, which keeps the rest in order.
    const [before, after] = [old.filter((item) => items.includes(item)), items.filter((item) => old.includes(item))];
    const fixed = samePath(before, after) ? old : old.filter((item) => !isOurs(item));
    this.commands.push(...listCommands(list, old, fixed), ...listCommands(list, fixed, items));
    this.undo.push([...listCommands(list, items, fixed), ...listCommands(list, fixed, old)]);
  }

  stop(code: string, node: Node | undefined, message: string, hint: string): void {
    this.report(error, code, node, message, hint);
  }

  warn(code: string, node: Node | undefined, message: string, hint: string): void {
    this.report(warning, code, node, message, hint);
  }

  note(code: string, node: Node | undefined, message: string): void {
    this.report(note, code, node, message);
  }

  add(diagnostics: Diagnostic[]): void {
    for (const diagnostic of diagnostics) this.diagnostics.set(diagnostic.message, diagnostic);
  }

  result(): Change {
    const diagnostics = [...this.diagnostics.values()];
    const stopped = diagnostics.some(({ severity }) => severity === 'error');
    const text = (lines: string[]) => (stopped ? '' : lines.map((line) => `${line}\n`).join(''));
    return { commands: text(this.commands), undo: text(this.undo.toReversed().flat()), diagnostics };
  }

  /** False, with an error, where the operator has deactivated or protected the statement or something around it. */
  mayTouch(path: Path, andBeneath = false): boolean {
    const { written } = this.router;
    if (written.literal) return true;
    const around = path.map((_, i): [Path, Node | undefined] => [
      path.slice(0, i + 1),
      written.at(...path.slice(0, i + 1)),
    ]);
    const beneath = andBeneath ? [...(written.at(...path)?.walk(path) ?? [])] : [];
    const bars = (found?: Node) => found?.mark && !(this.reachesInactive && found.mark === 'inactive');
    const [marked, node] = [...around, ...beneath].find(([at, found]) => bars(found) && !this.removed.covers(at)) ?? [];
    if (!marked) return true;
    const [state, verb] = node?.mark === 'inactive' ? ['deactivated', 'activate'] : ['protected', 'unprotect'];
    const statement = formatPath(marked);
    this.stop(
      `statement-${state}`,
      node,
      `"${statement}" is ${state}, and the plan needs it`,
      `If that is no longer meant, run "${verb} ${statement}"${verb === 'activate' ? ' or delete it' : ''}, then save the config again.`,
    );
    return false;
  }

  private report(make: typeof error, code: string, node: Node | undefined, message: string, hint?: string): void {
    const position = positionOf(this.router, node);
    this.diagnostics.set(message, make(code, `${this.name}: ${message}`, { position, ...(hint && { hint }) }));
  }
}
