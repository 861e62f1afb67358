/** How one traffic file was read, for a person to check. */
export interface Reading {
  file: string;
  /** Phrases that follow "read as", such as `rows of demands` and `rates from "avg" in Gbit/s`. */
  how: string[];
  /** Phrases that follow "left out", such as `the column "max"` and `3 rows of totals`. */
  leftOut: string[];
}

export function describeReading({ file, how, leftOut }: Reading): string[] {
  return [
    `${file} was read as ${how.join('; ')}.`,
    ...(leftOut.length > 0 ? [`  Left out: ${leftOut.join('; ')}.`] : []),
  ];
}
