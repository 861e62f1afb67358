import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

export interface Encoding {
  charset: 'utf-8' | 'utf-16le' | 'utf-16be' | 'latin1';
  bom: boolean;
}

/** With no byte-order mark, UTF-16 shows in the zero beside each of the first characters. */
function utf16Encoding(buffer: Buffer): Encoding | null {
  if (buffer.length % 2) return null;
  const start = buffer.subarray(0, 4).toString('hex');
  const bom = /^(fffe|feff)/.test(start);
  if (/^fffe|^((?!00)..00){2}/.test(start)) return { charset: 'utf-16le', bom };
  return /^feff|^(00(?!00)..){2}/.test(start) ? { charset: 'utf-16be', bom } : null;
}

/** Text without its byte-order mark. `encodeText` gives the same bytes back. */
export function decodeText(bytes: Uint8Array): { text: string; encoding: Encoding } {
  const buffer = Buffer.from(bytes);
  const wide = utf16Encoding(buffer);
  if (wide) {
    const text = (wide.charset === 'utf-16be' ? buffer.swap16() : buffer).toString('utf16le', wide.bom ? 2 : 0);
    return { text, encoding: wide };
  }
  const bom = buffer.subarray(0, 3).toString('hex') === 'efbbbf';
  const body = buffer.subarray(bom ? 3 : 0);
  const charset = isUtf8(body) ? 'utf-8' : 'latin1';
  return { text: body.toString(charset), encoding: { charset, bom } };
}

export function encodeText(text: string, { charset, bom }: Encoding): Uint8Array {
  if (charset === 'utf-8' || charset === 'latin1') {
    return Buffer.concat([Buffer.from(bom ? '\ufeff' : ''), Buffer.from(text, charset)]);
  }
  const bytes = Buffer.from((bom ? '\ufeff' : '') + text, 'utf16le');
  return charset === 'utf-16be' ? bytes.swap16() : bytes;
}

const WINDOWS_1252 = '€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ';

/** Text read as Latin-1, with the printable characters that Windows keeps at 0x80–0x9F. */
function fromWindows1252(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/** Decodes a stream. A piece that is neither UTF-16 nor UTF-8 is taken for Windows-1252. */
export function* decodePieces(chunks: Iterable<Buffer>): Generator<string> {
  let wide: TextDecoder | null | undefined;
  let held = Buffer.alloc(0);
  const narrow = (bytes: Buffer) => (isUtf8(bytes) ? bytes.toString() : fromWindows1252(bytes.toString('latin1')));
  for (const chunk of chunks) {
    let bytes = Buffer.concat([held, chunk]);
    if (wide === undefined) {
      const charset = utf16Encoding(bytes)?.charset;
      wide = charset ? new TextDecoder(charset) : null;
      if (bytes.toString('hex', 0, 3) === 'efbbbf') bytes = bytes.subarray(3);
    }
    if (wide) {
      yield wide.decode(bytes, { stream: true });
      continue;
    }
    // The last character may go on in the next chunk.
    const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
    const end = lead < 0 ? bytes.length : Math.max(bytes.length - 3, 0) + lead;
    held = bytes.subarray(end);
    yield narrow(bytes.subarray(0, end));
  }
  yield wide ? wide.decode() : narrow(held);
}
