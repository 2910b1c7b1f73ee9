import { certainKeyword, isRequired, typesOf } from '../schema/graph/applicators.js';
import { declaredNames, describedBy } from '../schema/graph/described-by.js';
import { suggest } from '../options/nearest.js';
import { error, SchemaError } from '../schema/schema-fault.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { defaultOf } from '../shaping/defaults.js';
import { forDirection } from '../shaping/directions.js';

export interface MethodSchema {
  /** Describes the whole body of a call: `{ method, parameter }`. */
  readonly call: SchemaNode;
  readonly parameter: SchemaNode;
  readonly response: SchemaNode | undefined;
}

export const METHOD_PARTS: readonly string[] = ['parameter', 'response'];

/** Reads a node as a method's schema. Throws a `SchemaError` where it is none. */
export function toMethodSchema(node: SchemaNode, name = ''): MethodSchema {
  const property = (key: string): SchemaNode | undefined =>
    describedBy(node, ({ properties }) => [properties?.get(key)])?.node;
  const expected = 'A method\'s schema has the properties "parameter" and optionally "response".';
  const faults = [...declaredNames(node)]
    .filter((key) => !METHOD_PARTS.includes(key))
    .map((key) =>
      error(
        property(key)?.place ?? node.place,
        `"${key}" is not a part of a method.`,
        suggest(key, METHOD_PARTS, expected),
      ),
    );
  const [written, response] = METHOD_PARTS.map(property);
  if (!written && faults.length === 0)
    faults.push(error(node.place, 'This schema has no "parameter".', expected));
  if (!written || faults.length > 0) throw new SchemaError(faults);

  const parameter = forDirection(written, 'request');
  // As with a body.
  const optional =
    !isRequired(node, 'parameter') &&
    ((typesOf(parameter)?.includes('null') ?? false) || defaultOf(parameter) !== undefined);
  const { place } = node;
  const description = certainKeyword(node, 'description');
  const call: SchemaNode = {
    place,
    keywords: {
      title: name,
      ...(description && { description }),
      type: ['object'],
      required: optional ? ['method'] : ['method', 'parameter'],
    },
    properties: new Map([
      ['method', { place, keywords: { type: ['string'], const: name } }],
      ['parameter', parameter],
    ]),
  };
  return { call, parameter, response: response && forDirection(response, 'response') };
}
