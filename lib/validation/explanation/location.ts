import { appendPointer } from '../../schema/json-pointer.js';
import { getProperty, isList, type JsonObject } from '../../schema/json.js';
import type { FilterUse, SchemaNode } from '../../schema/graph/schema-node.js';

/** One question to a filter. */
export interface Lookup {
  readonly use: FilterUse;
  readonly at: Location;
  answer?: boolean;
}

/** One place in the data. There is one object per place, so places compare by identity. */
export class Location {
  private children: Map<string | number, Location> | undefined;
  private lookups: Map<FilterUse, Lookup> | undefined;
  private cachedPointer: string | undefined;
  private name: Location | undefined;
  private contents: Map<SchemaNode, Location> | undefined;

  constructor(
    readonly value: unknown,
    readonly parent?: Location,
    readonly key?: string | number,
    /** Inside decoded content, which may hold anything and is never echoed. */
    readonly hidden = false,
  ) {}

  child(key: string | number): Location {
    this.children ??= new Map();
    let child = this.children.get(key);
    if (!child) {
      const { value } = this;
      child = new Location(
        isList(value) ? value[key as number] : getProperty(value as JsonObject, key as string),
        this,
        key,
        this.hidden,
      );
      this.children.set(key, child);
    }
    return child;
  }

  /** The same place, holding the property's name. */
  asName(): Location {
    return (this.name ??= new Location(this.key, this.parent, this.key));
  }

  /** The same place, holding the string's content as one schema decodes it. */
  asContent(reader: SchemaNode, value: unknown): Location {
    this.contents ??= new Map();
    if (!this.contents.has(reader))
      this.contents.set(reader, new Location(value, this.parent, this.key, true));
    return this.contents.get(reader)!;
  }

  lookup(use: FilterUse): Lookup {
    this.lookups ??= new Map();
    if (!this.lookups.has(use)) this.lookups.set(use, { use, at: this });
    return this.lookups.get(use)!;
  }

  keys(): (string | number)[] {
    if (!this.parent) return [];
    const keys = this.parent.keys();
    keys.push(this.key!);
    return keys;
  }

  pointer(): string {
    // Built on the parent's, so that a long key is escaped once and not once for every value below it.
    return (this.cachedPointer ??= this.parent ? appendPointer(this.parent.pointer(), this.key!) : '');
  }
}
