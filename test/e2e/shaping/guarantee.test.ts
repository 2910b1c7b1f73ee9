import { Body, Controller, Post } from '@nestjs/common';
import fc from 'fast-check';
import { MapResponse } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { TypeGraph } from '../../../lib/cli/types/type-graph.js';
import { splitPointer, valueAt } from '../../../lib/schema/json-pointer.js';
import { forDirection } from '../../../lib/shaping/directions.js';
import { SchemaCompiler } from '../../../lib/validation/schema-compiler.js';
import { ADAPTERS, NEST_MAJOR, postEcho, start } from '../../support/app.js';
import { independentAnnotations, independentTest } from '../../support/independent-validator.js';
import { randomModel, randomObject } from '../../support/random-models.js';

const SCHEMAS = Number(process.env.RANDOM_SCHEMAS ?? 50);

/** Random schemas, each with values of which most are valid as they are. */
async function casesOf(flags, seed) {
  const cases = [];
  for (const [i, schema] of fc.sample(randomModel(flags), { seed, numRuns: SCHEMAS }).entries()) {
    const annotations = await independentAnnotations(schema);
    const values = fc.sample(randomObject, { seed: seed + i, numRuns: 30 });
    const valid = values.filter((value) => annotations(value, 'title'));
    cases.push({ schema, annotations, values: [...valid.slice(0, 7), ...values.slice(-2)] });
  }
  return cases;
}

/** The names that a schema may flag somewhere. It errs on the side of too many. */
function flaggedNames(schema, flag) {
  const names = new Set();
  const isFlagged = (inner) =>
    inner?.[flag] || [inner?.allOf, inner?.anyOf].flat().some((branch) => branch && isFlagged(branch));
  JSON.stringify(schema, (_, node) => {
    for (const [name, inner] of Object.entries(node?.properties ?? {})) if (isFlagged(inner)) names.add(name);
    const extras = [
      node?.additionalProperties,
      node?.unevaluatedProperties,
      ...Object.values(node?.patternProperties ?? {}),
    ];
    if (extras.some(isFlagged)) for (const name of ['a', 'b', 'c', 'kind']) names.add(name);
    const items = [node?.items, node?.contains, node?.unevaluatedItems, node?.prefixItems].flat();
    if (items.some(isFlagged)) names.add('item');
    return node;
  });
  return names;
}

/** The schema with no demand for the given names, outside conditions. A `oneOf` that loses one becomes an `anyOf`. */
function withoutDemands(schema, names) {
  const relax = (node, key) => {
    if (key === 'not' || key === 'if' || key === 'default' || typeof node !== 'object' || node === null)
      return node;
    if (Array.isArray(node)) return node.map((item) => relax(item));
    const copy = Object.fromEntries(Object.entries(node).map(([name, inner]) => [name, relax(inner, name)]));
    const left = (list) => list.filter((name) => !names.has(name));
    if (copy.required) copy.required = left(copy.required);
    for (const name in copy.dependentRequired)
      copy.dependentRequired[name] = left(copy.dependentRequired[name]);
    if (copy.$ref) copy.$ref = '#/$defs/relaxed';
    if (!copy.oneOf || JSON.stringify(copy.oneOf) === JSON.stringify(node.oneOf)) return copy;
    const { oneOf, allOf = [], ...rest } = copy;
    return { ...rest, allOf: [...allOf, { anyOf: oneOf }] };
  };
  const { $defs, ...root } = schema;
  return names.size === 0 ? schema : { ...relax(root), $defs: { ...$defs, relaxed: relax($defs.shared) } };
}

/** Whether dropping can break a rule: one that counts or compares, or a test of properties that it does not name. */
function dependsOnUnnamed(schema) {
  const text = JSON.stringify(schema);
  const testsUnnamed =
    /"(not|if|oneOf)"/.test(text) && /(additional|pattern|unevaluated)Properties|propertyNames/.test(text);
  return testsUnnamed || /m..Properties|uniqueItems/.test(text);
}

/** Whether a value has every property that its generated type calls present. */
function hasPromised({ shape }, value) {
  if (typeof value !== 'object' || value === null) return true;
  if (shape.kind === 'union') return shape.members.some((member) => hasPromised(member, value));
  if (shape.kind === 'list' && Array.isArray(value))
    return value.every(
      (item, i) => !(shape.prefix[i] ?? shape.rest) || hasPromised(shape.prefix[i] ?? shape.rest, item),
    );
  if (shape.kind !== 'object' || Array.isArray(value)) return true;
  return shape.properties.every(({ name, optional, type }) =>
    name in value ? hasPromised(type, value[name]) : optional,
  );
}

describe.each(ADAPTERS)('with random schemas on %s', (adapter) => {
  const seed = Number(process.env.RANDOM_SEED ?? NEST_MAJOR) * 10_000 + ADAPTERS.indexOf(adapter) * 5000;

  it.each([
    ['defaults', []],
    ['readOnly, writeOnly and defaults', ['readOnly', 'writeOnly']],
  ])('a handler gets valid data with nothing readOnly and nothing lost, under %s', async (_, flags) => {
    const cases = await casesOf(flags, seed + flags.length);
    const api = await start(adapter, {
      controllers: cases.map(({ schema }, i) => postEcho(`${i}`, schema, { part: 'body' })),
    });
    const compiler = new SchemaCompiler({});
    const types = new TypeGraph(true, compiler.engine);
    const seen = { accepted: 0, changed: 0 };
    for (const [i, { schema, annotations, values }] of cases.entries()) {
      const readOnly = flaggedNames(schema, 'readOnly');
      const isValid = await independentTest(withoutDemands(schema, readOnly));
      const type = types.typeOf(forDirection(await compiler.load(schema), 'request'), 'input');
      for (const sent of values) {
        const { status, body } = await api.post(`/${i}`, { json: sent });
        const context = JSON.stringify({ sent, got: body.body ?? body.error, schema });
        expect([201, 422], context).toContain(status);
        const declared = annotations(sent, 'title');
        if (declared && readOnly.size === 0 && !dependsOnUnnamed(schema)) expect(status, context).toBe(201);
        if (status !== 201) continue;

        const got = body.body;
        expect(isValid(got) || annotations(got, 'title') !== undefined, `invalid: ${context}`).toBe(true);
        expect(annotations(got, 'readOnly') ?? [], `readOnly: ${context}`).toEqual([]);
        expect(hasPromised(type, got), `type: ${context}`).toBe(true);
        // What is readOnly can decide which branch declares a name, so then only the top level is certain.
        const certain =
          readOnly.size === 0 && !dependsOnUnnamed(schema)
            ? (declared ?? []).map(splitPointer)
            : Object.keys(schema.properties).map((name) => [name]);
        for (const keys of certain.filter(([name]) => !readOnly.has(name))) {
          const value = valueAt(sent, keys);
          if (value === undefined) continue;
          if (typeof value === 'object' && value !== null)
            expect(valueAt(got, keys), `lost: ${context}`).toBeTypeOf('object');
          else expect(valueAt(got, keys), `lost: ${context}`).toBe(value);
        }
        seen.accepted++;
        if (JSON.stringify(got) !== JSON.stringify(sent)) seen.changed++;
      }
    }
    expect(seen.accepted).toBeGreaterThan(SCHEMAS * 3);
    expect(seen.changed).toBeGreaterThan(SCHEMAS);
  });

  it('no writeOnly value is ever sent', async () => {
    const cases = await casesOf(['writeOnly', 'writeOnly', 'readOnly'], seed + 3);
    const controllers = cases.map(({ schema }, i) => {
      @Controller()
      class Returning {
        @Post(`${i}`)
        @MapResponse(schema)
        answer(@Body() body) {
          return body;
        }
      }
      return Returning;
    });
    const api = await start(adapter, { controllers });
    const seen = { 201: 0, 500: 0 };
    for (const [i, { schema, annotations, values }] of cases.entries()) {
      const hasSecrets = flaggedNames(schema, 'writeOnly').size > 0;
      for (const value of values) {
        const { status } = await api.post(`/${i}`, { json: value });
        const secrets = annotations(value, 'writeOnly');
        const context = JSON.stringify({ value, schema });
        if (secrets?.length > 0) expect(status, context).toBe(500);
        else if (!hasSecrets) expect(status, context).toBe(secrets ? 201 : 500);
        if (secrets) seen[status]++;
      }
    }
    expect(Math.min(seen[201], seen[500])).toBeGreaterThan(SCHEMAS / 3);
  });
});
