import {
  type Dialect,
  dialectOfMetaSchema,
  type Draft,
  draftOfOpenApi,
  knownDraft,
} from '../lowering/dialect.js';
import { appendPointer, splitPointer, valueAt } from '../json-pointer.js';
import { isObject } from '../json.js';
import { isMapReference } from '../lowering/keywords.js';
import { draftsOfParts, hasOlderSyntax } from './openapi-parts.js';
import { suggest } from '../../options/nearest.js';
import { SchemaDocument, type Site } from './schema-document.js';
import { error, type Place, SchemaError, type SchemaSource } from '../schema-fault.js';
import { decodeLeniently, resolveUri, type SchemaSources } from './schema-sources.js';

/** How many references a pointer may pass through. More than that is a circle. */
const MAX_HOPS = 32;

/** Turns a reference into the subschema that it names, loading documents as it goes. */
export class ReferenceResolver {
  private readonly documents = new WeakMap<SchemaSource, SchemaDocument>();
  private partDrafts: Map<SchemaSource, Draft> | undefined;

  constructor(
    private readonly sources: SchemaSources,
    private readonly defaultDraft: Draft,
    private readonly tolerant = false,
  ) {}

  async open(source: SchemaSource): Promise<SchemaDocument> {
    let document = this.documents.get(source);
    if (document) return document;
    const declared = valueAt(source.value, ['$schema']);
    const dialect = typeof declared === 'string' ? await this.dialectNamed(declared, source) : undefined;
    document = new SchemaDocument(source, dialect ?? this.impliedDialect(source), this.tolerant);
    if (typeof declared === 'string' && !dialect) {
      const remedy =
        'Use draft-04, draft-07, 2019-09 or 2020-12, such as "https://json-schema.org/draft/2020-12/schema".';
      document.faults.unshift(
        error({ source, pointer: '/$schema' }, `The draft "${declared}" is not supported.`, remedy),
      );
    }
    this.documents.set(source, document);
    return document;
  }

  /** Throws a `SchemaError`, located at `place`, when the reference leads nowhere. */
  async resolve(reference: string, from?: Site, place?: Place): Promise<Site> {
    const { top, fragment } = await this.locate(reference, from, place);
    if (!fragment || top.source.value === undefined) return top;
    const site = fragment.startsWith('/')
      ? top.document.siteAt(top.pointer + fragment)
      : top.resource.anchors.get(fragment);
    if (site) return site;
    const known = [...top.document.allSites().map(({ pointer }) => pointer), ...top.resource.anchors.keys()];
    const remedy = suggest(
      `#${fragment}`,
      known.map((name) => `#${name}`),
      'Correct the part after "#".',
    );
    throw new SchemaError([error(place, `${top.source.name} has no schema at "#${fragment}".`, remedy)]);
  }

  /** The schemas of the map that a reference names, as in `properties: { $ref: 'attributes.yml#/ids' }`. */
  async resolveMap(reference: string, from: Site, place: Place, hops = 0): Promise<Map<string, Site>> {
    const { top, fragment } = await this.locate(reference, from, place);
    const { document, source } = top;
    if (source.value === undefined) throw new SchemaError(source.faults);
    const pointer = top.pointer + fragment;
    const map = /^(\/|$)/.test(fragment) ? valueAt(source.value, splitPointer(pointer)) : undefined;
    const refuse = (problem: string): never => {
      const remedy = 'In place of a map, a "$ref" must lead to an object of schemas by name.';
      throw new SchemaError([error(place, `"${reference}" ${problem}.`, remedy)]);
    };
    if (hops > MAX_HOPS) refuse('leads in a circle');
    if (!isObject(map)) return refuse('leads to no object');
    const members = isMapReference('$ref', map.$ref)
      ? await this.resolveMap(map.$ref, top, place, hops + 1)
      : new Map<string, Site>();
    for (const [key, value] of Object.entries(map)) {
      if (isMapReference(key, value)) continue;
      members.set(key, document.siteAt(appendPointer(pointer, key)) ?? refuse(`has no schema at "${key}"`));
    }
    return members;
  }

  /** The resource that a reference leads into, and the fragment there. A pointer may pass through other references. */
  private async locate(
    reference: string,
    from: Site | undefined,
    place: Place | undefined,
    hops = 0,
  ): Promise<{ top: Site; fragment: string }> {
    const [address = '', ...rest] = reference.split('#');
    const fragment = decodeLeniently(rest.join('#'));
    const top =
      from && !address ? from.document.siteAt(from.resource.pointer)! : await this.find(address, from, place);
    if (!fragment.startsWith('/')) return { top, fragment };
    const keys = splitPointer(fragment);
    let value = valueAt(top.source.value, splitPointer(top.pointer));
    for (const [index, key] of keys.entries()) {
      const inner = valueAt(value, [key]);
      if (inner === undefined) {
        // To the letter, "#/" names a key with no name. Authors mean the top.
        if (fragment === '/') return { top, fragment: '' };
        const onward = valueAt(value, ['$ref']);
        if (typeof onward !== 'string' || hops > MAX_HOPS) break;
        const tail = appendPointer('', ...keys.slice(index)).replaceAll('%', '%25');
        const start = onward.includes('#') ? onward.replace(/#\/$/, '#') : `${onward}#`;
        const found = await this.locate(start + tail, top, place, hops + 1);
        const target = splitPointer(found.top.pointer + found.fragment);
        if (found.fragment.startsWith('/') && valueAt(found.top.source.value, target) !== undefined)
          return found;
        break;
      }
      value = inner;
    }
    return { top, fragment };
  }

  /** The dialect of a file with no `$schema`: that of the OpenAPI document which it is or belongs to, or the default. */
  private impliedDialect(source: SchemaSource): Dialect {
    const { defaultDraft } = this;
    const draft =
      draftOfOpenApi(source.value) ??
      // Only a file that the default draft would refuse is worth reading all the others for.
      (hasOlderSyntax(source, defaultDraft)
        ? (this.partDrafts ??= draftsOfParts(this.sources)).get(source)
        : undefined);
    return draft ? { draft, validates: true, also: defaultDraft } : { draft: defaultDraft, validates: true };
  }

  private async find(address: string, from: Site | undefined, place: Place | undefined): Promise<Site> {
    const { sources } = this;
    const uri = resolveUri(address, from?.resource.uri ?? sources.base);
    const rootOf = async (source: SchemaSource | undefined): Promise<Site | undefined> =>
      source && (await this.open(source)).root;

    // First what the specification says. Then what authors mean where an $id differs from the file's path:
    // a path from this file, a path from the top of the folder, or another file's $id as it is written.
    const found =
      (uri ? (from?.document.resources.get(uri) ?? (await rootOf(sources.at(uri)))) : undefined) ??
      (await this.identified(place, (document) => (uri ? document.resources.get(uri) : undefined))) ??
      (await rootOf(uri ? await this.fetch(uri, place) : undefined)) ??
      (await rootOf(sources.beside(from?.source, address))) ??
      (await rootOf(sources.at(sources.uriOfName(address)))) ??
      (await this.identified(place, ({ root, source }) =>
        valueAt(root.schema, ['$id']) === address || valueAt(source.value, ['$id']) === address
          ? root
          : undefined,
      ));
    if (found) return found;
    throw new SchemaError([
      error(place, `The schema "${address}" was not found.`, sources.remedyFor(address, uri)),
    ]);
  }

  private async identified(
    place: Place | undefined,
    pick: (document: SchemaDocument) => Site | undefined,
  ): Promise<Site | undefined> {
    const matches: Site[] = [];
    for (const source of this.sources.all()) {
      const match = pick(await this.open(source));
      if (match) matches.push(match);
    }
    if (matches.length <= 1) return matches[0];
    const names = matches.map(({ source }) => source.name).join(' and ');
    throw new SchemaError([
      error(place, `${names} have the same "$id".`, 'Give each its own, or refer to one by its path.'),
    ]);
  }

  private async fetch(uri: string, place: Place | undefined): Promise<SchemaSource | undefined> {
    try {
      return await this.sources.fetch(uri);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new SchemaError([
        error(
          place,
          `The loader failed: ${reason}.`,
          'It must give a schema, or undefined for one that it does not have.',
        ),
      ]);
    }
  }

  private async dialectNamed(name: string, from: SchemaSource): Promise<Dialect | undefined> {
    const draft = knownDraft(name);
    if (draft) return { draft, validates: true };
    const uri = resolveUri(name, from.uri);
    const place = { source: from, pointer: '/$schema' };
    return uri
      ? dialectOfMetaSchema((this.sources.at(uri) ?? (await this.fetch(uri, place)))?.value)
      : undefined;
  }
}
