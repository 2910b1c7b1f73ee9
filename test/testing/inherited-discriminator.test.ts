import { expect, it } from 'vitest';
import { documentOf, json, lines, load } from './documents.js';

it('checks only the schema itself where its discriminator has no union, and not those that extend it', async () => {
  const pet = { $ref: '#/components/schemas/Pet' };
  const schemas = {
    Pet: { required: ['kind'], discriminator: { propertyName: 'kind' } },
    Cat: { allOf: [pet, { required: ['lives'] }] },
  };
  const contract = await load(
    documentOf({ '/a': { get: { responses: { 200: json(pet) } } } }, { components: { schemas } }),
  );
  const check = (body) => lines(contract.validateResponse({ method: 'GET', path: '/a', status: 200, body }));
  expect([check({ kind: 'Cat' }), check({})]).toEqual([[], ['/body/kind is required']]);
});
