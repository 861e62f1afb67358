import type { Platform } from '../platform.ts';
import { advance, apply, edit } from './change/apply.ts';
import { change } from './change/change.ts';
import { render } from './change/intended.ts';
import { baseline, MAX_PATHS } from './change/render.ts';
import { automaticCost } from './read/interfaces.ts';
import { owned } from './read/owned.ts';
import { parse, treeOf } from './read/router.ts';
import { spellInterface } from './syntax/interface-names.ts';
import { recognises } from './syntax/lines.ts';
import { printDifferent } from './syntax/parse.ts';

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
  statements: (config, other) => printDifferent(treeOf(config).root, other && treeOf(other).root),
  change,
  apply,
  advance,
  edit,
};
