import { getOwn, isList, isObject } from './json.js';

export function pointerTo(parent: string, key: string | number): string {
  const text = String(key);
  return `${parent}/${text.includes('~') || text.includes('/') ? text.replaceAll('~', '~0').replaceAll('/', '~1') : text}`;
}

export function appendPointer(pointer: string, ...keys: (string | number)[]): string {
  return keys.reduce<string>(pointerTo, pointer);
}

export function splitPointer(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** The value that a list of keys leads to, or `undefined`. */
export function valueAt(root: unknown, keys: readonly string[]): unknown {
  let value = root;
  for (const key of keys) {
    if (isList(value)) value = /^(0|[1-9]\d*)$/.test(key) ? value[Number(key)] : undefined;
    else value = isObject(value) ? getOwn(value, key) : undefined;
  }
  return value;
}
