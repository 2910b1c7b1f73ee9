import { isExtension, placeBelow, valueOf } from '../../contract/document-files.js';
import { type Kind, kindBelow } from '../../contract/object-kinds.js';
import type { SourceDocument } from '../../contract/source-document.js';
import { splitPointer, valueAt } from '../../schema/json-pointer.js';
import { isList, isObject, type JsonObject, setOwn } from '../../schema/json.js';
import type { Place } from '../../schema/schema-fault.js';
import { decodeLeniently } from '../../schema/sources/schema-sources.js';

/** Components other than schemas, by section and name. */
export type Components = Record<string, JsonObject>;

/** Copies parts of an OpenAPI file for the served document, so that no reference leads out of that document. */
export class WrittenParts {
  /** The components that the copies refer to. */
  readonly components: Components = {};
  /** The objects that are being copied. A callback may lead back to its own operation. */
  private readonly open = new Set<unknown>();

  constructor(
    private readonly document: SourceDocument,
    private readonly schemaAt: (place: Place) => unknown,
    /** Whether a component may stay one. Otherwise it is written where it is used. */
    private readonly mayName: (section: string, name: string) => boolean,
  ) {}

  /** The copy of what stands at a place; `undefined` for a broken reference. */
  copy(place: Place, kind: Kind): unknown {
    if (kind === 'Schema') return this.schemaAt(place);
    if (valueOf(place) === null) return {};
    if (typeof kind !== 'object') return this.reference(place, kind) ?? this.inline(place, kind);
    const { files } = this.document;
    const isOrdered = kind.of === 'Parameter';
    if (!isOrdered && isList(valueOf(place))) return undefined;
    const members = files.entriesAt(place, isOrdered ? 'a list' : 'an object').flatMap(([key, member]) => {
      // Only among statuses and paths is a name with "x-" no member.
      const isData = isExtension(key) && (kind.of === 'Response' || kind.of === 'Path Item');
      const copy = isData ? this.data(key, valueOf(member)) : this.copy(member, kind.of);
      return copy === undefined ? [] : [[key, copy] as const];
    });
    return isOrdered ? members.map(([, copy]) => copy) : Object.fromEntries(members);
  }

  /** The copy of an object itself, also where a reference stands for it. */
  inline(place: Place, kind: Kind, except: readonly string[] = []): JsonObject | undefined {
    const chain = this.document.files.chain(place);
    const object = chain.at(-1);
    if (!object || this.open.has(object.value)) return undefined;
    this.open.add(object.value);
    const copy: JsonObject = {};
    for (const [key, value] of Object.entries(object.value)) {
      if (except.includes(key)) continue;
      const inner = kindBelow(kind, key);
      const member = inner ? this.copy(placeBelow(object, key), inner) : this.data(key, value);
      if (member !== undefined) setOwn(copy, key, member);
    }
    this.open.delete(object.value);
    const description = chain[0]!.value.description;
    return typeof description === 'string' ? { ...copy, description } : copy;
  }

  /** Adds a component under its own name. */
  addComponent(section: string, name: string, kind: Kind): void {
    const members = (this.components[section] ??= {});
    if (Object.hasOwn(members, name)) return;
    setOwn(members, name, undefined);
    setOwn(members, name, this.inline(this.document.files.component(section, name), kind));
  }

  /** A reference to a component of the root file, which stays a reference. */
  private reference(place: Place, kind: Kind): JsonObject | undefined {
    const { files } = this.document;
    const written = valueOf(place);
    const $ref = valueAt(written, ['$ref']);
    if (typeof $ref !== 'string' || !isObject(written)) return undefined;
    const fragment = $ref.slice($ref.indexOf('#') + 1);
    const [top, section = '', name, ...deeper] = splitPointer(decodeLeniently(fragment));
    if (top !== 'components' || name === undefined || deeper.length > 0) return undefined;
    const sectionKind = kindBelow('Components', section);
    const target = files.follow(place);
    const isComponent =
      target !== undefined && target.value === files.follow(files.component(section, name))?.value;
    if (!isComponent || kindBelow(sectionKind, name) !== kind || !this.mayName(section, name))
      return undefined;
    this.addComponent(section, name, kind);
    return { ...written, $ref: `#${fragment}` };
  }

  /** Plain data. An extension with a reference in it is left out, since the reference would dangle. */
  private data(key: string, value: unknown): unknown {
    return isExtension(key) && JSON.stringify(value).includes('"$ref":') ? undefined : value;
  }
}
