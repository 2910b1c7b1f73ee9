// Random schemas, with rewrites that keep their meaning and mutations that do not.
import { object, ref } from './documents.js';

/** A schema in which every rule can be reached and tightened. `Tree` is a recursive component. */
export function randomSchema(random, depth = 0) {
  const inner = () => randomSchema(random, depth + 1);
  const record = (more = {}) => {
    const names = random.shuffled(['a', 'b', 'c', 'd']).slice(0, random.integer(1, 3));
    const properties = { ...Object.fromEntries(names.map((name) => [name, inner()])), ...more };
    return object(properties, [...names.filter(() => random.chance(0.4)), ...Object.keys(more)]);
  };
  const scalars = [
    () => ({ type: 'string', minLength: random.integer(0, 3), maxLength: random.integer(8, 30) }),
    () => ({
      type: random.pick(['integer', 'number']),
      minimum: random.integer(-9, 0),
      maximum: random.integer(5, 900),
    }),
    () => ({ type: 'string', enum: ['x', 'y', 'z'] }),
    () => ({ type: ['string', 'null'], format: random.pick(['date', 'email', 'uuid']) }),
  ];
  const containers = [
    () => record(),
    () => ({ ...record(), additionalProperties: false }),
    () => ({ type: 'object', additionalProperties: inner() }),
    () => ({ type: 'array', items: inner(), maxItems: random.integer(3, 6) }),
    () => ({
      [random.pick(['oneOf', 'anyOf'])]: ['p', 'q'].map((kind) => record({ kind: { const: kind } })),
    }),
    () => ({ oneOf: [record(), random.pick(scalars)()] }),
    () => ({ type: 'array', items: ref('Tree') }),
  ];
  return random.pick(depth < 3 && random.chance(1 - depth / 4) ? containers : scalars)();
}

export const TREE = object({ size: { type: 'integer' }, children: { type: 'array', items: ref('Tree') } });

function mapChildren(schema, change) {
  const copy = { ...schema };
  if (copy.properties)
    copy.properties = Object.fromEntries(
      Object.entries(copy.properties).map(([name, inner]) => [name, change(inner)]),
    );
  for (const slot of ['items', 'additionalProperties']) if (copy[slot]) copy[slot] = change(copy[slot]);
  for (const slot of ['oneOf', 'anyOf']) if (copy[slot]) copy[slot] = copy[slot].map(change);
  return copy;
}

/** The same schema in other words. What it moves to components is added to `schemas`. */
export function refactored(random, original, schemas) {
  const schema = mapChildren(original, (inner) => refactored(random, inner, schemas));
  const { properties, required, oneOf, anyOf, maximum, type, enum: members } = schema;
  const rewrites = [
    () => ({ ...schema, description: random.text(5) }),
    () => ({ allOf: [schema] }),
    () => {
      const name = `Part${Object.keys(schemas).length}`;
      schemas[name] = schema;
      return ref(name);
    },
    schema.$ref && (() => TREE),
    properties &&
      !('additionalProperties' in schema) &&
      (() => ({
        allOf: [
          ...Object.entries(properties).map(([name, inner]) => object({ [name]: inner })),
          { required },
        ],
      })),
    schema.additionalProperties === false &&
      (() => ({ allOf: [object(properties, required)], unevaluatedProperties: false })),
    (oneOf ?? anyOf) && (() => ({ [random.pick(['oneOf', 'anyOf'])]: (oneOf ?? anyOf).toReversed() })),
    type === 'integer' && (() => ({ ...schema, maximum: undefined, exclusiveMaximum: maximum + 1 })),
    members && (() => ({ oneOf: members.map((member) => ({ const: member })) })),
    Array.isArray(type) && (() => ({ anyOf: [{ type: 'null' }, { ...schema, type: type[0] }] })),
  ].filter(Boolean);
  return random.pick([...rewrites, ...rewrites.slice(3)])();
}

/** The schema with one rule tightened, somewhere in it. */
export function tightened(random, original) {
  const schema = structuredClone(original);
  const steps = [];
  const collect = (node) => {
    mapChildren(node, collect);
    for (const name of ['maxLength', 'maximum', 'maxItems']) if (name in node) steps.push(() => node[name]--);
    for (const name of ['minLength', 'minimum']) if (name in node) steps.push(() => node[name]++);
    if (node.enum) steps.push(() => node.enum.pop());
    if (node.type === 'number') steps.push(() => (node.type = 'integer'));
    if (node.type === 'array') steps.push(() => (node.minItems = 1));
    if (node.type === 'object' && !node.properties) steps.push(() => (node.maxProperties = 2));
    if (Array.isArray(node.type)) steps.push(() => (node.type = 'string'));
    for (const slot of ['oneOf', 'anyOf']) if (node[slot]) steps.push(() => node[slot].pop());
    for (const name of Object.keys(node.properties ?? {}))
      if (!node.required.includes(name)) steps.push(() => node.required.push(name));
  };
  collect(schema);
  random.pick(steps)();
  return schema;
}
