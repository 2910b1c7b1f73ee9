import { decodeText, EncodingError } from '../../http/text-encoding.js';
import { shorten } from '../../validation/messages/echo.js';
import { refusal } from '../refusals.js';

export function charsetOf(contentType: string): string {
  return /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType)?.[1]?.toLowerCase() ?? 'utf-8';
}

export const unsupportedCharset = (charset: string): Error =>
  refusal(415, `The charset "${shorten(charset)}" is not supported. Send UTF-8.`);

export function textOfBytes(bytes: Uint8Array, charset: string, what = 'The body'): string {
  try {
    return decodeText(bytes, charset);
  } catch (cause) {
    if (!(cause instanceof EncodingError)) throw unsupportedCharset(charset);
    throw refusal(
      400,
      `${what} cannot be read: ${cause.message} (line ${cause.line}, column ${cause.column}). Send UTF-8.`,
    );
  }
}

export function parseJson(text: string, what = 'The body'): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw refusal(400, `${what} is not valid JSON: ${(cause as Error).message}`);
  }
}
