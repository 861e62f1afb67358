import type { Platform } from '../platform.ts';
import { apply } from './change/apply.ts';
import { change } from './change/change.ts';
import { baseline, render } from './change/intended.ts';
import { parse } from './read/facts.ts';
import { DEFAULT_COST, spellInterface } from './read/interfaces.ts';
import { MAX_PATHS } from './read/ospf.ts';
import { owned } from './read/owned.ts';

const PROTOCOL = /^[ \t]*protocol\s+(device|kernel|ospf|static|direct|bgp)\b[ \t\w']*\s*\{/m;

/** BIRD 2 on Linux: two OSPF instances (RFC 6549) in place of two topologies. */
export const bird: Platform = {
  name: 'bird',
  extension: 'conf',
  commandExtension: 'edit',
  maxPaths: MAX_PATHS,
  // Junos has `protocol static {` too, deep inside its top-level blocks.
  recognises: (text) =>
    /^#mtrgen backup\b/m.test(text) ||
    (PROTOCOL.test(text) && !/^(system|interfaces|protocols|policy-options) \{/m.test(text)),
  parse: (file, text) => parse(file, text),
  assumeInterfaces: ({ file, text }, names) => parse(file, text, names),
  spellInterface,
  assignInterface: (index) => `eth${index + 1}`,
  defaultCost: () => DEFAULT_COST,
  baseline,
  render,
  owned,
  change,
  apply,
};
