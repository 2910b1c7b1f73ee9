import { Controller, Get } from '@nestjs/common';
import { ApiKitSwagger, MapResponse } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, postEcho, start } from '../../support/app.js';
import { independentTest } from '../../support/independent-validator.js';
import { expectValid, ref } from '../../support/openapi.js';
import { object } from '../../support/shaping.js';

const discriminator = { propertyName: 'kind' };
const schemas = {
  Pet: object(
    { kind: { type: 'string' }, id: { readOnly: true }, secret: { writeOnly: true }, friend: ref('Pet') },
    {
      required: ['kind'],
      oneOf: [ref('Cat'), ref('Dog')],
      discriminator,
      'x-usual': ref('Ball'),
      'x-lost': ref('Fish'),
    },
  ),
  Cat: {
    allOf: [
      ref('Pet'),
      object({ lives: { type: 'integer', minimum: 0, exclusiveMinimum: true, default: 9 } }),
    ],
  },
  Dog: { allOf: [ref('Pet'), object({ bark: { type: 'string' } }, { required: ['bark'] })] },
  Toy: { discriminator, oneOf: [ref('Ball'), object({ name: { type: 'string' } }, { required: ['name'] })] },
  Ball: object({ size: { type: 'integer' } }),
  Fish: { type: 'text' },
};
const files = { 'api.json': { openapi: '3.0.3', components: { schemas } } };
const at = (name) => `api.json#/components/schemas/${name}`;

@Controller()
class Pets {
  @Get('pet')
  @MapResponse(at('Pet'))
  get() {
    return { kind: 'Dog', id: 1, bark: 'woof' };
  }
}
const controllers = [
  Pets,
  ...['Pet', 'Toy'].map((name) => postEcho(name.toLowerCase(), at(name), { part: 'body' })),
];

describe.each(ADAPTERS)('unions of an OpenAPI 3.0 file, on %s', (adapter) => {
  it('shape requests and responses', async () => {
    const api = await start(adapter, { files, controllers, kit: { strict: true } });
    const outcome = async (path, json) => {
      const { body, faults, status } = await api.post(path, { json });
      return status === 422 ? faults : body.body;
    };
    expect(await outcome('/pet', { kind: 'Cat', id: 1, friend: { kind: 'Dog', bark: 'a' } })).toEqual({
      kind: 'Cat',
      lives: 9,
      friend: { kind: 'Dog', bark: 'a' },
    });
    expect(await outcome('/pet', { kind: 'Cat', lives: 0 })).toEqual(['/body/lives exclusiveMinimum']);
    expect(await outcome('/toy', { name: 'rope' })).toEqual({ name: 'rope' });
    expect(await outcome('/toy', { kind: 'Ball', size: 1 })).toEqual({ kind: 'Ball', size: 1 });
    expect(await outcome('/toy', { kind: 'Ball', size: 'x', name: 'a' })).toEqual(['/body/size type']);
    expect((await api.get('/pet')).body).toEqual({ kind: 'Dog', id: 1, bark: 'woof' });
  });

  it('are documented with no endless or dangling reference', async () => {
    const api = await start(adapter, { files, controllers });
    const { components } = await expectValid(ApiKitSwagger.createDocument(api.app));
    expect(components.schemas.Pet['x-usual']).toEqual(ref('Ball'));
    expect(JSON.stringify(components)).not.toContain('Fish');
    const $defs = JSON.parse(
      JSON.stringify(components.schemas).replaceAll('#/components/schemas/', '#/$defs/'),
    );
    const accepts = await independentTest({ $defs, $ref: '#/$defs/Pet' });
    expect([{ kind: 'Cat' }, { kind: 'Dog' }, { kind: 'Cat', lives: 0 }].map(accepts)).toEqual([
      true,
      false,
      false,
    ]);
  });
});
