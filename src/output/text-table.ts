export type Colour = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';
export type Paint = (colour: Colour, text: string) => string;

export type Cell = string | { text: string; colour: Colour };

/** Indented rows in columns; `align` has an l or an r for each. Padding is added outside the colours' escapes. */
export function textTable(rows: Cell[][], align: string, paint: Paint): string[] {
  const textOf = (cell: Cell | undefined): string => (typeof cell === 'object' ? cell.text : (cell ?? ''));
  const widths = [...align].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, textOf(row[column]).length), 0),
  );
  return rows.map((row) => {
    const cells = row.map((cell, column) => {
      const padding = ' '.repeat(widths[column] - textOf(cell).length);
      const text = typeof cell === 'object' && cell.text ? paint(cell.colour, cell.text) : textOf(cell);
      return align[column] === 'r' ? padding + text : text + padding;
    });
    return `  ${cells.join('   ')}`.trimEnd();
  });
}

export function headings(...texts: string[]): Cell[] {
  return texts.map((text) => ({ text, colour: 'dim' }));
}

/** Joins sections with a blank line, leaving out the empty ones. */
export function joinSections(sections: string[][]): string {
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
