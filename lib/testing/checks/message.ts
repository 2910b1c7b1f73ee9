import { isList, isObject } from '../../schema/json.js';
import type { ContractRequest } from '../exchange.js';

/** A request or a response in one form, however the caller wrote it. */
export interface Message {
  /** In upper case. */
  readonly method: string;
  readonly path: string;
  /** The query string, without the `?` and still percent-encoded. */
  readonly query: string;
  /** By lower-case name. */
  readonly headers: ReadonlyMap<string, string>;
  /** Empty where the message had no Content-Type, and `undefined` where the caller does not say. */
  readonly contentType: string | undefined;
  readonly body: unknown;
}

export function headerMap(headers: object | undefined): Map<string, string> {
  const map = new Map<string, string>();
  const entries =
    headers && Symbol.iterator in headers
      ? (headers as Iterable<[string, unknown]>)
      : Object.entries<unknown>({ ...headers });
  for (const [written, value] of entries) {
    if (value === undefined || value === null) continue;
    const name = written.toLowerCase();
    const values = [...(map.has(name) ? [map.get(name)] : []), ...(isList(value) ? value : [value])];
    map.set(name, values.join(name === 'cookie' ? '; ' : ', '));
  }
  return map;
}

/** Checks and normalises the argument of `validateRequest` or `validateResponse`, which `caller` names in errors. */
export function messageOf(given: ContractRequest, caller: string): Message {
  if (!isObject(given))
    throw new TypeError(`${caller} takes an object such as { method: 'GET', path: '/books' }.`);
  const { method, path, headers, contentType, body } = given;
  const refuse = (name: string, expected: string): never => {
    throw new TypeError(`${caller}: "${name}" must be ${expected}.`);
  };
  if (typeof method !== 'string' || method === '') refuse('method', 'a string such as "GET"');
  if (typeof path !== 'string' || path === '')
    refuse('path', 'a path such as "/books/1?full=true", or a URL');
  if (headers !== undefined && typeof headers !== 'object') refuse('headers', 'an object');
  if (typeof (contentType ?? '') !== 'string') refuse('contentType', 'a string such as "application/json"');
  if (isObject(body) && typeof body.then === 'function')
    refuse('body', 'a value and not a promise: await it');

  const [, local = '', query = ''] = /^(?:[a-z][a-z\d+.-]*:\/\/[^/?#]*)?([^?#]*)(?:\?([^#]*))?/i.exec(path)!;
  const map = headerMap(headers);
  return {
    method: method.toUpperCase(),
    path: local.startsWith('/') ? local : `/${local}`,
    query,
    headers: map,
    contentType: contentType ?? map.get('content-type'),
    body,
  };
}
