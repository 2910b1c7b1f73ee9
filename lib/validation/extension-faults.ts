import { appendPointer } from '../schema/json-pointer.js';
import { suggest } from '../options/nearest.js';
import { error, type Place, type SchemaFault, warning } from '../schema/schema-fault.js';
import { childrenOf, nodesWhere, reaches, type SchemaNode } from '../schema/graph/schema-node.js';
import { DATA_POINTER, resolveVars } from './filters/filter-runner.js';

export interface KnownNames {
  readonly filters: readonly string[];
  readonly formats: readonly string[];
  /** Absent where content is not decoded. */
  readonly encodings?: readonly string[];
}

/** Makes the search for the filters, formats and encodings that a schema names and the app does not have. */
export function extensionFaults(known: KnownNames): (root: SchemaNode) => SchemaFault[] {
  const leadsToFault = reaches((node) => faultsOf(node, known).length > 0, childrenOf);
  return (root) => [...nodesWhere(root, leadsToFault)].flatMap((node) => faultsOf(node, known));
}

function faultsOf(
  { keywords, place }: SchemaNode,
  { filters, formats, encodings }: KnownNames,
): SchemaFault[] {
  const faults: SchemaFault[] = [];
  const at = (keyword: string): Place => ({
    source: place.source,
    pointer: appendPointer(place.pointer, keyword),
  });
  const { format, contentEncoding, $filters = [] } = keywords;
  if (format !== undefined && !formats.includes(format)) {
    faults.push(
      warning(
        at('format'),
        `Unknown format "${format}", so it is not checked.`,
        suggest(format, formats, 'Add it to the "formats" option.'),
      ),
    );
  }
  if (contentEncoding !== undefined && encodings && !encodings.includes(contentEncoding.toLowerCase())) {
    const remedy = suggest(contentEncoding, encodings, 'Add it to "validation.decodeContent.encodings".');
    faults.push(
      warning(at('contentEncoding'), `Unknown encoding "${contentEncoding}", so it is not checked.`, remedy),
    );
  }
  for (const { name, vars } of $filters) {
    if (!filters.includes(name))
      faults.push(
        error(
          at('$filters'),
          `Unknown filter "${name}".`,
          suggest(name, filters, 'Add it to the "filters" option.'),
        ),
      );
    resolveVars(vars, (pointer) => {
      if (DATA_POINTER.test(pointer)) return;
      faults.push(
        error(
          at('$filters'),
          `"${pointer}" in $vars is not a data pointer.`,
          'Write "/params/id", or "1/sibling" from the value.',
        ),
      );
    });
  }
  return faults;
}
