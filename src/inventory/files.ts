import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { error, InputError, type Position } from '../network/diagnostics.ts';
import { decodeText, type Encoding, fromWindows1252 } from '../network/text.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'its name is too long',
};

const CHUNK = 2 ** 20;

/** Null past the limit. Counts as it reads, because a pipe or a device states no size. */
function readUpTo(file: string, limit: number): Buffer | null {
  const descriptor = openSync(file, 'r');
  try {
    if (fstatSync(descriptor).size > limit) return null;
    const chunk = Buffer.allocUnsafe(CHUNK);
    const chunks: Buffer[] = [];
    for (let size = 0; size <= limit; ) {
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      size += count;
    }
    return null;
  } finally {
    closeSync(descriptor);
  }
}

/** A file of at most `limit` bytes, decoded exactly. Throws an InputError, placed where the file was named. */
export function readTextFile(file: string, limit: number, namedAt?: Position): { text: string; encoding: Encoding } {
  const details = namedAt && { position: namedAt };
  let bytes: Buffer | null;
  try {
    bytes = readUpTo(file, limit);
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    throw new InputError(error('unreadable-file', `Cannot read ${file}: ${REASONS[code] ?? message}.`, details));
  }
  if (bytes) return decodeText(bytes);
  throw new InputError(error('too-large', `${file} is larger than the limit of ${limit / 2 ** 20} MiB.`, details));
}

function plainSpacing(text: string): string {
  return text
    .replace(/\r{1,2}\n|\r/g, '\n')
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    .replace(/[\u200b\ufeff]/g, '');
}

/** A file that a person typed or exported, with plain spaces and line ends whatever saved it. */
export function readTypedFile(file: string, limit: number, namedAt?: Position): string {
  const { text, encoding } = readTextFile(file, limit, namedAt);
  if (text.includes('\0')) {
    const hint = 'Save it as plain text; from a spreadsheet, export it as CSV.';
    throw new InputError(error('not-text', `${file} is not a text file.`, { position: namedAt, hint }));
  }
  const pieces: string[] = [];
  // In pieces, because replacing millions of line ends at once takes many times the file's size.
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + CHUNK;
    end += /^\r?\n/.exec(text.slice(end, end + 2))?.[0].length ?? 0;
    const piece = text.slice(start, end);
    pieces.push(plainSpacing(encoding.charset === 'latin1' ? fromWindows1252(piece) : piece));
  }
  return pieces.join('');
}
