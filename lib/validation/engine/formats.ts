import { hasType } from '../../schema/json.js';
import { isBase64 } from './content.js';
import { type Injector, isClass } from '../filters/injector.js';
import { STANDARD_FORMATS } from './standard-formats.js';
import type { FormatDefinition, SchemaFormat } from '../validation.options.js';

/** Passes every value of a type that the format is not about. */
export type FormatTest = (value: unknown) => boolean;

const forText =
  (check: (text: string) => boolean): FormatTest =>
  (value) =>
    typeof value !== 'string' || check(value);

/** A signed integer of so many bits, as a number or as decimal text, which is how a large one travels unrounded. */
const integerOf =
  (bits: number): FormatTest =>
  (value) =>
    typeof value === 'string'
      ? /^-?\d{1,19}$/.test(value) && BigInt.asIntN(bits, BigInt(value)) === BigInt(value)
      : typeof value !== 'number' ||
        (Number.isInteger(value) && value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1));

const acceptsAll: FormatTest = () => true;

function customTest(name: string, definition: FormatDefinition, injector: Injector): FormatTest {
  if (definition instanceof RegExp) {
    // These flags would make `test` remember where it stopped.
    const pattern = new RegExp(definition.source, definition.flags.replace(/[gy]/g, ''));
    return forText((text) => pattern.test(text));
  }
  const given = typeof definition === 'function' ? { validate: definition } : definition;
  const type = isClass(definition) ? definition : undefined;
  return (value) => {
    const format = (type ? injector.get(type) : given) as SchemaFormat;
    if (!hasType(value, format.type ?? 'string')) return true;
    const answer: unknown = format.validate(value);
    if (answer instanceof Promise) {
      answer.catch(() => undefined);
      throw new TypeError(
        `The format "${name}" returned a promise. A format is synchronous; use a filter instead.`,
      );
    }
    return Boolean(answer);
  };
}

/** The formats of JSON Schema and OpenAPI, and the user's own over them. */
export function formatTests(
  custom: Record<string, FormatDefinition>,
  injector: Injector,
): Map<string, FormatTest> {
  return new Map<string, FormatTest>([
    ...Object.entries(STANDARD_FORMATS).map(([name, check]) => [name, forText(check)] as const),
    ...Object.entries({ int32: integerOf(32), int64: integerOf(64), byte: forText(isBase64) }),
    ...['float', 'double', 'binary', 'password'].map((name) => [name, acceptsAll] as const),
    ...Object.entries(custom).map(
      ([name, definition]) => [name, customTest(name, definition, injector)] as const,
    ),
  ]);
}
