import { describe, expect, it } from 'vitest';
import { faultsOf, messagesOf } from '../../support/validator.js';

const object = (properties) => ({ type: 'object', properties, required: Object.keys(properties) });
const ref = (name) => ({ $ref: `#/$defs/${name}` });
const byKind = (mapping) => ({ discriminator: { propertyName: 'kind', mapping } });
const $defs = {
  Cat: object({ kind: { const: 'cat' }, lives: {} }),
  Dog: object({ kind: { const: 'dog' } }),
  Fish: object({ kind: { const: 'fish' }, fins: {} }),
  Pet: { oneOf: [ref('Cat'), ref('Dog')] },
};

describe.each([
  ['no discriminator', {}],
  ['a discriminator', byKind()],
  ['a mapping to an inner branch', byKind({ cat: '#/$defs/Cat' })],
])('a union of unions with %s', (_, extra) => {
  const schema = { $defs, oneOf: [ref('Pet'), ref('Fish')], ...extra };

  it('accepts every inner branch', async () => {
    for (const data of [{ kind: 'cat', lives: 9 }, { kind: 'dog' }])
      expect(await faultsOf(schema, data)).toEqual([]);
  });

  it('reports the inner branch that the tag names', async () => {
    expect(await faultsOf(schema, { kind: 'cat', fins: 1 })).toEqual(['/lives required']);
  });

  it('lists all tags for an unknown one', async () => {
    expect(await messagesOf(schema, { kind: 'cow' })).toEqual(['must be one of: "cat", "dog", "fish"']);
  });
});

it('takes the tags of an inner union from its own discriminator', async () => {
  const schema = {
    $defs: {
      A: object({}),
      B: object({}),
      C: object({}),
      Inner: { oneOf: [ref('A'), ref('B')], ...byKind() },
    },
    oneOf: [ref('Inner'), ref('C')],
    ...byKind(),
  };
  for (const kind of 'ABC') expect(await faultsOf(schema, { kind })).toEqual([]);
});

it('maps a tag to a branch whose $ref stands in an allOf', async () => {
  const schema = { $defs, oneOf: [{ allOf: [ref('Cat')] }, ref('Fish')], ...byKind({ cat: '#/$defs/Cat' }) };
  expect(await faultsOf(schema, { kind: 'cat' })).toEqual(['/lives required']);
});

it('goes by the tag, not by an earlier enum that differs between the branches', async () => {
  const pet = (kind, sizes) => object({ size: { enum: sizes }, kind: { const: kind } });
  const schema = { oneOf: [pet('cat', ['s', 'm']), pet('dog', ['l', 'xl'])] };
  expect(await faultsOf(schema, { kind: 'cat', size: 'l' })).toEqual(['/size enum']);
});
