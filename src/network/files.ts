import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { error, InputError, type Position } from './diagnostics.ts';
import { decodePieces } from './text.ts';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'its name is too long',
};

const CHUNK = 2 ** 20;
/** Small, because a string that is cut from a piece keeps all of it in memory. */
const PIECE = 2 ** 16;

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

function unreadable(file: string, cause: unknown, namedAt?: Position): InputError {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const details = namedAt && { position: namedAt };
  return new InputError(error('unreadable-file', `Cannot read ${file}: ${REASONS[code] ?? message}.`, details));
}

/** A file of at most `limit` bytes. Throws an InputError, placed where the file was named. */
export function readBytes(file: string, limit: number, namedAt?: Position): Buffer {
  let bytes: Buffer | null;
  try {
    bytes = readUpTo(file, limit);
  } catch (cause) {
    throw unreadable(file, cause, namedAt);
  }
  if (bytes) return bytes;
  const message = `${file} is larger than the limit of ${limit / 2 ** 20} MiB.`;
  throw new InputError(error('too-large', message, namedAt && { position: namedAt }));
}

/** A file's bytes from its start, each time that it is called. Only a pipe is held whole, up to `pipeLimit` bytes. */
export function openBytes(file: string, pipeLimit: number, namedAt?: Position): () => Generator<Buffer> {
  let whole: Buffer | undefined;
  return function* () {
    let descriptor: number | undefined;
    try {
      if (whole || !statSync(file).isFile()) {
        whole ??= readBytes(file, pipeLimit, namedAt);
        for (let start = 0; start < whole.length; start += PIECE) yield whole.subarray(start, start + PIECE);
        return;
      }
      descriptor = openSync(file, 'r');
      const chunk = Buffer.allocUnsafe(PIECE);
      for (let count = readSync(descriptor, chunk); count > 0; count = readSync(descriptor, chunk)) {
        yield chunk.subarray(0, count);
      }
    } catch (cause) {
      throw cause instanceof InputError ? cause : unreadable(file, cause, namedAt);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  };
}

function plainSpacing(text: string): string {
  return text
    .replace(/\r{1,2}\n|\r/g, '\n')
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    .replace(/[\u200b\ufeff]/g, '');
}

function notText(file: string, namedAt?: Position): InputError {
  const hint = 'Save it as plain text; from a spreadsheet, export it as CSV.';
  return new InputError(error('not-text', `${file} is not a text file.`, { position: namedAt, hint }));
}

/** Text that a person typed or exported, piece by piece, with plain spaces and line ends whatever saved it. */
export function* typedText(chunks: Iterable<Buffer>, file: string, namedAt?: Position): Generator<string> {
  let held = '';
  for (const decoded of decodePieces(chunks)) {
    if (decoded.includes('\0')) throw notText(file, namedAt);
    const piece = held + decoded;
    // The line feed that goes with a carriage return may be in the next piece.
    held = piece.endsWith('\r\r') ? '\r\r' : piece.endsWith('\r') ? '\r' : '';
    yield plainSpacing(piece.slice(0, piece.length - held.length));
  }
  yield plainSpacing(held);
}

/** The whole of such a file, of at most `limit` bytes. */
export function readTypedFile(file: string, limit: number, namedAt?: Position): string {
  const bytes = readBytes(file, limit, namedAt);
  const chunks = Array.from({ length: Math.ceil(bytes.length / CHUNK) }, (_, i) =>
    bytes.subarray(i * CHUNK, (i + 1) * CHUNK),
  );
  return [...typedText(chunks, file, namedAt)].join('');
}
