import type { DataSource, EntityMetadata } from 'typeorm';
import { type Column, columnOf, isDataException, storedValue } from './columns.js';

/** Each value in a query is a result column, and PostgreSQL allows 1664 of those. */
const VALUES_PER_QUERY = 500;

/** The column in which values are looked for, and which rows count. */
export interface Search {
  readonly dataSource: DataSource;
  readonly entity: EntityMetadata;
  readonly column: Column;
  /** The id of a row that does not count. */
  readonly except?: unknown;
  readonly withDeleted?: boolean;
}

/**
 * The values that some row has. The database compares them, since only it knows its collation: `A@x` may equal
 * `a@x`.
 */
async function query(
  { dataSource, entity, column, except, withDeleted }: Search,
  values: unknown[],
): Promise<unknown[]> {
  const builder = dataSource.createQueryBuilder(entity.target, 'row').select([]);
  const path = `row.${column.propertyPath}`;
  for (const [i, value] of values.entries()) {
    builder.addSelect(`MAX(CASE WHEN ${path} = :v${i} THEN 1 ELSE 0 END)`, `has${i}`);
    builder.setParameter(`v${i}`, storedValue(dataSource, column, value));
  }
  builder.where(`${path} IN (${values.map((_, i) => `:v${i}`).join(', ')})`).orderBy();
  if (except !== undefined) {
    const id = columnOf(entity);
    builder.andWhere(`row.${id.propertyPath} <> :except`, {
      except: storedValue(dataSource, id, except),
    });
  }
  if (withDeleted) builder.withDeleted();
  const row = await builder.getRawOne<Record<string, unknown>>();
  return values.filter((_, i) => Number(row?.[`has${i}`]) === 1);
}

/** A single value that the column cannot hold fails the whole query, so a failed query is retried in halves. */
async function querySkippingUnfit(search: Search, values: unknown[]): Promise<unknown[]> {
  try {
    return await query(search, values);
  } catch (cause) {
    if (!isDataException(cause)) throw cause;
    if (values.length === 1)
      return search.except === undefined ? [] : querySkippingUnfit({ ...search, except: undefined }, values);
    const half = Math.ceil(values.length / 2);
    return [
      ...(await querySkippingUnfit(search, values.slice(0, half))),
      ...(await querySkippingUnfit(search, values.slice(half))),
    ];
  }
}

/** Those of the values that some row has in a column. */
export async function valuesInUse(search: Search, values: unknown[]): Promise<Set<unknown>> {
  const { dataSource, entity, column } = search;
  const except =
    search.except !== undefined && storedValue(dataSource, columnOf(entity), search.except) !== undefined
      ? search.except
      : undefined;
  const candidates = [...new Set(values)].filter(
    (value) => storedValue(dataSource, column, value) !== undefined,
  );
  const found = new Set<unknown>();
  for (let start = 0; start < candidates.length; start += VALUES_PER_QUERY) {
    for (const value of await querySkippingUnfit(
      { ...search, except },
      candidates.slice(start, start + VALUES_PER_QUERY),
    ))
      found.add(value);
  }
  return found;
}
