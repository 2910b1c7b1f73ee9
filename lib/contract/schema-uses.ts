// Many schemas of a document are linked as the properties of one, since each link walks all that it reaches.
import type { SchemaGraph } from '../schema/graph/schema-graph.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { splitPointer } from '../schema/json-pointer.js';
import { addressOf, type Place, type SchemaFault } from '../schema/schema-fault.js';
import { isObject } from '../schema/json.js';
import { type DocumentFiles, valueOf } from './document-files.js';

/** The one schema that refers to the schemas at all of these places. */
export function schemaOfAll(places: readonly Place[]): object {
  return { properties: Object.fromEntries(places.map((place, i) => [i, { $ref: addressOf(place) }])) };
}

/** The node of each place, out of the linked `schemaOfAll`. */
export function nodesOfAll<P extends Place>(places: readonly P[], all: SchemaNode): Map<P, SchemaNode> {
  return new Map(places.map((place, i) => [place, all.properties!.get(String(i))!.ref!]));
}

/** Moves a fault from `schemaOfAll`, which no user wrote, to the place that it refers to. */
export function placedAtUse(fault: SchemaFault, places: readonly Place[]): SchemaFault {
  if (!fault.place?.source.anonymous) return fault;
  return { ...fault, place: places[Number(splitPointer(fault.place.pointer)[1])] };
}

const indexed = new WeakSet<DocumentFiles>();

/** Links the components with an `$id` or an anchor, once, since a graph knows those only in schemas it has visited. */
export async function indexComponents(files: DocumentFiles, graph: SchemaGraph): Promise<void> {
  if (indexed.has(files)) return;
  indexed.add(files);
  if (!isObject(valueOf({ source: files.root, pointer: '/components/schemas' }))) return;
  for (const [, place] of files.components('schemas')) {
    const schema = valueOf(place);
    if (isObject(schema) && /"\$(id|anchor|dynamicAnchor)":/.test(JSON.stringify(schema)))
      await graph.link(addressOf(place));
  }
}
