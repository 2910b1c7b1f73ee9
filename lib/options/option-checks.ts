import { inspect } from 'node:util';
import { suggest } from './nearest.js';

/** Gives one sentence for each thing wrong with an option. */
export type OptionCheck = (value: unknown, path: string) => string[];

const isList: (value: unknown) => value is unknown[] = Array.isArray;
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !isList(value);

/** Makes a check from a test, and from the words for what it accepts. */
export function is(expected: string, accepts: (value: unknown) => boolean): OptionCheck {
  return (value, path) =>
    accepts(value)
      ? []
      : [`"${path}" must be ${expected}, but is ${inspect(value, { depth: 0, maxStringLength: 60 })}.`];
}

export const aBoolean = is('true or false', (value) => typeof value === 'boolean');
export const aString = is('a string that is not empty', (value) => typeof value === 'string' && value !== '');
export const aFunction = is('a function', (value) => typeof value === 'function');
export const anObject = is('an object', isObject);

export function oneOf(...allowed: unknown[]): OptionCheck {
  return is(`one of ${allowed.map((value) => inspect(value)).join(', ')}`, (value) =>
    allowed.includes(value),
  );
}

export function anInteger(min: number, max = Infinity): OptionCheck {
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  return is(
    `a whole number ${range}`,
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  );
}

export function listOf(item: OptionCheck): OptionCheck {
  return (value, path) =>
    isList(value)
      ? value.flatMap((entry, i) => item(entry, `${path}[${i}]`))
      : is('a list', isList)(value, path);
}

export function recordOf(entry: OptionCheck): OptionCheck {
  return (value, path) =>
    isObject(value)
      ? Object.entries(value).flatMap(([key, inner]) => entry(inner, `${path}.${key}`))
      : anObject(value, path);
}

/** An object with these fields and no others. `undefined` counts as absent. */
export function fields(checks: Record<string, OptionCheck>, required: string[] = []): OptionCheck {
  return (value, path) => {
    if (!isObject(value)) return anObject(value, path || 'options');
    const names = Object.keys(checks);
    return [...new Set([...Object.keys(value), ...required])].flatMap((key) => {
      const inner = path ? `${path}.${key}` : key;
      if (!names.includes(key))
        return `"${inner}" is not an option. ${suggest(key, names, `There are: ${names.join(', ')}.`)}`;
      return value[key] === undefined && !required.includes(key) ? [] : checks[key]!(value[key], inner);
    });
  };
}

/** One check for an object, another for anything else. */
export function objectOr(forObject: OptionCheck, otherwise: OptionCheck): OptionCheck {
  return (value, path) => (isObject(value) ? forObject : otherwise)(value, path);
}

export function assertOptions(owner: string, check: OptionCheck, options: unknown): void {
  const problems = check(options, '');
  if (problems.length > 0) throw new TypeError(`Invalid options for ${owner}:\n- ${problems.join('\n- ')}`);
}
