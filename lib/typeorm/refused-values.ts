// One value that a column cannot hold fails the whole query that it is in.
import type { ColumnSource } from './columns.js';
import { dialectOf } from './data-sources.js';
import { inCharsetOf } from './mysql-text.js';
import { FRACTION_TYPE } from './stored-value.js';

/** The errors of this kind that MySQL reports outside SQLSTATE class 22. */
const MYSQL_REFUSALS = new Set([
  1271, // ER_CANT_AGGREGATE_NCOLLATIONS
  1300, // ER_INVALID_CHARACTER_STRING
  1525, // ER_WRONG_VALUE
  3988, // ER_IMPOSSIBLE_STRING_CONVERSION
]);
/** "Illegal mix of collations". Between two columns that is a fault of the tables; a value is called COERCIBLE. */
const MYSQL_COLLATION_MIXES = new Set([1267, 1270]);

interface DriverError {
  readonly code?: unknown;
  readonly errno?: number;
  readonly sqlState?: unknown;
  readonly sqlMessage?: string;
}

/** Whether the database refused a value for its column: a number out of range, or a character that it cannot store. */
export function isRefusedValue(error: unknown): boolean {
  const {
    code,
    errno = 0,
    sqlState,
    sqlMessage,
  } = (error as { driverError?: DriverError } | undefined)?.driverError ?? {};
  if ([code, sqlState].some((state) => typeof state === 'string' && /^22\w{3}$/.test(state))) return true;
  if (sqlMessage === undefined) return false;
  return MYSQL_REFUSALS.has(errno) || (MYSQL_COLLATION_MIXES.has(errno) && sqlMessage.includes('COERCIBLE'));
}

const POSTGRES_INTEGER_LIMITS: Record<string, number> = { smallint: 2 ** 15, integer: 2 ** 31 };

/** Whether a text is no date in any of the many spellings that PostgreSQL reads. */
function isNoDate(text: string): boolean {
  if (!/\d|epoch|infinity|now|today|tomorrow|yesterday/i.test(text)) return true;
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false;
  return !(new Date(text).toJSON() as string | null)?.startsWith(text);
}

function isRefusedByPostgres({ dataSource, column }: ColumnSource, value: unknown): boolean {
  const type = dataSource.driver.normalizeType(column);
  const text = String(value);
  const limit = POSTGRES_INTEGER_LIMITS[type];
  if (limit) return Number(value) < -limit || Number(value) >= limit;
  if (type === 'enum') return column.enum?.every((member) => String(member) !== text) ?? false;
  if (type === 'date') return isNoDate(text);
  return FRACTION_TYPE.test(type) && Number.isNaN(Number(text)) && !/nan|inf|_/i.test(text);
}

/**
 * Leaves out the values that are sure to be refused. It is for use after a refusal: on MySQL it costs two queries,
 * and on PostgreSQL it goes by the entity, whose type may be narrower than the table's.
 */
export async function withoutRefused(source: ColumnSource, values: unknown[]): Promise<unknown[]> {
  const dialect = dialectOf(source.dataSource);
  if (dialect === 'mysql') return inCharsetOf(source, values);
  return dialect === 'postgres' ? values.filter((value) => !isRefusedByPostgres(source, value)) : values;
}
