import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isFile } from '../schema/sources/folders.js';
import { appendPointer, splitPointer, valueAt } from '../schema/json-pointer.js';
import { isList, isObject, type JsonObject } from '../schema/json.js';
import { parseSource } from '../schema/sources/parse-source.js';
import {
  addressOf,
  describeFault,
  error,
  type Place,
  type SchemaFault,
  type SchemaSource,
} from '../schema/schema-fault.js';
import { decodeLeniently, resolveUri } from '../schema/sources/schema-sources.js';
import { valueSource } from '../schema/sources/schema-value.js';

/** An object of the document, with its place. */
export interface Located extends Place {
  readonly value: JsonObject;
}

export const NOT_FOUND_REMEDY =
  'A reference is a path from the file that holds it (from the working directory, in a document given as an object). Nothing is fetched from the network.';

export function placeBelow({ source, pointer }: Place, ...keys: (string | number)[]): Place {
  return { source, pointer: appendPointer(pointer, ...keys) };
}

export function valueOf({ source, pointer }: Place): unknown {
  return valueAt(source.value, splitPointer(pointer));
}

type Kind = 'a list' | 'an object';

const isReference = (value: unknown): value is { $ref: string } =>
  isObject(value) && typeof value.$ref === 'string';

/** The files of one OpenAPI document. Follows every `$ref` except those in schemas, which `SchemaGraph` links. */
export class DocumentFiles {
  readonly root: SchemaSource;
  readonly faults: SchemaFault[] = [];
  private readonly sources = new Map<string, SchemaSource>();
  /** Where each component really is, by its usual pointer, when a `$ref` replaces a whole map of components. */
  private readonly moved = new Map<string, Place>();

  constructor(document: unknown) {
    this.root = this.open(document);
    this.sources.set(this.root.uri, this.root);
    this.findMovedComponents();
  }

  at(uri: string): SchemaSource | undefined {
    if (!this.sources.has(uri) && uri.startsWith('file:') && !/%2f/i.test(uri)) {
      const file = fileURLToPath(uri);
      if (!isFile(file)) return undefined;
      const source = parseSource(readFileSync(file), { uri, name: file, file });
      this.sources.set(uri, source);
      this.faults.push(...source.faults);
    }
    return this.sources.get(uri);
  }

  /** A file's content for `SchemaGraph`, with moved schemas put back under `components/schemas`. */
  schemasAt(uri: string): object | boolean | undefined {
    const value = this.at(uri)?.value as object | boolean | undefined;
    if (uri !== this.root.uri) return value;
    const components = valueAt(value, ['components']) as object;
    const schemas = Object.entries(valueAt(value, ['components', 'schemas']) ?? {});
    for (const [pointer, place] of this.moved) {
      const [, section, name] = splitPointer(pointer);
      if (section === 'schemas') schemas.push([name!, { $ref: addressOf(place) }]);
    }
    return { ...(value as object), components: { ...components, schemas: Object.fromEntries(schemas) } };
  }

  /** The object at a place, or the one that its `$ref` leads to. */
  follow(start: Place): Located | undefined {
    return this.chain(start).at(-1);
  }

  /** Every object passed while following `$ref`s from a place. Empty when nothing is there or a reference is broken. */
  chain(start: Place, end: Kind = 'an object'): Located[] {
    const chain: Located[] = [];
    if (valueOf(start) === undefined) return chain;
    for (let place: Place | undefined = start; place;) {
      const value = valueOf(place);
      if (!isReference(value) && !(end === 'a list' ? isList(value) : isObject(value)))
        this.faults.push(error(place, `This must be ${end}.`, 'Write one, or a "$ref" to one.'));
      else if (chain.some((earlier) => earlier.value === value))
        this.faults.push(error(start, 'This reference leads in a circle.', `Let it end at ${end}.`));
      else {
        chain.push({ ...place, value: value as JsonObject });
        if (!isReference(value)) return chain;
        place = this.target(value.$ref, placeBelow(place, '$ref'));
        continue;
      }
      break;
    }
    return [];
  }

  /**
   * The members of a map or a list. OpenAPI allows no `$ref` in place of a whole map or list, but bundlers accept
   * that, so split documents use it. Members beside the `$ref` are added, and win.
   */
  entriesAt(place: Place, kind: Kind = 'an object'): [key: string, place: Place][] {
    const entries = new Map<string, Place>();
    for (const holder of valueOf(place) === null ? [] : this.chain(place, kind)) {
      if (kind === 'a list' && !isList(holder.value)) continue;
      for (const key of Object.keys(holder.value))
        if (key !== '$ref' && !entries.has(key)) entries.set(key, placeBelow(holder, key));
    }
    return [...entries];
  }

  /** Throws every error found so far, each once. */
  raise(): void {
    const errors = new Set(this.faults.filter(({ severity }) => severity === 'error').map(describeFault));
    if (errors.size > 0) throw new Error(['The OpenAPI document cannot be used:', ...errors].join('\n  - '));
  }

  private findMovedComponents(): void {
    const components = { source: this.root, pointer: '/components' };
    if (!isObject(valueOf(components))) return;
    for (const [section, map] of this.entriesAt(components)) {
      const home = placeBelow(components, section);
      const isMoved = valueOf(home) === undefined || isReference(valueOf(home));
      if (!isMoved || section.startsWith('x-')) continue;
      for (const [name, place] of this.entriesAt(map)) {
        const usual = placeBelow(home, name);
        if (valueOf(usual) === undefined) this.moved.set(usual.pointer, place);
      }
    }
  }

  private target(reference: string, from: Place): Place | undefined {
    const [address = '', ...fragment] = reference.split('#');
    const uri = resolveUri(address, from.source.uri);
    const source = uri === undefined ? undefined : this.at(uri);
    const pointer = decodeLeniently(fragment.join('#'));
    if (source === this.root && this.moved.has(pointer)) return this.moved.get(pointer);
    if (source && /^(\/|$)/.test(pointer) && valueOf({ source, pointer }) !== undefined)
      return { source, pointer };
    const remedy = source ? 'Correct the part after "#".' : NOT_FOUND_REMEDY;
    this.faults.push(error(from, `The reference "${reference}" leads nowhere.`, remedy));
    return undefined;
  }

  private open(document: unknown): SchemaSource {
    // Not `instanceof`: under Jest a URL may come from another realm.
    const isUrl = Object.prototype.toString.call(document) === '[object URL]';
    if (typeof document !== 'string' && !isUrl) {
      if (!isObject(document) || typeof document.then === 'function')
        throw new TypeError(
          'OpenApiContract.load takes a document or the path of its file. Await a promise first.',
        );
      return valueSource(pathToFileURL(resolve('(document)')).href, 'the document', document);
    }
    const name = String(document);
    if (/^https?:/i.test(name))
      throw new TypeError(
        `OpenApiContract.load never uses the network. Fetch ${name} and pass the parsed document.`,
      );
    const file = name.startsWith('file:') ? fileURLToPath(name) : resolve(name);
    const source = this.at(pathToFileURL(file).href);
    if (!source) throw new Error(`The OpenAPI document ${file} was not found.`);
    this.raise();
    return source;
  }
}
