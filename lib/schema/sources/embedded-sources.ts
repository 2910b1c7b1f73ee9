import { posix } from 'node:path';
import type { SchemaSource } from '../schema-fault.js';
import { addressIn, decodeLeniently, withSlash } from './addresses.js';
import type { EmbeddedFile, EmbeddedFolder } from './embedded-format.js';
import { parseText } from './parse-source.js';

/** The folders that `api-kit embed` wrote, answering as the folders on disk would. Never touches the disk. */
export class EmbeddedSources {
  readonly roots: readonly { prefix: string; folder: string }[];
  /** By relative path. A file is parsed when it is first asked for. */
  private readonly files = new Map<string, EmbeddedFile & { uri: string; source?: SchemaSource }>();

  /** `base` is the URL that the folders of `schemasPath` stand for. */
  constructor(folders: readonly EmbeddedFolder[], base: string) {
    this.roots = folders.map(({ path, root, files }) => {
      const prefix = withSlash(root ?? base);
      for (const file of files) {
        const key = posix.join(path, file.name);
        if (!this.files.has(key)) this.files.set(key, { ...file, uri: addressIn(prefix, file.name) });
      }
      return { prefix, folder: path };
    });
  }

  at(uri: string): SchemaSource | undefined {
    for (const { prefix, folder } of this.roots) {
      const source =
        uri.startsWith(prefix) && this.file(posix.join(folder, decodeLeniently(uri.slice(prefix.length))));
      if (source) return source;
    }
    return undefined;
  }

  holds(source: SchemaSource): boolean {
    return source.file !== undefined && this.files.get(source.file)?.source === source;
  }

  /** The file that a reference names when it is read as a path from an embedded file. */
  beside(from: SchemaSource, reference: string): SchemaSource | undefined {
    // A reference is a URL, in which a backslash is a slash and a query is no part of the path.
    const path = reference.replaceAll('\\', '/').replace(/\?.*/, '');
    if (path.startsWith('/') || URL.canParse(path) || /%2f/i.test(path)) return undefined;
    return this.file(posix.join(posix.dirname(from.file!), decodeLeniently(path)));
  }

  /** The files that a listing of the folders would give. */
  listed(): SchemaSource[] {
    return [...this.files].filter(([, { unlisted }]) => !unlisted).map(([path]) => this.file(path)!);
  }

  private file(path: string): SchemaSource | undefined {
    const file = this.files.get(path);
    if (!file) return undefined;
    return (file.source ??= parseText(file.lines.join('\n'), { uri: file.uri, name: file.name, file: path }));
  }
}
