import { isOurDefinition, isRoutingPolicy } from '../read/policies.ts';
import { children, type Statement } from '../syntax/parse.ts';

/**
 * Names that something will refer to, directly or not. What the config's own interfaces have attached counts only if the
 * queue is kept as it is; what the operator's policies refer to always does.
 */
export function namesInUse(root: Statement, wanted: Statement, keepQueue: boolean): Set<string> {
  const saved = children(root).filter(({ mayNameOurs }) => mayNameOurs);
  const definitions = new Map(
    [...saved, ...children(wanted)].filter(isOurDefinition).map((each) => [each.words.at(-1), each]),
  );
  const managed = (each: Statement) =>
    each.opens === 'family' || isRoutingPolicy(each) || (each.opens === 'interface' && !keepQueue);
  const users = [...children(wanted), ...saved.filter((each) => !managed(each))];
  const names = new Set<string>();
  const noteWithin = (block: Statement) => {
    for (const each of block.children.values()) {
      if (!each.mayNameOurs) continue;
      for (const word of each.words) if (definitions.has(word)) names.add(word);
      noteWithin(each);
    }
  };
  for (const each of users) if (!isOurDefinition(each)) noteWithin(each);
  for (const name of names) {
    const definition = definitions.get(name);
    if (definition) noteWithin(definition);
  }
  return names;
}

/** Takes the definitions that nothing will refer to out of the wanted statements. */
export function dropUnused(wanted: Statement, root: Statement, keepQueue: boolean): void {
  const inUse = namesInUse(root, wanted, keepQueue);
  for (const each of children(wanted)) {
    if (isOurDefinition(each) && !inUse.has(each.words.at(-1) ?? '')) wanted.children.delete(each.key);
  }
}
