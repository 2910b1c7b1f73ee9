import { readFileSync, realpathSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Ajv } from 'ajv';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { findFolder, isFile, listSchemaFiles, pathInside, placesToLook } from './folders.js';
import { suggest } from '../../options/nearest.js';
import { parseSource } from './parse-source.js';
import type { SchemaSource } from '../schema-fault.js';
import type { SchemaOptions } from '../schema.options.js';
import { valueSource } from './schema-value.js';

/** The URL of `schemasPath` where no `schemaDomain` is set. It ends in a folder, so that a `../` out of it shows. */
const LOCAL_BASE = 'https://schemas.invalid/schemas/';

const withSlash = (url: string): string => new URL(url).href.replace(/\/?$/, '/');
const encodePath = (path: string): string => path.replace(/[%?#]/g, encodeURIComponent);

export function resolveUri(reference: string, base: string): string | undefined {
  return URL.canParse(reference, base) ? new URL(reference, base).href.replace(/#.*$/, '') : undefined;
}

export function decodeLeniently(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function metaSchema(uri: string): unknown {
  const path = /^https?:\/\/json-schema\.org\/(.*)$/.exec(uri)?.[1];
  if (path === undefined) return undefined;
  const Holder = path.includes('2020-12') ? Ajv2020 : path.includes('2019-09') ? Ajv2019 : Ajv;
  const { schemas } = new Holder({ validateSchema: false });
  return schemas[`${Holder === Ajv ? 'http' : 'https'}://json-schema.org/${path}`]?.schema;
}

/** Finds the schema at an address: in memory, in the configured folders and nowhere else, or with the loader. */
export class SchemaSources {
  readonly base: string;
  private readonly roots: { prefix: string; configured: string; folder: string | undefined }[];
  private readonly memory = new Map<string, SchemaSource>();
  private readonly files = new Map<string, SchemaSource>();
  private readonly fetched = new Map<string, SchemaSource>();

  private listed: SchemaSource[] | undefined;

  constructor(private readonly options: SchemaOptions) {
    this.base = withSlash(options.schemaDomain ?? LOCAL_BASE);
    this.roots = [
      ...[options.schemasPath ?? 'schemas'].flat().map((folder) => [this.base, folder] as const),
      ...Object.entries(options.schemaRoots ?? {}),
    ].map(([prefix, configured]) => ({
      prefix: withSlash(prefix),
      configured,
      folder: findFolder(configured),
    }));
    for (const [name, value] of Object.entries(options.schemas ?? {})) {
      const uri = this.uriOfName(name);
      this.memory.set(uri, valueSource(uri, name, value));
    }
  }

  /** The address of a name such as `books/create.json`, counted from the top of `schemasPath`. */
  uriOfName(name: string): string {
    return resolveUri(name.replace(/^\/+/, ''), this.base) ?? name;
  }

  at(uri: string): SchemaSource | undefined {
    const held = this.memory.get(uri) ?? this.fetched.get(uri);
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
    if (!from?.file) return isAbsolute(reference) ? this.file(reference) : undefined;
    const url = resolveUri(reference, pathToFileURL(from.file).href);
    return url?.startsWith('file:///') && !/%2f/i.test(url) ? this.file(fileURLToPath(url)) : undefined;
  }

  /** Asks for what is neither in memory nor in a file: a draft's meta-schema, or whatever the loader has. */
  async fetch(uri: string): Promise<SchemaSource | undefined> {
    const local = uri.startsWith(LOCAL_BASE);
    if (!local && uri.startsWith(new URL(LOCAL_BASE).origin)) return undefined;
    const name = local ? decodeLeniently(uri.slice(LOCAL_BASE.length)) : uri;
    const value = metaSchema(uri) ?? (await this.options.loader?.(name));
    if (value === undefined || value === null) return undefined;
    this.fetched.set(uri, valueSource(uri, name, value));
    return this.fetched.get(uri);
  }

  /** Everything in memory and in the folders, and what the loader has given so far. */
  all(): SchemaSource[] {
    this.listed ??= this.roots
      .flatMap(({ folder }) => (folder ? listSchemaFiles(folder) : []))
      .flatMap((path) => this.file(path) ?? []);
    return [...new Set([...this.memory.values(), ...this.listed, ...this.fetched.values()])];
  }

  /** What to do about a reference that led nowhere. */
  remedyFor(reference: string, uri: string | undefined): string {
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
        'Set schemasPath, or have the build copy the files: keep them below src, and list them under compilerOptions.assets in nest-cli.json.'
      );
    }
    const looked = `Looked in ${roots.map(({ folder }) => folder).join(' and ')}.`;
    const names = this.all().map(({ name }) => name);
    const wanted = decodeLeniently(uri!.slice(roots[0]!.prefix.length));
    const advice =
      'Correct the name; after a build, check that compilerOptions.assets in nest-cli.json covers the file.';
    return `${looked} ${suggest(wanted, names, advice)}`;
  }

  private file(path: string): SchemaSource | undefined {
    if (this.files.has(path)) return this.files.get(path);
    if (!isFile(path)) return undefined;
    const real = realpathSync(path);
    if (!this.roots.some(({ folder }) => folder && pathInside(folder, real))) return undefined;
    // A symbolic link is named by its own path first: in a Kubernetes volume, every file links into a hidden folder.
    for (const file of [path, real]) {
      for (const { prefix, folder } of this.roots) {
        const name = folder && pathInside(folder, file);
        if (!name) continue;
        if (!this.files.has(file)) {
          const uri = new URL(`./${encodePath(name)}`, prefix).href;
          this.files.set(file, parseSource(readFileSync(file), { uri, name, file }));
        }
        return this.files.get(file);
      }
    }
    return undefined;
  }
}
