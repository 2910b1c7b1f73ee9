import { NO_PARAMETER } from '../nest/context-parameter.js';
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
  /**
   * The class to build, where the compiler emits no parameter types. With `api-kit types --bind`, it also shows the
   * compiler a static `fromPayload`.
   */
  dto?: (abstract new (...args: never[]) => unknown) | { prototype: unknown; fromPayload(...args: never[]): unknown };
  /**
   * With `api-kit types --bind`: the properties whose types the compiler is not to compare with the schema, such as
   * `'address.zip'`, or `true` for all. The request is validated all the same.
   * @default false
   */
  skipTypeCheck?: boolean | readonly string[];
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
  skipTypeCheck: (value, path) => (Array.isArray(value) ? listOf(aString) : aBoolean)(value, path),
});

/** The data of a parameter that the app's `RequestMapper` fills. It belongs to the class, so it holds nothing of any app. */
export abstract class MappedArgument {
  // No member may be called `schema` or `pipes`: @nestjs/common before 12.1.3 takes such data for its own options.
  constructor(
    readonly method: string,
    readonly index: number,
  ) {}
}

/** One `@MapRequest`: on a parameter, or with the index `NO_PARAMETER` on the method. */
export class RequestBinding extends MappedArgument {
  constructor(
    readonly source: string | JsonSchemaValue,
    readonly options: MapRequestOptions,
    method: string,
    index: number,
    private readonly declaredType: unknown,
  ) {
    super(method, index);
  }

  get part(): RequestPart | undefined {
    return this.options.part === 'path' ? 'params' : this.options.part;
  }

  get type(): unknown {
    return this.options.dto ?? this.declaredType;
  }
}

/** All `@MapRequest`s on one method. They share one unseen parameter, so that those of an override replace them all. */
export class MethodBindings extends MappedArgument {
  constructor(
    method: string,
    readonly bindings: RequestBinding[],
  ) {
    super(method, NO_PARAMETER);
  }
}

/** A `@FromQuery` or one of its like on a handler's parameter. */
export class PartBinding extends MappedArgument {
  constructor(
    readonly part: RequestPart,
    /** `undefined` for the whole part. */
    readonly name: string | undefined,
    method: string,
    index: number,
    readonly type: unknown,
  ) {
    super(method, index);
  }
}

/** One entry for each parameter of a route that the mapper fills. An override's own replace those that it inherits. */
export function mappedArgumentsOf(route: Route): MappedArgument[] {
  const all = Object.values(route.arguments).flatMap(({ data }) => (data instanceof MappedArgument ? data : []));
  return [...new Map(all.map((argument) => [argument.index, argument])).values()];
}

/** The `@MapRequest`s of a route in the order in which they run. */
export function bindingsOf(route: Route): RequestBinding[] {
  return mappedArgumentsOf(route)
    .flatMap((each) => (each instanceof MethodBindings ? each.bindings : each instanceof RequestBinding ? each : []))
    .sort((a, b) => (b.options.priority ?? 0) - (a.options.priority ?? 0) || a.index - b.index);
}
