import {
  aBoolean,
  anInteger,
  anObject,
  aString,
  fields,
  is,
  listOf,
  oneOf,
  recordOf,
} from '../../options/option-checks.js';
import { isObject } from '../../schema/json.js';

export const PROBE_CHECKS = [
  'serverError',
  'status',
  'contentType',
  'headers',
  'body',
  'acceptsInvalid',
  'refusesValid',
  'ignoresAuth',
  'useAfterDelete',
] as const satisfies readonly ProbeCheck[];

/** One kind of failure that `probe` looks for. */
export type ProbeCheck =
  | 'serverError'
  | 'status'
  | 'contentType'
  | 'headers'
  | 'body'
  | 'acceptsInvalid'
  | 'refusesValid'
  | 'ignoresAuth'
  | 'useAfterDelete';

/** The options of `probe`. Give either `url` or `app`. */
export interface ProbeOptions {
  /** Where the server runs, with any base path, such as `http://127.0.0.1:3000/api`. */
  url?: string;
  /** A Nest app of either adapter. If it is not listening, it listens on a free loopback port during the run. */
  app?: {
    /** As in `INestApplication`. */
    getHttpServer(): unknown;
  };
  /**
   * A prefix that the server's paths have and the document's do not, such as `/api`.
   * @default ''
   */
  basePath?: string;
  /**
   * Sent with every request, such as credentials. A report never shows their values.
   * @default {}
   */
  headers?: Readonly<Record<string, string>>;
  /**
   * The same seed gives the same requests, as long as the server gives the same answers.
   * @default a new one, which the report has
   */
  seed?: number;
  /**
   * How many random requests each operation gets after the systematic ones.
   * @default 25
   */
  runs?: number;
  /**
   * The operations to probe: `'POST /books'`, a path or an `operationId`, with `*` for any text, or a RegExp.
   * @default all
   */
  include?: readonly (string | RegExp)[];
  /**
   * The operations that get no request, named as in `include`.
   * @default []
   */
  exclude?: readonly (string | RegExp)[];
  /**
   * Known values by parameter or property name, such as an id that exists. A list may also offer several.
   * @default {}
   */
  values?: Readonly<Record<string, unknown>>;
  /**
   * The checks to make.
   * @default all
   */
  checks?: readonly ProbeCheck[];
  /**
   * How long one answer may take, in milliseconds.
   * @default 10000
   */
  timeout?: number;
  /**
   * Allows a host other than loopback. The probe writes and deletes there too.
   * @default false
   */
  allowRemote?: boolean;
}

const selectors = listOf(
  is(
    'a string or a RegExp',
    (value) => typeof value === 'string' || Object.prototype.toString.call(value) === '[object RegExp]',
  ),
);

export const checkProbeOptions = fields({
  url: aString,
  app: is('a Nest app', (value) => isObject(value) && typeof value.getHttpServer === 'function'),
  basePath: is(
    'a path such as "/api"',
    (value) => typeof value === 'string' && /^(\/[^\s?#]*)?$/.test(value),
  ),
  // The message leaves the value out, since it may be a credential.
  headers: (headers, path) =>
    isObject(headers) && !(Symbol.iterator in headers)
      ? recordOf((value, inner) =>
          typeof value === 'string' &&
          /^[\t -~\x80-\xff]*$/.test(value) &&
          /^[\w!#$%&'*+.^`|~-]+$/.test(inner)
            ? []
            : [`"${inner}" must be the name of a header, with a string of one line as its value.`],
        )(headers, path)
      : [`"${path}" must be a plain object of header values by name.`],
  seed: anInteger(0, Number.MAX_SAFE_INTEGER),
  runs: anInteger(0, 100_000),
  include: selectors,
  exclude: selectors,
  values: anObject,
  checks: listOf(oneOf(...PROBE_CHECKS)),
  timeout: anInteger(1, 2 ** 31 - 1),
  allowRemote: aBoolean,
});
