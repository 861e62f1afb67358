// BIRD's filter language, read only as far as a route's source and prefix decide.
import { bodyOf, type Statement, sourceOf, type Tree } from '../syntax/parse.ts';

/** A `define`, function, filter or attribute. */
export interface Definition {
  statement: Statement;
  /** Its value, or what stands between its braces. */
  code: string;
  /** The declarations ahead of a filter's brace. */
  variables?: string;
}

const WORD = /"[^"\n]*"|'[^'\n]*'|[\w.]+(?:\/\d+)?|&&|\|\||[!<>]=|!~|\S/g;

export function wordsOf(code: string): string[] {
  return code.match(WORD) ?? [];
}

export function readDefinitions(tree: Tree): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  for (const [index, statement] of tree.statements.entries()) {
    const { words, start, end } = statement;
    const name = /^'[^']*'|^\w+/.exec(words[words[0] === 'attribute' ? 2 : 1] ?? '')?.[0] ?? '';
    if (words[0] === 'define' || words[0] === 'attribute') {
      definitions.set(name, { statement, code: words[0] === 'define' ? words.slice(3).join(' ') : '' });
    } else if (words[1] === 'table') definitions.set(words[2], { statement, code: '' });
    else if (words[0] === 'filter' || words[0] === 'function') {
      const block = statement.body ? statement : tree.statements.slice(index).find(({ body }) => body);
      const heading = block === statement ? '' : sourceOf(tree, { start, end: block?.start ?? end });
      const variables = heading
        .replace(/^\w+\s+('[^']*'|\w+)/, '')
        .replace(/\s+/g, ' ')
        .trim();
      definitions.set(name, { statement, code: block ? bodyOf(tree, block) : '', variables });
    }
  }
  return definitions;
}

/** What an `import` or `export` statement does, as the body of a filter. Null if it names one that the file lacks. */
export function filterCode(tree: Tree, definitions: Map<string, Definition>, statement: Statement): string | null {
  const [, form, name] = statement.words;
  if (form === 'all' || form === 'none') return form === 'all' ? 'accept;' : 'reject;';
  if (form === 'filter') return statement.body ? bodyOf(tree, statement) : (definitions.get(name)?.code ?? null);
  const condition = sourceOf(tree, { start: statement.start, end: statement.wordsEnd }).replace(/^\w+\s+where\s*/, '');
  return `if ${condition} then accept;\nreject;`;
}

/** The words of this code, and of every definition that it leads to. */
export function wordsReached(definitions: Map<string, Definition>, code: string): string[] {
  const codes = new Set([code]);
  const words: string[][] = [];
  for (const next of codes) {
    words.push(wordsOf(next));
    for (const word of words[words.length - 1]) {
      const inner = definitions.get(word)?.code;
      // A set can be very long, and leads to no command.
      if (inner && !inner.startsWith('[')) codes.add(inner);
    }
  }
  return words.flat();
}

export interface Candidate {
  /** Such as RTS_STATIC. Null if it is none of those that BIRD's common protocols give. */
  source: string | null;
  protocol: string;
  isDefault: boolean;
}

/** Null where the candidate does not settle it. */
type Truth = boolean | null;

const DEFAULT_ROUTE = '0.0.0.0/0';
const BRACKETS = new Map(Object.entries({ '(': 1, '[': 1, '{': 1, ')': -1, ']': -1, '}': -1 }));

/** Where these separators stand outside all brackets. */
function outermost(words: string[], ...separators: string[]): number[] {
  let depth = 0;
  return words.flatMap((word, index) => {
    depth += BRACKETS.get(word) ?? 0;
    return depth === 0 && separators.includes(word) ? index : [];
  });
}

function comparison([attribute, operator, ...rest]: string[], route: Candidate): Truth {
  if (!['=', '!=', '~', '!~'].includes(operator)) return null;
  const members = rest.filter((word) => !['[', ']', ','].includes(word));
  const all = (pattern: RegExp) => members.every((word) => pattern.test(word));
  let matches: Truth = null;
  if (attribute === 'source' && all(/^RTS_/)) matches = route.source ? members.includes(route.source) : null;
  if (attribute === 'source' && !route.source && all(/^RTS_(STATIC|BGP|DEVICE)$/)) matches = false;
  if (attribute === 'proto' && all(/^"[^*?]*"$/)) matches = members.includes(`"${route.protocol}"`);
  if (attribute === 'net' && all(/^[\d.]+\/\d+$/) && (operator.endsWith('=') || rest[0] === '[')) {
    const others = members.some((word) => word !== DEFAULT_ROUTE);
    matches = route.isDefault ? members.includes(DEFAULT_ROUTE) : others && null;
  }
  return matches === null ? null : matches !== operator.startsWith('!');
}

function truthOf(words: string[], route: Candidate): Truth {
  // BIRD gives && and || the same precedence, from the left.
  const last = outermost(words, '&&', '||').at(-1);
  if (last !== undefined) {
    const sides = [words.slice(0, last), words.slice(last + 1)].map((side) => truthOf(side, route));
    const decisive = words[last] === '||';
    return sides.includes(decisive) ? decisive : sides.includes(null) ? null : !decisive;
  }
  if (words[0] === '(' && outermost(words, ')')[0] === words.length - 1) return truthOf(words.slice(1, -1), route);
  if (words[0] !== '!') return comparison(words, route);
  const inner = truthOf(words.slice(1), route);
  return inner === null ? null : !inner;
}

type Outcome = 'accept' | 'reject' | 'next' | 'unknown';

/** Takes one command off the words, and gives the ways in which it can end. */
function command(words: string[], route: Candidate): Outcome[] {
  if (words[0] === '{')
    return commands(words.splice(0, outermost(words, '}')[0] + 1 || words.length).slice(1, -1), route);
  if (words[0] === 'if') {
    const truth = truthOf(words.splice(0, words.indexOf('then') + 1 || words.length).slice(1, -1), route);
    const taken = command(words, route);
    const otherwise: Outcome[] = words.at(0) === 'else' && words.shift() ? command(words, route) : ['next'];
    return truth === null ? [...taken, ...otherwise] : truth ? taken : otherwise;
  }
  const [first, second] = words.splice(0, outermost(words, ';', '}')[0] + 1 || words.length);
  if (first === 'accept' || first === 'reject') return [first];
  // A function may accept too.
  return first === 'case' || first === 'for' || (second === '(' && !first.includes('.')) ? ['unknown'] : ['next'];
}

function commands(words: string[], route: Candidate): Outcome[] {
  const outcomes = new Set<Outcome>(['next']);
  while (words.length > 0 && outcomes.delete('next'))
    for (const outcome of command(words, route)) outcomes.add(outcome);
  return [...outcomes];
}

/** Whether a filter can accept such a route. Null if it cannot be read that far. */
export function mayAccept(definitions: Map<string, Definition>, code: string, route: Candidate): Truth {
  const words = wordsOf(code);
  const calls = words.filter((word) => definitions.get(word)?.statement.words[0] === 'function');
  const outcomes = commands(words, route);
  if (outcomes.includes('accept')) return calls.length > 0 ? null : true;
  return outcomes.includes('unknown') || wordsReached(definitions, calls.join(' ')).includes('accept') ? null : false;
}
