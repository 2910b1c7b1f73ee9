/**
 * Puts markers on an error class and its subclasses. `@Throws` can see these, unlike a marker written as a field.
 *
 * @example
 * ```ts
 * @Marked(NotFound)
 * export class BookNotFound extends Error {}
 * ```
 */
export function Marked(...markers: [symbol, ...symbol[]]): ClassDecorator {
  return (target) => {
    for (const marker of markers) {
      if (typeof marker !== 'symbol') {
        throw new TypeError(
          `@Marked() on ${target.name} takes symbols such as NotFound, but got ${typeof marker}.`,
        );
      }
      Object.defineProperty(target.prototype, marker, { value: true, writable: true, configurable: true });
    }
  };
}
