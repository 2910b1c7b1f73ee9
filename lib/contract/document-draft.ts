import { type Draft, knownDraft } from '../schema/lowering/dialect.js';
import { valueAt } from '../schema/json-pointer.js';
import type { SchemaSource } from '../schema/schema-fault.js';

/** The JSON Schema draft of a document's schemas. Throws for anything but OpenAPI 3.0 and 3.1. */
export function draftOf({ value, name }: SchemaSource): Draft {
  const version = valueAt(value, ['openapi']);
  if (typeof version === 'string' && /^3\.0(\.|$)/.test(version)) return 'openapi-3.0';
  if (typeof version === 'string' && /^3\.1(\.|$)/.test(version)) {
    const dialect = valueAt(value, ['jsonSchemaDialect']);
    return (typeof dialect === 'string' ? knownDraft(dialect) : undefined) ?? '2020-12';
  }
  const found = valueAt(value, ['swagger'])
    ? 'is a Swagger 2.0 document'
    : version === undefined
      ? 'has no "openapi" field'
      : `has "openapi": ${JSON.stringify(version)}`;
  throw new Error(`A contract needs "openapi": "3.0.x" or "3.1.x", but ${name} ${found}.`);
}
