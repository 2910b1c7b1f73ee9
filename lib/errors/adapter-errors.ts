import { HttpException } from '@nestjs/common';
import { isObject, type JsonObject } from '../schema/json.js';
import type { ErrorHeaders } from './errors.options.js';
import { textOf } from './exception-content.js';

/** The headers with which a client error says how to do better. An error may also carry another server's. */
const REMEDY_HEADERS =
  /^(accept(-encoding|-patch|-post|-ranges)?|allow|content-range|(proxy|www)-authenticate|retry-after|upgrade)$/i;

const isFromHttpErrors = ({ expose, status, statusCode }: JsonObject): boolean =>
  typeof expose === 'boolean' && status === statusCode;

/**
 * The status of a client error from an adapter, its plugins or its middleware, where Nest hands that over unwrapped.
 * Outside a Fastify hook, having a `statusCode` is not enough: an SDK's 404 is about another server.
 */
export function adapterErrorStatus(error: unknown, inFastifyHook = false): number | undefined {
  if (!isObject(error)) return undefined;
  const fromAdapter =
    inFastifyHook ||
    (error instanceof Error && (isFromHttpErrors(error) || textOf(error.code)?.startsWith('FST_')));
  const status = fromAdapter ? (error.statusCode ?? error.status) : undefined;
  return typeof status === 'number' && Number.isInteger(status) && status >= 400 && status < 500
    ? status
    : undefined;
}

/** The headers that an adapter's error of this status asks for, also where Nest has wrapped it in an `HttpException`. */
export function adapterErrorHeaders(
  error: unknown,
  status: number,
  inFastifyHook: boolean,
): ErrorHeaders | undefined {
  const original = error instanceof HttpException ? error.cause : error;
  if (!isObject(original) || adapterErrorStatus(original, inFastifyHook) !== status) return undefined;
  if (!isObject(original.headers)) return undefined;
  return Object.fromEntries(
    Object.entries(original.headers).filter(([name]) => REMEDY_HEADERS.test(name)),
  ) as ErrorHeaders;
}
