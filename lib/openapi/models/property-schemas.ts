import type { Type } from '@nestjs/common';
import { error, SchemaError } from '../../schema/schema-fault.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { JsonSchemaValue } from '../../schema/schema.options.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import { hasProperty, type SchemaProperty } from './json-schema.decorator.js';

/** Whether any of the classes has a `@JsonSchema` property: as its own, inherited or copied by a mapped type. */
export function isUsedBy(entry: SchemaProperty, classes: ReadonlySet<Type>): boolean {
  return [...classes].some(
    (type) =>
      type.prototype === entry.prototype ||
      Object.prototype.isPrototypeOf.call(entry.prototype, type.prototype as object) ||
      hasProperty(type.prototype as object, entry),
  );
}

/** The schema of a `@JsonSchema` property that is no union. */
export async function loadProperty(
  { prototype, property, source }: SchemaProperty,
  compiler: SchemaCompiler,
): Promise<SchemaNode> {
  if (typeof source === 'string') return compiler.load(source);
  const owner = prototype.constructor as { name: string; getJsonSchema?(field: string): unknown };
  const schema = (await owner.getJsonSchema?.(property)) as string | JsonSchemaValue | null | undefined;
  if (schema !== undefined && schema !== null)
    return compiler.load(schema, { name: `${owner.name}-${property}` });
  const remedy = `Give @JsonSchema a path, or have a static ${owner.name}.getJsonSchema("${property}") return a schema or a path.`;
  throw new SchemaError([error(undefined, 'It has no schema.', remedy)]);
}
