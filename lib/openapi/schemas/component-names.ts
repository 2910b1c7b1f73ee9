import { splitPointer } from '../../schema/json-pointer.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { Place, SchemaSource } from '../../schema/schema-fault.js';
import { forDirection } from '../../shaping/directions.js';

/** The names that authors gave, by file and pointer. Places that are one schema share the object. */
const keptNames = new WeakMap<SchemaSource, Map<string, { readonly name: string }>>();

/** Has the schema at these places keep a name, unless it has one or the name is reserved. */
export function keepName(name: string, places: readonly Place[]): void {
  const kept = { name };
  for (const { source, pointer } of places) {
    const names = keptNames.get(source) ?? new Map<string, typeof kept>();
    if (!names.has(pointer)) keptNames.set(source, names.set(pointer, kept));
  }
}

/** `book-list` as `BookList`. Only what OpenAPI and TypeScript both allow in a name is kept. */
export function pascalCase(text: string): string {
  const words =
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[A-Za-z\d]+/g) ?? [];
  return words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join('');
}

/**
 * Tells apart the variants of one schema. The response variant gets no suffix, unless only the response differs from
 * the file, as with a `writeOnly` field: then the file keeps the plain name and the response gets `Output`.
 */
function suffixOf(node: SchemaNode): string {
  const { origin = node, groups = [], direction, patch, partial } = node.variant ?? {};
  const ofGroups = groups.map(pascalCase).join('') + (partial ? 'Partial' : '');
  if (patch) return partial ? ofGroups : `${ofGroups}Patch`;
  // With groups or `$partial`, the request's shape has the plain name.
  if (ofGroups)
    return direction === 'response' || (!direction && forDirection(node, 'request') !== node)
      ? `${ofGroups}Output`
      : ofGroups;
  if (direction === 'request') return 'Input';
  const hasInput = forDirection(origin, 'request') !== origin;
  if (direction === 'response') return hasInput ? '' : 'Output';
  return hasInput && forDirection(origin, 'response') !== origin ? 'Full' : '';
}

/** The words for a node's name: folders, file, place in the file. A name uses at least the last `minWords` of them. */
function wordsOf({ place }: SchemaNode): { words: string[]; minWords: number } {
  const path = place.source.name.replace(/^\w+:\/\/[^/]*|(\.schema)?\.(jsonc?|ya?ml)$/gi, '').split('/');
  const keys = splitPointer(place.pointer);
  const defined = keys.findLastIndex(
    (key, i) =>
      i < keys.length - 1 &&
      ['$defs', 'definitions', 'schemas'].includes(key) &&
      keys[i - 1] !== 'properties',
  );
  const inner = keys
    .slice(defined + 1)
    .filter((key, i, all) => key !== 'properties' || all[i - 1] === 'properties');
  return {
    words: [...path, ...inner].map(pascalCase).filter(Boolean),
    minWords: inner.length + (defined < 0 ? 1 : 0),
  };
}

/**
 * Names shared schemas after their file or their `$defs` key. Where names clash, the schema nearest
 * the top folder keeps the name and the others add their file's and folders' names. The order of routes has no say.
 */
export function nameComponents(
  nodes: Iterable<SchemaNode>,
  reserved: ReadonlySet<string> = new Set(),
): Map<SchemaNode, string> {
  const entries = [...nodes]
    .map((node) => ({
      node,
      suffix: suffixOf(node),
      ...wordsOf(node),
      key: `${node.place.source.uri}#${node.place.pointer}`,
    }))
    .sort((a, b) => a.suffix.length - b.suffix.length || (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  type Entry = (typeof entries)[number];
  const stem = ({ words }: Entry, length: number): string =>
    (words.slice(-length).join('') || 'Schema').replace(/^\d/, 'Schema$&');

  // A stem is a name without its suffix. All variants of one schema share a stem, so they are not each other's rivals.
  const rivals = new Map<string, Entry[]>();
  for (const entry of entries)
    rivals.set(stem(entry, entry.minWords), [...(rivals.get(stem(entry, entry.minWords)) ?? []), entry]);
  const stemOf = (entry: Entry): string => {
    const others = rivals.get(stem(entry, entry.minWords))!.filter(({ key }) => key !== entry.key);
    let length = entry.minWords;
    while (length < entry.words.length && others.some((other) => stem(other, length) === stem(entry, length)))
      length++;
    return stem(entry, length);
  };

  const names = new Map<SchemaNode, string>();
  const taken = new Set(reserved);
  const holders = new Map<string, object>();
  for (const { node } of entries) {
    const kept = node.variant ? undefined : keptNames.get(node.place.source)?.get(node.place.pointer);
    if (!kept || reserved.has(kept.name) || (holders.get(kept.name) ?? kept) !== kept) continue;
    holders.set(kept.name, kept);
    taken.add(kept.name);
    names.set(node, kept.name);
  }
  for (const entry of entries.filter(({ node }) => !names.has(node))) {
    const wanted = stemOf(entry) + entry.suffix;
    let name = reserved.has(wanted) ? `${wanted}Schema` : wanted;
    for (let n = 2; taken.has(name); n++) name = `${wanted}${n}`;
    taken.add(name);
    names.set(entry.node, name);
  }
  return names;
}
