// Turns what a client sent into what a column is compared with. PostgreSQL fails on a value of the wrong type. MySQL
// converts it without a word: `1abc` is the number 1 there, and the number 0 equals nearly every text.
import type { DataSource } from 'typeorm';
import { toBoolean } from '../request/text/scalars.js';
import type { Column } from './columns.js';
import { dialectOf } from './data-sources.js';

/** The column types that hold whole numbers, as TypeORM's drivers name them. */
const INTEGER_TYPE = /^(tiny|small|medium|big)?int(eger|[248])?$/;
/** The column types that hold numbers with a fraction. */
export const FRACTION_TYPE = /^(decimal|numeric|float|real|double( precision)?)$/;
/** The column types whose values are compared as text or as bytes. */
export const TEXT_TYPE = /char|text|clob|binary|blob|^(enum|set)$/;

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MYSQL_DATE = /^\d{4}([-/.]\d\d?[-/.]\d\d?|\d{4})([T ]\d\d?:\d\d(:\d\d(\.\d+)?)?Z?)?$/;
/** The texts that MySQL reads to their end, by column type. Of any other text it reads the beginning. */
const MYSQL_SPELLINGS: Record<string, RegExp> = {
  date: MYSQL_DATE,
  datetime: MYSQL_DATE,
  timestamp: MYSQL_DATE,
  time: /^-?\d{1,3}:[0-5]?\d(:[0-5]?\d(\.\d+)?)?$/,
  year: /^\d{4}$/,
};

type Scalar = string | number | boolean | bigint;

/** Whether a value is a text, a number or a boolean. */
export const isScalar = (value: unknown): value is Scalar =>
  ['string', 'number', 'boolean', 'bigint'].includes(typeof value);

/** An integer in one spelling: as a number where that is exact, else as its digits. */
function toInteger(text: string, mayBeUnsigned: boolean): number | string | undefined {
  if (!/^-?\d{1,20}$/.test(text)) return undefined;
  const integer = BigInt(text);
  if (integer < -(2n ** 63n) || integer >= 2n ** (mayBeUnsigned ? 64n : 63n)) return undefined;
  return Number.isSafeInteger(Number(text)) ? Number(integer) : String(integer);
}

/** A scalar in the type of its column, or `undefined` where it is no value of that type. */
function inTypeOf(dataSource: DataSource, column: Column, value: Scalar): Scalar | undefined {
  const type = dataSource.driver.normalizeType(column);
  const isMysql = dialectOf(dataSource) === 'mysql';
  const text = String(value);
  // Drivers that store a boolean as a number take all text for false.
  if (column.type === Boolean || column.type === 'boolean' || column.type === 'bool') return toBoolean(text);
  const isBits = isMysql && type === 'bit';
  if (typeof value === 'boolean' && (isBits || type === 'tinyint')) return Number(value);
  if (INTEGER_TYPE.test(type) || isBits) return toInteger(text, isMysql);
  if (type === 'uuid') return UUID.test(text) ? text.toLowerCase() : undefined;
  if (FRACTION_TYPE.test(type)) {
    // A JavaScript number keeps 15 digits for certain.
    if (NUMBER.test(text)) return text.length <= 15 && !/e/i.test(text) ? Number(text) : value;
    if (isMysql || typeof value !== 'string') return undefined;
  }
  return text.includes('\0') && !isMysql ? undefined : value;
}

/** A value as the database stores it in a column, or `undefined` where the column cannot hold it. */
export function storedValue(dataSource: DataSource, column: Column, value: unknown): unknown {
  if (!isScalar(value)) return undefined;
  let stored: unknown = value;
  try {
    // The transformers run here, not in the driver, so that their result is checked like any other value.
    for (const transformer of [column.transformer ?? []].flat()) stored = transformer.to(stored);
    if (isScalar(stored)) stored = inTypeOf(dataSource, column, stored);
    const plainColumn = Object.create(column, { transformer: { value: undefined } }) as Column;
    stored = dataSource.driver.preparePersistentValue(stored, plainColumn) ?? undefined;
  } catch {
    // Transformers and drivers expect the property's type, and this is whatever the client sent.
    return undefined;
  }
  if (stored instanceof Date && Number.isNaN(stored.getTime())) return undefined;
  if (!isScalar(stored)) return stored;
  const type = dataSource.driver.normalizeType(column);
  const spelling = dialectOf(dataSource) === 'mysql' ? MYSQL_SPELLINGS[type] : undefined;
  if (spelling && !spelling.test(String(stored))) return undefined;
  return TEXT_TYPE.test(type) ? String(stored) : stored;
}
