import type { SavedConfig } from '../../facts.ts';
import type { Stage } from '../../platform.ts';
import { pathLimitOf } from '../read/ospf.ts';
import { parse, stageOf, treeOf } from '../read/router.ts';
import { type Command, knows, modeLeftBy, readCommand, textOf } from '../syntax/grammar.ts';
import { addStatement, child, type SavedTree, type Statement } from '../syntax/parse.ts';
import { type Piece, rereadTree, textOfPieces } from '../syntax/saved-tree.ts';
import { excerptOf } from './excerpt.ts';
import { Rows } from './rows.ts';

/** A configuration session: takes lines one by one, and goes by its mode, not by their indentation. */
class Session {
  readonly rows: Rows;
  private readonly open: Statement[];

  constructor(tree: SavedTree, keys: Set<string>) {
    const excerpt = excerptOf(tree, keys);
    this.rows = new Rows(tree, excerpt);
    this.open = [excerpt.root];
  }

  send(words: string[]): void {
    if (words[0] === '' || words[0].startsWith('!')) return;
    if (words[0] === 'end') this.leaveTo(0);
    else if (modeLeftBy(words)) this.leaveTo(Math.max(0, this.open.length - 2));
    else this.run(words);
  }

  /** The router does not print an address family that holds nothing. */
  private leaveTo(depth: number): void {
    for (const block of this.open.splice(depth + 1).reverse()) {
      if ((block.opens === 'family' || block.opens === 'ospf-family') && block.children.size === 0) this.remove(block);
    }
  }

  /** A command that the mode does not know is tried in the modes around it. */
  private run(words: string[]): void {
    const known = this.open.findLastIndex(({ opens }) => knows(opens ?? 'other', words));
    if (known >= 0) this.leaveTo(known);
    const block = this.open[this.open.length - 1];
    const command = readCommand(block.opens ?? 'other', words);
    const saved = (command.key === 'maximum-paths' && pathLimitOf(block)) || block.children.get(command.key);
    if (command.negated) this.negate(saved, command);
    else this.set(saved?.parent ?? block, saved, command);
  }

  private set(block: Statement, saved: Statement | undefined, command: Command): void {
    const before = saved && textOf(saved);
    if (saved && !saved.negated && command.name?.startsWith('service-policy') && before !== textOf(command)) {
      throw new Error(`The router would refuse "${textOf(command)}" while another policy is attached`);
    }
    const statement = addStatement(block, command, 0);
    if (!saved) this.rows.add(statement, block);
    else if (before !== textOf(statement)) this.rows.rewrite(statement);
    if (statement.opens) this.open.push(statement);
  }

  private negate(saved: Statement | undefined, command: Command): void {
    if (!saved?.parent || saved.negated) return;
    if (command.name?.startsWith('service-policy') && saved.words.at(-1) !== command.words.at(-1)) return;
    if (command.key === 'ip address' && !child(saved.parent, 'ip unnumbered')) {
      this.rows.rewrite(addStatement(saved.parent, command, 0));
    } else this.remove(saved);
  }

  private remove(statement: Statement): void {
    this.rows.remove(statement);
    statement.parent?.children.delete(statement.key);
  }
}

function run(tree: SavedTree, commands: string): { pieces: Piece[]; keys: Set<string> } {
  const typed = commands.split('\n').map((line) => line.trim().split(/\s+/));
  // Any line may turn out to be meant for the top level.
  const keys = new Set(typed.map((words) => readCommand('global', words).key));
  const session = new Session(tree, keys);
  for (const words of [...typed, ['end']]) session.send(words);
  return { pieces: session.rows.pieces(), keys };
}

export function edit(config: SavedConfig, commands: string): string {
  const tree = treeOf(config);
  return textOfPieces(tree, run(tree, commands).pieces);
}

export function advance(config: SavedConfig, commands: string, links: readonly string[]): Stage {
  const before = treeOf(config);
  const { pieces, keys } = run(before, commands);
  return stageOf(rereadTree(before, pieces, keys), links);
}

export function apply(config: SavedConfig, commands: string): SavedConfig {
  return parse(config.file, edit(config, commands));
}
