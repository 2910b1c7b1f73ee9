import { appendPointer, splitPointer, valueAt } from '../schema/json-pointer.js';
import { isList, isObject, type JsonObject } from '../schema/json.js';
import { error, type Place, type SchemaFault, type SchemaSource } from '../schema/schema-fault.js';
import { decodeLeniently, resolveUri } from '../schema/sources/schema-sources.js';
import type { Located } from './operation.js';

/** Where the files of a document come from: the disk, or an app's schema folders. */
export interface FileFinder {
  at(uri: string): SchemaSource | undefined;
  /** What to do about a reference to a file that is not there. */
  remedyFor(reference: string, uri: string | undefined): string;
}

export const isExtension = (key: string): boolean => key.startsWith('x-');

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
  readonly faults: SchemaFault[];
  readonly tolerant: boolean;
  /** The other files that a reference has led to so far. */
  readonly referred = new Set<SchemaSource>();
  /** Where each component really is, by its usual pointer, when a `$ref` replaces a whole map of components. */
  private readonly moved = new Map<string, Place>();

  constructor(
    readonly root: SchemaSource,
    readonly finder: FileFinder,
    { tolerant = false } = {},
  ) {
    this.faults = [...root.faults];
    this.tolerant = tolerant;
    this.findMovedComponents();
  }

  /** Notes a fault that has one plain meaning. The caller reads on, and in a tolerant reading it is only a warning. */
  slip(fault: SchemaFault): void {
    this.faults.push(this.tolerant ? { ...fault, severity: 'warning' } : fault);
  }

  /** Runs a step of the reading, and tells which faults it added. */
  noting<T>(read: () => T): { result: T; faults: SchemaFault[] } {
    const start = this.faults.length;
    return { result: read(), faults: this.faults.slice(start) };
  }

  /** Runs a step of the reading whose errors count only as warnings. */
  quietly<T>(read: () => T): T {
    const start = this.faults.length;
    const result = read();
    for (const fault of this.faults.splice(start)) this.faults.push({ ...fault, severity: 'warning' });
    return result;
  }

  /** The place of a component, also where a `$ref` stands for its section. */
  component(section: string, name: string): Place {
    const pointer = appendPointer('/components', section, name);
    return this.moved.get(pointer) ?? { source: this.root, pointer };
  }

  /** The names and places of the components in one section, such as `schemas`. */
  components(section: string): [name: string, place: Place][] {
    const all = this.entriesAt({ source: this.root, pointer: '/components' });
    return all.flatMap(([key, map]) => (key === section ? this.entriesAt(map) : []));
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

  private findMovedComponents(): void {
    const components = { source: this.root, pointer: '/components' };
    if (!isObject(valueOf(components))) return;
    for (const [section, map] of this.entriesAt(components)) {
      const home = placeBelow(components, section);
      const isMoved = valueOf(home) === undefined || isReference(valueOf(home));
      if (!isMoved || isExtension(section)) continue;
      for (const [name, place] of this.entriesAt(map)) {
        const usual = placeBelow(home, name);
        if (valueOf(usual) === undefined) this.moved.set(usual.pointer, place);
      }
    }
  }

  private target(reference: string, from: Place): Place | undefined {
    const [address = '', ...fragment] = reference.split('#');
    const uri = resolveUri(address, from.source.uri);
    const source = uri === undefined ? undefined : this.finder.at(uri);
    if (source && source !== this.root) {
      this.referred.add(source);
      this.faults.push(...source.faults);
    }
    const pointer = decodeLeniently(fragment.join('#'));
    if (source === this.root && this.moved.has(pointer)) return this.moved.get(pointer);
    if (source && /^(\/|$)/.test(pointer) && valueOf({ source, pointer }) !== undefined)
      return { source, pointer };
    const remedy = source ? 'Correct the part after "#".' : this.finder.remedyFor(address, uri);
    this.faults.push(error(from, `The reference "${reference}" leads nowhere.`, remedy));
    return undefined;
  }
}
