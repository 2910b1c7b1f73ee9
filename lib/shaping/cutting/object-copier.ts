// The rows of a list have the same keys in the same order. Code that is written for those keys copies a row several
// times faster than a loop can, since each of its reads and writes sees one kind of object.
import type { JsonObject } from '../../schema/json.js';
import type { CutRun, ValueCutter } from './cut-run.js';

/** Copies an object that has exactly the expected own keys, and gives `undefined` for any other. */
export type ObjectCopier = (value: object, run: CutRun, depth: number) => JsonObject | undefined;

/** `cutters` has one entry for each key: `undefined` for a property that is left out, and so never read. */
export function compileCopier(
  keys: readonly string[],
  cutters: readonly (ValueCutter | undefined)[],
  undeclared: readonly string[],
): ObjectCopier {
  // A key enters the code only as a JSON string.
  const copies = keys
    .map((key) => JSON.stringify(key))
    .map((key, i) =>
      cutters[i]
        ? `member = value[${key}];
         if (typeof member === 'string' || (typeof member === 'number' && member - member === 0)) copy[${key}] = member;
         else if ((member = cutters[${i}].cut(member, ${key}, run, depth)) !== undefined) copy[${key}] = member;`
        : '',
    );
  const code = `return function (value, run, depth) {
    let count = 0, member;
    for (const key in value)
      if (key !== keys[count++] || !Object.prototype.hasOwnProperty.call(value, key)) return undefined;
    if (count !== ${keys.length}) return undefined;
    const copy = {};
    ${copies.join('\n')}
    ${undeclared.length > 0 ? 'if (run.undeclared === undefined) run.undeclared = undeclared.find((key) => Object.hasOwn(copy, key));' : ''}
    return copy;
  }`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the top of the file
  const create = new Function('keys', 'cutters', 'undeclared', code) as (
    ...values: unknown[]
  ) => ObjectCopier;
  return create(keys, cutters, undeclared);
}
