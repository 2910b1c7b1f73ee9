import { describe, expect, it } from 'vitest';
import { SchemaGraph } from '../../../lib/schema/graph/schema-graph.js';
import { SchemaCompiler } from '../../../lib/validation/schema-compiler.js';

const severities = ({ faults }) => [...new Set(faults.map(({ severity }) => severity))];
const tolerantGraph = (schemas = {}, draft = '2020-12') =>
  new SchemaGraph({ schemasPath: [], schemas }, draft, { tolerant: true });

async function verdicts(schema, values, draft) {
  const graph = tolerantGraph({}, draft);
  const linked = await graph.link(schema);
  expect(severities(linked)).toEqual(['warning']);
  const compiler = new SchemaCompiler({}, { graph });
  return values.map((value) => compiler.check(compiler.compile(linked.node), value).violations.length === 0);
}

describe('a tolerant graph', () => {
  it.each([
    [{ required: ['id', 'id'] }, { id: 1 }, {}],
    [{ required: 'id' }, { id: 1 }, {}],
    [{ required: [200] }, { 200: 1 }, {}],
    [{ properties: { a: { required: true }, b: { required: false } } }, { a: 1 }, { b: 1 }],
    [{ dependentRequired: { a: 'b' } }, { a: 1, b: 1 }, { a: 1 }],
    [{ minimum: 1, exclusiveMinimum: true }, 2, 1],
    [{ maximum: 1, exclusiveMaximum: false }, 1, 2],
    [{ maxLength: '2' }, 'ab', 'abc'],
    [{ uniqueItems: 'true' }, [1, 2], [1, 1]],
    [{ additionalProperties: 'false' }, {}, { a: 1 }],
    [{ type: ['String', 'string', null] }, null, 1],
    [{ type: 'int' }, 1, 1.5],
    [{ type: 'object', properties: [], enum: null }, {}, 1],
    [{ enum: 'a' }, 'a', 'b'],
    [{ allOf: { type: 'string' } }, 'a', 1],
    [{ items: [{ type: 'string' }], additionalItems: false }, ['a'], ['a', 'b']],
    [{ $ref: '#s', $defs: { s: { $id: '#s', type: 'string' } } }, 'a', 1],
    [{ pattern: '(?i)pdf' }, 'a.PdF', 'a.doc'],
    [{ pattern: '^(?i)[a-c-]\\d[^x]é$' }, 'B1yÉ', 'B1Xé'],
    [{ pattern: '^(?i:a)b$' }, 'Ab', 'AB'],
    [{ pattern: '^((?i)a)b$' }, 'Ab', 'AB'],
    [{ pattern: '(?s)^a.b$' }, 'a\nb', 'ab'],
    [{ pattern: '(?m)^b$' }, 'a\nb\nc', 'ab'],
    [{ pattern: '\\A(?P<n>[[:alpha:]_])\\p{Digit}\\z' }, 'q1', 'Aq1z'],
    [{ patternProperties: { '(?i)^x$': { type: 'string' } } }, { X: 'a' }, { X: 1 }],
  ])('reads %j as meant, with a warning', async (schema, good, bad) => {
    expect(await verdicts(schema, [good, bad])).toEqual([true, false]);
  });

  it('reads the type "null" in OpenAPI 3.0', async () => {
    expect(await verdicts({ type: 'null' }, [null, 1], 'openapi-3.0')).toEqual([true, false]);
  });

  it.each([
    { type: 'text' },
    { type: null },
    { oneOf: [] },
    { minimum: 'low' },
    { pattern: '(' },
    { writeOnly: 'maybe' },
  ])('still refuses %j, which has no one meaning', async (schema) => {
    expect(severities(await tolerantGraph().link(schema))).toEqual(['error']);
  });

  it('reports only the faults that a link reaches, and each time', async () => {
    const graph = tolerantGraph({
      a: { $defs: { good: {}, bad: { type: 'text' }, user: { $ref: '#/$defs/bad' } } },
    });
    const found = [];
    for (const name of ['bad', 'good', 'user', 'bad'])
      found.push(severities(await graph.link(`a#/$defs/${name}`)));
    expect(found).toEqual([['error'], [], ['error'], ['error']]);
  });
});
