/** Brands an error class and its subclasses with markers. Unlike a brand in a field, `@Throws` can see it. */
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
