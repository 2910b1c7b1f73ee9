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

type Origin = Required<Pick<SchemaSource, 'uri' | 'name' | 'file'>>;

interface Parsed {
  value?: unknown;
  syntaxError?: { message: string; offset: number };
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

const STRING = /"(?:[^"\\]|\\.)*"/g;

/** The fast way for plain JSON with no repeated key. The syntax tree is built only when a fault needs a line. */
function parsePlainJson(text: string): Parsed | undefined {
  const keysIn = (json: string): number => json.replace(STRING, '').split(':').length;
  try {
    const value: unknown = JSON.parse(text);
    if (keysIn(text) !== keysIn(JSON.stringify(value))) return undefined;
    let located: Parsed | undefined;
    return { value, offsetOf: (keys) => (located ??= parseJson(text)).offsetOf!(keys) };
  } catch {
    return undefined;
  }
}

function parseYaml(text: string): Parsed {
  const { isMap, isNode, isScalar, isSeq, parseDocument } = loadYaml();
  const document = parseDocument(text, { merge: true, prettyErrors: false });
  const [first] = document.errors;
  if (first) return { syntaxError: { message: `Invalid YAML: ${first.message}.`, offset: first.pos[0] } };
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
    return { value: JSON.parse(JSON.stringify(document.toJS())) as unknown, offsetOf };
  } catch (cause) {
    return {
      syntaxError: { message: `Invalid YAML: ${(cause as Error).message.split('\n')[0]}.`, offset: 0 },
    };
  }
}

function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split('\n');
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** The text of a file, with LF line ends. Throws an `EncodingError`. */
export function sourceText(bytes: Uint8Array): string {
  return decodeText(bytes).replace(/\r\n?/g, '\n');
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
  const source: SchemaSource = {
    ...origin,
    value,
    faults,
    locate: (pointer) => offsetOf && positionAt(text, offsetOf(splitPointer(pointer))),
  };
  if (syntaxError) {
    const place = { source, pointer: '', position: positionAt(text, syntaxError.offset) };
    faults.push(error(place, syntaxError.message, 'Correct the syntax there.'));
  }
  for (const { pointer, offset } of repeatedKeys ?? []) {
    const place = { source, pointer, position: positionAt(text, offset) };
    faults.push(warning(place, 'This key appears twice, and only the last one counts.', 'Merge the two.'));
  }
  return source;
}
