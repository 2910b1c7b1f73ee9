import type { Operation } from '../../contract/operation.js';
import { placeBelow } from '../../contract/document-files.js';
import { keepName, pascalCase } from '../../openapi/schemas/component-names.js';
import { keepComponentNames } from '../../openapi/sources/own-names.js';
import { anyOf } from '../../schema/graph/described-by.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { addressOf, type Place } from '../../schema/schema-fault.js';
import type { OpenApiFile } from '../project/openapi-files.js';
import type { SchemaEntry, SchemaSet } from '../project/schema-set.js';

/** A name as a type can have it: its own, or else in Pascal case. */
const asTypeName = (name: string): string | undefined =>
  /^[A-Z]\w*$/.test(name) ? name : pascalCase(name).replace(/^\d/, 'Schema$&') || undefined;

/** The entry for what an operation sends when it succeeds. */
function responseEntry(
  operation: Operation,
  nodeAt: (place: Place) => SchemaNode,
  written: Omit<NonNullable<SchemaEntry['operation']>, 'sends'>,
): SchemaEntry {
  const place = placeBelow(operation.place, 'responses');
  const all = [...operation.responses];
  const hasSuccess = all.some(([key]) => /^[23]/.test(key));
  const successes = all.filter(([key]) => (hasSuccess ? key.startsWith('2') : key === 'default'));
  const bodies = successes.flatMap(([, { content }]) =>
    content.map(({ schema }) => (schema ? nodeAt(schema) : { place, keywords: {} })),
  );
  const sends = {
    statuses: successes
      .filter(([, { content }]) => content.length > 0)
      .map(([key]) => (key === 'default' ? '2XX' : key)),
    mayBeEmpty: bodies.length === 0 || successes.some(([, { content }]) => content.length === 0),
  };
  const node: SchemaNode =
    bodies.length > 0
      ? { place, keywords: {}, allOf: [anyOf(bodies)] }
      : { place, keywords: {}, never: true };
  return { node, kind: 'schema', operation: { ...written, sends } };
}

function entriesOf({ document, nodes, requests }: OpenApiFile): SchemaEntry[] {
  const { files, sites } = document;
  const byAddress = new Map([...nodes].map(([place, node]) => [addressOf(place), node]));
  const nodeAt = (place: Place): SchemaNode => byAddress.get(addressOf(place))!;
  const aliases = keepComponentNames(document, asTypeName);
  const components = files.components('schemas').map(([key, place]): SchemaEntry => ({
    node: (aliases.has(key) && nodeAt(place).ref) || nodeAt(place),
    kind: 'schema',
  }));
  const operations = [...requests].flatMap(([{ operation }, node]): SchemaEntry[] => {
    const { operationId, method, path, pointer, place } = operation;
    const isUnique =
      operationId !== undefined && sites.filter((site) => site.operationId === operationId).length === 1;
    const stem = asTypeName(isUnique ? operationId : '') ?? pascalCase(`${method.toLowerCase()} ${path}`);
    const written = { file: files.root, fragments: [...(isUnique ? [operationId] : []), pointer] };
    const response = responseEntry(operation, nodeAt, written);
    keepName(`${stem}Request`, [place]);
    keepName(`${stem}Response`, [response.node.place]);
    return [{ node, kind: method === 'PATCH' ? 'patch' : 'request', operation: written }, response];
  });
  return [...components, ...operations];
}

/** The same schemas, with an entry for each component of their OpenAPI files, and two for each operation. */
export function withOpenApiEntries(set: SchemaSet): SchemaSet {
  return { ...set, entries: [...set.entries, ...set.documents.flatMap(entriesOf)] };
}
