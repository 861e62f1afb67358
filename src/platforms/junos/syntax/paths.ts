/** A statement as the words that follow `set`. */
export type Path = readonly string[];

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((word, i) => word === path[i]);
}

export function samePath(a: Path, b: Path): boolean {
  return a.length === b.length && startsWith(a, b);
}

/** Paths, each standing for everything beneath it. */
export class Subtrees {
  private readonly roots = new Set<string>();

  add(root: Path): void {
    this.roots.add(root.map((word) => `${word}\0`).join(''));
  }

  covers(path: Path): boolean {
    let key = '';
    for (let i = 0; this.roots.size > 0 && i < path.length; i++) {
      key += `${path[i]}\0`;
      if (this.roots.has(key)) return true;
    }
    return false;
  }
}

/** Words separated by spaces, in which `*` stands for any one word. */
export function pattern(text: string): Path {
  return text.split(' ');
}

/** Whether the path, from its word `offset` on, begins with the pattern. */
export function matches(path: Path, shape: Path, offset = 0): boolean {
  if (shape.length + offset > path.length) return false;
  for (let i = 0; i < shape.length; i++) if (shape[i] !== path[offset + i] && shape[i] !== '*') return false;
  return true;
}

/** Words keep their backslash escapes, so quoting only adds the quotes. */
export function formatPath(path: Path): string {
  return path.map((word) => (/^(?!\/\*)[\w.:/@+*<>,=%-]+$/.test(word) ? word : `"${word}"`)).join(' ');
}

export function setLine(path: Path): string {
  return `set ${formatPath(path)}`;
}

export function asText(statements: Path[]): string {
  return statements.map((path) => `${setLine(path)}\n`).join('');
}

/** "ge-0/0/0.5" as its port and unit. */
export function splitUnit(name: string): [port: string, unit: string] {
  const dot = name.lastIndexOf('.');
  return dot < 0 ? [name, '0'] : [name.slice(0, dot), name.slice(dot + 1)];
}

export function inetPath(name: string): Path {
  const [port, unit] = splitUnit(name);
  return ['interfaces', port, 'unit', unit, 'family', 'inet'];
}

/** In a group, a name such as `<ge-*>`. */
export function isWildcard(word: string): boolean {
  return word.startsWith('<') && word.endsWith('>');
}

/** The shell-style wildcards of groups and interface ranges. Matching takes no backtracking beyond the last `*`. */
export function globMatches(glob: string, word: string): boolean {
  const special = glob.search(/[*?[]/);
  if (special < 0) return glob === word;
  if (special === glob.length - 1 && glob[special] === '*') return word.startsWith(glob.slice(0, -1));
  const parts = glob.match(/\[[!^]?\]?[^\]]*\]|./gs) ?? [];
  let [part, letter, star, resume] = [0, 0, -1, 0];
  while (letter < word.length) {
    if (parts[part] === '*') [star, resume] = [part++, letter];
    else if (part < parts.length && letterMatches(parts[part], word[letter])) [part, letter] = [part + 1, letter + 1];
    else if (star >= 0) [part, letter] = [star + 1, ++resume];
    else return false;
  }
  return parts.slice(part).every((rest) => rest === '*');
}

function letterMatches(part: string, letter: string): boolean {
  if (part.length === 1) return part === '?' || part === letter;
  // Juniper documents only `!`, but routers take `^` too.
  const negated = part[1] === '!' || part[1] === '^';
  const ranges = part.slice(negated ? 2 : 1, -1).match(/.-.|./gs) ?? [];
  return ranges.some((range) => range[0] <= letter && letter <= range[range.length - 1]) !== negated;
}
