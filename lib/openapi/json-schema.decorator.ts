import { ApiProperty } from '@nestjs/swagger';
import { metadata } from '../nest/metadata-keys.js';
import { SWAGGER } from './swagger-metadata.js';

export interface SchemaProperty {
  readonly prototype: object;
  readonly property: string;
  readonly source: string | { union: string } | undefined;
}

/** Every decorated property. Like the classes themselves, it belongs to the process and to no app. */
export const schemaProperties: SchemaProperty[] = [];

/**
 * Documents a property of a DTO or an entity with a schema: a file, the union of `@SchemaProvider`s with a
 * name, or with no argument what the class's static `getJsonSchema(field)` gives. It validates nothing.
 */
export function JsonSchema(source?: string | { union: string }): PropertyDecorator {
  return (prototype, key) => {
    const property = String(key);
    if (!metadata(SWAGGER.property, prototype, property)) ApiProperty({ type: Object })(prototype, property);
    schemaProperties.push({ prototype, property, source });
  };
}
