import { addressOf, SchemaError } from '../../schema/schema-fault.js';
import { toRequestSchema } from '../../request/request-schema.js';
import { certainNodes } from '../../schema/graph/applicators.js';
import { activeChildrenOf, childrenOf, type SchemaNode } from '../../schema/graph/schema-node.js';
import { groupNames, withGroups } from '../../schema/graph/variants.js';
import { isRequest, namesPatch } from '../project/file-kind.js';
import type { SchemaEntry, SchemaSet } from '../project/schema-set.js';
import { definitionsIn } from '../project/schema-sites.js';

/** A file that only holds `$defs` describes no value. */
function holdsOnlyDefinitions(node: SchemaNode): boolean {
  const notes = ['title', 'description'];
  return (
    node.place.pointer === '' &&
    definitionsIn(node).length > 0 &&
    childrenOf(node).length === 0 &&
    Object.keys(node.keywords).every((name) => notes.includes(name) || name.startsWith('x-'))
  );
}

/** As in the OpenAPI document, `book.json#/properties/title` is written where it is used. */
function isPlainProperty(node: SchemaNode): boolean {
  return (
    /\/properties\/[^/]+$/.test(node.place.pointer) &&
    !node.recursive &&
    activeChildrenOf(node).every((child) => child === node.ref)
  );
}

/** Whether this is the copy of a schema that a `$partial` refers to. It has the place of the original. */
export const isPartial = ({ node }: SchemaEntry): boolean => node.variant?.partial === true;

/** Whether `@MapRequest` would take a schema for a whole request, under each of its groups. */
function canBeRequest(node: SchemaNode): boolean {
  try {
    for (const groups of [[], ...[...groupNames(node)].map((name) => [name])]) toRequestSchema(withGroups(node, groups));
    return true;
  } catch (cause) {
    if (cause instanceof SchemaError) return false;
    throw cause;
  }
}

/** The requests among schemas that are typed as data, such as the entries of a `$defs`. */
export function alsoRequests(subjects: readonly SchemaEntry[]): SchemaEntry[] {
  return subjects
    .filter((subject) => subject.kind === 'schema' && !subject.operation && !isPartial(subject) && canBeRequest(subject.node))
    .map(({ node }) => ({ node, kind: namesPatch(node.place.source.name + node.place.pointer) ? 'patch' : 'request' }));
}

/** The schemas that get a name: files, `$defs` and whatever else is referred to, in the order of their addresses. */
export function subjectsOf({ entries, nodes }: SchemaSet): SchemaEntry[] {
  const subjects = new Map<string, SchemaEntry>();
  const targets = [...nodes]
    .flatMap(({ ref }) => (ref && !isPlainProperty(ref) ? ref : []))
    .flatMap((node) => [node.variant?.origin ?? node, ...(node.variant?.partial && !node.variant.contextual ? [node] : [])]);
  for (const entry of [
    ...entries.filter(({ node, kind }) => kind !== 'schema' || !holdsOnlyDefinitions(node)),
    ...targets.map((node): SchemaEntry => ({ node, kind: 'schema' })),
  ]) {
    const address = addressOf(entry.node.place) + (isPartial(entry) ? ' partial' : '');
    if (!subjects.has(address)) subjects.set(address, entry);
  }

  // Header names reach a handler in lower case. A schema used for headers is typed that way everywhere, to stay one
  // type.
  for (const { node } of entries.filter(({ kind }) => isRequest(kind))) {
    const headers = toRequestSchema(node).parts.headers?.node;
    for (const { place } of headers ? certainNodes(headers) : []) {
      const subject = subjects.get(addressOf(place));
      if (subject?.kind === 'schema') subjects.set(addressOf(place), { ...subject, kind: 'headers' });
    }
  }
  return [...subjects.keys()].sort().map((address) => subjects.get(address)!);
}
