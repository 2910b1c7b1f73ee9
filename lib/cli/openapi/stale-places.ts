import { isObject } from '../../schema/json.js';

const LONGEST_VALUE = 60;

/** `POST /books: requestBody.required` for a place in an operation, else the keys with dots between. */
function placeName(keys: readonly string[]): string {
  const [top, path, method, ...rest] = keys;
  const name =
    top === 'paths' && method !== undefined
      ? [`${method.toUpperCase()} ${path}`, rest.join('.')].filter(Boolean).join(': ')
      : keys.join('.');
  // One line for each place, whatever its keys hold.
  return JSON.stringify(name).slice(1, -1) || 'the document';
}

function shown(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

/** The members of an object, or of a list of named objects such as parameters, by key. */
function membersOf(value: unknown): Map<string, unknown> | undefined {
  if (isObject(value)) return new Map(Object.entries(value));
  if (!Array.isArray(value) || !value.every(isObject)) return undefined;
  const named = new Map(
    value.map((item, i) => [typeof item.name === 'string' ? item.name : String(i), item]),
  );
  return named.size === value.length ? named : new Map(Object.entries(value));
}

/** One line for each place where the document in the file differs from the app's. */
export function* stalePlaces(
  inFile: unknown,
  inApp: unknown,
  keys: readonly string[] = [],
): Generator<string> {
  if (JSON.stringify(inFile) === JSON.stringify(inApp)) return;
  // A path that only one side has is told by its operations.
  const absent = keys.length === 2 && keys[0] === 'paths' ? {} : undefined;
  const [before, after] = [membersOf(inFile ?? absent), membersOf(inApp ?? absent)];
  const place = placeName(keys);
  if (before && after && before.size + after.size > 0) {
    for (const key of new Set([...after.keys(), ...before.keys()]))
      yield* stalePlaces(before.get(key), after.get(key), [...keys, key]);
    const kept = [...after.keys()].filter((key) => before.has(key));
    if ([...before.keys()].filter((key) => after.has(key)).some((key, i) => key !== kept[i]))
      yield `reordered  ${place}`;
  } else if (inFile === undefined) yield `added      ${place}`;
  else if (inApp === undefined) yield `removed    ${place}`;
  else yield `changed    ${place}, from ${shown(inFile)} to ${shown(inApp)}`;
}
