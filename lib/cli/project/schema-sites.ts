import { pathInside } from '../../schema/sources/folders.js';
import { fileNamed, objectsIn } from '../../schema/sources/openapi-parts.js';
import { splitPointer, valueAt } from '../../schema/json-pointer.js';
import { suggest } from '../../options/nearest.js';
import type { Site } from '../../schema/sources/schema-document.js';
import type { Place, SchemaSource } from '../../schema/schema-fault.js';
import type { SchemaGraph } from '../../schema/graph/schema-graph.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { shownPath } from '../fault-report.js';
import { UsageError } from '../usage-error.js';
import type { Project } from './project.js';

/** The files that stand for a whole map of schemas, as in `properties: { $ref: 'ids.yml' }`, and so are no schema. */
function mapFiles({ sources }: SchemaGraph, files: readonly SchemaSource[]): Set<SchemaSource | undefined> {
  const found = new Set<SchemaSource | undefined>();
  for (const file of files) {
    for (const object of objectsIn(file.value)) {
      for (const keyword of ['properties', 'patternProperties', '$defs', 'definitions']) {
        const reference = valueAt(object, [keyword, '$ref']);
        // Beside no "type", this may be a map of properties, of which one is called "properties".
        const isSchema = object === file.value || typeof object.type === 'string';
        if (isSchema && typeof reference === 'string' && /^[^#]+(#\/?)?$/.test(reference))
          found.add(fileNamed(sources, file, reference));
      }
    }
  }
  return found;
}

/**
 * The project's own schema files, sorted by name. Files in `schemaRoots` are checked only where these refer to them.
 */
export function ownSources(
  graph: SchemaGraph,
  { folders, configFile, kinds }: Project,
  allowOnlyOpenApi: boolean,
): SchemaSource[] {
  const own = graph.sources
    .all()
    .filter(
      ({ file }) => !file || (file !== configFile && folders.some((folder) => pathInside(folder, file))),
    );
  const maps = mapFiles(graph, own);
  const sources = own
    .filter((source) => !valueAt(source.value, ['openapi']) && !maps.has(source))
    // By name and not by path, whose separator would sort differently on Windows.
    .sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
  if ((allowOnlyOpenApi ? own : sources).length === 0)
    throw new UsageError(`There is no JSON or YAML schema in ${folders.map(shownPath).join(' or ')}.`);
  const names = sources.map(({ name }) => name);
  const stray = [...kinds.keys()].find((name) => !names.includes(name));
  if (stray === undefined) return sources;
  const remedy = suggest(stray, names, 'Name it by its path inside the folder.');
  throw new UsageError(`A kind is given for "${stray}", but there is no such schema. ${remedy}`);
}

/** The entries of every `$defs` in a file. Linking the file reaches only those that it refers to. */
export function definitionsIn(root: SchemaNode): Place[] {
  const sites = (root.place as Site).document.allSites();
  const pointers = new Set(sites.map(({ pointer }) => pointer));
  return sites.filter(
    ({ pointer }) =>
      ['$defs', 'definitions'].includes(splitPointer(pointer).at(-2) ?? '') &&
      // If the `$defs` object is a schema itself, it describes a property that happens to be called `$defs`.
      !pointers.has(pointer.slice(0, pointer.lastIndexOf('/'))),
  );
}
