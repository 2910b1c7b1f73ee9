// Tells which of a request's values a column takes for equal, although no row has any of them yet.
import { type ColumnSource, selectNoRows } from './columns.js';
import { dialectOf } from './data-sources.js';
import { mysqlKeys } from './mysql-text.js';
import { TEXT_TYPE } from './stored-value.js';

/** Numbers the groups of equal values in a table of `value` and `place`, and gives each place its group. */
async function groupsIn(
  { dataSource }: ColumnSource,
  table: string,
  parameters: Record<string, unknown>,
): Promise<unknown[]> {
  const rows = await dataSource
    .createQueryBuilder()
    .select('MIN(place) OVER (PARTITION BY value)', 'first')
    .from(`(${table})`, 'sent')
    .orderBy('place')
    .setParameters(parameters)
    .getRawMany<{ first: unknown }>();
  return rows.map(({ first }) => first);
}

function postgresKeys(source: ColumnSource, values: unknown[]): Promise<unknown[]> {
  // The outer COALESCE gives the list the column's type and collation. The inner one turns a domain into its base
  // type, so that the domain's checks stay out of it.
  const noRows = selectNoRows(source, (path) => `COALESCE(${path}, NULL)`);
  const list = `COALESCE(:values, ARRAY(${noRows.getQuery()}))`;
  const table = `SELECT * FROM unnest(${list}) WITH ORDINALITY AS list(value, place)`;
  return groupsIn(source, table, { ...noRows.getParameters(), values });
}

function sqliteKeys(source: ColumnSource, values: unknown[]): Promise<unknown[]> {
  // A union has the collation of its first part.
  const noRows = selectNoRows(source, (path) => path).addSelect('0', 'place');
  const table = `${noRows.getQuery()} UNION ALL SELECT value, key FROM json_each(:values)`;
  return groupsIn(source, table, { ...noRows.getParameters(), values: JSON.stringify(values) });
}

/** For each stored value a key that it shares with the values that its column takes for equal. */
export async function equalityKeys(source: ColumnSource, values: unknown[]): Promise<unknown[]> {
  const { dataSource, column } = source;
  const type = dataSource.driver.normalizeType(column);
  // Numbers, booleans, dates and UUIDs have one spelling once they are stored values.
  const hasSpellings = type !== 'uuid' && values.some((value) => typeof value === 'string');
  if (hasSpellings && new Set(values).size > 1 && !column.isArray) {
    const dialect = dialectOf(dataSource);
    if (dialect === 'postgres') return postgresKeys(source, values);
    if (dialect === 'sqlite' && TEXT_TYPE.test(type)) return sqliteKeys(source, values);
    if (dialect === 'mysql' && (TEXT_TYPE.test(type) || type === 'date' || type === 'time'))
      return mysqlKeys(source, type, values);
  }
  return values.map((value) => (typeof value === 'object' ? JSON.stringify(value) : value));
}
