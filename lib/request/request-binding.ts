import type { Route } from '../nest/routes.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import { aBoolean, aFunction, aString, fields, is, listOf, oneOf } from '../options/option-checks.js';
import type { RequestPart } from '../validation/violation.js';
import { PARTS } from './request-schema.js';

/** The options of `@MapRequest`. */
export interface MapRequestOptions {
  /** The file describes this one part alone, and the argument is built from that part. */
  part?: RequestPart | 'path';
  /**
   * Which `$groups` apply.
   * @default []
   */
  validationGroups?: readonly string[];
  /**
   * Of several on one handler the highest runs first, and the first failure ends it.
   * @default 0
   */
  priority?: number;
  /**
   * With `false` the handler runs anyway, and gets the data as sent with the violations.
   * @default true
   */
  throwOnInvalid?: boolean;
  /**
   * The media types of the body; `*` is a wildcard.
   * @default JSON and any `+json`; multipart when the body has a `$file`; for a binary string, also bytes or multipart
   */
  consumes?: string | readonly string[];
  /** The class to build, where the compiler emits no parameter types. */
  dto?: abstract new (...args: never[]) => unknown;
}

const aMediaType = is(
  'a media type such as "application/json"',
  (value) => typeof value === 'string' && /^[^/\s]+\/[^/\s]+/.test(value),
);

export const mapRequestOptionsCheck = fields({
  part: oneOf(...PARTS, 'path'),
  validationGroups: listOf(aString),
  priority: is('a number', Number.isFinite),
  throwOnInvalid: aBoolean,
  consumes: (value, path) =>
    (Array.isArray(value) && value.length > 0 ? listOf(aMediaType) : aMediaType)(value, path),
  dto: aFunction,
});

/** One `@MapRequest` on one parameter. It belongs to the class, so it holds nothing of any app. */
export class RequestBinding {
  constructor(
    // Not `schema`: @nestjs/common before 12.1.3 takes a decorator's data with that key, or `pipes`, for its own options.
    readonly source: string | JsonSchemaValue,
    readonly options: MapRequestOptions,
    readonly method: string,
    readonly index: number,
    private readonly declaredType: unknown,
  ) {}

  get part(): RequestPart | undefined {
    return this.options.part === 'path' ? 'params' : this.options.part;
  }

  get type(): unknown {
    return this.options.dto ?? this.declaredType;
  }
}

/** The bindings of a route in the order in which they run. An override's own replace those that it inherits. */
export function bindingsOf(route: Route): RequestBinding[] {
  const all = Object.values(route.arguments).flatMap(({ data }) =>
    data instanceof RequestBinding ? data : [],
  );
  const distinct = [...new Map(all.map((binding) => [binding.index, binding])).values()];
  return distinct.sort((a, b) => (b.options.priority ?? 0) - (a.options.priority ?? 0) || a.index - b.index);
}
