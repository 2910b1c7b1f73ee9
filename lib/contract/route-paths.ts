import type { Operation } from './operation.js';

const VARIABLE = /\{([^}]*)\}/g;

const segmentsOf = (path: string): string[] => path.split('/').filter(Boolean);

/**
 * What a route calls a path parameter of an operation. A router takes no name such as `pet-id`, so there `petId` or
 * `pet_id` stands for it.
 */
export function routeNameFor(name: string, routeNames: readonly string[]): string {
  if (routeNames.includes(name) || /^[$\p{ID_Continue}]+$/u.test(name)) return name;
  const letters = (text: string): string => text.replace(/[^\p{L}\d]/gu, '').toLowerCase();
  return routeNames.find((other) => letters(other) === letters(name)) ?? name;
}

/** Whether the segments in front of a route's own are those of a server's path, whose variables take any value. */
const isSameBase = (served: readonly string[], base: readonly string[]): boolean =>
  served.length === base.length &&
  base.every((segment, i) => {
    const literals = segment.split(/\{[^}]*\}/).map((text) => text.replace(/\W/g, '\\$&'));
    return new RegExp(`^${literals.join('.+')}$`).test(served[i]!);
  });

/**
 * How a path that an app serves, with `{variables}`, relates to an operation's. It is `shorter` where it lacks the
 * start of a server's path, which a gateway may take off.
 */
export function comparePaths(served: string, { path, basePaths }: Operation): 'same' | 'shorter' | 'other' {
  const names = [...served.matchAll(VARIABLE)].map(([, name]) => name!);
  const own = segmentsOf(path.replace(VARIABLE, (_, name: string) => `{${routeNameFor(name, names)}}`));
  const segments = segmentsOf(served);
  const front = segments.slice(0, Math.max(segments.length - own.length, 0));
  if (segments.slice(front.length).join('/') !== own.join('/')) return 'other';
  const bases = (basePaths.length > 0 ? basePaths : ['/']).map(segmentsOf);
  if (bases.some((base) => isSameBase(front, base))) return 'same';
  const isEndOf = (base: string[]): boolean =>
    base.length > front.length && isSameBase(front, base.slice(base.length - front.length));
  return bases.some(isEndOf) ? 'shorter' : 'other';
}
