import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Logger } from '@nestjs/common';
import { SchemaValidator } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { sharedData } from '../../support/shared-data.js';

const suite = sharedData('json-schema-test-suite');
const read = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const jsonFiles = (folder, recursive = false) =>
  readdirSync(folder, { recursive }).filter((name) => name.endsWith('.json'));

async function run(folder, options, wrap = (schema) => schema) {
  Logger.overrideLogger(false);
  const remotes = join(suite, 'remotes');
  const schemas = Object.fromEntries(
    jsonFiles(remotes, true).map((name) => [`http://localhost:1234/${name}`, read(remotes, name)]),
  );
  const validator = await SchemaValidator.create({ schemas, ...options });
  const failures = [];
  let count = 0;
  for (const file of jsonFiles(join(suite, 'tests', folder))) {
    for (const group of read(suite, 'tests', folder, file)) {
      for (const test of group.tests) {
        count++;
        const result = await validator
          .check(wrap(group.schema), test.data)
          .catch((error) => ({ valid: error.message }));
        if (result.valid !== test.valid)
          failures.push(`${file}: ${group.description}: ${test.description}: ${result.valid}`);
      }
    }
  }
  return { count, failures };
}

describe.skipIf(!suite).each([
  { folder: 'draft4', defaultDraft: '04', required: 618, formats: 0 },
  { folder: 'draft7', defaultDraft: '07', required: 927, formats: 676 },
  { folder: 'draft2019-09', defaultDraft: '2019-09', required: 1259, formats: 757 },
  { folder: 'draft2020-12', defaultDraft: '2020-12', required: 1299, formats: 764 },
])('the JSON Schema Test Suite, $folder', ({ folder, defaultDraft, required, formats }) => {
  it('passes every required test', async () => {
    expect(await run(folder, { defaultDraft, validation: { assertFormats: false } })).toEqual({
      count: required,
      failures: [],
    });
  });

  it('gives the same verdicts when a filter makes the data be walked', async () => {
    const options = { defaultDraft, filters: { yes: () => true }, validation: { assertFormats: false } };
    const filtered = (schema) => (typeof schema === 'object' ? { ...schema, $filters: 'yes' } : schema);
    expect((await run(folder, options, filtered)).failures).toEqual([]);
  });

  // The copy of the suite has no format tests for draft-04.
  it.runIf(formats > 0)('passes every format test', async () => {
    expect(await run(`${folder}/optional/format`, { defaultDraft })).toEqual({
      count: formats,
      failures: [],
    });
  });
});
