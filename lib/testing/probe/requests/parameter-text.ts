// Writes values as text in OpenAPI's styles.
import type { Parameter, Serialization } from '../../../contract/operation.js';
import { isList, isObject } from '../../../schema/json.js';
import type { Pair } from './request-input.js';

type Escape = (text: string) => string;

/** The separators of the styles that do not use a comma, as they are written in a URL. */
const SEPARATORS = new Map([
  ['spaceDelimited', '%20'],
  ['pipeDelimited', '%7C'],
]);

/** The round trip through bytes replaces half a surrogate pair, on which `encodeURIComponent` throws. */
export const percentEncode: Escape = (text) => encodeURIComponent(Buffer.from(text).toString());

export const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** The items of a list, the names and values of an object, or the one text of any other value. */
function piecesOf(value: unknown, explode: boolean, escape: Escape): string[] {
  if (!isObject(value)) return (isList(value) ? value : [value]).map((item) => escape(textOf(item)));
  return Object.entries(value).map((entry) =>
    entry
      .map(textOf)
      .map(escape)
      .join(explode ? '=' : ','),
  );
}

function deepPairs(name: string, value: unknown): Pair[] {
  if (isObject(value))
    return Object.entries(value).flatMap(([key, inner]) => deepPairs(`${name}[${key}]`, inner));
  if (!isList(value)) return [[name, textOf(value)]];
  return value.flatMap((item, i) => deepPairs(typeof item === 'object' ? `${name}[${i}]` : name, item));
}

/** A value as the pairs of a query string, a form or a Cookie header. */
export function pairsOf(
  name: string,
  value: unknown,
  { style, explode }: Pick<Serialization, 'style' | 'explode'>,
  escape = percentEncode,
): Pair[] {
  const escaped = (pairs: readonly Pair[]): Pair[] => pairs.map(([key, text]) => [escape(key), escape(text)]);
  if (style === 'json') return escaped([[name, JSON.stringify(value)]]);
  if (style === 'text') return escaped([[name, textOf(value)]]);
  if (style === 'deepObject') return escaped(deepPairs(name, value));
  if (!explode) return [[escape(name), piecesOf(value, false, escape).join(SEPARATORS.get(style) ?? ',')]];
  const entries = isObject(value) ? Object.entries(value) : [[name, value] as const];
  return escaped(
    entries.flatMap(([key, inner]) =>
      (isList(inner) ? inner : [inner]).map((item): Pair => [key, textOf(item)]),
    ),
  );
}

/** A value as a piece of a path, or as a header. */
export function singleText({ name, part, style, explode }: Parameter, value: unknown): string {
  const escape: Escape = part === 'params' ? percentEncode : (text) => text;
  if (style === 'json') return escape(JSON.stringify(value));
  if (style === 'text') return escape(textOf(value));
  const pieces = piecesOf(value, explode, escape);
  if (style === 'label') return `.${pieces.join(explode ? '.' : ',')}`;
  if (style !== 'matrix') return pieces.join(',');
  if (!explode) return `;${name}=${pieces.join(',')}`;
  return pieces.map((piece) => (isObject(value) ? `;${piece}` : `;${name}=${piece}`)).join('');
}

export const joinPairs = (pairs: readonly Pair[], separator: string): string =>
  pairs.map((pair) => pair.join('=')).join(separator);
