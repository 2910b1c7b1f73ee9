// The limits that the keywords of a case set together, however they are spelt.
import type { JsonType } from '../../schema/json.js';
import type { SchemaCase } from './schema-case.js';

/** One end of a range of numbers. */
export interface Bound {
  readonly limit: number;
  readonly isExclusive: boolean;
}

const FORMAT_LENGTHS = new Map([
  ['uuid', { min: 36, max: 36 }],
  ['date', { min: 10, max: 10 }],
  ['date-time', { min: 20, max: 128 }],
  ['email', { min: 3, max: 254 }],
  ['ipv4', { min: 7, max: 15 }],
  ['ipv6', { min: 2, max: 45 }],
  ['uri', { min: 2, max: Infinity }],
]);

/** Whether the numbers of a case are all whole. */
export function isWhole(rules: SchemaCase): boolean {
  return (
    !rules.valueTypes.includes('number') ||
    rules.all('multipleOf').some(Number.isInteger) ||
    rules.all('format').some((format) => format === 'int32' || format === 'int64')
  );
}

/**
 * The upper bound, or with `sign` -1 the lower bound with its sign turned, so that a smaller limit is always the
 * tighter one. For `whole` numbers it is the last one that is allowed.
 */
export function boundOf(rules: SchemaCase, sign: 1 | -1, whole: boolean): Bound {
  const least = (limits: number[]): number => Math.min(...limits.map((limit) => limit * sign));
  const inclusive = least(rules.all(sign > 0 ? 'maximum' : 'minimum'));
  const exclusive = least(rules.all(sign > 0 ? 'exclusiveMaximum' : 'exclusiveMinimum'));
  if (whole) return { limit: Math.min(Math.floor(inclusive), Math.ceil(exclusive) - 1), isExclusive: false };
  return { limit: Math.min(inclusive, exclusive), isExclusive: exclusive <= inclusive };
}

/** `boundOf` with the limits that `int32` and a whole `multipleOf` add. */
export function reachOf(rules: SchemaCase, sign: 1 | -1): Bound {
  if (!isWhole(rules)) return boundOf(rules, sign, false);
  const ofFormat = rules.all('format').includes('int32') ? 2 ** 31 - Math.max(0, sign) : Infinity;
  const step = Math.max(1, ...rules.all('multipleOf').filter(Number.isInteger));
  const limit = Math.min(ofFormat, boundOf(rules, sign, true).limit);
  return { limit: Math.floor(limit / step) * step, isExclusive: false };
}

/** Whether a bound lets through a number that another does not. */
export function exceeds(bound: Bound, other: Bound): boolean {
  if (bound.limit !== other.limit) return bound.limit > other.limit;
  return Number.isFinite(bound.limit) && other.isExclusive && !bound.isExclusive;
}

/** What the size of a value of each type is called in keywords. */
export const SIZE_NAMES: Partial<Record<JsonType, 'Length' | 'Items' | 'Properties'>> = {
  string: 'Length',
  array: 'Items',
  object: 'Properties',
};

/** The least and greatest size, with what formats, required names and closed tuples and objects imply. */
export function sizeOf(
  rules: SchemaCase,
  of: 'Length' | 'Items' | 'Properties',
): { min: number; max: number } {
  const limits = [rules.size(of)];
  if (of === 'Length') limits.push(...rules.all('format').flatMap((name) => FORMAT_LENGTHS.get(name) ?? []));
  if (of === 'Properties') limits.push({ min: rules.required.length, max: Infinity });
  for (const node of rules.nodes) {
    if (of === 'Items' && node.items?.never) limits.push({ min: 0, max: node.prefixItems?.length ?? 0 });
    if (of === 'Properties' && node.additionalProperties?.never && !node.patternProperties)
      limits.push({ min: 0, max: node.properties?.size ?? 0 });
  }
  return { min: Math.max(...limits.map(({ min }) => min)), max: Math.min(...limits.map(({ max }) => max)) };
}
