// Holds a `@MapRequest` parameter to its schema's types. It mirrors arguments/argument-builder.ts, for the compiler.
import type {
  Groups,
  IsUnbound,
  IsUnion,
  Lazily,
  LookupFault,
  SkippedPaths,
  TypesOf,
  WrongKindOfSchema,
} from '../schema/bound/bound-schemas.js';
import type {
  CanHave,
  Checked,
  Doubtful,
  Identical,
  IsData,
  Mismatches,
  NamesIn,
  NeverGiven,
  PathsIn,
  Records,
  ValueAt,
  Verdict,
} from '../schema/bound/mismatches.js';
import type { RequestPart } from '../validation/violation.js';
import type { ValidatedRequest } from './arguments/validated-request.js';

/** The options of one `@MapRequest`. One that is not set is `'none'`: without `strictNullChecks`, any type takes `undefined`. */
interface Settings<Part = RequestPart | 'none', Dto = unknown, Skipped = string> {
  /** The option `part`. */
  readonly part: Part;
  /** The class in the option `dto`. */
  readonly dto: Dto;
  /** The paths that `skipTypeCheck` names. */
  readonly skipped: Skipped;
}

/** What is known of one `@MapRequest`: its options, and the declared parts. */
interface Mapping<Request = unknown, S extends Settings = Settings> {
  /** The declared parts. */
  readonly request: Request;
  /** As in `Settings`. */
  readonly part: S['part'];
  /** As in `Settings`. */
  readonly dto: S['dto'];
  /** As in `Settings`. */
  readonly skipped: S['skipped'];
}

/** The rules for data that reaches the handler as it is. */
type Plain<M extends Mapping> = { way: 'plain'; skipped: M['skipped'] };
/** The rules for data that becomes a DTO. */
type Converted<M extends Mapping> = { way: 'dto'; skipped: M['skipped'] };
/** An object with no known property. */
type Empty = Record<never, never>;
/** The type of one part, which is empty where the schema does not declare it. */
type PartIn<M extends Mapping, Part> = Part extends keyof M['request'] ? M['request'][Part] : Empty;

/** Whether a part has the type that `ValidatedRequest<T>` gives it where `T` leaves it out. */
type IsLeftOut<T, Part> = [keyof T] extends [never]
  ? Empty extends T
    ? true
    : false
  : [Part, Record<string, string>, string] extends ['params', T, keyof T]
    ? true
    : false;

/** Compares a `ValidatedRequest` or a `RequestPayload` part by part. */
type PayloadMismatches<View, M extends Mapping, Part = RequestPart> = Part extends keyof View & string
  ? true extends IsLeftOut<View[Part], Part> | (Part extends M['skipped'] ? true : false)
    ? never
    : Mismatches<PartIn<M, Part>, View[Part], Plain<M>, Part>
  : never;

/** A header's name with its dashes taken out. */
type WithoutDashes<Name> = Name extends `${infer Head}-${infer Tail}`
  ? `${Head}${WithoutDashes<Tail>}`
  : Name;

/** The headers that `@FromHeader()` would find for a property. */
type HeadersFor<Headers, K> = {
  [
    Name in keyof Headers as Lowercase<K & string> extends Name | WithoutDashes<Name> ? K & string : never
  ]: Headers[Name];
};

/** What one part can give to a property. */
type Offer<Part, K> = CanHave<Records<Part>, K> extends true ? [ValueAt<Part, K>] : never;

/** A `@From…` decorator leaves no trace in a type, so any part may fill a property. Each offer is a tuple of one type. */
type Offers<M extends Mapping, K> =
  | Offer<PartIn<M, 'params'>, K>
  | Offer<PartIn<M, 'body'>, K>
  | Offer<PartIn<M, 'query'>, K>
  | Offer<PartIn<M, 'cookies'>, K>
  | Offer<HeadersFor<PartIn<M, 'headers'>, K>, K>
  | ([Records<PartIn<M, 'body'>>] extends [never] ? [PartIn<M, 'body'>] : never);

/** The mismatches of each offer, each in a tuple. */
type EachOffer<Offered, Target, M extends Mapping, At extends string> = Offered extends [infer Source]
  ? [Mismatches<Source, Target, Converted<M>, At>]
  : never;

/** No mismatch where any of the offers has none. */
type BestOf<Results extends [unknown]> = true extends (Results extends [never] ? true : false)
  ? never
  : Results[0];

/** The properties that neither the body, nor the route parameters, nor the query plainly fill. */
type Unsettled<Dto, Request> = LeftBy<
  Request,
  'query',
  Dto,
  LeftBy<Request, 'params', Dto, LeftBy<Request, 'body', Dto, keyof Dto>>
>;

/** The names that one part does not plainly fill. */
type LeftBy<Request, Part, Dto, Names> = Part extends keyof Request
  ? Doubtful<Request[Part], Dto, Names, 'dto'>
  : Names;

/** Compares each property of a DTO with the parts that could fill it. */
type DtoMismatches<
  Dto,
  M extends Mapping,
  K = Unsettled<Dto, M['request']> & NamesIn<Dto>,
> = K extends keyof Dto & string
  ? K extends M['skipped']
    ? never
    : IsData<Dto[K]> extends false
      ? never
      : [Offers<M, K>] extends [never]
        ? NeverGiven<K, NamesIn<Records<PartIn<M, RequestPart>>>>
        : BestOf<EachOffer<Offers<M, K>, Dto[K], M, K>>
  : never;

/** With no `part`, a type that is no class gets a `ValidatedRequest`, and a class is a DTO. The compiler sees no difference. */
type WholeMismatches<Declared, M extends Mapping> = [Records<Declared>] extends [never]
  ? { error: "This type needs an option such as { part: 'body' }"; schemaGives: M['request'] }
  : keyof Declared extends RequestPart
    ? [DtoMismatches<Declared, M>] extends [never]
      ? never
      : PayloadMismatches<Declared, M>
    : DtoMismatches<Declared, M>;

/** A class's instance, or with `part` a list of them. */
type Built<Instance, M extends Mapping> = [NonNullable<PartIn<M, M['part']>>] extends [readonly unknown[]]
  ? Instance[]
  : Instance;

/** Compares a parameter that is a DTO or one part. */
type ValueMismatches<Declared, M extends Mapping> = M['part'] extends 'none'
  ? WholeMismatches<NonNullable<Declared>, M>
  : Mismatches<
      PartIn<M, M['part']>,
      Declared,
      // Only `dto` makes DTOs of a list's items.
      [Declared, M['dto']] extends [readonly unknown[], 'none'] ? Plain<M> : Converted<M>
    >;

/** The mismatch of a parameter that cannot hold what `dto` builds. */
type NotHeld<Value, Declared> = [Value] extends [Declared] ? never : { dtoGives: Value; declared: Declared };

/** The mark of a `ValidatedRequest`. */
interface CarriesViolations {
  /** As `ValidatedRequest` has it. */
  readonly violations: unknown;
  /** As `ValidatedRequest` has it. */
  isValid(): boolean;
}

/**
 * A class that is imported with `import type` has the same type as one that is imported as a value, but with `part` its
 * parameter gets the bare part. Naming the class in `dto` needs the value.
 */
type NeedsDtoOption = 'With part, declare the type of the part, or pass { dto: ValidatedRequest }';

/** Compares a parameter in the way that its type and the options call for. */
type ArgumentMismatches<Declared, M extends Mapping> = M['dto'] extends {
  fromPayload(payload: infer Payload, ...rest: never[]): infer Made;
}
  ? PayloadMismatches<Payload, M> | NotHeld<Awaited<Made>, Declared>
  : unknown extends Declared
    ? never
    : [NonNullable<Declared>] extends [CarriesViolations]
      ? [M['part'], M['dto']] extends [RequestPart, 'none']
        ? { error: NeedsDtoOption; schemaGives: PartIn<M, M['part']> }
        : PayloadMismatches<NonNullable<Declared>, M>
      : M['dto'] extends { prototype: infer Instance }
        ? Instance extends CarriesViolations
          ? PayloadMismatches<Declared, M>
          : ValueMismatches<Built<Instance, M>, M> | NotHeld<Built<Instance, M>, Declared>
        : ValueMismatches<Declared, M>;

/** The usual parameter, told at little cost: the schema's own `ValidatedRequest`, or a DTO with nothing in doubt. */
type PlainlyFits<Declared, Request> = 'violations' extends keyof Declared
  ? Identical<Declared, ValidatedRequest<Request>>
  : keyof Declared extends never
    ? false
    : number extends keyof Declared
      ? false
      : Unsettled<Declared, Request> extends never
        ? true
        : false;

/** Any type for a parameter that fits, or else its mismatches. */
type ParameterVerdict<Declared, Request, S extends Settings> =
  S extends Settings<'none', 'none'>
    ? PlainlyFits<Declared, Request> extends true
      ? unknown
      : Verdict<ArgumentMismatches<Declared, Mapping<Request, S>>>
    : Verdict<ArgumentMismatches<Declared, Mapping<Request, S>>>;

/** The type of a parameter. A pattern for the first two costs less than a tuple of all. */
type ParameterOf<Handler, Index extends number> = Index extends 0
  ? FirstOf<Handler>
  : Index extends 1
    ? SecondOf<Handler>
    : Handler extends (...args: infer All) => void
      ? All[Index]
      : unknown;

/** The type of a handler's first parameter. */
type FirstOf<Handler> = Handler extends (a: infer A, ...rest: never[]) => void ? A : unknown;
/** The type of a handler's second parameter. */
type SecondOf<Handler> = Handler extends (a: never, b: infer B, ...rest: never[]) => void ? B : unknown;

/** TypeScript gives a parameter's decorator the class, the method's name and the index as literal types. */
interface ParameterCheck<Class, Key, Index, Request, S extends Settings> {
  /** Any type, or the mismatches. */
  result: Key extends keyof Class
    ? Index extends number
      ? number extends Index
        ? unknown
        : ParameterVerdict<ParameterOf<Class[Key], Index>, Request, S>
      : unknown
    : unknown;
}

/** A decorator that compiles only on a parameter which fits. */
type CheckingDecorator<Request, S extends Settings> = <
  Class,
  Key extends string | symbol | undefined,
  Index extends number | PropertyDescriptor,
>(
  target: Class,
  key: Key,
  index: Checked<Index, ParameterCheck<Class, Key, Index, Request, S>>,
) => void;

/** The last signature is the one that `Parameters` and `ReturnType` see. */
type PlainDecorator = MethodDecorator & ParameterDecorator;

/** A schema's data as one part: header names are in lower case, and route parameters all there, `readOnly` or not. */
type AsPart<Types extends { part: unknown }, Part> = Part extends 'headers'
  ? { [Name in keyof Types['part'] as Lowercase<Name & string>]: Types['part'][Name] }
  : Part extends 'params'
    ? Required<
        Types['part'] & (Types extends { response: infer Sent } ? Omit<Sent, keyof Types['part']> : unknown)
      >
    : Types['part'];

/** The options in the form that the checks read, or `'unchecked'`. Few routes differ in them, so it is seldom computed. */
type SettingsOf<Part, Dto, Skipped extends SkippedPaths> = true extends Skipped | IsUnion<Part>
  ? 'unchecked'
  : Settings<
      Part extends undefined ? 'none' : Part extends 'path' ? 'params' : Part,
      true extends IsUnion<Dto> ? 'none' : Dto extends undefined ? 'none' : Dto,
      PathsIn<Skipped>
    >;

/** The decorator for a schema that is used as one part. */
type PartDecorator<Name, Types, S extends Settings> = Types extends { part: unknown }
  ? CheckingDecorator<Record<S['part'], AsPart<Types, S['part']>>, S>
  : Types extends { parts: infer Parts }
    ? CheckingDecorator<Pick<Parts, S['part'] & keyof Parts>, S>
    : WrongKindOfSchema<Name, 'It is not typed as data. Leave out part, or give the file the kind "schema".'>;

/** As `DecoratorFor`, for all but a whole request. */
type OtherDecorator<Name, Types, S> = unknown extends Types
  ? PlainDecorator
  : Types extends LookupFault
    ? Types
    : S extends Settings
      ? S['part'] extends 'none'
        ? WrongKindOfSchema<Name, "It is no whole request. Pass an option such as { part: 'body' }.">
        : PartDecorator<Name, Types, S>
      : PlainDecorator;

/** The decorator for a schema's types and the options, or the fault that takes its place. */
type DecoratorFor<Name, Types, S> =
  S extends Settings<'none'>
    ? 'request' extends keyof Types
      ? CheckingDecorator<Types['request'], S>
      : OtherDecorator<Name, Types, S>
    : OtherDecorator<Name, Types, S>;

/** The look-up of a schema's name, for `Lazily`. */
interface Lookup<Name, Part, Asked extends Groups, Dto, Skipped extends SkippedPaths> {
  /** The decorator. */
  result: DecoratorFor<Name, TypesOf<Name, Asked>, SettingsOf<Part, Dto, Skipped>>;
}

/** What `@MapRequest` gives: for a name in `BoundSchemas`, a decorator that takes only a parameter of a fitting type. */
export type MapRequestDecorator<
  Name,
  Part,
  Asked extends Groups,
  Dto,
  Skipped extends SkippedPaths,
> = IsUnbound extends true ? PlainDecorator : IfNamed<Name, Part, Asked, Dto, Skipped>;

/** Distributes over the name, so that a name of a generic type counts as the `string` that constrains it. */
type IfNamed<Name, Part, Asked extends Groups, Dto, Skipped extends SkippedPaths> = Name extends string
  ? Lazily<Name, Lookup<Name, Part, Asked, Dto, Skipped>>
  : PlainDecorator;
