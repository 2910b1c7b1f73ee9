import { isRequired, possibleNodes, typesOf } from '../schema/graph/applicators.js';
import { allOf, declaredNames, describedBy, type Description } from '../schema/graph/described-by.js';
import { appendPointer } from '../schema/json-pointer.js';
import { nearest } from '../options/nearest.js';
import { error, SchemaError, type SchemaFault } from '../schema/schema-fault.js';
import {
  IN_PLACE_SLOTS,
  type Keywords,
  perNode,
  reaches,
  replaceChildren,
  type SchemaNode,
} from '../schema/graph/schema-node.js';
import { defaultOf } from '../shaping/defaults.js';
import { forDirection } from '../shaping/directions.js';
import { ONE_WAY } from '../shaping/one-way.js';
import type { RequestPart } from '../validation/violation.js';

export const PARTS: readonly RequestPart[] = ['headers', 'cookies', 'query', 'params', 'body'];

export const hasFiles = reaches((node) => node.keywords.$file !== undefined);

/** A request schema with one spelling for everything: `params` for `path`, header names in lower case. */
export interface RequestSchema {
  /** Validates the object of the declared parts. */
  readonly root: SchemaNode;
  readonly parts: Partial<Record<RequestPart, Description>>;
  readonly bodyRequired: boolean;
  /** Header names as the author wrote them, by their lower case. */
  readonly headerNames: ReadonlyMap<string, string>;
}

/** Renames properties in a schema and in all that apply in its place. */
function renamed(
  node: SchemaNode,
  rename: (name: string) => string,
  adapt = (child: SchemaNode, _name: string) => child,
): SchemaNode {
  const rekey = (map: Map<string, SchemaNode>): Map<string, SchemaNode> => {
    const result = new Map<string, SchemaNode>();
    for (const [written, child] of map) {
      const name = rename(written);
      result.set(name, result.has(name) ? allOf([result.get(name)!, child]) : child);
    }
    return result;
  };
  const keywords = { ...node.keywords };
  const { required, dependentRequired } = keywords;
  if (required) keywords.required = [...new Set(required.map(rename))];
  if (dependentRequired) {
    keywords.dependentRequired = Object.fromEntries(
      Object.entries(dependentRequired).map(([name, names]) => [rename(name), names.map(rename)]),
    );
  }
  const copy = { ...node, keywords };
  if (node.properties) copy.properties = rekey(node.properties);
  if (node.dependentSchemas) copy.dependentSchemas = rekey(node.dependentSchemas);
  return replaceChildren(copy, (child, slot, key) =>
    slot === 'properties'
      ? adapt(child, key!)
      : IN_PLACE_SLOTS.has(slot)
        ? renamed(child, rename, adapt)
        : child,
  );
}

/** The schema of a parameter, which counts even where that schema is `readOnly`. */
export const writable = (node: SchemaNode): SchemaNode =>
  ONE_WAY.request.reachesFlag(node)
    ? { place: node.place, keywords: { readOnly: false }, allOf: [node] }
    : node;

/** A route parameter says which resource is meant, so it counts even where its schema is that of a `readOnly` id. */
function withWritableParams(root: SchemaNode): SchemaNode {
  const { reachesFlag } = ONE_WAY.request;
  const isParams = (name: string): boolean => name === 'params' || name === 'path';
  const schemas = possibleNodes(root).flatMap(({ properties }) => [...(properties ?? [])]);
  if (!schemas.some(([name, part]) => isParams(name) && reachesFlag(part))) return root;
  return renamed(root, String, (part, name) => (isParams(name) ? renamed(part, String, writable) : part));
}

function partFaults(node: SchemaNode): SchemaFault[] {
  const known = [...PARTS, 'path'];
  const names = [...declaredNames(node)];
  const whole = "If the file describes the body alone, pass { part: 'body' } to @MapRequest.";
  const list = `The parts are ${PARTS.join(', ')}.`;
  const described = possibleNodes(node).some(({ properties }) => known.some((name) => properties?.has(name)));
  if (!described) {
    const misspelt = names.map((name) => [name, nearest(name, known, 1)]).find(([, match]) => match);
    const hint = misspelt ? `Did you mean "${misspelt[1]}" for "${misspelt[0]}"? ` : '';
    return [
      error(
        node.place,
        'This schema has no part of a request among its properties.',
        `${hint}${list} ${whole}`,
      ),
    ];
  }
  return names
    .filter((name) => !known.includes(name))
    .map((name) => {
      const match = nearest(name, known);
      const place = possibleNodes(node)
        .find(({ properties }) => properties?.has(name))
        ?.properties?.get(name)?.place;
      const at = place ?? {
        source: node.place.source,
        pointer: appendPointer(node.place.pointer, 'required'),
      };
      return error(
        at,
        `"${name}" is not a part of a request.`,
        match ? `Did you mean "${match}"?` : `${list} ${whole}`,
      );
    });
}

function shapeFaults(parts: RequestSchema['parts']): SchemaFault[] {
  return Object.entries(parts).flatMap(([part, { node, withBranches }]) => {
    const misplaced =
      part === 'body'
        ? possibleNodes(withBranches).some(({ keywords }) => keywords.$file)
        : hasFiles(withBranches);
    if (misplaced)
      return error(
        node.place,
        `"$file" cannot stand on ${part === 'body' ? 'the whole body' : `"${part}"`}.`,
        'Put it on a property of the body.',
      );
    if (part === 'body' || (typesOf(node)?.includes('object') ?? true)) return [];
    return error(
      node.place,
      `"${part}" must be an object schema.`,
      'Name each value under its "properties".',
    );
  });
}

/** The keywords of the requests that `asExactRequest` has marked. A copy for groups shares them. */
const exactRequests = new WeakSet<Keywords>();

function build(written: SchemaNode): RequestSchema {
  const faults = partFaults(written);
  if (faults.length > 0) throw new SchemaError(faults);
  const headerNames = new Map<string, string>();
  const lowerCase = (name: string): string => {
    if (!headerNames.has(name.toLowerCase())) headerNames.set(name.toLowerCase(), name);
    return name.toLowerCase();
  };
  const root = renamed(
    forDirection(withWritableParams(written), 'request'),
    (name) => (name === 'path' ? 'params' : name),
    (child, name) => (name === 'headers' ? renamed(child, lowerCase) : child),
  );

  const parts: RequestSchema['parts'] = {};
  for (const part of PARTS) {
    const description = describedBy(root, (node) => [node.properties?.get(part)]);
    if (description) parts[part] = description;
    // A part that is listed in `required` but has no schema is passed on as it is.
    else if (declaredNames(root).has(part))
      parts[part] = describedBy(root, ({ place }) => [{ place, keywords: {} }]);
  }
  faults.push(...shapeFaults(parts));
  if (faults.length > 0) throw new SchemaError(faults);

  const { body } = parts;
  const optional =
    body &&
    (typesOf(body.node)?.includes('null') === true ||
      defaultOf(body.node) !== undefined ||
      ONE_WAY.request.isBarred(body.node));
  const stated = isRequired(root, 'body');
  const implied =
    !exactRequests.has(written.keywords) &&
    !stated &&
    body?.certain === true &&
    !optional &&
    !body.node.never;
  if (!implied) return { root, parts, bodyRequired: stated, headerNames };
  const keywords = { ...root.keywords, required: [...(root.keywords.required ?? []), 'body'] };
  return { root: { ...root, keywords }, parts, bodyRequired: true, headerNames };
}

/** The same request, with a body that must be an object. */
export function withObjectBody(schema: RequestSchema): RequestSchema {
  const { root, parts } = schema;
  const { node, withBranches, certain } = parts.body!;
  const object: SchemaNode = { place: node.place, keywords: { type: ['object'] } };
  const typed = { ...node, keywords: { ...node.keywords, ...object.keywords } };
  return {
    ...schema,
    root: allOf([root, { place: root.place, keywords: {}, properties: new Map([['body', object]]) }]),
    parts: { ...parts, body: { node: typed, withBranches, certain } },
  };
}

/** Marks the schema of a whole request as one whose body is required only if it says so, as in OpenAPI. */
export function asExactRequest(node: SchemaNode): SchemaNode {
  exactRequests.add(node.keywords);
  return node;
}

const built = perNode(() => new Map<RequestPart | undefined, RequestSchema>());

/** Reads a node as the schema of a whole request, or of one part. Throws a `SchemaError` where it is neither. */
export function toRequestSchema(node: SchemaNode, part?: RequestPart): RequestSchema {
  if (!built(node).has(part)) {
    const { place } = node;
    built(node).set(
      part,
      build(
        part
          ? { place, keywords: {}, properties: new Map([[part, { place, keywords: {}, ref: node }]]) }
          : node,
      ),
    );
  }
  return built(node).get(part)!;
}
