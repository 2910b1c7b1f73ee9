import { declaredNames, describedBy } from '../../schema/described-by.js';
import { suggest } from '../../schema/nearest.js';
import { error, SchemaError } from '../../schema/schema-fault.js';
import type { SchemaNode } from '../../schema/schema-node.js';

export const METHOD_PARTS: readonly string[] = ['parameter', 'response'];

/** The two halves of a method's schema. Throws a `SchemaError` where the method endpoint would refuse it. */
export function methodParts(node: SchemaNode): { parameter: SchemaNode; response?: SchemaNode } {
  const part = (name: string): SchemaNode | undefined =>
    describedBy(node, ({ properties }) => [properties?.get(name)])?.node;
  const expected = 'A method\'s schema has the properties "parameter" and optionally "response".';
  const strays = [...declaredNames(node)]
    .filter((name) => !METHOD_PARTS.includes(name))
    .map((name) =>
      error(
        (part(name) ?? node).place,
        `"${name}" is not a part of a method.`,
        suggest(name, METHOD_PARTS, expected),
      ),
    );
  if (strays.length > 0) throw new SchemaError(strays);
  const parameter = part('parameter');
  if (!parameter) throw new SchemaError([error(node.place, 'This schema has no "parameter".', expected)]);
  return { parameter, response: part('response') };
}
