import type { DataSource, EntityMetadata } from 'typeorm';
import { toBoolean } from '../request/text/scalars.js';

export type Column = EntityMetadata['columns'][number];

const INTEGER = /^(tiny|small|medium|big)?int(eger|[248])?$/;

/** The column of a property, or of a relation's id. Without a `field`, the primary column. */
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

/** Whether a column type can hold a text. PostgreSQL fails on `abc` for an integer, and MySQL takes `1abc` for 1. */
function fits(type: string, text: string): boolean {
  if (INTEGER.test(type))
    return /^-?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  if (type === 'uuid') return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
  return !text.includes('\0');
}

/** A value as the database stores it in a column, or `undefined` where the column cannot hold it. */
export function storedValue({ driver }: DataSource, column: Column, value: unknown): unknown {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return undefined;
  if (column.transformer) {
    try {
      return driver.preparePersistentValue(value, column) ?? undefined;
    } catch {
      // A transformer expects the property's type, and this is whatever the client sent.
      return undefined;
    }
  }
  const text = String(value);
  // Drivers that store a boolean as a number take all text for false.
  const isBoolean = column.type === Boolean || column.type === 'boolean' || column.type === 'bool';
  const held = isBoolean ? toBoolean(text) : fits(driver.normalizeType(column), text) ? value : undefined;
  return held === undefined ? undefined : driver.preparePersistentValue(held, column);
}

/** Whether the database refused a value for its column's type: SQLSTATE class 22, such as a number out of range. */
export function isDataException(error: unknown): boolean {
  const { code, sqlState } =
    (error as { driverError?: { code?: unknown; sqlState?: unknown } } | undefined)?.driverError ?? {};
  return [code, sqlState].some((state) => typeof state === 'string' && /^22\w{3}$/.test(state));
}
