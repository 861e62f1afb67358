import type { Platform } from '../platform.ts';
import { apply, edit } from './apply.ts';
import { change } from './change.ts';
import { automaticCost } from './facts.ts';
import { render } from './intended.ts';
import { spellInterface } from './interfaces.ts';
import { recognises } from './lines.ts';
import { owned } from './owned.ts';
import { parse, treeOf } from './parse.ts';
import { baseline, MAX_PATHS } from './render.ts';
import { printStatement } from './syntax.ts';

export const ios: Platform = {
  name: 'ios',
  extension: 'cfg',
  commandExtension: 'cfg',
  maxPaths: MAX_PATHS,
  recognises,
  parse,
  spellInterface,
  assignInterface: (index) => `GigabitEthernet0/${index}`,
  defaultCost: (capacity) => automaticCost(capacity),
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
