import { appendPointer } from '../schema/json-pointer.js';
import type { Place } from '../schema/schema-fault.js';
import { type DocumentFiles, isExtension, placeBelow } from './document-files.js';
import { MessageReader } from './message-reader.js';
import type { Located, OperationSite } from './operation.js';

/** The fields of a path item that hold an operation. */
export const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query'];

/** The place of a path item's field. A path item may have fields of its own beside its `$ref`. */
export function fieldOf(pathItem: readonly Located[], name: string): Place {
  return placeBelow(pathItem.find(({ value }) => name in value) ?? pathItem[0]!, name);
}

function sitesOfPath(files: DocumentFiles, path: string, item: Place): OperationSite[] {
  const pathItem = files.chain(item);
  if (pathItem.length === 0) return [];
  const siteAt = (start: Place, ...keys: string[]): OperationSite | [] => {
    const place = files.follow(start);
    if (!place) return [];
    const { operationId } = place.value;
    return {
      method: keys.at(-1)!.toUpperCase(),
      path,
      operationId: ['string', 'number'].includes(typeof operationId) ? String(operationId) : undefined,
      place,
      pointer: appendPointer('/paths', path, ...keys),
      pathItem,
    };
  };
  const fields = new Set(pathItem.flatMap(({ value }) => Object.keys(value)));
  const sites = [
    ...[...fields].flatMap((key) => (METHODS.includes(key) ? siteAt(fieldOf(pathItem, key), key) : [])),
    ...files
      .entriesAt(fieldOf(pathItem, 'additionalOperations'))
      .flatMap(([method, place]) => siteAt(place, 'additionalOperations', method)),
  ];
  // No operation will read these, and their faults would go untold.
  if (sites.length === 0) new MessageReader(files).parameters(fieldOf(pathItem, 'parameters'));
  return sites;
}

/** The operations of a document's `paths`, in the order in which they are written. */
export function operationSites(files: DocumentFiles): OperationSite[] {
  return files
    .entriesAt({ source: files.root, pointer: '/paths' })
    .flatMap(([path, place]) => (isExtension(path) ? [] : sitesOfPath(files, path, place)));
}
