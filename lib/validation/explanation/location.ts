import { appendPointer } from '../../schema/json-pointer.js';
import { getProperty, isList, type JsonObject } from '../../schema/json.js';
import type { FilterUse, SchemaNode } from '../../schema/graph/schema-node.js';

/** One question to a filter. */
export interface Lookup {
  readonly use: FilterUse;
  readonly at: Location;
  answer: boolean | undefined;
  /** The look-up that was made before this one at the same place. */
  readonly previous: Lookup | undefined;
}

/** One place in the data. There is one object per place, so places compare by identity. */
export class Location {
  /** This place before the data was shaped. A filter's answer from there still counts. */
  earlier: Location | undefined;
  // A body can hold half a million places, so each keeps as little as it can: no map for a list, an only child or look-ups.
  private children: Map<string | number, Location> | Location[] | Location | undefined;
  private lastLookup: Lookup | undefined;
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
    let child = this.knownChild(key);
    if (child) return child;
    const { value, earlier } = this;
    const inner = isList(value) ? value[key as number] : getProperty(value as JsonObject, key as string);
    child = new Location(inner, this, key, this.hidden);
    // Items that were taken out have moved the others.
    if (!isList(value) || value.length === (earlier?.value as unknown[] | undefined)?.length)
      child.earlier = earlier?.knownChild(key);
    this.keep(child);
    return child;
  }

  private keep(child: Location): void {
    const kept = this.children;
    if (!kept) this.children = child;
    else if (kept instanceof Location) {
      this.children = isList(this.value) ? [] : new Map<string | number, Location>();
      this.keep(kept);
      this.keep(child);
    } else if (isList(kept)) kept[child.key as number] = child;
    else kept.set(child.key!, child);
  }

  private knownChild(key: string | number): Location | undefined {
    const { children } = this;
    if (children instanceof Location) return children.key === key ? children : undefined;
    return isList(children) ? children[key as number] : children?.get(key);
  }

  /** The same place, holding the property's name. */
  asName(): Location {
    this.name ??= Object.assign(new Location(this.key, this.parent, this.key), {
      earlier: this.earlier?.name,
    });
    return this.name;
  }

  /** The same place, holding the string's content as one schema decodes it. */
  asContent(reader: SchemaNode, value: unknown): Location {
    this.contents ??= new Map();
    if (!this.contents.has(reader)) {
      const content = new Location(value, this.parent, this.key, true);
      content.earlier = this.earlier?.contents?.get(reader);
      this.contents.set(reader, content);
    }
    return this.contents.get(reader)!;
  }

  lookup(use: FilterUse): Lookup {
    const known = this.knownLookup(use);
    if (known) return known;
    const answer = this.earlier?.knownLookup(use)?.answer;
    return (this.lastLookup = { use, at: this, answer, previous: this.lastLookup });
  }

  private knownLookup(use: FilterUse): Lookup | undefined {
    let lookup = this.lastLookup;
    while (lookup && lookup.use !== use) lookup = lookup.previous;
    return lookup;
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
