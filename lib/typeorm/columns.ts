import type { DataSource, EntityMetadata } from 'typeorm';

export type Column = EntityMetadata['columns'][number];

const INTEGER = /^(tiny|small|medium|big)?int(eger|[248])?$/;

/** The column of a property, or of a relation's id. With no name, the primary one. */
export function columnOf(entity: EntityMetadata, field?: string): Column {
  const column =
    field === undefined
      ? entity.primaryColumns.length === 1
        ? entity.primaryColumns[0]
        : undefined
      : entity.findColumnWithPropertyPath(field);
  if (column) return column;
  throw new Error(
    field === undefined
      ? `${entity.name} has no single primary column: name a "field".`
      : `${entity.name} has no column "${field}".`,
  );
}

/**
 * Whether a value can be compared with a column at all. PostgreSQL fails on `abc` for an integer, and MySQL
 * would take `1abc` for 1.
 */
export function canHold(dataSource: DataSource, column: Column, value: unknown): boolean {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return false;
  if (column.transformer) return true;
  const text = String(value);
  const type = dataSource.driver.normalizeType(column);
  if (INTEGER.test(type) && column.type !== Boolean && column.type !== 'boolean') {
    return /^-?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  }
  if (type === 'uuid') return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
  return !text.includes('\0');
}

/** Whether the database refused a value for its column's type: SQLSTATE class 22, such as a number out of range. */
export function isDataException(error: unknown): boolean {
  const { code, sqlState } =
    (error as { driverError?: { code?: unknown; sqlState?: unknown } } | undefined)?.driverError ?? {};
  return [code, sqlState].some((state) => typeof state === 'string' && /^22\w{3}$/.test(state));
}
