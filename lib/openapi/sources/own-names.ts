import { valueOf } from '../../contract/document-files.js';
import type { SourceDocument } from '../../contract/source-document.js';
import { isObject } from '../../schema/json.js';
import { keepName } from '../schemas/component-names.js';

/**
 * Has the schemas in a document's `components` keep their names. One that only refers to another file shares its name
 * with the schema there; the keys of those are returned.
 *
 * @param spell Gives a name as it may be written, or `undefined` where it cannot be.
 */
export function keepComponentNames(
  { files }: SourceDocument,
  spell: (name: string) => string | undefined,
): Set<string> {
  const aliases = new Set<string>();
  for (const [key, place] of files.components('schemas')) {
    const name = spell(key);
    if (name === undefined) continue;
    const value = valueOf(place);
    const isAlias =
      isObject(value) &&
      typeof value.$ref === 'string' &&
      !value.$ref.startsWith('#') &&
      Object.keys(value).length === 1;
    const target = isAlias ? files.chain(place)[1] : undefined;
    const isShared = target !== undefined && target.source !== files.root;
    if (isShared) aliases.add(key);
    keepName(name, isShared ? [place, target] : [place]);
  }
  return aliases;
}
