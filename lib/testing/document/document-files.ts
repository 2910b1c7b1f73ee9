import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isFile } from '../../schema/folders.js';
import { appendPointer, splitPointer, valueAt } from '../../schema/json-pointer.js';
import { isList, isObject, type JsonObject } from '../../schema/json.js';
import { parseSource } from '../../schema/parse-source.js';
import {
  describeFault,
  error,
  type Place,
  type SchemaFault,
  type SchemaSource,
} from '../../schema/schema-fault.js';
import { decodeLeniently, resolveUri, valueSource } from '../../schema/schema-sources.js';

/** An object of the document, where it is written. */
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

/** The files of one document. It follows the references between everything but schemas, which the graph links. */
export class DocumentFiles {
  readonly root: SchemaSource;
  readonly faults: SchemaFault[] = [];
  private readonly sources = new Map<string, SchemaSource>();
  private readonly holdsOpenApi = new Set<SchemaSource>();

  constructor(document: unknown) {
    this.root = this.open(document);
    this.sources.set(this.root.uri, this.root);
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

  /** A file for the graph. The `openapi` key keeps it from reading a parameter's `required: true` as a keyword. */
  schemasAt(uri: string): object | boolean | undefined {
    const source = this.at(uri);
    const value = source?.value as object | boolean | undefined;
    return source && this.holdsOpenApi.has(source) ? { ...(value as object), openapi: true } : value;
  }

  /** The object at a place, or the one that its `$ref` leads to. */
  follow(start: Place): Located | undefined {
    return this.chain(start).at(-1);
  }

  /** Every object on the way along `$ref`s; none when the place is empty or the way is broken. */
  chain(start: Place): Located[] {
    const chain: Located[] = [];
    if (valueOf(start) === undefined) return chain;
    for (let place: Place | undefined = start; place;) {
      const value = valueOf(place);
      if (!isObject(value))
        this.faults.push(error(place, 'This must be an object.', 'Write one, or a "$ref" to one.'));
      else if (chain.some((earlier) => earlier.value === value))
        this.faults.push(error(start, 'This reference leads in a circle.', 'Let it end at an object.'));
      else {
        chain.push({ ...place, value });
        if (isObject(place.source.value)) this.holdsOpenApi.add(place.source);
        if (typeof value.$ref !== 'string') return chain;
        place = this.target(value.$ref, placeBelow(place, '$ref'));
        continue;
      }
      break;
    }
    return [];
  }

  /** The keys of a map or the indexes of a list. */
  keysAt(place: Place, kind: 'a list' | 'an object'): string[] {
    const value = valueOf(place) ?? undefined;
    if (value === undefined) return [];
    if (kind === 'a list' ? isList(value) : isObject(value)) return Object.keys(value);
    this.faults.push(error(place, `This must be ${kind}.`, 'See the OpenAPI specification.'));
    return [];
  }

  /** Throws every error found so far, each once. */
  raise(): void {
    const errors = new Set(this.faults.filter(({ severity }) => severity === 'error').map(describeFault));
    if (errors.size > 0) throw new Error(['The OpenAPI document cannot be used:', ...errors].join('\n  - '));
  }

  private target(reference: string, from: Place): Place | undefined {
    const [address = '', ...fragment] = reference.split('#');
    const uri = resolveUri(address, from.source.uri);
    const source = uri === undefined ? undefined : this.at(uri);
    const pointer = decodeLeniently(fragment.join('#'));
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
