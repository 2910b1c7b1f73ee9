import { isList, isObject, type JsonObject } from '../../schema/json.js';
import { addressOf, type Place } from '../../schema/schema-fault.js';
import { decodeLeniently, resolveUri } from '../../schema/sources/schema-sources.js';

/** Gives the `$ref` that works in the document for one that an author wrote at a place, or `undefined`. */
export type Relocate = (reference: string, from: Place) => string | undefined;

/** Makes the `Relocate` of a document whose components lie at `home`. `named` has those that come from schemas. */
export function relocator(named: [Place, string][], others: ReadonlySet<string>, home: string): Relocate {
  // Of the variants of one schema, such as `Book` and `BookInput`, the last one counts: that with the plainest name.
  const byAddress = new Map(
    named
      .toSorted(([, a], [, b]) => b.length - a.length)
      .map(([place, name]) => [decodeLeniently(addressOf(place)), name]),
  );
  const names = new Set([...others, ...named.map(([, name]) => name)]);
  return (reference, { source }) => {
    const [address = '', fragment = ''] = reference.split('#');
    const name = byAddress.get(decodeLeniently(`${resolveUri(address, source.uri)}#${fragment}`));
    if (name !== undefined) return home + name;
    // A whole URL means the same in any file, and an author may have meant a component of the served document.
    const isComponent = reference.startsWith(home) && names.has(reference.slice(home.length));
    return isComponent || URL.canParse(reference) ? reference : undefined;
  };
}

/** Corrects each `$ref` in a value, or takes it out. Tells whether the value was nothing but a lost reference. */
function isLost(value: unknown, relocate: (reference: string) => string | undefined): boolean {
  if (isList(value)) {
    for (let i = value.length - 1; i >= 0; i--) if (isLost(value[i], relocate)) value.splice(i, 1);
  }
  if (!isObject(value)) return false;
  for (const [key, inner] of Object.entries(value)) if (isLost(inner, relocate)) delete value[key];
  if (typeof value.$ref !== 'string') return false;
  value.$ref = relocate(value.$ref);
  if (value.$ref !== undefined) return false;
  delete value.$ref;
  return Object.keys(value).length === 0;
}

/** Keeps the `$ref`s inside the `x-…` keywords of a written schema from dangling. */
export function relocateExtensions(schema: JsonObject, from: Place, relocate: Relocate): void {
  for (const [name, value] of Object.entries(schema))
    if (name.startsWith('x-') && isLost(value, (reference) => relocate(reference, from))) delete schema[name];
}
