import type { Position } from '../../../network/diagnostics.ts';
import { readDocument } from '../syntax/parse.ts';
import { buildTree, type Node } from '../syntax/tree.ts';
import { inForce } from './inherit.ts';
import { checkInForce, checkWritten } from './well-formed.ts';

/** A config, read. */
export interface Router {
  file: string;
  text: string;
  /** As saved: what `set` and `delete` act on. */
  written: Node;
  /** What the router runs. */
  active: Node;
}

export function readRouter(file: string, text: string): Router {
  const written = buildTree(readDocument(file, text).entries);
  checkWritten(file, text, written);
  const active = inForce(file, written);
  checkInForce(file, active);
  return { file, text, written, active };
}

export function positionOf({ file }: Router, node: Node | undefined): Position {
  return { file, line: node?.line };
}
