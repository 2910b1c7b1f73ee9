import type { JsonType } from '../schema/json.js';
import type { SchemaOptions } from '../schema/schema.options.js';

/** The request of Express or Fastify. Annotate the parameter with your adapter's type to see the rest of it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AdapterRequest = any;

/** Where a filtered value stands. */
export interface FilterContext {
  /** The JSON pointer of the value; for `validateMany`, of the first one. */
  readonly pointer: string;
  /** All of the data; in a request, the object of its parts. */
  readonly root: unknown;
  /** Absent outside a request. */
  readonly request?: AdapterRequest;
}

/** A check in code, named in a schema's `$filters`. `args` are its `$vars`, with data pointers resolved. */
export interface SchemaFilter<Value = unknown, Args = Record<string, unknown>> {
  /** Values of any other JSON type pass without a call. */
  readonly type?: JsonType;
  /** Whether the value passes. A throw is a 500, never a refusal. */
  validate(value: Value, args: Args, context: FilterContext): boolean | Promise<boolean>;
  /** Answers for all values with the same `args` at once, with one boolean for each. `pointers` has each one's place. */
  validateMany?(
    values: Value[],
    args: Args,
    context: FilterContext & { readonly pointers: readonly string[] },
  ): boolean[] | Promise<boolean[]>;
}

/** A synchronous check, named in a schema's `format`. */
export interface SchemaFormat<Value = unknown> {
  /**
   * Values of any other JSON type pass without a call.
   * @default 'string'
   */
  readonly type?: JsonType;
  /** Whether the value has this format. */
  validate(value: Value): boolean;
}

// The schema decides what a value is, so the author may annotate these parameters with any type.
/* eslint-disable @typescript-eslint/no-explicit-any */
/** A filter: a function, an object or an injectable class. */
export type FilterDefinition =
  | SchemaFilter<any, any>['validate']
  | SchemaFilter<any, any>
  | (new (...dependencies: any[]) => SchemaFilter<any, any>);

/** A format: a function or a regular expression for strings, an object, or a singleton class. */
export type FormatDefinition =
  | ((value: string) => boolean)
  | RegExp
  | SchemaFormat<any>
  | (new (...dependencies: any[]) => SchemaFormat<any>);
/* eslint-enable @typescript-eslint/no-explicit-any */

/** Further content encodings and media types. Each function throws on what it cannot read. */
export interface ContentDecoders {
  /** Decoders by the name that `contentEncoding` gives. */
  encodings?: Record<string, (text: string) => string | Uint8Array>;
  /** What a function returns is checked against `contentSchema`. */
  mediaTypes?: Record<string, (text: string) => unknown>;
}

/** Gives the message for a violation in a locale, or `undefined` to leave it to the kit. */
export type Translator = (
  violation: { keyword: string; field: string; pointer: string; params: Readonly<Record<string, unknown>> },
  locale: string,
) => string | undefined;

/** How data is checked and how violations are told. */
export interface ValidationOptions {
  /**
   * The status of a failed validation.
   * @default 422
   */
  status?: number;
  /**
   * Every violation, the first one found, or the one deepest in the data.
   * @default 'all'
   */
  strategy?: 'all' | 'first' | 'bestMatch';
  /**
   * The most violations in one answer.
   * @default 100
   */
  maxViolations?: number;
  /**
   * How deep objects and lists may nest; at most 256.
   * @default 64
   */
  maxDepth?: number;
  /**
   * The most query parameters, or form fields, in one request.
   * @default 1000
   */
  maxParameters?: number;
  /**
   * What becomes of a body or query property that the schema does not name.
   * @default 'drop'
   */
  undeclared?: 'drop' | 'keep';
  /**
   * Whether a violation echoes the rejected value. Headers, cookies, passwords and `writeOnly` values never are.
   * @default false
   */
  includeValues?: boolean;
  /**
   * Whether `format` is checked.
   * @default true
   */
  assertFormats?: boolean;
  /**
   * Whether `contentEncoding`, `contentMediaType` and `contentSchema` are checked. An object adds decoders.
   * @default false
   */
  decodeContent?: boolean | ContentDecoders;
  /**
   * A fixed locale, `'auto'` for Accept-Language, or a function of the request.
   * @default 'en'
   */
  locale?: string | ((request: AdapterRequest) => string | undefined);
  /**
   * Templates by locale and keyword, or a translator.
   * @default {}
   */
  messages?: Record<string, Record<string, string>> | Translator;
}

/** The options of a `SchemaValidator`, which `ApiKitModule` takes too. */
export interface SchemaValidatorOptions extends SchemaOptions {
  /**
   * The checks that `$filters` may name.
   * @default {}
   */
  filters?: Record<string, FilterDefinition>;
  /**
   * Further formats, or replacements for the built-in ones.
   * @default {}
   */
  formats?: Record<string, FormatDefinition>;
  /** How data is checked and how violations are told. */
  validation?: ValidationOptions;
}

export type ValidationSettings = Required<ValidationOptions>;

export function validationSettings(given: ValidationOptions = {}): ValidationSettings {
  return {
    status: given.status ?? 422,
    strategy: given.strategy ?? 'all',
    maxViolations: given.maxViolations ?? 100,
    maxDepth: given.maxDepth ?? 64,
    maxParameters: given.maxParameters ?? 1000,
    undeclared: given.undeclared ?? 'drop',
    includeValues: given.includeValues ?? false,
    assertFormats: given.assertFormats ?? true,
    decodeContent: given.decodeContent ?? false,
    locale: given.locale ?? 'en',
    messages: given.messages ?? {},
  };
}
