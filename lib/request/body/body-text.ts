import { decodeText, EncodingError } from '../../http/text-encoding.js';
import { shorten } from '../../validation/messages/echo.js';
import { refusal } from '../refusals.js';

export function charsetOf(contentType: string): string {
  return /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType)?.[1]?.toLowerCase() ?? 'utf-8';
}

export const unsupportedCharset = (charset: string): Error =>
  refusal(415, `The charset "${shorten(charset)}" is not supported. Send UTF-8.`);

/** Decodes bytes, or refuses the request with what is wrong with them. */
export function textOfBytes(
  bytes: Uint8Array,
  charset: string,
  what = 'The body',
  decode: (bytes: Uint8Array, charset: string) => string = decodeText,
): string {
  try {
    return decode(bytes, charset);
  } catch (cause) {
    if (!(cause instanceof EncodingError)) throw unsupportedCharset(charset);
    throw refusal(
      400,
      `${what} cannot be read: ${cause.message} (line ${cause.line}, column ${cause.column}). Send UTF-8.`,
    );
  }
}

/** Reads newline-delimited JSON. An empty line is no item. */
export function parseJsonLines(text: string): unknown[] {
  const items: unknown[] = [];
  text.split('\n').forEach((line, i) => {
    if (line.trim() !== '') items.push(parseJson(line, `Line ${i + 1} of the body`));
  });
  return items;
}

export function parseJson(text: string, what = 'The body'): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw refusal(400, `${what} is not valid JSON: ${(cause as Error).message}`);
  }
}
