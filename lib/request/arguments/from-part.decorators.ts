import { declaredType } from '../../nest/context-parameter.js';
import type { RequestPart } from '../../validation/violation.js';
import { mapParameter } from '../mapped-parameter.js';
import { PartBinding } from '../request-binding.js';
import { addPropertySource } from './property-sources.js';

// The last signature is the one that `Parameters` and `ReturnType` see.
/** A decorator for a handler's parameter or for a DTO's property. */
type FromDecorator = ParameterDecorator & PropertyDecorator;

function from(part: RequestPart, name: string | undefined): FromDecorator {
  return (prototype: object, key: string | symbol | undefined, index?: unknown): void => {
    const member = String(key);
    if (typeof index !== 'number') return addPropertySource(prototype, { property: member, part, name });
    if (key === undefined)
      throw new TypeError(
        "A @From… decorator cannot fill a constructor's parameter. Put it on a property, or on a parameter of a handler.",
      );
    const type = declaredType(prototype, member, index);
    mapParameter(prototype, new PartBinding(part, name, member, index, type));
  };
}

/**
 * Gives a handler's parameter one validated route parameter, or with no name all of them. On a DTO's property, the
 * name is by default that of the property.
 *
 * @example
 * ```ts
 * @Get(':id')
 * @MapRequest('show-book.json')
 * show(@FromParam('id') id: number) { return this.books.find(id); }
 * ```
 */
export const FromParam = (name?: string): FromDecorator => from('params', name);

/**
 * Gives a handler's parameter one validated query parameter, or with no name the whole query. On a DTO's property, the
 * name is by default that of the property.
 *
 * @example
 * ```ts
 * @Get()
 * @MapRequest('list-books.json')
 * list(@FromQuery('page') page: number) { return this.books.page(page); }
 * ```
 */
export const FromQuery = (name?: string): FromDecorator => from('query', name);

/**
 * Gives a handler's parameter one validated header, or with no name all declared ones. On a DTO's property, the name
 * is by default that of the property: `requestId` is `requestid` or `request-id`.
 *
 * @example
 * ```ts
 * class BookChanges {
 *   @FromHeader('X-Request-Id') requestId?: string;
 * }
 * ```
 */
export const FromHeader = (name?: string): FromDecorator => from('headers', name?.toLowerCase());

/**
 * Gives a handler's parameter one validated cookie, or with no name all declared ones. On a DTO's property, the name
 * is by default that of the property.
 *
 * @example
 * ```ts
 * class BookChanges {
 *   @FromCookie() theme?: string;
 * }
 * ```
 */
export const FromCookie = (name?: string): FromDecorator => from('cookies', name);

/**
 * Gives a handler's parameter one validated property of the body, or with no name the whole body. On a DTO's property,
 * the name is by default that of the property, and a body that is a list or bytes is taken whole.
 *
 * @example
 * ```ts
 * class BookChanges {
 *   @FromBody('title') name!: string;
 * }
 * ```
 */
export const FromBody = (name?: string): FromDecorator => from('body', name);
