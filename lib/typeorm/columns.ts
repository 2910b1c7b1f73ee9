import type { DataSource, EntityMetadata, ObjectLiteral, SelectQueryBuilder } from 'typeorm';

export type Column = EntityMetadata['columns'][number];

/** A column, with the entity and the database that it belongs to. */
export interface ColumnSource {
  readonly dataSource: DataSource;
  readonly entity: EntityMetadata;
  readonly column: Column;
}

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

/** A query of no rows, whose result `value` has a column's real type and collation. An entity need not state those. */
export function selectNoRows(
  { dataSource, entity, column }: ColumnSource,
  expression: (columnPath: string) => string,
): SelectQueryBuilder<ObjectLiteral> {
  return dataSource
    .createQueryBuilder(entity.target, 'row')
    .select(expression(`row.${column.propertyPath}`), 'value')
    .where('1 = 0')
    .orderBy();
}

/** Each value in a query is a result column, and PostgreSQL allows 1664 of those. */
const VALUES_PER_QUERY = 500;

/** Splits values into lists that one query can take. */
export const batchesOf = <T>(values: readonly T[]): T[][] =>
  Array.from({ length: Math.ceil(values.length / VALUES_PER_QUERY) }, (_, i) =>
    values.slice(i * VALUES_PER_QUERY, (i + 1) * VALUES_PER_QUERY),
  );
