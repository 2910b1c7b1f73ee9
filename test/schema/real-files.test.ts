import { SchemaValidator } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { SchemaGraph } from '../../lib/schema/graph/schema-graph.js';
import { SchemaCompiler } from '../../lib/validation/schema-compiler.js';
import { folderWith } from '../support/files.js';
import { logged } from '../support/logs.js';
import { faultsOf, refusalOf } from '../support/validator.js';

const text = { type: 'string' };
const ref = ($ref) => ({ $ref });
const within = (files, options) => ({ schemasPath: folderWith(files), ...options });
const verdicts = async (schema, values, options) => {
  const validator = await SchemaValidator.create(options);
  return Promise.all(values.map(async (value) => (await validator.check(schema, value)).valid));
};

describe('draft-04', () => {
  const $schema = 'http://json-schema.org/draft-04/schema#';

  it('finds a file by its id, and reads boolean limits', async () => {
    const options = within(
      { 'n.json': { $schema, id: 'urn:n', maximum: 3, exclusiveMaximum: true } },
      { strict: true },
    );
    expect(await verdicts(ref('urn:n'), [2, 3], options)).toEqual([true, false]);
  });

  it('says that it ignores a later keyword', async () => {
    expect(await faultsOf({ $schema, const: 1 }, 2)).toEqual([]);
    expect(logged('warn')).toEqual([expect.stringContaining('Draft 04 has no "const"')]);
  });

  it('takes no constraint from a fragment inside a newer schema', async () => {
    expect(await faultsOf({ items: { $schema, const: 1 } }, [2])).toEqual(['/0 const']);
  });

  it('has a meta-schema to refer into', async () => {
    expect(await verdicts(ref(`${$schema}/definitions/stringArray`), [['a'], [], [1]])).toEqual([
      true,
      false,
      false,
    ]);
  });
});

describe('an annotation', () => {
  it.each([
    { deprecated: 'use b' },
    { title: 5 },
    { description: null },
    { examples: { a: 1 } },
    { $comment: ['a'] },
    { readOnly: 'true' },
  ])('of the wrong type is a warning, and the rest is checked: %j', async (slip) => {
    expect(await faultsOf({ ...slip, ...text }, 1)).toEqual(['type']);
    expect(logged('warn')).toEqual([expect.stringContaining(`"${Object.keys(slip)[0]}" cannot be`)]);
  });

  it('that looks like a misplaced property is still refused', async () => {
    expect(await refusalOf({ title: text })).toContain('"title" cannot be');
  });

  it('of an editor draws no warning', async () => {
    expect(await faultsOf({ markdownDescription: 'a', enumDescriptions: [] }, 1, { strict: true })).toEqual(
      [],
    );
  });
});

describe('a $ref', () => {
  const files = {
    'attributes.yml':
      'ids: { $ref: "more.yml", id: { $ref: "#/int" } }\nint: { type: integer }\nloop: { $ref: "#/loop" }',
    'more.yml': 'type: { type: string }\ntitle: { type: string }',
  };

  it('may stand for a map of properties, and those beside it win', async () => {
    const schema = {
      properties: { title: { type: 'null' }, $ref: 'attributes.yml#/ids' },
      additionalProperties: false,
    };
    const values = [
      { id: 1, type: 'a', title: null },
      { id: 'a' },
      { type: 1 },
      { title: 'a' },
      { other: 1 },
    ];
    expect(await verdicts(schema, values, within(files, { strict: true }))).toEqual([
      true,
      false,
      false,
      false,
      false,
    ]);
  });

  it('may point through such a map', async () => {
    const schema = { $ref: '#/$defs/title', $defs: ref('more.yml') };
    expect(await verdicts(schema, ['a', 1], within(files))).toEqual([true, false]);
  });

  it.each([
    [{ properties: ref('attributes.yml#/loop') }, 'leads in a circle'],
    [{ properties: ref('attributes.yml#/none') }, 'leads to no object'],
    [{ properties: ref('attributes.yml#/int') }, 'has no schema at "type"'],
    [ref('attributes.yml#/loop/a'), 'has no schema at "#/loop/a"'],
  ])('%j is refused', async (schema, message) => {
    expect(await refusalOf(schema, within(files))).toContain(message);
  });

  it('is a property like any other when its value is a schema', async () => {
    expect(await faultsOf({ properties: { $ref: text } }, { $ref: 1 })).toEqual(['/$ref type']);
  });

  it('to "#/" means the top', async () => {
    expect(await faultsOf({ type: 'array', items: ref('#/') }, [[1]])).toEqual(['/0/0 type']);
  });

  it('inside an extension is rewritten or left out', async () => {
    const schema = {
      items: ref('#/$defs/name'),
      $defs: { name: text, unused: text },
      'x-used': [ref('#/$defs/name'), ref('other.json')],
      'x-unused': ref('#/$defs/unused'),
      'x-mixed': { a: { $ref: 'other.json', note: 1 }, b: ref('https://example.com/a.json') },
    };
    const validator = await SchemaValidator.create(within({ 'a.json': schema }));
    const written = (await validator.standard('a.json'))['~standard'].jsonSchema.input({
      target: 'draft-2020-12',
    });
    expect(written['x-used']).toEqual([ref('#/$defs/Name')]);
    expect(written.$defs.Name).toEqual(text);
    expect(written).not.toHaveProperty('x-unused');
    expect(written['x-mixed']).toEqual({ a: { note: 1 }, b: ref('https://example.com/a.json') });
  });
});

describe('a YAML anchor', () => {
  it('may be used any number of times', async () => {
    const uses = Array.from({ length: 500 }, (_, i) => `  p${i}: *s`).join('\n');
    const options = within({ 'a.yml': `properties:\n  first: &s { type: string }\n${uses}` });
    expect(await faultsOf('a.yml', { p499: 1 }, options)).toEqual(['/p499 type']);
  });

  const levels = (level) =>
    [
      'x-0: &a0 { k: 1 }',
      ...Array.from({ length: 40 }, (_, i) => `x-${i + 1}: &a${i + 1} ${level(`*a${i}`)}`),
    ].join('\n');
  it.each([
    ['lists', levels((alias) => `[${alias}, ${alias}]`)],
    ['merge keys', levels((alias) => `{ <<: [${alias}, ${alias}] }`)],
    ['itself', 'items: &a { items: *a }'],
  ])('is refused where it multiplies through %s', async (_, content) => {
    expect(await refusalOf('a.yml', within({ 'a.yml': content }))).toContain(
      'The aliases of this file expand',
    );
  });
});

describe('a discriminator', () => {
  const discriminator = { propertyName: 'kind' };
  const pets = (more = {}) => ({
    Pet: {
      type: 'object',
      required: ['name'],
      properties: { kind: text, name: text },
      oneOf: [ref('Cat'), ref('Dog')],
      discriminator,
      ...more,
    },
    Cat: { allOf: [ref('Pet'), { properties: { lives: { type: 'integer' } } }] },
    Dog: { $ref: 'Pet', required: ['bark'], properties: { bark: text } },
  });
  const cat = { kind: 'Cat', name: 'a', lives: 9 };

  it.each([{}, { nullable: true }, { unevaluatedProperties: false }])(
    'may have branches that extend their union, with %j',
    async (more) => {
      const values = [
        cat,
        { kind: 'Dog', name: 'a', bark: 'b' },
        { ...cat, lives: 'x' },
        { kind: 'Dog', name: 'a' },
        { ...cat, kind: 'Cow' },
      ];
      expect(await verdicts('Pet', values, { schemas: pets(more), strict: true })).toEqual([
        true,
        true,
        false,
        false,
        false,
      ]);
    },
  );

  it("gives such a branch the union's own rules, and a nested union all of its", async () => {
    const schemas = pets();
    schemas.Cat.allOf[1].properties.friend = ref('Pet');
    const values = [{ ...cat, friend: cat }, { kind: 'Cat' }, { ...cat, friend: { kind: 'Dog', name: 'a' } }];
    expect(await verdicts('Cat', values, { schemas })).toEqual([true, false, false]);
  });

  it('keeps the rules of a schema between a branch and its union', async () => {
    const schemas = { ...pets(), Cat: { allOf: [ref('Furry')] }, Furry: { $ref: 'Pet', required: ['fur'] } };
    expect(await verdicts('Pet', [{ ...cat, fur: 1 }, cat], { schemas })).toEqual([true, false]);
  });

  it('leaves a branch with no tag the values that name no other', async () => {
    const schema = { discriminator, oneOf: [ref('Cat'), { required: ['legs'] }] };
    const schemas = { Cat: { required: ['lives'] } };
    const values = [
      { ...cat, legs: 4 },
      { legs: 4 },
      { kind: 'Cow', legs: 4 },
      { kind: 'Cat', legs: 4 },
      { lives: 9 },
    ];
    expect(await verdicts(schema, values, { schemas, strict: true })).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
  });
});

describe('warnings of one kind', () => {
  it('are one line with a count, and a likely typo keeps its own', async () => {
    await faultsOf({ colour: 1, items: { colour: 1, weighting: 1, minLenght: 1 } }, 1);
    expect(logged('warn')).toEqual([
      expect.stringMatching(/Unknown keyword "colour".* \(3 warnings of this kind, also for "weighting"\)$/m),
      expect.stringMatching(/Did you mean "minLength"\?$/m),
    ]);
  });

  it('are folded over all the schemas of a boot, also of one that fails', async () => {
    const lines = [];
    const compiler = new SchemaCompiler({}, { warn: (line) => lines.push(line) });
    const boot = compiler.foldingWarnings(async () => {
      for (const name of ['a', 'b']) await compiler.load({ colour: 1 }, { name });
      await compiler.load('missing.json');
    });
    await expect(boot).rejects.toThrow('was not found');
    expect(lines).toEqual([expect.stringMatching(/^a .*\(2 warnings of this kind\)$/)]);
  });

  it('come with the first link of their file only where the graph warns once, and errors with each', async () => {
    const schemas = { a: { $defs: { b: { colour: 1 }, c: { type: 'text' } } } };
    const graph = new SchemaGraph({ schemas }, undefined, { warnsOnce: true });
    const severities = async (reference) =>
      (await graph.link(reference)).faults.map(({ severity }) => severity);
    expect([await severities('a'), await severities('a#/$defs/b')]).toEqual([
      ['warning', 'error'],
      ['error'],
    ]);
  });

  it('are each located once, however many schemas of their file are loaded', async () => {
    const $defs = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [i, { colour: 1 }]));
    const compiler = new SchemaCompiler({ schemas: { a: { $defs } } });
    let located = 0;
    compiler.graph.sources.all()[0].locate = () => void located++;
    for (const name of Object.keys($defs)) await compiler.load(`a#/$defs/${name}`);
    expect(located).toBe(50);
  });
});
