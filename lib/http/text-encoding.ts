import { isUtf8 } from 'node:buffer';

/** The bytes are not text in the encoding that they claim or imply. */
export class EncodingError extends Error {
  constructor(
    message: string,
    readonly line = 1,
    readonly column = 1,
  ) {
    super(message);
  }
}

/** Labels that clients send and the Encoding Standard does not list, without their punctuation. */
const OTHER_LABELS = new Map([
  ['utf16', 'utf-16'],
  ['utf16le', 'utf-16le'],
  ['utf16be', 'utf-16be'],
  ['ucs2', 'utf-16le'],
  ['cp932', 'shift_jis'],
]);

/** The standard name of a charset, such as `utf-8` for `UTF8`, or `undefined` for one that cannot be read. */
export function encodingOf(label: string): string | undefined {
  if (label === 'utf-8') return label;
  const bare = label.toLowerCase().replace(/[-_]/g, '');
  for (const spelling of [label, OTHER_LABELS.get(bare) ?? bare]) {
    try {
      return new TextDecoder(spelling).encoding;
    } catch {
      // Not under this spelling.
    }
  }
  return undefined;
}

function byteOrderMark(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}

/** Whether a document starts as UTF-16 does. JSON and YAML start with ASCII, so a zero byte tells it with no mark. */
export function isUtf16(bytes: Uint8Array): boolean {
  return bytes[0] === 0 || bytes[1] === 0 || byteOrderMark(bytes) !== undefined;
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    throw new EncodingError('it is UTF-32 or not text at all');
  }
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  return isUtf16(bytes) ? (byteOrderMark(bytes) ?? (b === 0 ? 'utf-16le' : 'utf-16be')) : undefined;
}

/** Locates the first byte that is not UTF-8. A U+FFFD before it may be one that was really sent. */
function notUtf8(bytes: Buffer): EncodingError {
  const repaired = Buffer.from(bytes.toString());
  let end = 0;
  while (end < bytes.length && bytes[end] === repaired[end]) end++;
  const lines = new TextDecoder().decode(bytes.subarray(0, end), { stream: true }).split('\n');
  return new EncodingError('it is not valid UTF-8', lines.length, lines.at(-1)!.length + 1);
}

/** Decodes a value in the charset given, in which a leading zero or U+FEFF is data. Throws a `RangeError` for an unknown charset. */
export function decodeExactly(bytes: Uint8Array, charset: string): string {
  const encoding = encodingOf(charset) ?? charset;
  if (encoding === 'utf-8') {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (!isUtf8(buffer)) throw notUtf8(buffer);
    return buffer.toString();
  }
  const marked = encoding.startsWith('utf-16') ? byteOrderMark(bytes) : undefined;
  const decoder = new TextDecoder(marked ?? encoding, { fatal: true });
  try {
    // As a stream, since otherwise Node 20 takes a short cut that reads windows-1252 as Latin-1, with no euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new EncodingError(`it is not valid ${decoder.encoding.toUpperCase()}`);
  }
}

/** Decodes by the byte-order mark, else by the declared charset, else as UTF-8. Never guesses a code page. */
export function decodeText(bytes: Uint8Array, charset = 'utf-8'): string {
  const marked = markedEncoding(bytes);
  return decodeExactly(marked === 'utf-8' ? bytes.subarray(3) : bytes, marked ?? charset);
}

/** Turns each escape such as `%E9` into its byte. */
export function percentDecodedBytes(escaped: Buffer): Buffer {
  const byteOf = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
  return Buffer.from(escaped.toString('latin1').replace(/%([\da-f]{2})/gi, byteOf), 'latin1');
}
