import { parseArea } from '../../../network/area.ts';
import { formatDscp, parseDscp } from '../../../network/dscp.ts';
import { spellIfKnown } from './interface-names.ts';
import { GRAMMAR, type Mode } from './modes.ts';

export interface Command {
  /** Keywords in full and names as the router prints them, without a leading `no`. */
  words: string[];
  negated: boolean;
  /** Commands with one key set the same thing, so that the later replaces the earlier. */
  key: string;
  /** Its keywords, such as "ip ospf cost"; null if mtrgen does not know it. */
  name: string | null;
  /** The mode that it enters. */
  opens: Mode | null;
}

interface Rule {
  keywords: { least: string; full: string }[];
  name: string;
  wholeLine: boolean;
  opens: Mode | null;
}

function compile(pattern: string): Rule {
  const tokens = pattern.split(' ');
  const keywords = tokens
    .filter((token) => !/^[+>]/.test(token))
    .map((token) => ({ least: token.split('|')[0], full: token.replace('|', '') }));
  return {
    keywords,
    name: keywords.map(({ full }) => full).join(' '),
    wholeLine: tokens.includes('+'),
    opens: (tokens.find((token) => token.startsWith('>'))?.slice(1) as Mode | undefined) ?? null,
  };
}

/** By mode and first letter, which spares most lines of a large config any comparison. */
const RULES = new Map<string, Rule[][]>();
for (const [mode, patterns] of Object.entries(GRAMMAR)) {
  const byLetter: Rule[][] = [];
  for (const rule of patterns.map(compile)) {
    for (const letter of rule.name[0] === '#' ? '0123456789' : rule.name[0] + rule.name[0].toUpperCase()) {
      byLetter[letter.charCodeAt(0)] = [...(byLetter[letter.charCodeAt(0)] ?? []), rule];
    }
  }
  RULES.set(mode, byLetter);
}

function fits({ keywords }: Rule, words: string[]): boolean {
  if (keywords.length > words.length) return false;
  // Rules that begin alike differ in their last keywords.
  for (let at = keywords.length - 1; at >= 0; at--) {
    const { least, full } = keywords[at];
    const typed = words[at];
    if (full === '#') {
      if (!/^\d+$/.test(typed)) return false;
    } else if (typed !== full) {
      if (typed.length < least.length || typed.length > full.length || !full.startsWith(typed.toLowerCase()))
        return false;
    }
  }
  return true;
}

export function abbreviates(word: string | undefined, keyword: string): boolean {
  return !!word && keyword.startsWith(word.toLowerCase());
}

/** An interface name may be typed with a space before its number. */
function withInterfaceAt(words: string[], at: number): string[] {
  if (words.length <= at) return words;
  const end = /^\d/.test(words[at + 1] ?? '') && !/\d/.test(words[at]) ? at + 2 : at + 1;
  return words.toSpliced(at, end - at, spellIfKnown(end > at + 1 ? words[at] + words[at + 1] : words[at]));
}

function withDscpNames(words: string[]): string[] {
  const from = words.indexOf('dscp') + 1;
  return words.map((word, at) => {
    const codePoint = from > 0 && at >= from ? parseDscp(word) : null;
    return codePoint === null ? word : codePoint === 0 ? 'default' : formatDscp(codePoint);
  });
}

/** Spells the arguments as the router prints them, and gives the key where the rule's own would be wrong. */
function refine(name: string, words: string[]): { words: string[]; key?: string } {
  switch (name) {
    case 'interface': {
      const spelled = withInterfaceAt(words, 1);
      return { words: spelled, key: `interface ${spelled[1]}` };
    }
    case 'ip ospf multi-area':
      return { words, key: `${name} ${parseArea(words[3] ?? '') ?? words[3]}` };
    case 'ip unnumbered':
    case 'backup interface':
      return { words: withInterfaceAt(words, 2) };
    case 'passive-interface':
      return { words: abbreviates(words[1], 'default') ? [name, 'default'] : withInterfaceAt(words, 1) };
    case 'ip address':
      return abbreviates(words[4], 'secondary') ? { words, key: `ip address ${words[2]} secondary` } : { words };
    case 'bandwidth':
      return /^(inherit|receive|qos-reference)$/.test(words[1]) ? { words, key: `${name} ${words[1]}` } : { words };
    case 'max-metric':
      return words.some((word) => word.startsWith('on-s')) ? { words, key: `${name} on-startup` } : { words };
    case 'router ospf #':
      return { words, key: `router ospf ${Number(words[2])}` };
    case 'global-address-family ipv4':
    case 'address-family ipv4':
    case 'address-family':
      return { words: words.filter((word) => word !== 'unicast') };
    case 'topology ipv4':
      return { words: words.length === 3 ? ['topology', 'ipv4', 'unicast', words[2]] : words };
    case 'topology':
    case 'class':
      return { words, key: `${name} ${words[1] === 'type' ? words.at(-1) : words[1]}` };
    case 'class-map':
      return { words: words.length === 2 ? [name, 'match-all', words[1]] : words, key: `${name} ${words.at(-1)}` };
    // With its options, the `no` form of these takes away only the options.
    case 'redistribute':
      return { words, key: words.slice(0, /^(bgp|eigrp|ospf|ospfv3)$/.test(words[1]) ? 3 : 2).join(' ') };
    case 'default-information':
      return { words, key: `${name} originate` };
    case 'summary-address':
      return { words, key: words.slice(0, 3).join(' ') };
    case 'area':
      return words[2] === 'range' ? { words, key: words.slice(0, 5).join(' ') } : { words };
    case 'match':
      return { words: withDscpNames(words) };
    default:
      return { words };
  }
}

function withoutNo(typed: string[]): string[] {
  return typed.length > 1 && typed[0].length === 2 && typed[0].toLowerCase() === 'no' ? typed.slice(1) : typed;
}

function ruleFor(mode: Mode, words: string[]): Rule | undefined {
  return RULES.get(mode)?.[words[0].charCodeAt(0)]?.find((rule) => fits(rule, words));
}

export function knows(mode: Mode | null, typed: string[]): boolean {
  return mode !== null && ruleFor(mode, withoutNo(typed)) !== undefined;
}

/** What a line means in a mode. */
export function readCommand(mode: Mode, typed: string[]): Command {
  const given = withoutNo(typed);
  const negated = given !== typed;
  const rule = ruleFor(mode, given);
  if (!rule) {
    // Nearly every unknown setting that ends in numbers takes one value.
    const key = given.slice(0, given.findLastIndex((word) => !/^\d+$/.test(word)) + 1 || undefined).join(' ');
    return { words: given, negated, key, name: null, opens: null };
  }
  const expanded = given.map((word, at) => ((rule.keywords[at]?.full ?? '#') === '#' ? word : rule.keywords[at].full));
  const { words, key } = refine(rule.name, expanded);
  return {
    words,
    negated,
    key: key ?? (rule.wholeLine ? words.join(' ') : rule.name),
    name: rule.name,
    opens: negated ? null : rule.opens,
  };
}

export function textOf({ words, negated }: Pick<Command, 'words' | 'negated'>): string {
  return (negated ? 'no ' : '') + words.join(' ');
}

/** The modes that an `exit` line leaves: any, for the plain form. Null if the line is no exit. */
export function modeLeftBy(words: string[]): Mode[] | 'any' | null {
  if (words.length > 1 || !/^exit(-|$)/.test(words[0])) return null;
  const named: Record<string, Mode[]> = {
    'exit-address-family': ['ospf-family', 'bgp-family'],
    'exit-af-topology': ['ospf-topology', 'bgp-topology'],
    'exit-if-topo': ['interface-topology'],
    'exit-peer-session': ['bgp-template'],
    'exit-peer-policy': ['bgp-template'],
    'exit-scope': ['bgp-scope'],
  };
  return words[0] === 'exit' ? 'any' : (named[words[0]] ?? ['other']);
}
