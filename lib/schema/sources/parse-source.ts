import { readFileSync } from 'node:fs';
import { loadYaml } from '../../lazy/packages.cjs';
import { appendPointer, splitPointer } from '../json-pointer.js';
import { type JsonObject, setOwn } from '../json.js';
import { error, type Position, type SchemaFault, type SchemaSource, warning } from '../schema-fault.js';
import { decodeText, EncodingError } from '../../http/text-encoding.js';
import {
  findNodeAtLocation,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from './json-syntax.js';
import { offsetsIn } from './json-offsets.js';
import { expandsTooFar } from './yaml-size.js';

type Origin = Required<Pick<SchemaSource, 'uri' | 'name' | 'file'>>;

interface Parsed {
  value?: unknown;
  syntaxError?: { message: string; offset: number; remedy?: string };
  repeatedKeys?: { pointer: string; offset: number }[];
  offsetOf?: (keys: string[]) => number;
}

function parseJson(text: string): Parsed {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (first || !tree) {
    const words = first ? printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&') : 'value expected';
    return { syntaxError: { message: `Invalid JSON: ${words.toLowerCase()}.`, offset: first?.offset ?? 0 } };
  }
  const repeatedKeys: Parsed['repeatedKeys'] = [];
  const build = (node: Node, pointer: string): unknown => {
    if (node.type === 'array') return node.children!.map((item, i) => build(item, `${pointer}/${i}`));
    if (node.type !== 'object') return node.value;
    const object: JsonObject = {};
    for (const { children, offset } of node.children!) {
      const key = children![0]!.value as string;
      const inner = appendPointer(pointer, key);
      if (Object.hasOwn(object, key)) repeatedKeys.push({ pointer: inner, offset });
      setOwn(object, key, build(children![1]!, inner));
    }
    return object;
  };
  const offsetOf = (keys: string[]): number => {
    let node = tree;
    for (const key of keys)
      node = findNodeAtLocation(node, [node.type === 'array' ? Number(key) : key]) ?? node;
    return (node.parent?.type === 'property' ? node.parent : node).offset;
  };
  return { value: build(tree, ''), repeatedKeys, offsetOf };
}

/** How many keys a valid JSON text has: one for each colon outside a string. */
function keysInText(text: string): number {
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    const character = text[i];
    if (character === ':') count++;
    else if (character === '"') for (i++; text[i] !== '"'; i++) if (text[i] === '\\') i++;
  }
  return count;
}

function keysInValue(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const members = Object.values(value);
  let count = Array.isArray(value) ? 0 : members.length;
  for (const member of members) count += keysInValue(member);
  return count;
}

/** The fast way for plain JSON with no repeated key. */
function parsePlainJson(text: string): Parsed | undefined {
  try {
    const value: unknown = JSON.parse(text);
    if (keysInText(text) !== keysInValue(value)) return undefined;
    return { value, offsetOf: offsetsIn(text) };
  } catch {
    return undefined;
  }
}

function parseYaml(text: string): Parsed {
  const { isMap, isNode, isScalar, isSeq, parseDocument } = loadYaml();
  const document = parseDocument(text, { merge: true, prettyErrors: false });
  const [first] = document.errors;
  if (first) return { syntaxError: { message: `Invalid YAML: ${first.message}.`, offset: first.pos[0] } };
  if (expandsTooFar(document.contents)) {
    const message = 'The aliases of this file expand without end, or to more than a million values.';
    return { syntaxError: { message, offset: 0, remedy: 'Write "$ref" in place of the nested aliases.' } };
  }
  const offsetOf = (keys: string[]): number => {
    let node: unknown = document.contents;
    let offset = 0;
    for (const key of keys) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
        : null;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const marker = pair?.key ?? node;
      if (isNode(marker)) offset = marker.range?.[0] ?? offset;
    }
    return offset;
  };
  try {
    return { value: JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: -1 }))) as unknown, offsetOf };
  } catch (cause) {
    return {
      syntaxError: { message: `Invalid YAML: ${(cause as Error).message.split('\n')[0]}.`, offset: 0 },
    };
  }
}

/** Makes the search for the line and column of an offset. The lines are counted once, when the first is asked for. */
function positionsIn(text: string): (offset: number) => Position {
  let starts: number[] | undefined;
  return (offset) => {
    starts ??= [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low]! + 1 };
  };
}

const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');

/** The text of a file, with LF line ends. Throws an `EncodingError`. */
export function sourceText(bytes: Uint8Array): string {
  return withLineFeeds(decodeText(bytes));
}

/** Reads and parses a JSON or YAML file, as `parseSource` does. */
export function readSource(origin: Origin): SchemaSource {
  // Node reads text in one call. Only a mark, a zero or an invalid byte calls for a look at the bytes.
  const text = readFileSync(origin.file, 'utf8');
  return /[\0\uFEFF\uFFFD]/.test(text)
    ? parseSource(readFileSync(origin.file), origin)
    : parseText(withLineFeeds(text), origin);
}

/** Parses a JSON or YAML file. A file that cannot be parsed has no value and one error among its faults. */
export function parseSource(bytes: Uint8Array, origin: Origin): SchemaSource {
  try {
    return parseText(sourceText(bytes), origin);
  } catch (cause) {
    if (!(cause instanceof EncodingError)) throw cause;
    const faults: SchemaFault[] = [];
    const source = { ...origin, value: undefined, faults };
    const place = { source, pointer: '', position: { line: cause.line, column: cause.column } };
    faults.push(error(place, `The file cannot be read: ${cause.message}.`, 'Save it as UTF-8.'));
    return source;
  }
}

/** Parses what `sourceText` gave, as JSON or YAML by the name of the file. */
export function parseText(text: string, origin: Origin): SchemaSource {
  const faults: SchemaFault[] = [];
  const { value, syntaxError, repeatedKeys, offsetOf } = /\.ya?ml$/i.test(origin.file)
    ? parseYaml(text)
    : (parsePlainJson(text) ?? parseJson(text));
  const positionAt = positionsIn(text);
  const located = new Map<string, Position>();
  const source: SchemaSource = {
    ...origin,
    value,
    faults,
    locate: (pointer) => {
      if (offsetOf && !located.has(pointer))
        located.set(pointer, positionAt(offsetOf(splitPointer(pointer))));
      return located.get(pointer);
    },
  };
  if (syntaxError) {
    const place = { source, pointer: '', position: positionAt(syntaxError.offset) };
    faults.push(error(place, syntaxError.message, syntaxError.remedy ?? 'Correct the syntax there.'));
  }
  for (const { pointer, offset } of repeatedKeys ?? []) {
    const place = { source, pointer, position: positionAt(offset) };
    faults.push(warning(place, 'This key appears twice, and only the last one counts.', 'Merge the two.'));
  }
  return source;
}
