import { describeFault, type SchemaFault } from '../schema/schema-fault.js';
import type { FormatDefinition } from '../validation/validation.options.js';
import { DiskFiles, raise } from './disk-files.js';
import { draftOf } from './document-draft.js';
import { DocumentFiles } from './document-files.js';
import { DocumentSchemas } from './document-schemas.js';
import { readOperation } from './operation-reader.js';
import { operationSites } from './operation-sites.js';
import { type Operation, schemasOfOperation } from './operation.js';

/** A whole OpenAPI document, read on its own and linked. */
export interface LoadedDocument {
  readonly files: DocumentFiles;
  readonly operations: readonly Operation[];
  readonly schemas: DocumentSchemas;
  /** The operations that reach an error, with those errors. Their schemas have no nodes. */
  readonly broken: ReadonlyMap<Operation, readonly SchemaFault[]>;
  /** Every fault that did not stop the loading, each once. */
  readonly warnings: readonly string[];
}

const errorsAmong = (faults: readonly SchemaFault[]): SchemaFault[] =>
  faults.filter(({ severity }) => severity === 'error');

/** Loads a document that is given as an object or a file. Unless `tolerant` is set, any error in it is thrown. */
export async function loadDocument(
  document: unknown,
  { tolerant = false, formats }: { tolerant?: boolean; formats?: Record<string, FormatDefinition> } = {},
): Promise<LoadedDocument> {
  const disk = new DiskFiles();
  const files = new DocumentFiles(disk.open(document), disk, { tolerant });
  const schemas = new DocumentSchemas(files, draftOf(files), formats);
  const broken = new Map<Operation, SchemaFault[]>();
  const note = (operation: Operation, faults: readonly SchemaFault[]): void => {
    const errors = [...(broken.get(operation) ?? []), ...errorsAmong(faults)];
    if (errors.length > 0) broken.set(operation, errors);
  };
  const operations = operationSites(files).map((site) => {
    const { result, faults } = files.noting(() => readOperation(files, site));
    note(result, faults);
    return result;
  });

  const faults = await schemas.link(operations.flatMap(schemasOfOperation));
  files.faults.push(...faults);
  if (!tolerant) raise(files.faults);
  else if (errorsAmong(faults).length > 0) {
    // One operation at a time, to learn which of them reach the errors.
    for (const operation of operations) {
      const own = await schemas.link(schemasOfOperation(operation));
      note(operation, own);
      files.faults.push(...errorsAmong(own));
    }
  }
  return { files, operations, schemas, broken, warnings: [...new Set(files.faults.map(describeFault))] };
}
