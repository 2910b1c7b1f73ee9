import { suggest } from '../options/nearest.js';
import { splitPointer } from '../schema/json-pointer.js';
import {
  error,
  type Place,
  SchemaError,
  type SchemaFault,
  type SchemaSource,
} from '../schema/schema-fault.js';
import { minorVersionOf } from './document-draft.js';
import { DocumentFiles, type FileFinder } from './document-files.js';
import { MessageReader } from './message-reader.js';
import { kindAt } from './object-kinds.js';
import { readOperation, statusKey } from './operation-reader.js';
import { operationSites } from './operation-sites.js';
import type { DocumentedResponse, Located, Operation, OperationSite, RequestBody } from './operation.js';

/** What a reference into an OpenAPI file names, where that is no schema. */
export type SourceTarget = {
  readonly document: SourceDocument;
  readonly place: Located;
  /** What reading it drew. With an error among them, it is incomplete. */
  readonly faults: readonly SchemaFault[];
} & (
  | { readonly kind: 'Operation'; readonly operation: Operation }
  | { readonly kind: 'Request Body'; readonly body: RequestBody }
  | {
      readonly kind: 'Response';
      readonly response: DocumentedResponse;
      /** Its key in an operation's `responses`; absent for a component. */
      readonly status: string | undefined;
    }
);

export type OperationTarget = SourceTarget & { kind: 'Operation' };

/** An OpenAPI file among an app's schemas. Only the operations that are asked for are read. */
export class SourceDocument {
  readonly files: DocumentFiles;
  readonly sites: readonly OperationSite[];
  /** The faults of the file itself and of its list of paths. */
  readonly faults: readonly SchemaFault[];
  private readonly operations = new Map<OperationSite, OperationTarget>();

  constructor(root: SchemaSource, finder: FileFinder) {
    this.files = new DocumentFiles(root, finder);
    this.sites = operationSites(this.files);
    this.faults = [...this.files.faults];
  }

  /** The fault of a version that the kit cannot read operations of. */
  versionFaults(): SchemaFault[] {
    const { root } = this.files;
    if (minorVersionOf(root.value) !== undefined) return [];
    const place = { source: root, pointer: '/openapi' };
    return [error(place, 'This version of OpenAPI is not supported.', 'Use 3.0, 3.1 or 3.2.')];
  }

  /** Reads one operation, once. */
  operationAt(site: OperationSite): OperationTarget {
    if (!this.operations.has(site)) {
      const { result: operation, faults } = this.files.noting(() => readOperation(this.files, site));
      this.operations.set(site, { kind: 'Operation', document: this, place: site.place, faults, operation });
    }
    return this.operations.get(site)!;
  }

  /**
   * The operation, Request Body or Response that a fragment names; `undefined` where it may name a schema. Throws a
   * `SchemaError` where it can name none of these.
   */
  targetOf(fragment: string): SourceTarget | undefined {
    const named = this.sites.filter(({ operationId }) => operationId === fragment);
    if (named.length > 1) {
      const message = `${named.length} operations have the operationId "${fragment}".`;
      throw new SchemaError([
        error(named[1]!.place, message, 'Give each its own, or refer to one by its pointer.'),
      ]);
    }
    if (named[0]) return this.operationAt(named[0]);
    const keys = fragment.startsWith('/') ? splitPointer(fragment) : [];
    const kind = kindAt(keys);
    if (kind === 'Operation') {
      const site = this.sites.find(({ pointer }) => pointer === fragment);
      if (site) return this.operationAt(site);
      throw this.noOperation(fragment);
    }
    if (kind !== 'Request Body' && kind !== 'Response') return undefined;

    const { files } = this;
    const start = this.placeAt(keys, kind);
    const { result, faults } = files.noting(() => {
      const place = files.follow(start);
      if (!place) return undefined;
      if (kind === 'Request Body') return { kind, place, body: new MessageReader(files).body(place) };
      const status = keys.length === 3 ? undefined : statusKey(keys.at(-1)!);
      return { kind, place, response: new MessageReader(files).response(place), status };
    });
    if (!result) throw new SchemaError(faults);
    return { ...result, document: this, faults };
  }

  /** The error for a fragment that names no operation. A path item that could not be read may be why. */
  noOperation(fragment: string): SchemaError {
    const names = this.sites.flatMap(({ operationId, pointer }) =>
      fragment.startsWith('/') ? pointer : (operationId ?? []),
    );
    const remedy = suggest(
      fragment,
      names,
      'After "#", write the operationId or the pointer of one of its "paths".',
    );
    return new SchemaError([
      error(undefined, `${this.files.root.name} has no operation "${fragment}".`, remedy),
      ...this.faults.filter(({ severity }) => severity === 'error'),
    ]);
  }

  /** The place that keys lead to, through any `$ref` on the way. */
  private placeAt(keys: readonly string[], kind: string): Place {
    const { files } = this;
    let place: Place = { source: files.root, pointer: '' };
    for (const key of keys) {
      const members = new Map(files.entriesAt(place));
      if (!members.has(key)) {
        const remedy = suggest(key, members.keys(), 'Correct the part after "#".');
        throw new SchemaError([
          error(place, `There is no "${key}" here, so the ${kind} object is not found.`, remedy),
        ]);
      }
      place = members.get(key)!;
    }
    return place;
  }
}
