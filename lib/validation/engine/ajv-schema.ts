import { certainNodes } from '../../schema/graph/applicators.js';
import { getProperty, isList, isObject } from '../../schema/json.js';
import { activeChildrenOf, reaches, type SchemaNode } from '../../schema/graph/schema-node.js';
import { candidateBranches } from '../../schema/graph/unions.js';
import type { Verdict } from './ajv-setup.js';
import { isConditional, unevaluatedIndexes, unevaluatedKeys } from './applying.js';
import type { Assertion, Test } from './assertions.js';
import type { ContentReader } from './content.js';
import { sizeLimitsOf } from './size-limits.js';

type AjvSchema = boolean | Record<string, unknown>;

/** What the translation of a node needs from the engine. */
export interface Emitter {
  readonly content: ContentReader | undefined;
  assertions(node: SchemaNode): readonly Assertion[];
  verdict(node: SchemaNode): Verdict;
  /** Passes every value, and notes that a filter would have had a say. */
  readonly passFilter: Test;
}

export const hasFilters = reaches((node) => node.keywords.$filters !== undefined);

/** Up to this many branches, trying each in Ajv's code is faster than looking up the value's tag. */
const FEW_BRANCHES = 8;

/** Ajv finds a name such as `constructor` on every object. Its `ownProperties` option would double the cost of all names. */
const isInherited = (name: string): boolean => name in Object.prototype;
const has = (value: unknown, name: string): boolean =>
  isObject(value) && getProperty(value, name) !== undefined;

/** Ajv nests the code of each part or property in that of the one before, and a few thousand overflow its stack. */
const MAX_WIDTH = 256;

/** A schema that is nested deeper continues in a function of its own, which also spares Ajv's stack. */
const MAX_DEPTH = 8;

function slices<T>(list: T[]): T[][] {
  return Array.from({ length: Math.ceil(list.length / MAX_WIDTH) }, (_, i) =>
    list.slice(i * MAX_WIDTH, (i + 1) * MAX_WIDTH),
  );
}

/** Tries only the branches that the value's type and tag leave. Each of those is compiled on its first use. */
function unionTest(keyword: 'anyOf' | 'oneOf', branches: SchemaNode[], emitter: Emitter): Test {
  // Every branch that holds declares properties, so the filters of a later branch must be met too.
  const triesAll = keyword === 'oneOf' || branches.some(hasFilters);
  return (value) => {
    let matches = 0;
    for (const branch of candidateBranches(branches, value)) {
      if (emitter.verdict(branch).holds(value)) matches++;
      if (matches > 0 && !triesAll) break;
    }
    return keyword === 'oneOf' ? matches === 1 : matches > 0;
  };
}

function properties(
  named: Iterable<[string, AjvSchema]>,
  patterns: Iterable<[string, AjvSchema]>,
): Record<string, unknown> {
  const all = [...named];
  const byPattern = [
    ...[...patterns].map(
      ([pattern, schema]) => [pattern === '__proto__' ? '(?:__proto__)' : pattern, schema] as const,
    ),
    ...all.filter(([name]) => isInherited(name)).map(([name, schema]) => [`^(?:${name})$`, schema] as const),
  ];
  return {
    ...(all.length > 0 && { properties: Object.fromEntries(all.filter(([name]) => !isInherited(name))) }),
    ...(byPattern.length > 0 && { patternProperties: Object.fromEntries(byPattern) }),
  };
}

/**
 * One node in draft-07 words, which Ajv compiles to the least code. It holds no `$ref`: a shared, recursive or deep
 * schema is a function of its own, called through `satisfies`.
 */
export function toAjvSchema(node: SchemaNode, emitter: Emitter, depth = 0): AjvSchema {
  if (node.never) return false;
  const schema: Record<string, unknown> = {};
  const allOf: AjvSchema[] = [];
  const satisfies: Verdict[] = [];
  const test = (holds: Test): number => satisfies.push({ holds });
  const emit = (child: SchemaNode): AjvSchema =>
    child.recursive || depth === MAX_DEPTH
      ? { satisfies: [emitter.verdict(child)] }
      : toAjvSchema(child, emitter, depth + 1);
  const emitAll = (map: Map<string, SchemaNode> | undefined): [string, AjvSchema][] =>
    [...(map ?? [])].map(([key, child]) => [key, emit(child)]);
  const holdsFor = (value: unknown) => (branch: SchemaNode) => emitter.verdict(branch).holds(value);

  for (const assertion of emitter.assertions(node)) {
    if (assertion.ajv) Object.assign(schema, assertion.ajv);
    else test(assertion.test);
  }

  if (node.ref && activeChildrenOf(node.ref).length === 0) allOf.push(emit(node.ref));
  else if (node.ref) satisfies.push(emitter.verdict(node.ref));
  allOf.push(...(node.allOf ?? []).map(emit));
  for (const keyword of ['anyOf', 'oneOf'] as const) {
    const branches = node[keyword];
    if (!branches) continue;
    if (branches.length <= FEW_BRANCHES && !branches.some(hasFilters)) schema[keyword] = branches.map(emit);
    else test(unionTest(keyword, branches, emitter));
  }
  for (const slot of ['not', 'if', 'then', 'else', 'additionalProperties', 'propertyNames'] as const) {
    if (node[slot]) schema[slot] = emit(node[slot]);
  }

  let named = emitAll(node.properties);
  if (named.length > MAX_WIDTH) {
    allOf.push(...slices(named).map((slice) => properties(slice, [])));
    named = named.map(([name]) => [name, true]);
  }
  Object.assign(schema, properties(named, emitAll(node.patternProperties)));
  const { required = [], dependentRequired = {}, minContains = 1, maxContains } = node.keywords;
  // Ajv's `required` skips the empty name, so that one is tested here too.
  const tested = (name: string): boolean => isInherited(name) || name === '';
  if (required.length > 0) schema.required = required.filter((name) => !tested(name));
  for (const name of required.filter(tested)) test((value) => !isObject(value) || has(value, name));
  for (const [name, others] of Object.entries(dependentRequired)) {
    test((value) => !has(value, name) || others.every((other) => has(value, other)));
  }
  for (const [name, child] of node.dependentSchemas ?? []) {
    const verdict = emitter.verdict(child);
    test((value) => !has(value, name) || verdict.holds(value));
  }

  // Each in an allOf of its own: after a tuple that is longer than the data, Ajv skips the keywords that follow.
  if (node.prefixItems)
    allOf.push({
      items: node.prefixItems.map(emit),
      ...(node.items && { additionalItems: emit(node.items) }),
    });
  else if (node.items) schema.items = emit(node.items);
  // With minItems: in a list of lists, Ajv's `contains` gives an empty list the verdict of the list before it.
  if (node.contains)
    allOf.push({ minItems: minContains, contains: emit(node.contains), minContains, maxContains });

  if (node.unevaluatedProperties && isConditional(node)) {
    const verdict = emitter.verdict(node.unevaluatedProperties);
    test(
      (value) =>
        !isObject(value) ||
        unevaluatedKeys(node, value, holdsFor(value)).every((key) => verdict.holds(value[key])),
    );
  } else if (node.unevaluatedProperties) {
    const nodes = certainNodes(node);
    const keysOf = (slot: 'properties' | 'patternProperties'): [string, true][] =>
      nodes.flatMap((other) => [...(other[slot]?.keys() ?? [])].map((key): [string, true] => [key, true]));
    if (
      !nodes.some((other) => other.additionalProperties ?? (other !== node && other.unevaluatedProperties))
    ) {
      allOf.push({
        ...properties(keysOf('properties'), keysOf('patternProperties')),
        additionalProperties: emit(node.unevaluatedProperties),
      });
    }
  }
  if (node.unevaluatedItems) {
    const verdict = emitter.verdict(node.unevaluatedItems);
    test(
      (value) =>
        !isList(value) ||
        unevaluatedIndexes(node, value, holdsFor(value), (item, i) => holdsFor(value[i])(item)).every((i) =>
          verdict.holds(value[i]),
        ),
    );
  }

  const { content } = emitter;
  if (content && (node.keywords.contentEncoding ?? node.keywords.contentMediaType)) {
    const verdict = node.contentSchema && emitter.verdict(node.contentSchema);
    test((value) => {
      const read = typeof value === 'string' ? content.read(value, node.keywords) : {};
      return !read.failed && (read.value === undefined || !verdict || verdict.holds(read.value));
    });
  }

  if (node.keywords.$filters) test(emitter.passFilter);

  if (allOf.length > 0)
    schema.allOf = allOf.length > MAX_WIDTH ? slices(allOf).map((slice) => ({ allOf: slice })) : allOf;
  if (satisfies.length > 0) schema.satisfies = satisfies;
  const limits = sizeLimitsOf(node);
  if (!limits?.isScattered) return schema;
  return { allOf: [{ satisfies: [{ holds: (value: unknown) => !limits.isExceededBy(value) }] }, schema] };
}
