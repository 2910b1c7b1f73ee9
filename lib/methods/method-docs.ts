import type { RouteContract } from '../openapi/route-contract.js';
import { toRequestSchema } from '../request/request-schema.js';
import { allowedValues, certainKeyword, isRequired, typesOf } from '../schema/graph/applicators.js';
import { declaredNames, describeProperty } from '../schema/graph/described-by.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import type { MethodSchema } from '../request/method-schema.js';

const PLACEHOLDERS = { string: '', number: 0, integer: 0, boolean: false, null: null, array: [], object: {} };

/** The author's example, or else a skeleton to fill in. */
function exampleOf(node: SchemaNode | undefined, depth = 0): unknown {
  if (!node || depth > 4) return null;
  const given =
    certainKeyword(node, 'examples')?.[0] ??
    certainKeyword(node, 'example') ??
    certainKeyword(node, 'default') ??
    allowedValues(node)?.[0];
  if (given !== undefined) return given;
  const names = [...declaredNames(node)].filter((name) => isRequired(node, name));
  if (names.length === 0)
    return certainKeyword(node, 'minimum') ?? PLACEHOLDERS[typesOf(node)?.[0] ?? 'object'];
  return Object.fromEntries(
    names.map((name) => [name, exampleOf(describeProperty(node, name)?.node, depth + 1)]),
  );
}

/** The endpoint's contract with one branch, and one example, for each method. */
export function withMethods(
  contract: RouteContract,
  methods: ReadonlyMap<string, MethodSchema>,
): RouteContract {
  const all = [...methods].sort(([a], [b]) => (a < b ? -1 : 1));
  if (all.length === 0) return contract;
  const { place } = contract.requests[0]!.root;
  const results = all.map(([name, { response }]): SchemaNode => ({
    place,
    keywords: { title: name },
    ...(response && { allOf: [response] }),
  }));
  const examples = all.map(([name, { call, parameter }]) => {
    const summary = [name, call.keywords.description].filter(Boolean).join(': ');
    return [name, { summary, value: { method: name, parameter: exampleOf(parameter) } }] as const;
  });
  return {
    ...contract,
    requests: [toRequestSchema({ place, keywords: {}, oneOf: all.map(([, { call }]) => call) }, 'body')],
    response: {
      ...contract.response,
      declared: [{ description: "The method's result", node: { place, keywords: {}, anyOf: results } }],
    },
    bodyExamples: Object.fromEntries(examples),
  };
}
