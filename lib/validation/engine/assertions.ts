import { isList, jsonEqual } from '../../schema/json.js';
import type { Keywords } from '../../schema/graph/schema-node.js';
import type { FormatTest } from './formats.js';
import { matchesMediaRange } from '../../http/media-type.js';
import { multipleTest } from './multiple-of.js';
import { RequestFile } from '../request-file.js';
import { type Rule, rule } from './rule.js';
import type { ValueIds } from './value-ids.js';

export type Test = (value: unknown) => boolean;

/** One keyword with no subschema, as a keyword of Ajv's where Ajv gets it right, else as a function. */
export type Assertion = { rule: Rule } & ({ ajv: Record<string, unknown> } | { test: Test });

const NUMBER_LIMITS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const;
const SIZE_LIMITS = [
  'minLength',
  'maxLength',
  'minItems',
  'maxItems',
  'minProperties',
  'maxProperties',
] as const;

const isScalar = (value: unknown): boolean => typeof value !== 'object' || value === null;

/** Linear, where Ajv compares every pair. */
function hasUniqueItems(value: unknown, ids: () => ValueIds): boolean {
  if (!isList(value) || value.length < 2) return true;
  return new Set(value.every(isScalar) ? value : value.map(ids().of)).size === value.length;
}

/** Ajv refuses an empty list, and its deep equality throws on data with a `valueOf` key or no prototype. */
function membership(keyword: 'enum' | 'const', allowed: unknown[]): Assertion {
  const described = rule(keyword, { allowed });
  if (!allowed.every(isScalar))
    return { rule: described, test: (value) => allowed.some((other) => jsonEqual(other, value)) };
  if (allowed.length > 0 && allowed.length <= 16)
    return { rule: described, ajv: keyword === 'enum' ? { enum: allowed } : { const: allowed[0] } };
  const set = new Set(allowed);
  return { rule: described, test: (value) => set.has(value) };
}

/** For a JSON integer past 2^53, which the parser has rounded before any schema sees it. */
export const INEXACT_INTEGER = rule('type', {}, ['type.inexact']);

/** Refuses an integer that may have been rounded, on each side where the schema's own bounds would not. */
export function exactIntegerAssertions(keywords: Keywords): Assertion[] {
  const { type, format } = keywords;
  if (format !== 'int64' && (!type?.includes('integer') || type.includes('number'))) return [];
  const isSafe = (bound: number | undefined): boolean =>
    Math.abs(bound ?? Infinity) <= Number.MAX_SAFE_INTEGER;
  const within = {
    ...(!isSafe(keywords.minimum ?? keywords.exclusiveMinimum) && { low: Number.MIN_SAFE_INTEGER }),
    ...(!isSafe(keywords.maximum ?? keywords.exclusiveMaximum) && { high: Number.MAX_SAFE_INTEGER }),
  };
  return Object.keys(within).length === 0 ? [] : [{ rule: INEXACT_INTEGER, ajv: { within } }];
}

/** The assertions of a node, the type first. */
export function assertionsOf(
  keywords: Keywords,
  formats: ReadonlyMap<string, FormatTest> | undefined,
  ids: () => ValueIds,
): Assertion[] {
  const { type, $file, multipleOf, pattern, format } = keywords;
  const assertions: Assertion[] = [];
  if (type) assertions.push({ rule: rule('type', { types: type }), ajv: { type } });
  else if (NUMBER_LIMITS.some((name) => keywords[name] !== undefined)) {
    // JSON's 1e999 is parsed as Infinity, which Ajv holds to no limit.
    assertions.push({
      rule: rule('type', { types: ['number'] }),
      test: (value) => typeof value !== 'number' || Number.isFinite(value),
    });
  }
  if ($file) {
    const allowed = $file.mimeTypes;
    assertions.push({ rule: rule('$file'), test: (value) => value instanceof RequestFile });
    if (allowed) {
      const test: Test = (value) =>
        !(value instanceof RequestFile) || allowed.some((range) => matchesMediaRange(value.mimetype, range));
      assertions.push({ rule: rule('$file', { mimeTypes: allowed }, ['$file.mimeTypes']), test });
    }
  }
  if (keywords.const !== undefined) assertions.push(membership('const', [keywords.const]));
  if (keywords.enum) assertions.push(membership('enum', keywords.enum));
  for (const name of [...NUMBER_LIMITS, ...SIZE_LIMITS]) {
    const limit = keywords[name];
    if (limit !== undefined) assertions.push({ rule: rule(name, { limit }), ajv: { [name]: limit } });
  }
  if (multipleOf !== undefined) {
    const isMultiple = multipleTest(multipleOf);
    assertions.push({
      rule: rule('multipleOf', { limit: multipleOf }),
      test: (value) => typeof value !== 'number' || isMultiple(value),
    });
  }
  if (pattern !== undefined) assertions.push({ rule: rule('pattern', { pattern }), ajv: { pattern } });
  const hasFormat = format === undefined ? undefined : formats?.get(format);
  if (hasFormat)
    assertions.push({ rule: rule('format', { format }, [`format.${format}`, 'format']), test: hasFormat });
  if (keywords.uniqueItems)
    assertions.push({ rule: rule('uniqueItems'), test: (value) => hasUniqueItems(value, ids) });
  return assertions;
}
