import { type Diagnostic, warning } from '../../../network/diagnostics.ts';
import type { Target } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { KERNEL_PROTOCOL, protocolNamed } from '../read/carried.ts';
import type { BirdRouter } from '../read/router.ts';
import type { BlockName } from '../syntax/blocks.ts';
import { DIRECTIVE } from '../syntax/parse.ts';
import { renderBlock } from './render.ts';

/** The one in classifier.hbs, whatever code points and topology it was written for. */
const OWN_COMMENT = /^# [\w, ]+ from planned links and edge interfaces follows the topology [\w-]+\.$/;

function linesOf({ blocks, tree }: BirdRouter, name: BlockName): { text: string; line: number; start: number }[] {
  const block = blocks.get(name);
  if (!block) return [];
  return [...tree.text.slice(block.start, block.end).matchAll(/[^\n]*\n/g)].map((match, index) => ({
    text: match[0].trim(),
    line: block.line + index,
    start: block.start + match.index,
  }));
}

/** The only comments that a rollback file may quote: anyone else's may hold a secret. */
export function ownComments(router: BirdRouter, name: BlockName): string[] {
  return linesOf(router, name).flatMap(({ text }) => (OWN_COMMENT.test(text) ? text : []));
}

/** Names what the operator wrote inside the blocks that these commands replace or remove. */
export function lostLines(router: BirdRouter, commands: string, target: Target, templates: Templates): Diagnostic[] {
  // These are copies of the operator's statements, which a rollback makes again.
  const routes = router.blocks.get('routes');
  const copies = [router.high?.statement, routes, routes && protocolNamed(router.tree, KERNEL_PROTOCOL)];
  const names = [...router.blocks.keys()].filter((name) => new RegExp(`^(write|drop) ${name}$`, 'm').test(commands));
  return names.flatMap((name) => {
    const written = name === 'routes' ? [] : renderBlock(name, { ...target, topologies: 2 }, templates).split('\n');
    const own = new Set(['', ...written.map((line) => line.trim())]);
    return linesOf(router, name).flatMap(({ text, line, start }) => {
      if (own.has(text) || DIRECTIVE.test(text) || OWN_COMMENT.test(text)) return [];
      const copied = copies.some((span) => span && start >= span.start && start < span.end);
      const dropped = name === 'routes' ? /#|\/\*|\bpassword\b/ : /#|\/\*/;
      if (copied && !dropped.test(text.replace(/"[^"]*"/g, ''))) return [];
      const message = `${target.router}: the push removes this line with mtrgen's "${name}" block, and a rollback will not bring it back`;
      const hint = `To keep it, move it above "#mtrgen begin ${name}".`;
      return warning('bird-line-lost', message, { position: { file: router.tree.file, line }, hint });
    });
  });
}
