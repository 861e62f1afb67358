import type { Position } from '../../../network/diagnostics.ts';
import { buildTree, shareUnreached } from '../syntax/build-tree.ts';
import { type Document, type HiddenBlock, readDocument } from '../syntax/parse.ts';
import { formatPath, type Path } from '../syntax/paths.ts';
import type { Reach } from '../syntax/reach.ts';
import type { RemovedStatement } from '../syntax/removed.ts';
import { Node } from '../syntax/tree.ts';
import { hiddenInForce, refuseHidden, refuseHiddenPolicies } from './hidden.ts';
import { inForce } from './inherit.ts';
import { checkInForce, checkWritten } from './well-formed.ts';

/** A config, read. */
export interface Router {
  file: string;
  text: string;
  document: Document;
  /** As saved: what `set` and `delete` act on. */
  written: Node;
  /** What the router runs. */
  active: Node;
  /** Blocks in force that the file does not show, none of which every plan needs. */
  hidden: HiddenBlock[];
  /** OSPF keys that a backup tool took out without showing whose they are. */
  unplacedKeys: RemovedStatement[];
}

export function readRouter(file: string, text: string): Router {
  const document = readDocument(file, text);
  const written = buildTree(document);
  const hidden = hiddenInForce(document.hidden, written);
  refuseHidden(file, hidden);
  checkWritten(file, written);
  const active = inForce(file, written);
  checkInForce(file, active);
  refuseHiddenPolicies(file, hidden, active);
  const unplacedKeys = document.removed.filter(({ certain }) => !certain);
  return { file, text, document, written, active, hidden, unplacedKeys };
}

/** Reads the text that an edit gave. What is beyond its reach is shared with the router before it, and all keeps its line. */
export function rereadRouter(before: Router, text: string, reach: Reach): Router {
  const { file } = before;
  const document = readDocument(file, text);
  const written = buildTree(document);
  // Whose key a comment stands for depends on the lines around it.
  for (const { path } of [...before.document.removed, ...document.removed]) if (path.length > 0) reach.add(path);
  const keys = document.removed.flatMap((key) => {
    const nodes = key.path.map((_, i) => written.at(...key.path.slice(0, i + 1)));
    return key.certain ? [] : { key, node: nodes.find((node) => node?.line === key.line) };
  });
  shareUnreached(written, before.written, reach);
  const unplacedKeys = keys.map(({ key, node }) => ({ ...key, line: (node ?? before.unplacedKeys[0])?.line ?? 0 }));
  checkWritten(file, written);
  const active = inForce(file, written, before);
  checkInForce(file, active.without(before.active) ?? new Node(1));
  refuseHiddenPolicies(file, before.hidden, active);
  return { ...before, text, document, written, active, unplacedKeys };
}

/** For a hint: the commands, in quotes, that take a statement out of force, wherever it is inherited from. */
export function deletionOf({ written, active }: Router, path: Path): string {
  const places = [...(written.has(...path) ? [path] : []), ...(active.at(...path)?.origins ?? [])];
  return places.map((place) => `"delete ${formatPath(place)}"`).join(' and ');
}

export function positionOf({ file }: Router, node: Node | undefined): Position {
  return { file, line: node?.line };
}
