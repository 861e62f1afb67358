import { type Directive, fault, type Span, type Tree } from './parse.ts';

/** Each is written from the template of the same name. */
export const BLOCK_NAMES = [
  'addresses',
  'ospf',
  'topology',
  'forwarding',
  'fallback',
  'routes',
  'queue',
  'classifier',
] as const;
export type BlockName = (typeof BLOCK_NAMES)[number];

/** A run of whole lines that mtrgen wrote, markers included. */
export interface Block extends Span {
  line: number;
  /** Its nftables, tc, ip and sysctl lines, as written. */
  lines: string[];
}

export function isBlockName(name: string): name is BlockName {
  return BLOCK_NAMES.some((known) => known === name);
}

export function wrapBlock(name: BlockName, text: string): string {
  return `#mtrgen begin ${name}\n${text.trimEnd()}\n#mtrgen end ${name}\n`;
}

/** The `#mtrgen WORD …` lines, each with the words that follow. */
export function marks({ directives }: Tree, word: string): (Directive & { words: string[] })[] {
  return directives
    .filter(({ tool }) => tool === 'mtrgen')
    .map((directive) => ({ ...directive, words: directive.text.split(/\s+/) }))
    .filter(({ words }) => words.shift() === word);
}

export function readBlocks({ file, text, directives }: Tree): Map<BlockName, Block> {
  const blocks = new Map<BlockName, Block>();
  let open: (Block & { name: BlockName }) | null = null;
  for (const directive of directives) {
    const { tool, line, start, end } = directive;
    const [word, name = ''] = directive.text.split(/\s+/);
    if (tool !== 'mtrgen') open?.lines.push(`#${tool} ${directive.text}`);
    else if (word === 'begin') {
      if (open) break;
      if (!isBlockName(name)) throw fault(file, line, 'This version of mtrgen knows no such block');
      if (blocks.has(name)) throw fault(file, line, `This is a second "${name}" block`);
      open = { name, line, start, end, lines: [] };
    } else if (word === 'end') {
      if (open?.name !== name) throw fault(file, line, 'This ends a block of mtrgen that was never begun');
      blocks.set(open.name, { ...open, end: Math.min(end + 1, text.length) });
      open = null;
    }
  }
  if (open) throw fault(file, open.line, `The "${open.name}" block has no "#mtrgen end ${open.name}" line`);
  return blocks;
}
