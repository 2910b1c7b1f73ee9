import { valueOf } from '../contract/document-files.js';
import type { LoadedDocument } from '../contract/loaded-document.js';
import { type Operation, type SchemaUse, schemasOfOperation } from '../contract/operation.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { appendPointer } from '../schema/json-pointer.js';
import { canonicalJson, isObject } from '../schema/json.js';
import { addressOf, type Place } from '../schema/schema-fault.js';
import { ANYTHING } from './proof/made-nodes.js';

/** One of the two documents. */
export class Version {
  private readonly faulty = new Set<SchemaUse>();

  private constructor(readonly document: LoadedDocument) {}

  /** Finds out which schemas of the operations with faults can be compared all the same. */
  static async of(document: LoadedDocument): Promise<Version> {
    const version = new Version(document);
    for (const use of [...document.broken.keys()].flatMap(schemasOfOperation)) {
      const faults = await document.schemas.link([use]);
      if (faults.some(({ severity }) => severity === 'error')) version.faulty.add(use);
    }
    return version;
  }

  /** The node of a schema, which allows anything where there is no schema. `undefined` for one with a fault. */
  nodeOf(use: SchemaUse | undefined): SchemaNode | undefined {
    if (!use) return ANYTHING;
    return this.faulty.has(use) ? undefined : this.document.schemas.nodeOf(use);
  }

  /** The text of an operation and of all that it refers to: what is left to compare where it cannot be read. */
  textOf({ place, pathItem }: Operation): string {
    const { files } = this.document;
    const starts = [place, ...pathItem.map((item) => ({ ...item, pointer: `${item.pointer}/parameters` }))];
    const places = new Map<string, Place>(starts.map((start) => [addressOf(start), start]));
    const visit = (value: unknown, at: Place): void => {
      if (typeof value !== 'object' || value === null) return;
      if (isObject(value) && typeof value.$ref === 'string')
        for (const link of files.quietly(() => files.chain(at)).slice(1)) places.set(addressOf(link), link);
      for (const [key, inner] of Object.entries(value))
        visit(inner, { source: at.source, pointer: appendPointer(at.pointer, key) });
    };
    for (const at of places.values()) visit(valueOf(at), at);
    return canonicalJson([...places.values()].map(valueOf));
  }
}
