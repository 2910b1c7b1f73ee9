import { SchemaValidator } from 'nestjs-api-kit';
import { expect, it } from 'vitest';
import { faultsOf } from '../support/validator.js';

it.each(['float', 'double', 'binary', 'password'])(
  'knows the format %s, and checks nothing for it',
  async (format) => {
    for (const value of ['', 'é\0', 1e300])
      expect(await faultsOf({ format }, value, { strict: true })).toEqual([]);
  },
);

it('lets a discriminator with no union beside it do nothing', async () => {
  const schema = {
    properties: { kind: { type: 'string' } },
    discriminator: { propertyName: 'kind', mapping: { cat: '#/$defs/cat' } },
    $defs: { cat: { required: ['lives'] } },
  };
  for (const value of [{}, { kind: 'cat' }, { kind: 'dog' }])
    expect(await faultsOf(schema, value)).toEqual([]);
  expect(await faultsOf(schema, { kind: 1 })).toEqual(['/kind type']);
});

it('decodes no text outside a request', async () => {
  const validator = await SchemaValidator.create();
  for (const [type, text] of [
    ['integer', '7'],
    ['boolean', 'true'],
    ['array', 'a'],
  ])
    expect((await validator.check({ properties: { a: { type } } }, { a: text })).valid).toBe(false);
});

it('gives the null of a nullable value only to a filter with no type', async () => {
  const seen = { any: [], text: [] };
  const filters = {
    any: (value) => seen.any.push(value) > 0,
    text: { type: 'string', validate: (value) => seen.text.push(value) > 0 },
  };
  const schema = { items: { type: 'string', nullable: true, $filters: ['any', 'text'] } };
  expect(await faultsOf(schema, ['a', null], { filters })).toEqual([]);
  expect(seen).toEqual({ any: ['a', null], text: ['a'] });
});
