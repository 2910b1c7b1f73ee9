import { metadata } from '../../nest/metadata-keys.js';
import { declareObjectProperty, userMetadata, SWAGGER } from '../swagger-metadata.js';

/** A property that has `@JsonSchema`, with the decorator's argument as `source`. */
export interface SchemaProperty {
  readonly prototype: object;
  readonly property: string;
  readonly source: string | { union: string } | undefined;
}

/** Every `@JsonSchema` property. Like the classes themselves, the list belongs to the process and to no app. */
export const schemaProperties: SchemaProperty[] = [];

/** Put into a property's swagger metadata, to recognise the property where `PartialType` and its like copy it. */
const ORIGIN = Symbol('@JsonSchema property');

/** Whether a class has this property, inherited or copied, and has not given it another type. */
export function hasProperty(prototype: object, entry: SchemaProperty): boolean {
  const [own, original] = [prototype, entry.prototype].map((target) =>
    userMetadata<{ [ORIGIN]?: SchemaProperty; type?: unknown }>(SWAGGER.property, target, entry.property),
  );
  return own?.[ORIGIN] === entry && own.type === original?.type;
}

/**
 * Documents a property of a DTO or an entity with a schema: a file, the union of `@SchemaProvider`s with a name, or
 * with no argument what the class's static `getJsonSchema(field)` gives. It validates nothing.
 *
 * @example
 * ```ts
 * class Dashboard {
 *   @JsonSchema('address.json') address!: object;
 *   @JsonSchema({ union: 'widget' }) widget!: object;
 * }
 * ```
 */
export function JsonSchema(source?: string | { union: string }): PropertyDecorator {
  return (prototype, key) => {
    const property = String(key);
    if (!metadata(SWAGGER.property, prototype, property)) declareObjectProperty(prototype, property);
    const entry = { prototype, property, source };
    const options = metadata<object>(SWAGGER.property, prototype, property);
    Reflect.defineMetadata(SWAGGER.property, { ...options, [ORIGIN]: entry }, prototype, property);
    schemaProperties.push(entry);
  };
}
