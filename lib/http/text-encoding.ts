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

function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    throw new EncodingError('it is UTF-32 or not text at all');
  }
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  // JSON and YAML start with an ASCII character, so a zero byte tells UTF-16 with no mark.
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  return undefined;
}

/** Decodes by the byte-order mark, else by the declared charset, else as UTF-8. Never guesses a code page. */
export function decodeText(bytes: Uint8Array, charset = 'utf-8'): string {
  const decoder = new TextDecoder(markedEncoding(bytes) ?? charset, { fatal: true });
  if (decoder.encoding === 'utf-8' && !isUtf8(bytes)) {
    const lines = new TextDecoder().decode(bytes).split('\uFFFD')[0]!.split('\n');
    throw new EncodingError('it is not valid UTF-8', lines.length, lines.at(-1)!.length + 1);
  }
  try {
    return decoder.decode(bytes);
  } catch {
    throw new EncodingError(`it is not valid ${decoder.encoding.toUpperCase()}`);
  }
}
