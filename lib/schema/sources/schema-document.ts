import { type Dialect, isLegacy, knownDraft } from '../lowering/dialect.js';
import { appendPointer, splitPointer, valueAt } from '../json-pointer.js';
import { isList, isObject, type JsonObject } from '../json.js';
import { KeywordReader } from '../lowering/keyword-reader.js';
import { isMapReference, isSchema, KEYWORDS } from '../lowering/keywords.js';
import { error, type Place, type SchemaFault, type SchemaSource, warning } from '../schema-fault.js';
import { resolveUri } from './schema-sources.js';

/** A schema with an address of its own: a document, or a subschema with an `$id`. */
export interface Resource {
  readonly uri: string;
  readonly pointer: string;
  readonly anchors: Map<string, Site>;
  /** Draft 2019-09's `$recursiveAnchor` is kept here under the empty name. */
  readonly dynamicAnchors: Map<string, Site>;
}

/** One subschema where it is written. */
export interface Site extends Place {
  readonly document: SchemaDocument;
  readonly resource: Resource;
  readonly dialect: Dialect;
  /** The well-formed keywords that count in its dialect, or the boolean that it is. */
  readonly schema: JsonObject | boolean;
  /** What is wrong with this subschema itself. */
  readonly faults: readonly SchemaFault[];
  /** Whether it belongs to the schema at the top of its file, and is not just kept somewhere in that file. */
  readonly belongsToRoot: boolean;
}

/** What a subschema takes over from the one around it. */
type Surroundings = Pick<Site, 'resource' | 'dialect' | 'belongsToRoot'>;

/** Indexes the subschemas, `$id`s and anchors of one source, and checks each keyword's value. */
export class SchemaDocument {
  /** The faults of the file as a whole, such as a syntax error. */
  readonly faults: SchemaFault[];
  /** The faults of the schema at the top and of all its subschemas, used or not. */
  readonly rootFaults: SchemaFault[] = [];
  readonly resources = new Map<string, Site>();
  readonly root: Site;
  private readonly sites = new Map<string, Site>();

  constructor(
    readonly source: SchemaSource,
    dialect: Dialect,
    readonly tolerant = false,
  ) {
    this.faults = [...source.faults];
    const resource = { uri: source.uri, pointer: '', anchors: new Map(), dynamicAnchors: new Map() };
    // An OpenAPI document is no schema, but references may lead into it.
    const opaque =
      source.faults.some(({ severity }) => severity === 'error') || valueAt(source.value, ['openapi']);
    this.root = this.scan(opaque ? true : source.value, '', { resource, dialect, belongsToRoot: true });
    this.resources.set(source.uri, this.root);
  }

  /** Every subschema met so far. */
  allSites(): Site[] {
    return [...this.sites.values()];
  }

  /** The subschema at a pointer, also where that lies under a keyword that the kit does not know. */
  siteAt(pointer: string): Site | undefined {
    const known = this.sites.get(pointer);
    if (known) return known;
    const value = valueAt(this.source.value, splitPointer(pointer));
    if (!isSchema(value)) return undefined;
    let outer = pointer;
    while (!this.sites.has(outer)) outer = outer.slice(0, outer.lastIndexOf('/'));
    return this.scan(value, pointer, { ...this.sites.get(outer)!, belongsToRoot: false });
  }

  private scan(value: unknown, pointer: string, outer: Surroundings): Site {
    const place = { source: this.source, pointer };
    const dialect = pointer ? dialectInside(value, outer.dialect) : outer.dialect;
    const reader = new KeywordReader(place, dialect, this.tolerant);
    const { faults } = reader;
    const schema = isObject(value) ? reader.read(value) : value !== false;
    if (!isSchema(value)) {
      const remedy = 'Write an object such as { "type": "string" }, or true or false.';
      faults.push(error(place, 'This is not a schema.', remedy));
    }
    const [address, fragment] = (isObject(schema) ? ((schema.$id as string | undefined) ?? '') : '').split(
      '#',
    );
    if (fragment && !isLegacy(dialect.draft) && !isLegacy(dialect.also ?? dialect.draft)) {
      faults.push(
        (this.tolerant ? warning : error)(
          { ...place, pointer: appendPointer(pointer, '$id') },
          '"$id" cannot have a fragment in this draft.',
          'Use "$anchor", or declare draft-07 in "$schema".',
        ),
      );
    }
    const uri = address ? resolveUri(address, outer.resource.uri) : undefined;
    const resource: Resource = uri
      ? { uri, pointer, anchors: new Map(), dynamicAnchors: new Map() }
      : outer.resource;
    const { belongsToRoot } = outer;
    const site: Site = { ...place, document: this, resource, dialect, schema, faults, belongsToRoot };
    this.sites.set(pointer, site);
    if (belongsToRoot) this.rootFaults.push(...faults);
    if (uri && !this.resources.has(uri)) this.resources.set(uri, site);
    if (!isObject(schema)) return site;

    for (const name of [fragment, schema.$anchor, schema.$dynamicAnchor]) {
      if (name) resource.anchors.set(name as string, site);
    }
    if (schema.$dynamicAnchor) resource.dynamicAnchors.set(schema.$dynamicAnchor as string, site);
    if (schema.$recursiveAnchor && resource.pointer === pointer) resource.dynamicAnchors.set('', site);

    for (const [name, inner] of Object.entries(schema)) {
      const holds = KEYWORDS.get(name)?.holds;
      if (holds === 'schema' && !isList(inner)) this.scan(inner, appendPointer(pointer, name), site);
      else if (holds) {
        for (const [key, child] of Object.entries(inner as object)) {
          if ((name === 'dependencies' && isList(child)) || isMapReference(key, child)) continue;
          this.scan(child, appendPointer(pointer, name, key), site);
        }
      }
    }
    return site;
  }
}

/** The dialect of a subschema, which may have a `$schema` of its own. */
function dialectInside(value: unknown, outer: Dialect): Dialect {
  const draft = isObject(value) && typeof value.$schema === 'string' ? knownDraft(value.$schema) : undefined;
  if (!draft) return outer;
  // Generators stamp draft-04 on fragments that are then pasted into newer schemas, and extended there.
  return draft === '04'
    ? { draft, validates: true, also: outer.also ?? outer.draft }
    : { draft, validates: true };
}
