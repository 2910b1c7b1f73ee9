import { isUtf8 } from 'node:buffer';
import { HIDDEN } from './credentials.js';
import type { WireRequest } from './requests/request-input.js';

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** One word for a POSIX shell, in which each hidden value is a variable. */
const word = (text: string): string =>
  text
    .split(HIDDEN)
    .map((piece, i) => (i % 2 === 1 ? `"$${piece}"` : piece && quoted(piece)))
    .join('');

/** Bytes as `printf %b` reads them. */
const escaped = (bytes: Buffer): string =>
  bytes
    .toString('latin1')
    .replace(/[^ -[\]-~]/g, (character) => `\\0${character.charCodeAt(0).toString(8).padStart(3, '0')}`);

/** One line for a POSIX shell that sends the request again. */
export function curlLine(url: string, { method, headers, body }: WireRequest): string {
  const words = ['curl', ...(/[[\]{}]/.test(url) ? ['--globoff'] : [])];
  if (method === 'HEAD') words.push('--head');
  else if (method !== 'GET' || body) words.push('-X', /^[A-Z]+$/.test(method) ? method : quoted(method));
  words.push(word(url));
  // For curl, "name:" removes a header and "name;" sends it empty.
  for (const [name, value] of Object.entries(headers))
    words.push('-H', word(value ? `${name}: ${value}` : `${name};`));
  if (!body) return words.join(' ');
  const isPrintable = isUtf8(body) && !/[\p{Cc}\u2028\u2029]/u.test(body.toString());
  return isPrintable
    ? `${words.join(' ')} --data-raw ${quoted(body.toString())}`
    : `printf %b ${quoted(escaped(body))} | ${words.join(' ')} --data-binary @-`;
}
