import { isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Ajv } from 'ajv';
import { loadAjv2019, loadAjv2020 } from '../../lazy/packages.cjs';
import { addressIn, decodeLeniently, withSlash } from './addresses.js';
import { DRAFT_04_META_SCHEMA } from './draft-04.js';
import { embeddedFolders, withoutEmbedded } from './embedded-format.js';
import { EmbeddedSources } from './embedded-sources.js';
import { findFolder, listSchemaFiles, pathInside, placesToLook, realFilePaths } from './folders.js';
import { suggest } from '../../options/nearest.js';
import { readSource } from './parse-source.js';
import type { SchemaSource } from '../schema-fault.js';
import type { SchemaOptions } from '../schema.options.js';
import { valueSource } from './schema-value.js';

/** The URL of `schemasPath` where no `schemaDomain` is set. It ends in a folder, so that a `../` out of it shows. */
const LOCAL_BASE = 'https://schemas.invalid/schemas/';

export { decodeLeniently };

export function resolveUri(reference: string, base: string): string | undefined {
  try {
    return new URL(reference, base).href.replace(/#.*$/, '');
  } catch {
    return undefined;
  }
}

function metaSchema(uri: string): unknown {
  const path = /^https?:\/\/json-schema\.org\/(.*)$/.exec(uri)?.[1];
  if (path === undefined) return undefined;
  const Holder = path.includes('2020-12')
    ? loadAjv2020().Ajv2020
    : path.includes('2019-09')
      ? loadAjv2019().Ajv2019
      : Ajv;
  const { schemas } = new Holder({ validateSchema: false });
  return schemas[`${Holder === Ajv ? 'http' : 'https'}://json-schema.org/${path}`]?.schema;
}

/** Finds the schema at an address: in memory, embedded, in the configured folders and nowhere else, or with the loader. */
export class SchemaSources {
  readonly base: string;
  private readonly roots: { prefix: string; configured: string; folder: string | undefined }[];
  private readonly embedded: EmbeddedSources;
  private readonly memory = new Map<string, SchemaSource>();
  private readonly files = new Map<string, SchemaSource>();
  private readonly fetched = new Map<string, SchemaSource>();

  private readonly realPathOfFile = realFilePaths();

  private listed: SchemaSource[] | undefined;

  constructor(private readonly options: SchemaOptions) {
    const embedded = embeddedFolders(options.schemas);
    this.base = withSlash(
      options.schemaDomain ?? embedded.find(({ domain }) => domain)?.domain ?? LOCAL_BASE,
    );
    this.embedded = new EmbeddedSources(embedded, this.base);
    // The default folder would hide a stale embedding until the app is deployed without that folder.
    const schemasPath = options.schemasPath ?? (embedded.length > 0 ? [] : 'schemas');
    this.roots = [
      ...[schemasPath].flat().map((folder) => [this.base, folder] as const),
      ...Object.entries(options.schemaRoots ?? {}),
    ].map(([prefix, configured]) => ({
      prefix: withSlash(prefix),
      configured,
      folder: findFolder(configured),
    }));
    for (const [name, value] of Object.entries(withoutEmbedded(options.schemas))) {
      const uri = this.uriOfName(name);
      this.memory.set(uri, valueSource(uri, name, value));
    }
  }

  /** The address of a name such as `books/create.json`, counted from the top of `schemasPath`. */
  uriOfName(name: string): string {
    return resolveUri(name.replace(/^\/+/, ''), this.base) ?? name;
  }

  at(uri: string): SchemaSource | undefined {
    const held = this.memory.get(uri) ?? this.fetched.get(uri) ?? this.embedded.at(uri);
    if (held) return held;
    for (const { prefix, folder } of this.roots) {
      if (!folder || !uri.startsWith(prefix)) continue;
      const source = this.file(join(folder, decodeLeniently(uri.slice(prefix.length))));
      if (source) return source;
    }
    return undefined;
  }

  /** The file that a reference names when it is read as a path from another file, or as an absolute path. */
  beside(from: SchemaSource | undefined, reference: string): SchemaSource | undefined {
    if (from && this.embedded.holds(from)) return this.embedded.beside(from, reference);
    if (!from?.file) return isAbsolute(reference) ? this.file(reference) : undefined;
    const url = resolveUri(reference, pathToFileURL(from.file).href);
    return url?.startsWith('file:///') && !/%2f/i.test(url) ? this.file(fileURLToPath(url)) : undefined;
  }

  /** Asks for what is neither in memory nor in a file: a draft's meta-schema, or whatever the loader has. */
  async fetch(uri: string): Promise<SchemaSource | undefined> {
    const local = uri.startsWith(LOCAL_BASE);
    if (!local && uri.startsWith(new URL(LOCAL_BASE).origin)) return undefined;
    const name = local ? decodeLeniently(uri.slice(LOCAL_BASE.length)) : uri;
    const value =
      metaSchema(uri) ??
      (await this.options.loader?.(name)) ??
      (/^https?:\/\/json-schema\.org\/draft-04\/schema$/.test(uri) ? DRAFT_04_META_SCHEMA : undefined);
    if (value === undefined || value === null) return undefined;
    this.fetched.set(uri, valueSource(uri, name, value));
    return this.fetched.get(uri);
  }

  /** Everything in memory and in the folders, and what the loader has given so far. */
  all(): SchemaSource[] {
    this.listed ??= [
      ...this.embedded.listed(),
      ...this.roots
        .flatMap(({ folder }) => (folder ? listSchemaFiles(folder) : []))
        .flatMap((path) => this.file(path) ?? [])
        // A file beside its embedded copy would be a second schema with the same `$id`.
        .filter(({ uri }) => !this.embedded.at(uri)),
    ];
    return [...new Set([...this.memory.values(), ...this.listed, ...this.fetched.values()])];
  }

  /** The files that have been read from disk, also those that a listing passes over. */
  readSoFar(): SchemaSource[] {
    return [...this.files.values()];
  }

  /** What to do about a reference that led nowhere. */
  remedyFor(reference: string, uri: string | undefined): string {
    const meant = (prefix: string, advice: string): string => {
      const names = this.all().map(({ name }) => name);
      return suggest(decodeLeniently(uri!.slice(prefix.length)), names, advice);
    };
    const embedded = this.embedded.roots.filter(({ prefix }) => uri?.startsWith(prefix));
    if (embedded.length > 0) {
      const folders = embedded.map(({ folder }) => folder).join(' and ');
      return `Looked in what was embedded from ${folders}; if the file is new, run "api-kit embed" again. ${meant(embedded[0]!.prefix, 'Otherwise correct the name.')}`;
    }
    if (!this.roots.some(({ prefix }) => uri?.startsWith(prefix))) {
      return /^https?:/.test(reference)
        ? 'The kit never uses the network: map this URL with schemaDomain, schemaRoots, schemas or loader.'
        : 'It is in none of the configured folders, and nothing outside them is read: add its folder to schemasPath.';
    }
    const roots = this.roots.filter(({ prefix }) => uri?.startsWith(prefix));
    const missing = roots.filter(({ folder }) => !folder).map(({ configured }) => configured);
    if (missing.length > 0) {
      return (
        `The folder "${missing.join('", "')}" does not exist; looked for ${missing.flatMap(placesToLook).join(' and ')}. ` +
        'Set schemasPath, or have the build copy the files: keep them below src, and list them under compilerOptions.assets in nest-cli.json. ' +
        'For a bundle, run "api-kit embed".'
      );
    }
    const looked = `Looked in ${roots.map(({ folder }) => folder).join(' and ')}.`;
    const advice =
      'Correct the name; after a build, check that compilerOptions.assets in nest-cli.json covers the file.';
    return `${looked} ${meant(roots[0]!.prefix, advice)}`;
  }

  private file(path: string): SchemaSource | undefined {
    if (this.files.has(path)) return this.files.get(path);
    const real = this.realPathOfFile(path);
    if (!real || !this.roots.some(({ folder }) => folder && pathInside(folder, real))) return undefined;
    // A symbolic link is named by its own path first: in a Kubernetes volume, every file links into a hidden folder.
    for (const file of [path, real]) {
      for (const { prefix, folder } of this.roots) {
        const name = folder && pathInside(folder, file);
        if (!name) continue;
        if (!this.files.has(file)) {
          const uri = addressIn(prefix, name);
          this.files.set(file, readSource({ uri, name, file }));
        }
        return this.files.get(file);
      }
    }
    return undefined;
  }
}
