import { error, InputError } from '../../../network/diagnostics.ts';
import type { Target } from '../../platform.ts';
import { Recent } from '../../recent.ts';
import type { Templates } from '../../templates.ts';
import { readFacts } from '../read/facts.ts';
import { addStatement, buildTree, printStatement, type Statement } from '../syntax/parse.ts';
import { inTypingOrder } from './layout.ts';
import { BARE_SITE, renderSections, type Section, type Site } from './render.ts';

function templateFault(templates: Templates, section: Section, message: string): Error {
  const file = templates.overrideOf(`ios/${section}`);
  if (!file) return new Error(`ios/${section}: ${message}`);
  const hint = 'docs/ios.md lists the blocks that a template may hold.';
  return new InputError(error('template', message, { position: { file }, hint }));
}

function unfollowed(statement: Statement): Statement | undefined {
  if (statement.opens === 'other' || (!statement.opens && statement.children.size > 0)) return statement;
  return [...statement.children.values()].map(unfollowed).find(Boolean);
}

function readSection(templates: Templates, section: Section, text: string): Statement {
  let root: Statement;
  try {
    const tree = buildTree(
      section,
      text.split('\n').map((line) => ({ text: line.trim() === 'end' ? '' : line })),
    );
    readFacts(tree);
    root = tree.root;
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const [{ message, position }] = cause.diagnostics;
    throw templateFault(
      templates,
      section,
      `Line ${position?.line} of this template's output is not valid: ${message}`,
    );
  }
  const block = unfollowed(root);
  if (block) throw templateFault(templates, section, `mtrgen cannot change or undo a "${block.words[0]}" block`);
  return root;
}

const recent = new Recent<Statement>();

/** The statements of each template that the target uses. Shared between callers: `merge` gives a copy to change. */
export function readSections(target: Target, templates: Templates, site: Site): Map<Section, Statement> {
  const rendered = [...renderSections(target, templates, site)];
  return new Map(
    rendered.map(([section, text]) => [
      section,
      recent.get(section, text, () => readSection(templates, section, text)),
    ]),
  );
}

function copyInto(parent: Statement, from: Statement): void {
  for (const each of from.children.values()) copyInto(addStatement(parent, each, each.line), each);
}

/** One tree, with each block once. */
export function merge(roots: Iterable<Statement>): Statement {
  const { root } = buildTree('', []);
  for (const each of roots) copyInto(root, each);
  // With indentation stripped, a setting that follows a sub-block could land inside it.
  for (const block of root.children.values()) {
    if (block.opens !== 'interface' && block.opens !== 'ospf') continue;
    block.children = new Map([...block.children].sort(([, a], [, b]) => Number(!!a.opens) - Number(!!b.opens)));
  }
  return root;
}

export function render(target: Target, templates: Templates): string {
  const root = merge(readSections(target, templates, BARE_SITE).values());
  const header = `! Multi-topology config for ${target.router}, written by mtrgen. To deploy it, use the change files.\n`;
  return `${header}${inTypingOrder(root)
    .map((each) => `${printStatement(each).join('\n')}\n!\n`)
    .join('')}end\n`;
}
