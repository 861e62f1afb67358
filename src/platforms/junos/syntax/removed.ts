// RANCID turns each line that holds a secret into a comment, with `<removed>` for the value. The statement still exists.
import { canonical, OSPF_ENTRY, offsetOf, separate } from './grammar.ts';
import { matches, type Path, samePath } from './paths.ts';
import { MASKED } from './tokens.ts';

/** Such a statement. Not `certain` where the comment does not show what it stood under. */
export interface RemovedStatement {
  path: Path;
  line: number;
  certain: boolean;
}

/** What the router prints before an OSPF entry's key. */
const BEFORE_KEY =
  /^(?:apply-.*|disable|interface-type|.*link-protection|no-eligible-.*|passive|secondary|own-router-lsa|.*metrics?|priority|retransmit-interval|transit-delay|hello-interval|dead-interval|mtu)$/;

/** The comment keeps only the end of the line, from one of these keywords on. */
function keyStatement(words: Path): Path | undefined {
  if (words[0] === 'md5' || words[0] === 'simple-password') return ['authentication', ...words, MASKED];
  return words[0]?.startsWith('authentication') ? [...words, MASKED] : undefined;
}

function entryOf(path: Path | undefined): Path | undefined {
  const at = path ? offsetOf(path) : 0;
  return path && matches(path, OSPF_ENTRY, at) ? path.slice(0, at + OSPF_ENTRY.length) : undefined;
}

/** In the curly form, the comment stands in the block that the statement was in. */
export function removedInBlock(block: Path, words: Path, line: number): RemovedStatement {
  const statement = (entryOf(block)?.length === block.length && keyStatement(words)) || [...words, MASKED];
  return { path: canonical([...block, ...statement]), line, certain: true };
}

/**
 * In the set form, the comment may have lost the start of its line. Between two lines of one OSPF entry it is that
 * entry's. Elsewhere in OSPF it may be that of either neighbour, or the only line of an entry that is lost with it.
 */
export function removedBetween(
  before: Path | undefined,
  after: Path | undefined,
  words: Path,
  line: number,
): RemovedStatement[] {
  if (words[0] === 'set')
    return separate(canonical([...words.slice(1), MASKED])).map((path) => ({ path, line, certain: true }));
  const key = keyStatement(words);
  if (!key) return [];
  const [above, below] = [entryOf(before), entryOf(after)];
  if (above && below && samePath(above, below)) return [{ path: [...above, ...key], line, certain: true }];
  // BGP, LDP and others have an `authentication-key` too, where OSPF has not taken one for many years.
  if (key[0] === 'authentication-key') return above ? [{ path: [...above, ...key], line, certain: false }] : [];
  const leadsBelow = below && after && after.length > below.length && !BEFORE_KEY.test(after[below.length]);
  const entries = [above, leadsBelow ? below : undefined].flatMap((entry) => (entry ? [[...entry, ...key]] : []));
  const inOspf = [before, after].some((path) => path && matches(path, ['protocols', 'ospf'], offsetOf(path)));
  return [...entries, ...(inOspf ? [[]] : [])].map((path) => ({ path, line, certain: false }));
}
