import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isObject } from '../schema/json.js';
import { describeFault, type SchemaFault, type SchemaSource } from '../schema/schema-fault.js';
import { isFile } from '../schema/sources/folders.js';
import { readSource } from '../schema/sources/parse-source.js';
import { valueSource } from '../schema/sources/schema-value.js';
import type { FileFinder } from './document-files.js';

/** Throws the errors among the faults of a document, each once. */
export function raise(faults: readonly SchemaFault[]): void {
  const errors = new Set(faults.filter(({ severity }) => severity === 'error').map(describeFault));
  if (errors.size > 0) throw new Error(['The OpenAPI document cannot be used:', ...errors].join('\n  - '));
}

/** Finds the files of a document that is loaded on its own: anywhere on the disk. */
export class DiskFiles implements FileFinder {
  private readonly sources = new Map<string, SchemaSource>();

  at(uri: string): SchemaSource | undefined {
    if (!this.sources.has(uri) && uri.startsWith('file:') && !/%2f/i.test(uri)) {
      const file = fileURLToPath(uri);
      if (isFile(file)) this.sources.set(uri, readSource({ uri, name: file, file }));
    }
    return this.sources.get(uri);
  }

  remedyFor(): string {
    return 'A reference is a path from the file that holds it (from the working directory, in a document given as an object). Nothing is fetched from the network.';
  }

  /** The root of a document that is given as an object, a path or a file URL. Throws where it cannot be read. */
  open(document: unknown): SchemaSource {
    // Not `instanceof`: under Jest a URL may come from another realm.
    const isUrl = Object.prototype.toString.call(document) === '[object URL]';
    if (typeof document !== 'string' && !isUrl) {
      if (!isObject(document) || typeof document.then === 'function')
        throw new TypeError(
          'OpenApiContract.load takes a document or the path of its file. Await a promise first.',
        );
      const source = valueSource(pathToFileURL(resolve('(document)')).href, 'the document', document);
      this.sources.set(source.uri, source);
      return source;
    }
    const name = String(document);
    if (/^https?:/i.test(name))
      throw new TypeError(
        `OpenApiContract.load never uses the network. Fetch ${name} and pass the parsed document.`,
      );
    const file = name.startsWith('file:') ? fileURLToPath(name) : resolve(name);
    const source = this.at(pathToFileURL(file).href);
    if (!source) throw new Error(`The OpenAPI document ${file} was not found.`);
    raise(source.faults);
    return source;
  }
}
