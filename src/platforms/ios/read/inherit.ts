import { readCommand } from '../syntax/grammar.ts';
import { child, children, putChild, type Statement } from '../syntax/parse.ts';

export function templateOf(root: Statement, source: Statement): Statement | undefined {
  return child(root, `template ${source.words[2]}`);
}

/** A template's lines as an interface reads them, each ahead of those from the templates that it takes in. */
function settingsOf(root: Statement, source: Statement, seen: Set<Statement>): Statement[] {
  const template = templateOf(root, source);
  if (!template || seen.has(template)) return [];
  seen.add(template);
  const own = [...template.children.values()].map((each) => ({
    ...each,
    ...readCommand('interface', each.negated ? ['no', ...each.words] : each.words),
    template,
  }));
  const nested = own.filter(({ name, negated }) => name === 'source template' && !negated);
  return [...own, ...nested.flatMap((each) => settingsOf(root, each, seen))];
}

/** Gives each interface the settings of its `source template`, but for those that it states itself. */
export function inheritTemplates(root: Statement): void {
  if (children(root, 'template').length === 0) return;
  for (const block of children(root, 'interface')) {
    for (const source of children(block, 'source template')) {
      for (const setting of settingsOf(root, source, new Set())) {
        if (!block.children.has(setting.key)) putChild(block, { ...setting, parent: block });
      }
    }
  }
}
