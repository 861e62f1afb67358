import type { Position } from '../../../network/diagnostics.ts';
import { type HiddenBlock, readDocument } from '../syntax/parse.ts';
import { formatPath, type Path } from '../syntax/paths.ts';
import type { RemovedStatement } from '../syntax/removed.ts';
import { buildTree, type Node } from '../syntax/tree.ts';
import { hiddenInForce, refuseHidden, refuseHiddenPolicies } from './hidden.ts';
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
  return { file, text, written, active, hidden, unplacedKeys: document.removed.filter(({ certain }) => !certain) };
}

/** For a hint: the commands, in quotes, that take a statement out of force, wherever it is inherited from. */
export function deletionOf({ written, active }: Router, path: Path): string {
  const places = [...(written.has(...path) ? [path] : []), ...(active.at(...path)?.origins ?? [])];
  return places.map((place) => `"delete ${formatPath(place)}"`).join(' and ');
}

export function positionOf({ file }: Router, node: Node | undefined): Position {
  return { file, line: node?.line };
}
