import { error } from '../network/diagnostics.ts';
import type { Exit } from '../network/model.ts';
import { quote } from '../network/wording.ts';
import type { Field } from './field.ts';
import { LIMITS } from './limits.ts';
import { nameFault } from './names.ts';
import { type RouterIndex, refuseMoreThan } from './topology.ts';

/** An exit at fault is kept, so that traffic to it is not also reported as unknown. */
export function readExits(root: Field, index: RouterIndex): Exit[] {
  const entries = [...(root.get('exits')?.entries ?? [])];
  refuseMoreThan(LIMITS.exits, entries.length, 'exit', root.get('exits'));
  const seen = new Set<string>();
  return entries.map(([name, field]) => {
    const position = field.keyPosition;
    const refuse = (code: string, message: string) =>
      root.document.diagnostics.push(error(code, message, { position }));
    if (nameFault(name)) refuse('invalid-value', `The exit name ${quote(name)} ${nameFault(name)}.`);
    else if (index.find(name) !== undefined || seen.has(name.toLowerCase())) {
      refuse('duplicate-name', `A router or another exit is named ${quote(name)} too.`);
    }
    seen.add(name.toLowerCase());
    const routers = [...new Set(field.oneOrMore.flatMap((item) => index.read(item) ?? []))];
    return { name, routers, position };
  });
}
