// Compares the type of a value that arrives (`Source`) with the type that is to hold it (`Target`). Assignability will
// not do: it lets a misspelt optional property pass, and knows nothing of what becomes of a value on its way.
import type { IsUnion, Lazily, SkippedPaths } from './bound-schemas.js';

/** How a value gets there: a request's data as it is, that data turned into a DTO, or a result turned into JSON. */
export type Way = 'plain' | 'dto' | 'response';

/** What stays the same during one comparison. */
export interface Rules {
  /** What becomes of the value on its way. */
  readonly way: Way;
  /** The paths that `skipTypeCheck` names. */
  readonly skipped: string;
}

/** The paths in the option `skipTypeCheck`. */
export type PathsIn<Skipped extends SkippedPaths> = Skipped extends undefined
  ? never
  : Skipped extends readonly string[]
    ? Skipped[number]
    : never;

/** Any function. */
export type Callable = (...args: never[]) => unknown;

/** Any array or tuple. */
type List = readonly unknown[];
/** A `Buffer` or a `RequestFile`. */
type Binary = Uint8Array | { readonly originalname: string; readonly mimetype: string };
/** The members of a union that are compared property by property. */
export type Records<T> = T extends List | Binary | Date | Set<unknown> ? never : T extends object ? T : never;

/** Whether two types are the same, and not just assignable to each other. */
export type Identical<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** The names of the properties in any member of a union, without index signatures. */
export type NamesIn<T> = T extends unknown
  ? string extends keyof T
    ? keyof { [K in keyof T as string extends K ? never : number extends K ? never : K]: 0 }
    : keyof T & (string | number)
  : never;

/** The type of a property in each member of a union, `undefined` in those that lack it. */
export type ValueAt<T, K> = T extends unknown
  ? K extends NamesIn<T>
    ? T[K & keyof T]
    : K extends keyof T
      ? T[K] | undefined
      : undefined
  : never;

/** Whether any member of a union can have a property. */
export type CanHave<T, K> = true extends (
  T extends unknown ? (K extends keyof T ? ([T[K]] extends [never] ? false : true) : false) : never
)
  ? true
  : false;

/** A path with one more property. The items of a list have the path of the list. */
export type Below<At extends string, K> = `${At extends '' ? '' : `${At}.`}${K & (string | number)}`;

/** The mismatch of a value of the wrong type, worded for its direction. */
type Mistyped<Source, Target, R extends Rules, At> = R['way'] extends 'response'
  ? { at: At; schemaWants: Target; returned: Source }
  : { at: At; schemaGives: Source; declared: Target };

/** The mismatch of a property for which a request has no value. */
export type NeverGiven<At, Names> = [At] extends [unknown]
  ? { at: At; notInSchema: true; schemaGives: `${Names & (string | number)}` }
  : never;

/** A JSON value that holds no other, or none at all. */
type Scalar = string | number | boolean | null | undefined;

/** The common cases, told at little cost. Its arguments recur from route to route, so the compiler remembers it. */
type FitsAsItIs<Source, Target, How> = [Source] extends [Scalar]
  ? [Source] extends [Target | AlsoTaken<Target, How>]
    ? true
    : false
  : Identical<Source, Target>;

/** The names among `K` that need a closer look than `FitsAsItIs`. */
export type Doubtful<Source, Target, K, How> = string extends keyof Source
  ? K
  : DoubtfulAmong<Source, Target, K, How, keyof Source, keyof Target>;

/** The keys are arguments, since the compiler would list them again for each name. */
type DoubtfulAmong<
  Source,
  Target,
  K,
  How,
  Offered extends keyof Source,
  Wanted extends keyof Target,
> = K extends Offered
  ? K extends Wanted
    ? FitsAsItIs<Source[K], Target[K], How> extends true
      ? never
      : K
    : K
  : K;

/** Compares the properties `K` of a target with those of its source. */
type PropertyMismatches<
  Source,
  Target,
  K,
  R extends Rules,
  At extends string,
  Seen extends List,
> = K extends keyof Target
  ? Below<At, K> extends R['skipped']
    ? never
    : CanHave<Source, K> extends true
      ? Mismatches<ValueAt<Source, K>, Target[K], R, Below<At, K>, Seen>
      : R['way'] extends 'response'
        ? IsOptional<Target, K> extends true
          ? never
          : Mistyped<undefined, Target[K], R, Below<At, K>>
        : IsData<Target[K]> extends true
          ? NeverGiven<Below<At, K>, NamesIn<Source>>
          : never
  : never;

/** Whether a property may be absent. This holds without `strictNullChecks` too. */
export type IsOptional<T, K extends keyof T> = Record<never, never> extends Pick<T, K> ? true : false;

/** Whether a member is to hold data, as a method is not. */
export type IsData<T> = 0 extends 1 & T ? true : [T] extends [Callable | undefined] ? false : true;

/** The types of an object's data members. */
type ValuesOf<T> = T extends unknown ? Exclude<T[keyof T], Callable | undefined> : never;

/** Compares an object with an object, a record or a `Map`. */
type RecordMismatches<Source, Target, R extends Rules, At extends string, Seen extends List> =
  Target extends ReadonlyMap<unknown, infer Value>
    ? R['way'] extends 'dto'
      ? Mismatches<ValuesOf<Source>, Value, R, At, Seen>
      : Mistyped<Source, Target, R, At>
    : | PropertyMismatches<Source, Target, Doubtful<Source, Target, NamesIn<Target>, R['way']>, R, At, Seen>
      | (string extends keyof Target
          ? [Target[keyof Target]] extends [never]
            ? never
            : Mismatches<ValuesOf<Source>, Target[keyof Target], R, At, Seen>
          : never);

/** Compares a list with an array, a tuple or a `Set`. */
type ListMismatches<Source extends List, Target, R extends Rules, At extends string, Seen extends List> =
  Target extends Set<infer Item>
    ? Mismatches<Source[number], Item, R, At, Seen>
    : Target extends List
      ? Target[number][] extends Target
        ? Mismatches<Source[number], Target[number], R, At, Seen>
        : { [I in keyof Source]: 0 } extends Readonly<{ [I in keyof Target]: 0 }>
          ? {
              [I in keyof Source]: Mismatches<
                Source[I],
                I extends keyof Target ? Target[I] : Target[number],
                R,
                At,
                Seen
              >;
            }[number]
          : Mistyped<Source, Target, R, At>
      : never;

/** Compares the members of two lists or of two objects. */
type InsideMismatches<Source, Target, R extends Rules, At extends string, Seen extends List> = [
  Source,
] extends [List]
  ? ListMismatches<Source, Target, R, At, Seen>
  : RecordMismatches<Source, Target, R, At, Seen>;

/** The members of `Source` that fit no member of `Choices`. */
type Misfits<Source, Choices, R extends Rules, At extends string, Seen extends List> = Source extends unknown
  ? true extends (
      Choices extends unknown
        ? [InsideMismatches<Source, Choices, R, At, Seen>] extends [never]
          ? true
          : false
        : never
    )
    ? never
    : Source
  : never;

/** Compares the lists, or the objects, of a source with the `Choices` of that kind in `Target`. */
type KindMismatches<Source, Choices, Target, R extends Rules, At extends string, Seen extends List> = [
  Source,
] extends [never]
  ? never
  : [Choices] extends [never]
    ? Mistyped<Source, Target, R, At>
    : true extends IsUnion<Choices>
      ? [Misfits<Source, Choices, R, At, Seen>] extends [never]
        ? never
        : Mistyped<Misfits<Source, Choices, R, At, Seen>, Target, R, At>
      : InsideMismatches<Source, Choices, R, At, Seen>;

/** The scalars that a target takes beside its own: the texts of an enum's members, and what becomes a `Date`. */
type AlsoTaken<Target, How> = Target extends string
  ? `${Target}`
  : Target extends Date
    ? How extends 'dto'
      ? string
      : never
    : never;

/** The members of a union that are not compared member by member. */
type Scalars<T> = T extends List ? never : [Records<T>] extends [never] ? T : never;

/** Compares the scalars, the lists and the objects of a union, each with their kind. */
type UnionMismatches<Source, Target, R extends Rules, At extends string, Seen extends List> =
  | ([Scalars<Source>] extends [Target | AlsoTaken<Target, R['way']>]
      ? never
      : Mistyped<Source, Target, R, At>)
  | KindMismatches<
      Extract<Source, List>,
      Extract<Target, R['way'] extends 'dto' ? List | Set<unknown> : List>,
      Target,
      R,
      At,
      Seen
    >
  | KindMismatches<Records<Source>, Records<Target>, Target, R, At, Seen>;

/** What `JSON.stringify` makes of a value before it looks inside. */
type Serialized<T> = T extends { toJSON(...args: never[]): infer Json } ? Json : T;

/** Whether a binary string comes as text depends on `consumes`, so the handler's own type is believed. */
type AsConsumed<Source, Target> = [Extract<Source, Binary>] extends [never]
  ? Source
  : string extends Source
    ? Exclude<Source, [Extract<Target, Binary>] extends [never] ? Binary : string>
    : Source;

/** The type in which a source reaches its target. */
type Arriving<Source, Target, R extends Rules> = R['way'] extends 'response'
  ? Serialized<Source>
  : AsConsumed<Source, Target>;

/** Whether there is no need to look inside. */
type PlainlyFits<Source, Target, R extends Rules> = unknown extends Target
  ? true
  : 0 extends 1 & Source
    ? true
    : R['way'] extends 'response'
      ? [Source] extends [Target]
        ? true
        : unknown extends Source
          ? true
          : [DeeplySerialized<Source>] extends [Target]
            ? true
            : false
      : Identical<Source, Target>;

/** The compiler compares this lazily, so entities that refer to each other cost no more than their number. */
export type DeeplySerialized<T> = T extends Scalar
  ? T
  : T extends List
    ? DeeplySerialized<T[number]>[]
    : 'toJSON' extends keyof T
      ? Serialized<T>
      : { [K in keyof T]: DeeplySerialized<T[K]> };

/** Whether a comparison is inside itself, as with a recursive schema, or so deep that the compiler would give up. */
type IsExhausted<Pair, Seen extends List> = Seen['length'] extends 10
  ? true
  : true extends { [I in keyof Seen]: Identical<Seen[I], Pair> }[number]
    ? true
    : false;

/** A union of objects that each describe one mismatch, or `never` where the value fits. */
export type Mismatches<Source, Target, R extends Rules, At extends string = '', Seen extends List = []> =
  PlainlyFits<Source, Target, R> extends true
    ? never
    : IsExhausted<[Source, Target], Seen> extends true
      ? never
      : UnionMismatches<Arriving<Source, Target, R>, Target, R, At, [...Seen, [Source, Target]]>;

/** Any type where nothing was found, or else the mismatches, which the compiler then prints. */
export type Verdict<Found> = [Found] extends [never] ? unknown : SpeltOut<Found>;

/** A copy, which the compiler prints in full and not by the name of the type that found it. */
type SpeltOut<Found> = Found extends unknown ? { [K in keyof Found]: Found[K] } : never;

/** The type of a decorator's argument: the `Verdict` of a check. The first branch is there only to infer `Argument` from. */
export type Checked<Argument, Check extends { result: unknown }> = Argument extends never
  ? Argument
  : Lazily<Argument, Check>;
