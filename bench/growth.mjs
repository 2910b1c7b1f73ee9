// Time and allocated memory of one request's validation and shaping, for hostile bodies of 100 KB and 1 MB.
// It runs under a small heap, so a case that needs more ends the run.
import assert from 'node:assert/strict';
import { GCProfiler, getHeapStatistics } from 'node:v8';
import 'reflect-metadata';
import { Transform } from 'class-transformer';
import { instantiator } from '../dist/cjs/request/arguments/instantiate.js';
import { PayloadCheck } from '../dist/cjs/request/payload-check.js';
import { toRequestSchema } from '../dist/cjs/request/request-schema.js';
import { exceedsDepth } from '../dist/cjs/validation/depth.js';
import { SchemaCompiler } from '../dist/cjs/validation/schema-compiler.js';
import { median, printTable } from './harness.mjs';

const smoke = process.argv.includes('--smoke');
const SIZES = smoke ? [2000, 20_000] : [100_000, 1_000_000];

/** A list of items whose JSON is about `size` bytes. */
const listOf = (item) => (size) =>
  Array.from({ length: Math.ceil(size / (JSON.stringify(item(0)).length + 1)) }, (_, i) => item(i));
const withLast = (make, last) => (size) => [...make(size), last];
const nested = (leaf) => Array.from({ length: 30 }).reduce((of) => ({ of, op: 'c' }), leaf);

const behindRefs = {
  items: { $ref: '#/$defs/a' },
  $defs: { a: { properties: { b: { $ref: '#/$defs/b' } } }, b: { properties: { n: { type: 'integer' } } } },
};
const union = {
  items: { $ref: '#/$defs/e' },
  $defs: {
    e: {
      oneOf: [
        ...[...'abc'].map((op) => ({
          type: 'object',
          properties: { of: { $ref: '#/$defs/e' }, op: { const: op } },
        })),
        { type: 'integer' },
      ],
    },
  },
};
const unevaluated = {
  anyOf: [{ patternProperties: { '^a': { type: 'integer' } } }, { required: ['b'] }],
  unevaluatedProperties: false,
};
const manyKeys = (size) =>
  Object.fromEntries(Array.from({ length: size / 12 }, (_, i) => [`a${100_000 + i}`, 1]));

const filteredUnion = {
  anyOf: [
    { required: ['id'], properties: { id: { $filters: 'yes' } } },
    { properties: { name: { type: 'string' } } },
  ],
};
const tagged = {
  items: {
    oneOf: Array.from({ length: 500 }, (_, i) => ({
      type: 'object',
      required: ['kind'],
      properties: { kind: { const: `k${i}` }, [`n${i}`]: { type: 'integer' }, id: { readOnly: true } },
    })),
  },
};
const paging = { properties: { page: { default: 1 }, cursor: {} }, not: { required: ['page', 'cursor'] } };

class Note {}
Transform(({ value }) => value.trim())(Note.prototype, 'title');

const CASES = [
  ['Invalid items behind nested `$ref`s', behindRefs, listOf(() => ({ b: { n: 'x' } })), false],
  [
    'The same, with only the last one invalid',
    behindRefs,
    withLast(
      listOf(() => ({ b: { n: 1 } })),
      { b: { n: 'x' } },
    ),
    false,
  ],
  ['`uniqueItems` on objects', { uniqueItems: true }, listOf((i) => ({ id: 100_000 + i, tag: 'a' })), true],
  ['Recursive union, 30 deep, valid', union, listOf(() => nested(1)), true],
  [
    'Recursive union, 30 deep, last one invalid',
    union,
    withLast(
      listOf(() => nested(1)),
      nested('x'),
    ),
    false,
  ],
  ['`unevaluatedProperties` beside `anyOf`', unevaluated, manyKeys, true],
  ['The same, with one property too many', unevaluated, (size) => ({ ...manyKeys(size), z: 1 }), false],
  [
    '`maxLength` beside a quadratic `pattern`',
    { maxLength: 254, pattern: '^\\S+@\\S+\\.\\S+$' },
    (size) => '@'.repeat(size),
    false,
  ],
  [
    '`maxItems`, items a union with a filter',
    { maxItems: 100, items: filteredUnion },
    listOf(() => ({})),
    false,
  ],
  ['The same with no `maxItems`', { items: filteredUnion }, listOf(() => ({})), true],
  ['The same, with every item asking the filter', { items: filteredUnion }, listOf(() => ({ id: 1 })), true],
  ['A filter on every number of a list', { items: { $filters: 'yes' } }, listOf(() => 1), true],
  ['A tagged `oneOf` of 500 branches', tagged, listOf((i) => ({ kind: `k${100 + (i % 400)}` })), true],
  ['A default that conflicts in every item', { items: paging }, listOf(() => ({ cursor: 1 })), true],
  [
    'A DTO with a `@Transform` and a free-form object',
    { type: 'object' },
    (size) => ({ title: ' a ', free: manyKeys(size) }),
    true,
    Note,
  ],
];

const FORMATS =
  'date time date-time duration email idn-email hostname idn-hostname ipv4 ipv6 uuid uri uri-reference uri-template iri iri-reference url json-pointer relative-json-pointer regex byte'.split(
    ' ',
  );
const TEXTS = [
  ['', 'a'],
  ['', 'a.'],
  ['', '1'],
  ['', '/~0'],
  ['0', '/a'],
  ['http://', 'a'],
  ['http://', 'a:'],
  ['http://', 'a.'],
  ['http://', 'é'],
  ['http://a/', '%20/'],
  ['//', '@'],
  ['{', 'a,'],
  ['', '{a}'],
  ['', '('],
];

const compiler = new SchemaCompiler({ filters: { yes: () => true } });

/** What `@MapRequest` does with a parsed body. The function tells whether the body is valid. */
async function routeFor(schema, dto) {
  const check = new PayloadCheck(
    toRequestSchema(await compiler.load(schema), 'body').root,
    ['body'],
    compiler,
  );
  return async (body) => {
    const payload = { headers: {}, cookies: {}, query: {}, params: {}, body };
    assert(!exceedsDepth(body, compiler.settings.maxDepth));
    const report = await check.run(payload, { method: 'POST' });
    if (dto) assert(instantiator(dto)(payload.body) instanceof dto);
    return report === undefined;
  };
}

async function measure(route, data, runs = smoke ? 1 : 7) {
  const samples = [];
  for (let run = -1; run < runs; run++) {
    const profiler = new GCProfiler();
    profiler.start();
    const [heap, start] = [getHeapStatistics().used_heap_size, performance.now()];
    const valid = await route(data);
    const [ms, grown] = [performance.now() - start, getHeapStatistics().used_heap_size - heap];
    const freed = profiler
      .stop()
      .statistics.reduce(
        (sum, gc) => sum + gc.beforeGC.heapStatistics.usedHeapSize - gc.afterGC.heapStatistics.usedHeapSize,
        0,
      );
    if (run >= 0) samples.push({ valid, ms, mb: (grown + freed) / 1e6 });
  }
  return {
    valid: samples[0].valid,
    ms: median(samples.map(({ ms }) => ms)),
    mb: median(samples.map(({ mb }) => mb)),
  };
}

const row = (title, [small, large]) => [
  title,
  small.ms.toFixed(1),
  large.ms.toFixed(1),
  small.mb.toFixed(1),
  large.mb.toFixed(1),
];
const asSent = (value) => JSON.parse(JSON.stringify(value));
const rows = [];
for (const [title, schema, make, valid, dto] of CASES) {
  const route = await routeFor(schema, dto);
  const results = [];
  for (const size of SIZES) results.push(await measure(route, asSent(make(size))));
  assert.deepEqual(
    results.map((result) => result.valid),
    [valid, valid],
    title,
  );
  rows.push(row(title, results));
}

const byFormat = [];
for (const format of FORMATS) {
  const route = await routeFor({ format });
  const worst = [];
  for (const size of SIZES) {
    const results = [];
    for (const [head, unit] of TEXTS)
      for (const tail of ['', ' '])
        results.push(
          await measure(
            route,
            asSent(head + unit.repeat(size / Buffer.byteLength(unit)) + tail),
            smoke ? 1 : 3,
          ),
        );
    worst.push(results.toSorted((a, b) => b.ms - a.ms)[0]);
  }
  byFormat.push([format, worst]);
}
for (const [format, worst] of byFormat.toSorted(([, a], [, b]) => b[1].ms - a[1].ms))
  rows.push(row(`Long string, \`${format}\``, worst));
printTable(['Body', 'ms at 100 KB', 'ms at 1 MB', 'MB allocated at 100 KB', 'MB at 1 MB'], rows);
