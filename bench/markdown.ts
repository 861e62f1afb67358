/** The first `wordColumns` columns hold words and the rest hold figures. */
export function table(header: string[], rows: (string | number)[][], wordColumns = 1): string {
  const rule = header.map((_, column) => (column < wordColumns ? '---' : '---:'));
  return `${[header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`;
}

export function fixed(value: number, digits = 2): string {
  return value.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

/** A cost: whole if it is large, since Mbit/s are its unit, and otherwise a peak or a toy's. */
export function figure(value: number): string {
  return fixed(value, value >= 100 || value === 0 ? 0 : 3);
}

export function percent(share: number, digits = 1): string {
  return `${fixed(100 * share, digits)}%`;
}

/** How far a cost is above its bound. */
export function gap(cost: number, bound: number | null): string {
  if (cost === bound) return percent(0, 2);
  return bound ? percent(cost / bound - 1, 2) : '–';
}

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->`, for each name. */
export function fillSections(page: string, sections: Record<string, string>): string {
  return Object.entries(sections).reduce((text, [name, content]) => {
    const opening = `<!-- ${name} -->\n`;
    const [start, end] = [text.indexOf(opening), text.indexOf(`<!-- /${name} -->`)];
    if (start < 0 || end < start) throw new Error(`The page has no section marked ${name}`);
    return `${text.slice(0, start)}${opening}\n${content}\n${text.slice(end)}`;
  }, page);
}
