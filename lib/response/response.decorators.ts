import type { ErrorKind } from '../errors/errors.options.js';
import { appendMetadata, metadata } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import type { Groups, SchemaName, SkippedPaths, Suggestions } from '../schema/bound/bound-schemas.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import type { MapResponseDecorator } from './bound-response.js';

const ENVELOPED = Symbol('enveloped');
const RESPONSES = Symbol('mapped responses');
const THROWS = Symbol('thrown errors');

/** The options of `@MapResponse`. */
export interface MapResponseOptions {
  /**
   * The status that the schema describes. It does not set the status.
   * @default the route's, and any other 2xx that has no schema of its own
   */
  status?: number;
  /**
   * Describes the response in OpenAPI.
   * @default the schema's description, else the name of the status
   */
  description?: string;
  /**
   * Whether what the schema does not declare, and `writeOnly` values, are left out.
   * @default responses.undeclared
   */
  undeclared?: 'keep' | 'drop';
  /**
   * Which `$groups` apply.
   * @default []
   */
  validationGroups?: readonly string[];
  /**
   * With `api-kit types --bind`: the properties whose types the compiler is not to compare with the schema, such as
   * `'author.name'`, or `true` for all. The response is checked all the same.
   * @default false
   */
  skipTypeCheck?: boolean | readonly string[];
}

/** The arguments of one `@MapResponse`. */
export interface ResponseBinding {
  readonly schema: string | JsonSchemaValue;
  readonly options: MapResponseOptions;
}

/**
 * Sends what a route, or every route of a class, returns as `{ success: true, data, meta }`.
 *
 * @example
 * ```ts
 * @Get()
 * @Enveloped()
 * list() { return this.books.all(); }
 * ```
 */
export function Enveloped(enabled = true): ClassDecorator & MethodDecorator {
  return (target: object, method?: string | symbol) =>
    Reflect.defineMetadata(ENVELOPED, enabled, target, method!);
}

/**
 * Documents a response, and checks what is sent against the schema. On an enveloped route the schema describes
 * `data`.
 *
 * @example
 * ```ts
 * @Get(':id')
 * @MapResponse('book.json')
 * show(@Param('id') id: string) { return this.books.find(id); }
 * ```
 */
export function MapResponse<
  Name extends SchemaName,
  Status extends number | undefined = undefined,
  const Asked extends Groups = undefined,
  const Skipped extends SkippedPaths = undefined,
>(
  schema: Name | Suggestions<Name>,
  options?: MapResponseOptions & { status?: Status; validationGroups?: Asked; skipTypeCheck?: Skipped },
): MapResponseDecorator<Name, Status, Asked, Skipped>;
export function MapResponse(schema: string | JsonSchemaValue, options: MapResponseOptions = {}): unknown {
  return (target: object, method: string | symbol) =>
    appendMetadata(RESPONSES, [{ schema, options }], target, method);
}

/**
 * Documents the errors of a route, or of every route of a class, as the status map answers them.
 *
 * @example
 * ```ts
 * @Delete(':id')
 * @Throws(NotFound, BookOnLoan)
 * remove(@Param('id') id: string) { return this.books.remove(id); }
 * ```
 */
export function Throws(...kinds: ErrorKind[]): ClassDecorator & MethodDecorator {
  return (target: object, method?: string | symbol) => appendMetadata(THROWS, kinds, target, method);
}

/** What `@Enveloped` says on the handler, else on its controller; `undefined` where neither has the decorator. */
export function envelopeChoice({ controller, prototype, name }: Route): boolean | undefined {
  return metadata<boolean>(ENVELOPED, prototype, name) ?? metadata<boolean>(ENVELOPED, controller);
}

export function responseBindings({ prototype, name }: Route): ResponseBinding[] {
  return metadata(RESPONSES, prototype, name) ?? [];
}

/** The error classes and markers that `@Throws` names on a handler and on its controller. */
export function thrownKinds({ controller, prototype, name }: Route): ErrorKind[] {
  return [
    ...new Set([
      ...(metadata<ErrorKind[]>(THROWS, prototype, name) ?? []),
      ...(metadata<ErrorKind[]>(THROWS, controller) ?? []),
    ]),
  ];
}
