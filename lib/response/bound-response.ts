// Holds what a `@MapResponse` handler returns to its schema's type.
import type { StreamableFile } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type {
  Groups,
  IsUnbound,
  Lazily,
  LookupFault,
  SkippedPaths,
  TypesOf,
  WrongKindOfSchema,
} from '../schema/bound/bound-schemas.js';
import type {
  Checked,
  DeeplySerialized,
  IsOptional,
  Mismatches,
  NamesIn,
  PathsIn,
  Records,
  Verdict,
} from '../schema/bound/mismatches.js';
import type { ApiReply } from './api-reply.js';

/** What is known of one `@MapResponse`. */
interface Promised<Sent = unknown, Status = number | undefined, Skipped = string> {
  /** The type of the JSON. */
  readonly sent: Sent;
  /** The option `status`. */
  readonly status: Status;
  /** The paths that `skipTypeCheck` names. */
  readonly skipped: Skipped;
}

/** The `data` of an `ApiReply`. Data of the user's own may have a `data` too, so all members must agree. */
type Unwrapped<T> = keyof ApiReply extends keyof T
  ? T extends ApiReply<infer Data>
    ? ApiReply<Data> extends T
      ? Data extends undefined
        ? never
        : Data
      : T
    : T
  : T;

/** The keys by which a promise, a stream, bytes or an `ApiReply` may show. */
type Wrapping<Key> = Key extends 'then' | 'pipe' | 'getStream' | 'byteLength' | 'data' ? Key : never;

/** The values that Nest sends as JSON for a handler's result. Plain data is told first, by its keys, which costs little. */
type Values<Result> = unknown extends Result
  ? never
  : Result extends Promise<infer Later>
    ? Values<Later>
    : Wrapping<keyof Result> extends never
      ? Result
      : Result extends PromiseLike<infer Later>
        ? Values<Later>
        : Result extends Observable<infer Emitted>
          ? Values<Emitted>
          : Result extends StreamableFile | Uint8Array | { pipe(...args: never[]): unknown }
            ? never
            : Unwrapped<Result>;

/** The type that a handler returns. */
type ResultOf<Handler> = Handler extends (...args: never) => infer Result ? Result : unknown;

/** The response object of Express or Fastify. */
interface AdapterResponse {
  /** Both adapters have this. */
  readonly statusCode: number;
  /** Both adapters have this, and data does not. */
  send(...args: never[]): unknown;
}

/** A handler that takes the response and returns nothing sends its own. */
type SentBy<Handler, Value> = [Extract<Value, void | { statusCode: number }>] extends [never]
  ? Value
  : Handler extends (...args: infer Declared) => unknown
    ? true extends { [I in keyof Declared]: Declared[I] extends AdapterResponse ? true : false }[number]
      ? Exclude<Value, void | AdapterResponse>
      : Value
    : never;

/** The mismatches of a value with what is to be sent. */
type Compared<Value, P extends Promised> = Mismatches<
  Value,
  P['sent'],
  { way: 'response'; skipped: P['skipped'] }
>;

/** The members of a union that have no mismatch. */
type Fitting<Value, P extends Promised> = Value extends unknown
  ? [Compared<Value, P>] extends [never]
    ? Value
    : never
  : never;

/** The names of the properties that are not optional. */
type RequiredNames<T> = { [K in keyof T]-?: IsOptional<T, K> extends true ? never : K }[keyof T];

/** The members of a union that no other response can account for: all but objects with a property of their own. */
type MeantForThis<Value, P extends Promised> = Value extends object
  ? [Value, P['sent']] extends [readonly unknown[], readonly unknown[]]
    ? Value
    : RequiredNames<Value> extends NamesIn<Records<P['sent']>>
      ? Value
      : never
  : Value;

/** A decorator cannot see the handler's other `@MapResponse`s, so once a member of a union fits, the rest may be theirs. */
type ResultMismatches<Value, P extends Promised> = [Compared<Value, P>] extends [never]
  ? never
  : [Fitting<Value, P>] extends [never]
    ? Compared<Value, P>
    : P['status'] extends undefined
      ? Compared<MeantForThis<Value, P>, P>
      : never;

/** Whether a value's JSON is assignable to what is to be sent. */
type PlainlyFits<Value, Sent> = DeeplySerialized<Value> extends Sent ? true : false;

/** The usual result, which plainly fits, is told first and at little cost. */
type ResultVerdict<Handler, Value, P extends Promised> =
  PlainlyFits<Value, P['sent']> extends true ? unknown : Verdict<ResultMismatches<SentBy<Handler, Value>, P>>;

/** A key that is no literal comes from `applyDecorators` or `MethodDecorator`, which know no handler. */
interface ResultCheck<Key, Handler, P extends Promised> {
  /** Any type, or the mismatches. */
  result: string extends Key ? unknown : ResultVerdict<Handler, Values<ResultOf<Handler>>, P>;
}

/** A decorator that compiles only on a handler whose result fits. */
type CheckingDecorator<P extends Promised> = <Key extends string | symbol, Handler>(
  target: object,
  key: Checked<Key, ResultCheck<Key, Handler, P>>,
  descriptor: { value?: Handler },
) => void;

/** The statuses whose content a handler returns. Errors are thrown, and a 204 has none. */
type Returned<Status> = Status extends 204
  ? never
  : `${Status & (number | string)}` extends `2${string}`
    ? Status
    : never;

/** Whether the options leave a result to compare. */
type IsCompared<Status, Skipped> = true extends Skipped
  ? false
  : [Returned<Status extends undefined ? 200 : Status>] extends [never]
    ? false
    : true;

/** The decorator for a schema's types and the options, or the fault that takes its place. */
type DecoratorFor<
  Name,
  Types,
  Status extends number | undefined,
  Skipped extends SkippedPaths,
> = unknown extends Types
  ? MethodDecorator
  : Types extends LookupFault
    ? Types
    : IsCompared<Status, Skipped> extends false
      ? MethodDecorator
      : 'response' extends keyof Types
        ? CheckingDecorator<Promised<Types['response'], Status, PathsIn<Skipped>>>
        : Types extends { responses: infer ByStatus }
          ? SentOf<ByStatus, Status> extends infer Sent
            ? [Sent] extends [never]
              ? MethodDecorator
              : CheckingDecorator<Promised<Sent, Status, PathsIn<Skipped>>>
            : never
          : WrongKindOfSchema<Name, 'It is not typed as data. Give the file the kind "schema".'>;

/** What an operation sends with a status, or with any success where none is given. */
type SentOf<ByStatus, Status> = ByStatus[keyof ByStatus &
  (Status extends keyof ByStatus ? Status : Returned<keyof ByStatus>)];

/** The look-up of a schema's name, for `Lazily`. */
interface Lookup<
  Name,
  Status extends number | undefined,
  Asked extends Groups,
  Skipped extends SkippedPaths,
> {
  /** The decorator. */
  result: DecoratorFor<Name, TypesOf<Name, Asked>, Status, Skipped>;
}

/** Distributes over the name, so that a name of a generic type counts as the `string` that constrains it. */
type IfNamed<
  Name,
  Status extends number | undefined,
  Asked extends Groups,
  Skipped extends SkippedPaths,
> = Name extends string ? Lazily<Name, Lookup<Name, Status, Asked, Skipped>> : MethodDecorator;

/** What `@MapResponse` gives: for a name in `BoundSchemas`, a decorator that takes only a handler with a fitting result. */
export type MapResponseDecorator<
  Name,
  Status extends number | undefined,
  Asked extends Groups,
  Skipped extends SkippedPaths,
> = IsUnbound extends true ? MethodDecorator : IfNamed<Name, Status, Asked, Skipped>;
