import { type Draft, draftOfOpenApi } from '../schema/lowering/dialect.js';
import { valueAt } from '../schema/json-pointer.js';
import { error } from '../schema/schema-fault.js';
import type { DocumentFiles } from './document-files.js';

/** The minor version of an OpenAPI 3 document that the kit reads. In YAML, `3.0` with no quotes is the number 3. */
export function minorVersionOf(document: unknown): number | undefined {
  const version = valueAt(document, ['openapi']);
  const match =
    ['string', 'number'].includes(typeof version) && /^3(?:\.([012])(?:\.|$)|$)/.exec(String(version));
  return match ? Number(match[1] ?? 0) : undefined;
}

/** The JSON Schema draft of a document's schemas. Throws for anything but OpenAPI 3.0, 3.1 and 3.2. */
export function draftOf(files: DocumentFiles): Draft {
  const { value, name } = files.root;
  const version = valueAt(value, ['openapi']);
  const minor = minorVersionOf(value);
  if (minor === undefined) {
    const found = valueAt(value, ['swagger'])
      ? 'is a Swagger 2.0 document'
      : version === undefined
        ? 'has no "openapi" field'
        : `has "openapi": ${JSON.stringify(version)}`;
    throw new Error(`A contract needs "openapi": "3.0.x", "3.1.x" or "3.2.x", but ${name} ${found}.`);
  }
  if (typeof version === 'number') {
    const place = { source: files.root, pointer: '/openapi' };
    files.slip(error(place, 'The version is a number.', `Write "3.${minor}.0".`));
  }
  return draftOfOpenApi(value) ?? 'openapi-3.0';
}
