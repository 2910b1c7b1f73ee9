import { formatSize } from '../../schema/byte-size.js';
import { hasType, isList, isObject, jsonEqual, type JsonType } from '../../schema/json.js';
import { compilePattern } from '../../schema/pattern.js';
import { isOfType } from '../../http/file-type.js';
import type { Keywords } from '../../schema/graph/schema-node.js';
import type { FormatTest } from './formats.js';
import { matchesMediaRange, mediaTypeOf } from '../../http/media-type.js';
import { multipleTest } from './multiple-of.js';
import { RequestFile } from '../request-file.js';
import { type Rule, rule } from './rule.js';
import type { ValueIds } from './value-ids.js';

export type Test = (value: unknown) => boolean;

/** One keyword with no subschema. */
export interface Assertion {
  readonly rule: Rule;
  readonly test: Test;
  /** The same as a keyword of Ajv's, where Ajv gets it right. Compiled code runs this in place of `test`. */
  readonly ajv?: Record<string, unknown>;
}

export function countCodePoints(text: string): number {
  let count = 0;
  for (let i = 0; i < text.length; i += text.codePointAt(i)! > 0xffff ? 2 : 1) count++;
  return count;
}

/** As in Ajv, infinity is no number. */
const isNumber = (value: unknown): value is number => Number.isFinite(value);

const NUMBER_LIMITS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const;

/** Whether a value keeps to a keyword's limit, as does any value of a type that the keyword is not about. */
const LIMITS = {
  minimum: (value, limit) => !isNumber(value) || value >= limit,
  maximum: (value, limit) => !isNumber(value) || value <= limit,
  exclusiveMinimum: (value, limit) => !isNumber(value) || value > limit,
  exclusiveMaximum: (value, limit) => !isNumber(value) || value < limit,
  minLength: (value, limit) =>
    typeof value !== 'string' || value.length >= limit * 2 || countCodePoints(value) >= limit,
  maxLength: (value, limit) =>
    typeof value !== 'string' || value.length <= limit || countCodePoints(value) <= limit,
  minItems: (value, limit) => !isList(value) || value.length >= limit,
  maxItems: (value, limit) => !isList(value) || value.length <= limit,
  minProperties: (value, limit) => !isObject(value) || Object.keys(value).length >= limit,
  maxProperties: (value, limit) => !isObject(value) || Object.keys(value).length <= limit,
} satisfies Record<string, (value: unknown, limit: number) => boolean>;
const LIMIT_NAMES = Object.keys(LIMITS) as (keyof typeof LIMITS)[];

function typeTest(types: readonly JsonType[]): Test {
  const fits = (value: unknown, type: JsonType): boolean =>
    type === 'number' ? isNumber(value) : hasType(value, type);
  const [only] = types;
  return types.length === 1
    ? (value) => fits(value, only!)
    : (value) => types.some((type) => fits(value, type));
}

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value === null;

/** Linear, where Ajv compares every pair. */
function hasUniqueItems(value: unknown, ids: () => ValueIds): boolean {
  if (!isList(value) || value.length < 2) return true;
  return new Set(value.every(isScalar) ? value : value.map(ids().of)).size === value.length;
}

/** Ajv refuses an empty list, and its deep equality throws on data with a `valueOf` key or no prototype. */
function membership(keyword: 'enum' | 'const', allowed: unknown[]): Assertion {
  const described = rule(keyword, { allowed });
  if (!allowed.every(isScalar))
    return { rule: described, test: (value) => allowed.some((other) => jsonEqual(other, value)) };
  const set = new Set(allowed);
  const isShort = allowed.length > 0 && allowed.length <= 16;
  const ajv = keyword === 'enum' ? { enum: allowed } : { const: allowed[0] };
  return { rule: described, test: (value) => set.has(value), ajv: isShort ? ajv : undefined };
}

/** For a JSON integer past 2^53, which the parser has rounded before any schema sees it. */
export const INEXACT_INTEGER = rule('type', {}, ['type.inexact']);

/** Refuses an integer that may have been rounded, on each side where the schema's own bounds would not. */
export function exactIntegerAssertions(keywords: Keywords): Assertion[] {
  const { type, format } = keywords;
  if (format !== 'int64' && (!type?.includes('integer') || type.includes('number'))) return [];
  const isSafe = (bound: number | undefined): boolean =>
    Math.abs(bound ?? Infinity) <= Number.MAX_SAFE_INTEGER;
  const within = {
    ...(!isSafe(keywords.minimum ?? keywords.exclusiveMinimum) && { low: Number.MIN_SAFE_INTEGER }),
    ...(!isSafe(keywords.maximum ?? keywords.exclusiveMaximum) && { high: Number.MAX_SAFE_INTEGER }),
  };
  const { low = -Infinity, high = Infinity } = within;
  const test: Test = (value) => !isNumber(value) || (value >= low && value <= high);
  return Object.keys(within).length === 0 ? [] : [{ rule: INEXACT_INTEGER, test, ajv: { within } }];
}

/** Marks keywords that take a `Buffer` or a file for a string. No schema can spell a symbol. */
const BYTES = Symbol('bytes');
type ByteKeywords = Keywords & { [BYTES]?: { types?: JsonType[]; mediaType?: string } };

/** The same keywords for a value that may be a `Buffer` or a file. Like a `$file`, they state no JSON type. */
export function takingBytes(keywords: Keywords, checksContent: boolean): Keywords {
  const { type, ...rest } = keywords;
  if (type && !type.includes('string')) return { ...keywords };
  const mediaType = checksContent ? keywords.contentMediaType : undefined;
  const marked: ByteKeywords = { ...rest, [BYTES]: { types: type, mediaType } };
  return marked;
}

/** What the keywords for strings ask of bytes, each of which counts as one character. */
function byteAssertions({ [BYTES]: taken, minLength, maxLength, pattern }: ByteKeywords): Assertion[] {
  if (!taken) return [];
  const { types, mediaType } = taken;
  const assertions: Assertion[] = [];
  const bytesOf = (value: unknown): Buffer | undefined =>
    value instanceof RequestFile ? value.buffer : value instanceof Buffer ? value : undefined;
  const sizeOf = (value: unknown): number | undefined =>
    value instanceof RequestFile ? value.size : bytesOf(value)?.length;
  const ofContent = (broken: Rule, test: (bytes: Buffer) => boolean): number =>
    assertions.push({ rule: broken, test: (value) => !bytesOf(value) || test(bytesOf(value)!) });
  const fits = (value: unknown): boolean => (sizeOf(value) ?? 0) <= (maxLength ?? Infinity);

  if (types) {
    const test: Test = (value) => sizeOf(value) !== undefined || types.some((type) => hasType(value, type));
    assertions.push({ rule: rule('type', { types }), test });
  }
  if (minLength !== undefined) {
    const test: Test = (value) => (sizeOf(value) ?? minLength) >= minLength;
    assertions.push({ rule: rule('minLength', { limit: minLength }), test });
  }
  if (maxLength !== undefined)
    assertions.push({
      rule: rule('maxLength', { limit: formatSize(maxLength) }, ['$file.maxSize']),
      test: fits,
    });
  if (pattern !== undefined) {
    const compiled = compilePattern(pattern);
    ofContent(
      rule('pattern', { pattern }),
      (bytes) => !fits(bytes) || compiled.test(bytes.toString('latin1')),
    );
  }
  if (mediaType !== undefined)
    ofContent(rule('contentMediaType', { mediaType }), (bytes) => isOfType(bytes, mediaTypeOf(mediaType)));
  return assertions;
}

/** The assertions of a node, the type first. */
export function assertionsOf(
  keywords: Keywords,
  formats: ReadonlyMap<string, FormatTest> | undefined,
  ids: () => ValueIds,
): Assertion[] {
  const { type, $file, multipleOf, pattern, format } = keywords;
  const assertions = byteAssertions(keywords);
  if (type) assertions.push({ rule: rule('type', { types: type }), test: typeTest(type), ajv: { type } });
  else if (NUMBER_LIMITS.some((name) => keywords[name] !== undefined)) {
    // JSON's 1e999 is parsed as Infinity, which Ajv holds to no limit.
    assertions.push({
      rule: rule('type', { types: ['number'] }),
      test: (value) => typeof value !== 'number' || Number.isFinite(value),
    });
  }
  if ($file) {
    const allowed = $file.mimeTypes;
    assertions.push({ rule: rule('$file'), test: (value) => value instanceof RequestFile });
    if (allowed) {
      const test: Test = (value) =>
        !(value instanceof RequestFile) || allowed.some((range) => matchesMediaRange(value.mimetype, range));
      assertions.push({ rule: rule('$file', { mimeTypes: allowed }, ['$file.mimeTypes']), test });
    }
  }
  if (keywords.const !== undefined) assertions.push(membership('const', [keywords.const]));
  if (keywords.enum) assertions.push(membership('enum', keywords.enum));
  for (const name of LIMIT_NAMES) {
    const limit = keywords[name];
    if (limit === undefined) continue;
    const keepsTo = LIMITS[name];
    assertions.push({
      rule: rule(name, { limit }),
      test: (value) => keepsTo(value, limit),
      ajv: { [name]: limit },
    });
  }
  if (multipleOf !== undefined) {
    const isMultiple = multipleTest(multipleOf);
    assertions.push({
      rule: rule('multipleOf', { limit: multipleOf }),
      test: (value) => typeof value !== 'number' || isMultiple(value),
    });
  }
  if (pattern !== undefined) {
    const compiled = compilePattern(pattern);
    const test: Test = (value) => typeof value !== 'string' || compiled.test(value);
    assertions.push({ rule: rule('pattern', { pattern }), test, ajv: { pattern } });
  }
  const hasFormat = format === undefined ? undefined : formats?.get(format);
  if (hasFormat)
    assertions.push({ rule: rule('format', { format }, [`format.${format}`, 'format']), test: hasFormat });
  if (keywords.uniqueItems)
    assertions.push({ rule: rule('uniqueItems'), test: (value) => hasUniqueItems(value, ids) });
  return assertions;
}
