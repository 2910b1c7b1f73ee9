import { type Dialect, dialectOfMetaSchema, type Draft, knownDraft } from '../lowering/dialect.js';
import { valueAt } from '../json-pointer.js';
import { suggest } from '../../options/nearest.js';
import { SchemaDocument, type Site } from './schema-document.js';
import { error, type Place, SchemaError, type SchemaSource } from '../schema-fault.js';
import { decodeLeniently, resolveUri, type SchemaSources } from './schema-sources.js';

/** Turns a reference into the subschema that it names, loading documents as it goes. */
export class ReferenceResolver {
  private readonly documents = new WeakMap<SchemaSource, SchemaDocument>();

  constructor(
    private readonly sources: SchemaSources,
    private readonly defaultDraft: Draft,
  ) {}

  async open(source: SchemaSource): Promise<SchemaDocument> {
    let document = this.documents.get(source);
    if (document) return document;
    const declared = valueAt(source.value, ['$schema']);
    const dialect = typeof declared === 'string' ? await this.dialectNamed(declared, source) : undefined;
    document = new SchemaDocument(source, dialect ?? { draft: this.defaultDraft, validates: true });
    if (typeof declared === 'string' && !dialect) {
      const remedy =
        'Use draft-07, 2019-09 or 2020-12, such as "https://json-schema.org/draft/2020-12/schema".';
      document.faults.unshift(
        error({ source, pointer: '/$schema' }, `The draft "${declared}" is not supported.`, remedy),
      );
    }
    this.documents.set(source, document);
    return document;
  }

  /** Throws a `SchemaError`, located at `place`, when the reference leads nowhere. */
  async resolve(reference: string, from?: Site, place?: Place): Promise<Site> {
    const [address = '', ...rest] = reference.split('#');
    const fragment = decodeLeniently(rest.join('#'));
    const top =
      from && !address ? from.document.siteAt(from.resource.pointer)! : await this.find(address, from, place);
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
        valueAt(source.value, ['$id']) === address ? root : undefined,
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
