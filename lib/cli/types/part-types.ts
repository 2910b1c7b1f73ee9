import { toMethodSchema } from '../../request/method-schema.js';
import { PARTS, type RequestSchema } from '../../request/request-schema.js';
import { isRequired } from '../../schema/graph/applicators.js';
import { declaredNames } from '../../schema/graph/described-by.js';
import type { Keywords, SchemaNode } from '../../schema/graph/schema-node.js';
import { defaultOf } from '../../shaping/defaults.js';
import type { RequestPart } from '../../validation/violation.js';
import { withBinaryTypes } from './binary-types.js';
import type { TypeGraph } from './type-graph.js';
import type { ObjectShape, Property, Type, View } from './type.js';

function objectsIn({ shape }: Type): ObjectShape[] {
  return shape.kind === 'union' ? shape.members.flatMap(objectsIn) : shape.kind === 'object' ? [shape] : [];
}

/**
 * A property for each part of a request. `ValidatedRequest` types the parts separately, so a union of whole requests
 * becomes a union in each part.
 */
export function requestParts({ root, parts }: RequestSchema, bodyView: View, graph: TypeGraph, { requiresParams = false } = {}): Property[] {
  const { place } = root;
  const declared = PARTS.filter((part) => parts[part]);
  const texts = declared.filter((part) => part !== 'body');
  const guaranteed = (part: RequestPart): Keywords => {
    if (part === 'body') return {};
    // The boot fails where a route lacks a parameter that its schema declares.
    return part === 'params' && requiresParams
      ? { type: ['object'], required: [...declaredNames(parts.params!.withBranches)] }
      : { type: ['object'] };
  };
  // Adds what the server guarantees: parts other than the body are always there, as objects, and no part is dropped.
  const payload: SchemaNode = {
    place,
    keywords: { type: ['object'], required: texts },
    ref: withBinaryTypes(root, 'request'),
    properties: new Map(
      declared.map((part) => [part, { place, keywords: guaranteed(part) }]),
    ),
    additionalProperties: { place, keywords: {} },
  };
  return declared.flatMap((name) => {
    const each = objectsIn(graph.typeOf(payload, name === 'body' ? bodyView : 'input')).map(
      ({ properties }) => properties.find((property) => property.name === name),
    );
    const found = each.filter((property) => property !== undefined);
    if (found.length === 0) return [];
    const optional = each.some((property) => property?.optional ?? true);
    return { name, optional, type: graph.union(found.map(({ type }) => type)), notes: found[0]!.notes };
  });
}

/** What a method's `handle` gets and gives. */
export function methodProperties(node: SchemaNode, graph: TypeGraph): Property[] {
  const { call, parameter, response } = toMethodSchema(node);
  const optional = !isRequired(call, 'parameter') && defaultOf(parameter) === undefined;
  const type = graph.typeOf(parameter, 'input');
  const properties = [{ name: 'parameter', optional, type, notes: [parameter] }];
  if (!response) return properties;
  const result = graph.typeOf(response, 'output');
  return [...properties, { name: 'response', optional: false, type: result, notes: [response] }];
}
