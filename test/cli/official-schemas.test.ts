import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sharedData } from '../support/shared-data.js';
import { workspace } from './workspace.js';

const suite = sharedData('json-schema-test-suite');

it.skipIf(!suite)(
  "writes types that compile for the official suite's schemas, and that take their valid values",
  () => {
    const folder = join(suite!, 'tests/draft2020-12');
    const { write, types, compile } = workspace();
    // These need remote files, share their $ids, or have defaults that break their schema on purpose.
    const files = readdirSync(folder).filter((name) =>
      /^(?!refRemote|vocabulary|default).*\.json$/.test(name),
    );
    const groups = files
      .flatMap((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')))
      .filter(({ schema }) => !JSON.stringify(schema).includes('localhost:1234'));
    const lines = groups.flatMap(({ schema, tests }, index) => {
      write(`schemas/case${index}.json`, JSON.stringify(schema));
      // The types read "properties" as an object and "items" as a list, and leave undeclared properties out.
      const fair = (data) =>
        (schema.type || schema.enum || schema.const !== undefined) &&
        (typeof data !== 'object' || data === null || Array.isArray(data));
      return tests
        .filter(({ valid, data }) => valid && fair(data))
        .map(({ data }) => `(${JSON.stringify(data)}) satisfies T.Case${index};`);
    });
    types();
    expect(groups.length).toBeGreaterThan(300);
    expect(lines.length).toBeGreaterThan(50);
    expect(compile(lines.join('\n'))).toBe('');
  },
);
