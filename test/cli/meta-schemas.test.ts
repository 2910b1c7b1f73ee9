import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { PARTS } from '../../lib/request/request-schema.js';
import { listSchemaFiles } from '../../lib/schema/sources/folders.js';
import { KEYWORDS } from '../../lib/schema/lowering/keywords.js';
import { parseSource } from '../../lib/schema/sources/parse-source.js';
import { ROOT } from './workspace.js';

const read = (file): any => parseSource(readFileSync(file), { uri: '', name: file, file }).value;
const [schema, request] = ['schema', 'request'].map((name) => read(join(ROOT, `meta/${name}.json`)));
const ajv = new Ajv({ allowUnionTypes: true, strictTypes: false })
  .addSchema(schema, 'schema.json')
  .addSchema(request, 'request.json');
const current = [...KEYWORDS].filter(([, { drafts }]) => drafts?.includes('2020-12') ?? true);

describe('the meta-schemas for editors', () => {
  it('describe exactly the keywords and the parts that the kit knows', () => {
    expect(Object.keys(schema.properties).sort()).toEqual(current.map(([name]) => name).sort());
    expect(Object.keys(request.properties.properties.properties).sort()).toEqual([...PARTS, 'path'].sort());
    expect(Object.keys(schema.properties).filter((name) => !schema.properties[name].description)).toEqual([]);
  });

  it('accept and refuse the same values as the kit', () => {
    const plain = [
      null,
      true,
      0,
      1,
      -1,
      1.5,
      '',
      'a b',
      'string',
      'comma',
      [],
      ['a'],
      ['a', 'a'],
      ['string', 'null'],
      [1],
      {},
    ];
    const objects = [
      ...[
        { a: 'b' },
        { a: ['b'] },
        { a: 1 },
        { propertyName: 'a' },
        { propertyName: 'a', mapping: { b: 1 } },
      ],
      ...[
        { $func: 'a', $vars: {}, $error: 'b' },
        [{ $func: 'a' }, 'b'],
        { $func: 'a', vars: {} },
        { $vars: {} },
      ],
      ...['2MB', '1.5 gib', '0MB', 'big', '2', 10, 0].map((maxSize) => ({ maxSize })),
      ...[['image/*'], ['png'], [], 'image/png'].map((mimeTypes) => ({ mimeTypes })),
      ...['disk', 'cloud'].map((storage) => ({ storage })),
    ];
    // The kit judges a subschema when it gets there, and the meta-schema at once.
    const valuesFor = ({ holds }) => (holds ? [null, true, 1, 'a', [], [{}], {}] : [...plain, ...objects]);
    const differences = current.flatMap(([name, rule]) =>
      valuesFor(rule)
        .filter((value) => ajv.validate('schema.json', { [name]: value }) !== rule.accepts(value))
        .map((value) => ({ [name]: value })),
    );
    expect(differences).toEqual([]);
  });

  it("accept the sample's files", () => {
    const files = listSchemaFiles(join(ROOT, 'sample/src/schemas'));
    const requests = files.filter((file) => /requests.(?!book-checks)/.test(file));
    expect(requests.length).toBeGreaterThan(3);
    expect(files.filter((file) => !ajv.validate('schema.json', read(file)))).toEqual([]);
    expect(requests.filter((file) => !ajv.validate('request.json', read(file)))).toEqual([]);
  });

  it.each([
    { bdy: {} },
    { query: { properties: { a: { $style: 'tab' } } } },
    { body: { items: { $file: { maxsize: 1 } } } },
    { body: { $groups: { create: { $filter: 'a' } } } },
  ])('refuse a request with %j', (properties) => {
    expect(ajv.validate('request.json', { properties })).toBe(false);
  });
});
