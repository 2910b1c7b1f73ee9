import { isList, isObject } from '../../schema/json.js';
import { type Rule, rule } from '../../validation/engine/rule.js';
import { timeOf } from './read-date.js';

/** What `@Type` makes of a value that is no list and not `null`. */
export interface Conversion {
  /** Where `broken` is set, the wrong result that class-transformer gives. */
  readonly value: unknown;
  /** Set where the type cannot hold what was sent. */
  readonly broken?: Rule;
}

export interface ScalarType {
  convert(sent: unknown): Conversion;
  /** Stands for a wrong result before a `@Transform`, so that the function can tell. */
  invalid?(): unknown;
}

const mustBe = (type: string): Rule => rule('type', { types: [type] });
const NOT_A_NUMBER = mustBe('number');
const NOT_A_STRING = mustBe('string');
const NOT_A_BOOLEAN = mustBe('boolean');
const NOT_A_DATE = rule('format', { format: 'date' }, ['format.date', 'format']);
const NOT_A_DATE_TIME = rule('format', { format: 'date-time' }, ['format.date-time', 'format']);
const TOO_LARGE = rule('maximum', { limit: Number.MAX_SAFE_INTEGER });
const TOO_SMALL = rule('minimum', { limit: Number.MIN_SAFE_INTEGER });

/** JavaScript would convert an object by calling its `toString` or `valueOf`, which here may be data. */
const isRecord = (sent: unknown): boolean =>
  isObject(sent) && !(sent instanceof Date) && !(sent instanceof Uint8Array);

function toDate(sent: unknown): Conversion {
  const isTime = typeof sent === 'number' || sent instanceof Date;
  const value = new Date(typeof sent === 'string' ? timeOf(sent) : isTime ? sent : NaN);
  if (!Number.isNaN(value.getTime())) return { value };
  return {
    value: isRecord(sent) ? value : new Date(sent as string),
    broken: typeof sent === 'string' && /^\d{4}-\d\d-\d\d$/.test(sent) ? NOT_A_DATE : NOT_A_DATE_TIME,
  };
}

function toNumber(sent: unknown): Conversion {
  const value = isRecord(sent) ? NaN : Number(sent);
  if (!Number.isFinite(value)) return { value, broken: NOT_A_NUMBER };
  if (typeof sent !== 'string') return { value };
  if (sent.trim() === '') return { value, broken: NOT_A_NUMBER };
  // With an exponent, the text asks for a floating-point number, and so for rounding.
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER || /^[^x]*e/i.test(sent)) return { value };
  return { value, broken: value > 0 ? TOO_LARGE : TOO_SMALL };
}

function toBoolean(sent: unknown): Conversion {
  if (typeof sent !== 'string')
    return isObject(sent) ? { value: true, broken: NOT_A_BOOLEAN } : { value: Boolean(sent) };
  if (/^(?:false|0|off|no|)$/i.test(sent)) return { value: false };
  return /^(?:true|1|on|yes)$/i.test(sent) ? { value: true } : { value: true, broken: NOT_A_BOOLEAN };
}

const OBJECT_AS_TEXT = '[object Object]';

const toText = (sent: unknown): Conversion =>
  isRecord(sent) ? { value: OBJECT_AS_TEXT, broken: NOT_A_STRING } : { value: String(sent) };

function toBuffer(sent: unknown): Conversion {
  const bytes = isObject(sent) && sent.type === 'Buffer' && isList(sent.data) ? sent.data : sent;
  const isByte = (item: unknown): boolean => typeof item === 'number' && item === (item & 255);
  return typeof bytes === 'string' || bytes instanceof Uint8Array || (isList(bytes) && bytes.every(isByte))
    ? { value: Buffer.from(bytes as string) }
    : { value: undefined, broken: NOT_A_STRING };
}

/** The types to which `@Type` converts a value, where for any other it builds an instance. */
export const SCALAR_TYPES: ReadonlyMap<unknown, ScalarType> = new Map<unknown, ScalarType>([
  [Date, { convert: toDate, invalid: () => new Date(NaN) }],
  [Number, { convert: toNumber, invalid: () => NaN }],
  [Boolean, { convert: toBoolean }],
  [String, { convert: toText }],
  [Buffer, { convert: toBuffer }],
]);

/** The rule that a value breaks by being `NaN` or an Invalid Date, or a list that holds one. */
export function invalidity(value: unknown): Rule | undefined {
  if (isList(value))
    return value.reduce<Rule | undefined>((broken, item) => broken ?? invalidity(item), undefined);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? NOT_A_DATE_TIME : undefined;
  return Number.isNaN(value) ? NOT_A_NUMBER : undefined;
}

/** Whether a `@Transform` passed a wrong result on: as it was, as text, or wrapped as date libraries do. */
export function showsInvalid(value: unknown, seen = new Set<unknown>()): boolean {
  if (typeof value === 'string') return /NaN|Invalid Date/.test(value) || value.includes(OBJECT_AS_TEXT);
  if (typeof value !== 'object' || value === null || value instanceof Date)
    return invalidity(value) !== undefined;
  if (seen.has(value)) return false;
  seen.add(value);
  const inner: unknown[] =
    value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value);
  return inner.some((item) => showsInvalid(item, seen));
}
