import { ApiException } from '../errors/api.exception.js';
import { ApiReply } from './api-reply.js';

/** Further members for the `meta` of an envelope. */
export type Meta = Readonly<Record<string, unknown>>;

/**
 * Data with a status, by default the route's, and further `meta`. For an enveloped route to return.
 *
 * @example
 * ```ts
 * return respondSuccess(books, 200, { total: 42 });
 * ```
 */
export function respondSuccess<T>(data: T, status?: number, meta?: Meta): ApiReply<T> {
  if (status !== undefined && !(Number.isInteger(status) && status >= 200 && status < 300)) {
    throw new RangeError(
      `respondSuccess() takes a status from 200 to 299, not ${String(status)}. For an error, call respondError().`,
    );
  }
  return new ApiReply(data, status, meta);
}

/**
 * Data with the status 201. For an enveloped route to return.
 *
 * @example
 * ```ts
 * return respondCreated(await this.books.add(book));
 * ```
 */
export function respondCreated<T>(data: T, meta?: Meta): ApiReply<T> {
  return new ApiReply(data, 201, meta);
}

/**
 * The status 204 and no body. For an enveloped route to return.
 *
 * @example
 * ```ts
 * await this.books.remove(id);
 * return respondNoContent();
 * ```
 */
export function respondNoContent(): ApiReply<undefined> {
  return new ApiReply(undefined, 204);
}

/**
 * Throws an `ApiException`, by default a 400.
 *
 * @example
 * ```ts
 * if (book.stock === 0) respondError('Sold out', 409, 'SOLD_OUT', { id: book.id });
 * ```
 */
export function respondError(message: string, status = 400, code?: string, details?: unknown): never {
  throw new ApiException(status, message, details, { code });
}

/**
 * Throws a 404.
 *
 * @example
 * ```ts
 * if (!book) respondNotFound('Book not found');
 * ```
 */
export function respondNotFound(message = 'Not found'): never {
  respondError(message, 404);
}

/**
 * Throws a 403.
 *
 * @example
 * ```ts
 * if (book.ownerId !== user.id) respondForbidden('This is not your book');
 * ```
 */
export function respondForbidden(message = 'Forbidden'): never {
  respondError(message, 403);
}

/**
 * Throws a 401.
 *
 * @example
 * ```ts
 * if (!user) respondUnauthorized('Sign in first');
 * ```
 */
export function respondUnauthorized(message = 'Unauthorized'): never {
  respondError(message, 401);
}
