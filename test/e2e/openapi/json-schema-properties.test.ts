import { Controller, Get, Inject } from '@nestjs/common';
import {
  ApiOkResponse,
  ApiProperty,
  ApiPropertyOptional,
  DocumentBuilder,
  SwaggerModule,
} from '@nestjs/swagger';
import {
  ApiKitSwagger,
  JsonSchema,
  SchemaProvider,
  SchemaRegistry,
  ValidationException,
} from 'nestjs-api-kit';
import { expect, it, onTestFinished, vi } from 'vitest';
import { bootError, createApp, start } from '../../support/app.js';
import { expectValid, ref } from '../../support/openapi.js';

const showing = (type) => {
  @Controller()
  class Showing {
    @Get() @ApiOkResponse({ type }) show() {}
  }
  return Showing;
};

let colours = ['red'];

@SchemaProvider('widget')
class Paint {
  constructor(@Inject('slow') private kind) {}
  async getSchema() {
    return {
      required: ['kind', 'colour'],
      properties: { kind: { const: this.kind }, colour: { $ref: '#/$defs/colour' } },
      $defs: { colour: { enum: colours } },
    };
  }
}

@SchemaProvider('widget')
class Clock {
  getSchema = () => 'clock.json';
}

const files = {
  'address.json': { type: 'object', properties: { zip: { type: 'string' } } },
  'clock.json': { required: ['kind'], properties: { kind: { const: 'clock' } } },
};
const providers = [
  Paint,
  Clock,
  { provide: 'slow', useFactory: () => new Promise((resolve) => setTimeout(resolve, 30, 'paint')) },
];

class Base {
  @JsonSchema('address.json') @ApiPropertyOptional({ description: 'Where' }) address: object;
}
class Profile extends Base {
  @ApiProperty() name: string;
  @JsonSchema() settings: string[];
  @JsonSchema({ union: 'widget' }) widget: object;
  @JsonSchema({ union: 'none' }) nothing: object;
  static getJsonSchema = (field) => ({ type: 'array', title: field });
}

it("puts files, a class's own schemas and unions into the class's documentation, before init", async () => {
  const app = await createApp('express', { files, providers, controllers: [showing(Profile)] });
  for (const document of [
    ApiKitSwagger.createDocument(app),
    SwaggerModule.createDocument(app, new DocumentBuilder().build()),
  ]) {
    const { schemas } = (await expectValid(document)).components;
    expect(JSON.parse(JSON.stringify(schemas.Profile))).toEqual({
      type: 'object',
      required: ['name', 'settings', 'widget', 'nothing'],
      properties: {
        address: { description: 'Where', allOf: [ref('Address')] },
        name: { type: 'string' },
        settings: { allOf: [ref('ProfileSettings')] },
        widget: { allOf: [ref('Widget')] },
        nothing: { allOf: [ref('None')] },
      },
    });
    expect([schemas.ProfileSettings.title, schemas.Widget.anyOf[1], schemas.Colour, schemas.None]).toEqual([
      'settings',
      ref('Clock'),
      { enum: ['red'] },
      { not: {} },
    ]);
  }
});

it('stops the boot for a property with no schema, but only in an app that shows its class', async () => {
  class Broken {
    @JsonSchema() data: object;
  }
  expect(await bootError({ controllers: [showing(Broken)] })).toMatch(
    /@JsonSchema on Broken\.data[^]*getJsonSchema/,
  );
  expect(await bootError({})).toBe('The app booted.');
});

it('validates against a union, which it keeps until it expires or is invalidated', async () => {
  onTestFinished(() => void ((colours = ['red']), vi.useRealTimers()));
  const { app } = await start('express', {
    files,
    providers,
    kit: { schemaRegistry: { ttl: 1_000_000 } },
    controllers: [showing(Profile)],
  });
  const registry = app.get(SchemaRegistry);
  const takes = async (colour) => (await registry.check('widget', { kind: 'paint', colour })).valid;
  expect((await registry.check('widget', { kind: 'paint' })).violations).toMatchObject([
    { pointer: '/colour', keyword: 'required' },
  ]);
  expect(await registry.validate('widget', { kind: 'clock' })).toEqual({ kind: 'clock' });
  await expect(registry.validate('none', {})).rejects.toBeInstanceOf(ValidationException);

  colours = ['blue'];
  expect(await takes('blue')).toBe(false);
  registry.invalidate('widget');
  expect(await takes('blue')).toBe(true);
  expect(ApiKitSwagger.createDocument(app).components.schemas.Colour).toEqual({ enum: ['blue'] });

  colours = ['green'];
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 1_000_001 });
  expect(await takes('green')).toBe(true);
});
