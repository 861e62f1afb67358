export interface Encoding {
  charset: 'utf-8' | 'utf-16le' | 'utf-16be' | 'latin1';
  bom: boolean;
}

/** Text without its byte-order mark. `encodeText` gives the same bytes back. */
export function decodeText(bytes: Uint8Array): { text: string; encoding: Encoding } {
  const buffer = Buffer.from(bytes);
  const mark = buffer.subarray(0, 2).toString('hex');
  if (buffer.length % 2 === 0 && (mark === 'fffe' || mark === 'feff')) {
    const text = (mark === 'feff' ? buffer.swap16() : buffer).toString('utf16le', 2);
    return { text, encoding: { charset: mark === 'feff' ? 'utf-16be' : 'utf-16le', bom: true } };
  }
  const bom = buffer.subarray(0, 3).toString('hex') === 'efbbbf';
  const body = buffer.subarray(bom ? 3 : 0);
  const charset = Buffer.from(body.toString()).equals(body) ? 'utf-8' : 'latin1';
  return { text: body.toString(charset), encoding: { charset, bom } };
}

export function encodeText(text: string, { charset, bom }: Encoding): Uint8Array {
  if (charset === 'utf-8' || charset === 'latin1') {
    return Buffer.concat([Buffer.from(bom ? '\ufeff' : ''), Buffer.from(text, charset)]);
  }
  const bytes = Buffer.from((bom ? '\ufeff' : '') + text, 'utf16le');
  return charset === 'utf-16be' ? bytes.swap16() : bytes;
}
