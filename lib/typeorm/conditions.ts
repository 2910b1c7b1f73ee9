// The conditions that the `where` of `@MapEntity` gives, which often hold what a client sent.
import { type DataSource, type EntityMetadata, type ObjectLiteral, Raw } from 'typeorm';
import { isList, isObject } from '../schema/json.js';
import type { Column } from './columns.js';
import { dialectOf } from './data-sources.js';
import { isScalar, storedValue, TEXT_TYPE } from './stored-value.js';

/** Operators such as `In()`, dates and entities are instances of classes. */
const isPlainObject = (value: unknown): value is ObjectLiteral =>
  isObject(value) && value.constructor === Object;

/** Whether a condition is or holds `undefined`, `null` or `[]`. TypeORM may skip those, and find anyone's row. */
export const hasMissingValue = (condition: unknown): boolean =>
  condition === undefined ||
  condition === null ||
  (isList(condition) && (condition.length === 0 || condition.some(hasMissingValue))) ||
  (isPlainObject(condition) && Object.values(condition).some(hasMissingValue));

/** Conditions in which MySQL cannot take `1abc` for the number 1, or the number 0 for any text. */
export function strictConditions(
  dataSource: DataSource,
  root: EntityMetadata,
  conditions: ObjectLiteral,
): ObjectLiteral {
  if (dialectOf(dataSource) !== 'mysql') return conditions;
  let parameters = 0;

  function equalTo(column: Column, value: unknown): unknown {
    const isText = TEXT_TYPE.test(dataSource.driver.normalizeType(column));
    // Text for a text column is safe, and so is a number or a boolean for any other.
    if (isText === (typeof value === 'string') && !column.transformer) return value;
    const stored = storedValue(dataSource, column, value);
    if (stored === undefined) return Raw(() => '1 = 0');
    const name = `condition${parameters++}`;
    return isText ? Raw((path) => `${path} = :${name}`, { [name]: stored }) : value;
  }

  function visit(entity: EntityMetadata, path: string[], condition: unknown): unknown {
    if (isList(condition)) return condition.map((alternative) => visit(entity, path, alternative));
    if (isScalar(condition)) {
      const column = entity.findColumnWithPropertyPathStrict(path.join('.'));
      return column ? equalTo(column, condition) : condition;
    }
    if (!isPlainObject(condition)) return condition;
    const related = entity.findRelationWithPropertyPath(path.join('.'))?.inverseEntityMetadata;
    return Object.fromEntries(
      Object.entries(condition).map(([key, value]) => [
        key,
        visit(related ?? entity, related ? [key] : [...path, key], value),
      ]),
    );
  }

  return visit(root, [], conditions) as ObjectLiteral;
}
