const WHOLE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const FOUR_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 4 });

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${WHOLE.format(count)} ${count === 1 ? noun : nouns}`;
}

/** "a, b and c", cut short with a count so that a message stays readable on a large network. */
export function listOf(items: readonly string[], most = 6): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

/** A user's text in a message, cut short if it is long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 70 ? `${text.slice(0, 67)}...` : text);
}

export function percent(share: number, digits = 1): string {
  return `${(share * 100).toFixed(digits)}%`;
}

export function formatRate(mbps: number): string {
  const [size, unit] =
    mbps >= 1e6 ? [1e6, 'T'] : mbps >= 1e3 ? [1e3, 'G'] : mbps >= 1 || !mbps ? [1, 'M'] : [1e-3, 'k'];
  return `${Number((mbps / size).toPrecision(3))} ${unit}bit/s`;
}

/** A number with no unit: whole above 1,000, four significant digits below. */
export function formatNumber(value: number): string {
  return (value >= 1000 ? WHOLE : FOUR_DIGITS).format(value);
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  let earlier = row;
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        next[j] = Math.min(next[j], earlier[j - 2] + 1);
    }
    earlier = row;
    row = next;
  }
  return row[b.length];
}

/** A hint that names the known word nearest to a mistyped one, if any is near. */
export function didYouMean(word: string, known: Iterable<string>): string | undefined {
  let limit = Math.min(3, Math.max(1, Math.floor(word.length / 3)));
  let best: string | undefined;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) > limit) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance <= limit) [best, limit] = [candidate, distance - 1];
  }
  return best === undefined ? undefined : `Did you mean "${best}"?`;
}

/** One word of a command that the user is told to run. */
export function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
