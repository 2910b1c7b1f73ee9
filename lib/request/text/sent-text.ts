import { isList } from '../../schema/json.js';
import { shorten } from '../../validation/messages/echo.js';
import type { RequestFile } from '../../validation/request-file.js';

/** How deep sent text may be nested, and the errors for text that cannot be read. */
export interface TextLimits {
  readonly maxDepth: number;
  tooDeep(what: string): Error;
  malformed(name: string): Error;
}

/** A multipart field that came as JSON, and so needs no decoding. */
export class JsonPart {
  constructor(readonly value: unknown) {}
}

/** Named values as they were sent: a repeated name is a list, and `a[b]` is a map. */
export type Sent = string | RequestFile | JsonPart | Sent[] | SentMap;
export type SentMap = Map<string, Sent>;

/** Undoes the escaping of a value, or gives `undefined` where that is malformed. */
export type Unescape = (text: string) => string | undefined;

const PERCENT = '%'.charCodeAt(0);
const PLUS = '+'.charCodeAt(0);

export const asIs: Unescape = (text) => text;

export const percentDecode: Unescape = (text) => {
  if (!text.includes('%')) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
};

export const formDecode: Unescape = (text) => {
  // One pass over a short text is cheaper than a search for each of the two characters.
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === PERCENT || code === PLUS) return percentDecode(text.replace(/\+/g, ' '));
  }
  return text;
};

/** `a[b][]` is a, b and the empty key. A name that is not all brackets after its head is one key. */
export function keysOf(name: string): string[] {
  const open = name.indexOf('[');
  if (open < 1 || !name.endsWith(']')) return [name];
  const keys = name.slice(open + 1, -1).split('][');
  return keys.some((key) => key.includes('[') || key.includes(']')) ? [name] : [name.slice(0, open), ...keys];
}

function append(map: SentMap, key: string, value: Sent, listed: boolean): void {
  const present = map.get(key);
  if (isList(present)) present.push(value);
  else map.set(key, present !== undefined ? [present, value] : listed ? [value] : value);
}

function insert(map: SentMap, keys: string[], at: number, value: Sent): void {
  const key = keys[at]!;
  const listed = keys[at + 1] === '';
  const next = at + (listed ? 2 : 1);
  if (next >= keys.length) return append(map, key, value, listed);
  let inner = listed ? undefined : map.get(key);
  if (!(inner instanceof Map)) append(map, key, (inner = new Map<string, Sent>()), listed);
  insert(inner, keys, next, value);
}

/** Gathers names and values into a tree. A name that the schema declares is never taken apart. */
export class SentFields {
  readonly map: SentMap = new Map();

  constructor(
    private readonly declared: ReadonlySet<string>,
    private readonly limits: TextLimits,
  ) {}

  keysOf(name: string): string[] {
    const keys = this.declared.has(name) ? [name] : keysOf(name);
    if (keys.length > this.limits.maxDepth) throw this.limits.tooDeep(`The parameter "${shorten(keys[0]!)}"`);
    return keys;
  }

  add(name: string, value: Sent): void {
    if (name.endsWith(']')) insert(this.map, this.keysOf(name), 0, value);
    else append(this.map, name, value, false);
  }
}

/** Where a character next stands, or the length of the text if nowhere. */
export function indexOrEnd(text: string, character: string, from: number): number {
  const index = text.indexOf(character, from);
  return index < 0 ? text.length : index;
}

/** Calls back for each `name=value` from `start` on, with the name unescaped and the value as it is. */
export function splitPairs(
  text: string,
  start: number,
  unescape: Unescape,
  each: (name: string, value: string) => void,
): void {
  let equals = -1;
  for (let from = start; from < text.length;) {
    const end = indexOrEnd(text, '&', from);
    // The next `=` is sought only once the last has been passed, or a long run of bare names would be quadratic.
    if (equals < from) equals = indexOrEnd(text, '=', from);
    if (end > from) {
      const name = text.slice(from, Math.min(equals, end));
      each(unescape(name) ?? name, equals < end ? text.slice(equals + 1, end) : '');
    }
    from = end + 1;
  }
}
