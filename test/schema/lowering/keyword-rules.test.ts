import { Ajv } from 'ajv';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, it } from 'vitest';
import { backtracksExponentially } from '../../../lib/schema/backtracking.js';
import { KEYWORDS } from '../../../lib/schema/lowering/keywords.js';
import { compilePattern } from '../../../lib/schema/pattern.js';
import { SchemaGraph } from '../../../lib/schema/graph/schema-graph.js';

const VALUES = [
  null,
  true,
  -1,
  0,
  1.5,
  2,
  'string',
  [],
  ['a'],
  ['a', 'a'],
  [1],
  [{}],
  {},
  { a: 1 },
  { a: {} },
  { a: ['b'] },
];

it.each([
  ['07', Ajv],
  ['2019-09', Ajv2019],
  ['2020-12', Ajv2020],
])('refuses every keyword value that the meta-schema of draft %s refuses', async (defaultDraft, Meta) => {
  const meta = new Meta({ strict: false, validateFormats: false });
  const graph = new SchemaGraph({ defaultDraft });
  const missed = [];
  let refused = 0;
  // Ajv's copy of draft-07 is stricter about "enum" than the specification.
  for (const [keyword, { drafts, role }] of [...KEYWORDS].filter(
    ([name]) => name !== '$schema' && name !== 'enum',
  )) {
    if (drafts && !drafts.includes(defaultDraft)) continue;
    for (const schema of VALUES.map((value) => ({ [keyword]: value })).filter(
      (candidate) => !meta.validateSchema(candidate),
    )) {
      refused++;
      // An annotation of the wrong type is reported too, but may be a warning.
      const isAnnotation = role === 'note' || keyword === '$comment';
      if (!(await graph.link(schema)).faults.some(({ severity }) => isAnnotation || severity === 'error'))
        missed.push(schema);
    }
  }
  expect([missed, refused > 400]).toEqual([[], true]);
});

it.each([
  '^(a+)+$',
  '^(a|a)*$',
  '^(\\w+\\s?)*$',
  '^(a*)*$',
  '^(.*,){20}x$',
  '^([a-z]{2,4})+$',
  '^(\\d|[0-9a-f])+$',
  '^(?=(a+)+$)',
  '^([a-z]+\\.?)+@',
  '^(a|aa)+$',
  '^(a|a){0,40}$',
  '^((a|a){0,9}){0,9}$',
  '^(\\w+\\s?){1,20}$',
  '^((a|a){0,3}b)+$',
  '^((a+)+b){0,3}$',
])('finds that %s backtracks exponentially', (pattern) => {
  expect(backtracksExponentially(compilePattern(pattern))).toBe(true);
});

it.each([
  '^[a-z]+(-[a-z]+)*$',
  '^([a-z0-9]+\\.)*[a-z]+$',
  '^([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\\.)+[a-z]{2,}$',
  '^(\\d{1,3}\\.){3}\\d{1,3}$',
  '^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==)?$',
  '^\\p{L}+( \\p{L}+)*$',
  '^(a|ab)*$',
  '^(\\.([0-9]{1,4}|[1-5][0-9]{3})){0,3}$',
  '^(\\d{1,3},?){1,5}$',
  '^([0-9a-f]{1,4}:|\\d+:){2,7}$',
  '^((a|b){1,3}c)+$',
  '^"([^"\\\\]|\\\\.)*"$',
  '^(\\-[\\w]+)*\\_$',
])('raises no alarm for %s', (pattern) => {
  expect(backtracksExponentially(compilePattern(pattern))).toBe(false);
});
