import { isAlias, isCollection, isNode, isPair, isScalar } from 'yaml';

/** Aliases may make any file this many values, and a large file this many times its own size. */
const ALWAYS_ALLOWED = 1_000_000;
const GROWTH = 100;
/** A string counts as one more value for each of this many characters. */
const CHARACTERS_PER_VALUE = 100;

/** Whether a parsed YAML document would be too large to hold once its aliases are written out. Expands nothing. */
export function expandsTooFar(contents: unknown): boolean {
  const sizes = new Map<string, number>();
  let written = 0;
  const sizeOf = (node: unknown): number => {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value);
    const own =
      1 + (isScalar(node) && typeof node.value === 'string' ? node.value.length / CHARACTERS_PER_VALUE : 0);
    written += own;
    if (isAlias(node)) return sizes.get(node.source) ?? 1;
    const anchor = isNode(node) ? node.anchor : undefined;
    // An alias inside its own anchor has no end.
    if (anchor) sizes.set(anchor, Infinity);
    const size = isCollection(node) ? node.items.reduce<number>((sum, item) => sum + sizeOf(item), own) : own;
    // An anchor of the same name inside this one is the later of the two, and keeps the name.
    if (anchor && sizes.get(anchor) === Infinity) sizes.set(anchor, size);
    return size;
  };
  return sizeOf(contents) > Math.max(ALWAYS_ALLOWED, written * GROWTH);
}
