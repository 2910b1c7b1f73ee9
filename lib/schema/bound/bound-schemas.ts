// Finds the types that `api-kit types --bind` has tied to a schema's name. Nothing here exists at run time.
import type { JsonSchemaValue } from '../schema.options.js';

/**
 * The types of each schema, by its name. `api-kit types --bind` fills this interface, and `@MapRequest` and
 * `@MapResponse` then hold a handler to them. An entry is another name to look under, `unknown` for a file whose
 * contents have no types, or an object with any of these members:
 *
 * - `request`: the parts that a handler gets
 * - `part`: the value that a handler gets with the option `part`; for an operation, `parts` has one such type for each part
 * - `response`: what is sent, or `responses` with one such type for each status
 * - `groups`: a union of objects like the entry, each with the union of its groups as `names`
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- the generated file adds the members
export interface BoundSchemas {}

/** What a decorator takes for a schema. Unlike `string`, `string & {}` does not swallow the `Suggestions` beside it. */
export type SchemaName = (string & {}) | JsonSchemaValue;

/**
 * The known names, for an editor, which asks while `Name` is still open. As part of the constraint `SchemaName`, they would
 * have the compiler work out a decorator for every one of them.
 */
export type Suggestions<Name> = SchemaName extends Name ? keyof BoundSchemas : never;

/** The option `validationGroups`. */
export type Groups = readonly string[] | undefined;

/** The option `skipTypeCheck`. */
export type SkippedPaths = boolean | readonly string[] | undefined;

/** Whether no generated file has filled `BoundSchemas`. */
export type IsUnbound = [keyof BoundSchemas] extends [never] ? true : false;

/**
 * The `result` of a computation, once `Argument` is known. Were the computation spelt out in a signature, type inference
 * would expand all its branches for every route, at a hundred times the cost of computing it.
 */
export type Lazily<Argument, Computation extends { result: unknown }> = Computation[Argument extends unknown
  ? 'result'
  : never];

/** Whether a type stands for several values, of which the compiler cannot tell which is meant. */
export type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;

/** Takes the place of a decorator whose schema does not exist. After adding a file, run `api-kit types` again. */
export interface UnknownSchema<Name> {
  /** The name that was given. */
  readonly name: Name;
}

/** Takes the place of a decorator that names a group which its schema does not have. */
export interface UnknownGroup<Name, SchemaHas> {
  /** The group that was asked for. */
  readonly name: Name;
  /** The groups that exist. */
  readonly schemaHas: SchemaHas;
}

/** Takes the place of a decorator that cannot use its schema in this way. */
export interface WrongKindOfSchema<Name, Remedy> {
  /** The schema's name. */
  readonly name: Name;
  /** What to change. */
  readonly remedy: Remedy;
}

/** The entry under a name, or under the other name that it gives. */
type Listed<Name extends keyof BoundSchemas> = BoundSchemas[Name] extends string
  ? EntryOf<BoundSchemas[Name]>
  : BoundSchemas[Name];

/** Every definition has an entry, but not every place to which a pointer can lead. */
type UnlistedFragment<
  File extends keyof BoundSchemas,
  Fragment extends string,
> = BoundSchemas[File] extends string
  ? EntryOf<`${BoundSchemas[File]}#${Fragment}`>
  : unknown extends BoundSchemas[File]
    ? unknown
    : Fragment extends `/${'$defs' | 'definitions'}/${infer Key}`
      ? Key extends `${string}${'/' | '%'}${string}`
        ? unknown
        : undefined
      : Fragment extends `/${string}`
        ? unknown
        : undefined;

/** The entry of a name: `unknown` where it has no types, and `undefined` where there is no such schema. */
type EntryOf<Name> = Name extends keyof BoundSchemas
  ? Listed<Name>
  : Name extends `./${infer Rest}` | `/${infer Rest}`
    ? EntryOf<Rest>
    : Name extends `${infer File}#`
      ? EntryOf<File>
      : Name extends `${infer File extends keyof BoundSchemas}#${infer Fragment}`
        ? UnlistedFragment<File, Fragment>
        : undefined;

/** The entries of a schema's groups, as a union. */
type GroupEntries<Entry> = Entry extends { groups: infer Each } ? Each : never;
/** The group names in a union of entries. */
type NamesOf<Each> = Each extends { names: infer Names } ? Names : never;
/** The entry for just these groups, if there is one. */
type Exactly<Each, Names> = Each extends { names: Names }
  ? [Names] extends [Each['names' & keyof Each]]
    ? Each
    : never
  : never;

/** Each group adds its rules, so groups that have no types together have the intersection of their own. */
type Intersected<Each, Names> = (
  Names extends unknown ? (entry: Omit<Exactly<Each, Names>, 'names'>) => void : never
) extends (entry: infer All) => void
  ? All
  : never;

/** Whether the option `validationGroups` is absent or empty. */
type HasNoGroups<Asked> = [Asked] extends [undefined | readonly []] ? true : false;

/** An entry under the groups that were asked for. */
type WithGroups<Entry, Asked extends Groups> =
  HasNoGroups<Asked> extends true
    ? Entry
    : [Asked] extends [readonly [string, ...string[]]]
      ? string extends Asked[number]
        ? unknown
        : true extends IsUnion<Asked> | { [I in keyof Asked]: IsUnion<Asked[I]> }[number]
          ? unknown
          : Asked[number] extends NamesOf<GroupEntries<Entry>>
            ? [Exactly<GroupEntries<Entry>, Asked[number]>] extends [never]
              ? Intersected<GroupEntries<Entry>, Asked[number]>
              : Exactly<GroupEntries<Entry>, Asked[number]>
            : UnknownGroup<Exclude<Asked[number], NamesOf<GroupEntries<Entry>>>, NamesOf<GroupEntries<Entry>>>
      : unknown;

/** An entry under its groups, or the fault of a name that has none. */
type Found<Name, Entry, Asked extends Groups> = unknown extends Entry
  ? unknown
  : Entry extends undefined
    ? UnknownSchema<Name>
    : WithGroups<Entry, Asked>;

/**
 * The types of a schema under some groups, a `LookupFault`, or `unknown` where the compiler cannot tell. A name that is no
 * literal, over which a record demands no key, must be told first: while `Name` is open, the compiler would otherwise
 * work out the result for every known name.
 */
export type TypesOf<Name, Asked extends Groups> = Name extends string
  ? Record<never, never> extends Record<Name, true>
    ? unknown
    : Found<Name, EntryOf<Name>, Asked>
  : unknown;

/** What `TypesOf` gives for a wrong name. It cannot be called, so the compiler prints it. */
export type LookupFault = UnknownSchema<unknown>;
