import { batchesOf, type ColumnSource, columnOf } from './columns.js';
import { isRefusedValue, withoutRefused } from './refused-values.js';
import { storedValue } from './stored-value.js';

/** The column in which values are looked for, and which rows count. */
export interface Search extends ColumnSource {
  /** The id of a row that does not count. */
  readonly except?: unknown;
  readonly withDeleted?: boolean;
}

/** What a search says of one value that its column can hold. */
export interface Finding {
  readonly stored: unknown;
  readonly inUse: boolean;
}

/**
 * Asks the database about stored values, since only it knows its collation: `A@x` may equal `a@x`. Gives `undefined`
 * if the database refuses one of them, or `except`, which is a stored value too.
 */
async function query(
  { dataSource, entity, column, except, withDeleted }: Search,
  values: unknown[],
): Promise<Finding[] | undefined> {
  if (values.length === 0) return [];
  const builder = dataSource.createQueryBuilder(entity.target, 'row').select([]);
  const path = `row.${column.propertyPath}`;
  for (const [i, value] of values.entries()) {
    builder.addSelect(`MAX(CASE WHEN ${path} = :v${i} THEN 1 ELSE 0 END)`, `has${i}`);
    builder.setParameter(`v${i}`, value);
  }
  builder.where(`${path} IN (${values.map((_, i) => `:v${i}`).join(', ')})`).orderBy();
  if (except !== undefined) builder.andWhere(`row.${columnOf(entity).propertyPath} <> :except`, { except });
  if (withDeleted) builder.withDeleted();
  try {
    const row = await builder.getRawOne<Record<string, unknown>>();
    return values.map((stored, i) => ({ stored, inUse: Number(row?.[`has${i}`]) === 1 }));
  } catch (cause) {
    if (isRefusedValue(cause)) return undefined;
    throw cause;
  }
}

/** The last resort for refused values that nothing but the database can tell from the others. */
async function queryInHalves(search: Search, values: unknown[]): Promise<Finding[]> {
  const findings = await query(search, values);
  if (findings || values.length === 1) return findings ?? [];
  const half = Math.ceil(values.length / 2);
  return [
    ...(await queryInHalves(search, values.slice(0, half))),
    ...(await queryInHalves(search, values.slice(half))),
  ];
}

async function queryAfterRefusal(search: Search, values: unknown[]): Promise<Finding[]> {
  const { dataSource, entity, except } = search;
  // An id that no row can have excepts no row.
  const keepsExcept =
    except !== undefined && (await query({ dataSource, entity, column: columnOf(entity) }, [except]));
  return queryInHalves(
    keepsExcept ? search : { ...search, except: undefined },
    await withoutRefused(search, values),
  );
}

/** Looks for values in a column. The result has no entry for a value that the column cannot hold. */
export async function findValues(search: Search, values: unknown[]): Promise<Map<unknown, Finding>> {
  const { dataSource, entity, column } = search;
  const except =
    search.except === undefined ? undefined : storedValue(dataSource, columnOf(entity), search.except);
  const storedSearch = { ...search, except };
  const candidates = [...new Set(values)]
    .map((value) => ({ value, stored: storedValue(dataSource, column, value) }))
    .filter(({ stored }) => stored !== undefined);
  const findings = new Map<unknown, Finding>();
  for (const batch of batchesOf([...new Set(candidates.map(({ stored }) => stored))])) {
    for (const finding of (await query(storedSearch, batch)) ??
      (await queryAfterRefusal(storedSearch, batch)))
      findings.set(finding.stored, finding);
  }
  return new Map(
    candidates.flatMap(({ value, stored }) => (findings.has(stored) ? [[value, findings.get(stored)!]] : [])),
  );
}
