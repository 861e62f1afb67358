import type { Platform } from '../platform.ts';
import { apply, edit } from './change/apply.ts';
import { change } from './change/change.ts';
import { render } from './change/intended.ts';
import { baseline, MAX_PATHS } from './change/render.ts';
import { automaticCost } from './read/interfaces.ts';
import { owned } from './read/owned.ts';
import { parse, treeOf } from './read/router.ts';
import { spellInterface } from './syntax/interface-names.ts';
import { recognises } from './syntax/lines.ts';
import { printStatement } from './syntax/parse.ts';

export const ios: Platform = {
  name: 'ios',
  extension: 'cfg',
  commandExtension: 'cfg',
  maxPaths: MAX_PATHS,
  recognises,
  parse,
  spellInterface,
  assignInterface: (index) => `GigabitEthernet0/${index}`,
  defaultCost: automaticCost,
  baseline,
  render,
  owned,
  statements: (config) =>
    printStatement(treeOf(config).root)
      .slice(1)
      .map((line) => line.slice(1)),
  change,
  apply,
  edit,
};
