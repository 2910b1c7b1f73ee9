import { Body, Controller, Post, Query } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiOperation, ApiProperty, ApiQuery, ApiResponse } from '@nestjs/swagger';
import { ApiKitSwagger } from 'nestjs-api-kit';
import { expect, it } from 'vitest';
import { start } from '../../support/app.js';
import { bodyOf, expectValid, ref, responseOf } from '../../support/openapi.js';

const old = () => ({
  type: 'number',
  nullable: true,
  minimum: 0,
  exclusiveMinimum: true,
  maximum: 9,
  exclusiveMaximum: false,
});
const upgraded = { type: ['number', 'null'], exclusiveMinimum: 0, maximum: 9 };
const json = (schema) => ({ content: { 'application/json': { schema } } });

/** A schema with another in every kind of place, beside data and names that only look like schemas. */
const around = (inner) => ({
  type: 'object',
  properties: { a: inner(), nullable: inner(), example: inner(), list: { type: 'array', items: inner() } },
  additionalProperties: inner(),
  allOf: [{ not: inner() }],
  example: old(),
  default: { schema: old() },
  'x-note': old(),
});

/** The fields of an operation with a schema in every place that is no parameter and no body. */
const operationWith = (schema) => ({
  callbacks: {
    example: {
      '{$request.body#/url}': {
        post: {
          parameters: [{ name: 'p', in: 'query', ...json(schema()) }],
          requestBody: {
            content: {
              'multipart/form-data': {
                schema: schema(),
                encoding: { schema: { headers: { 'x-part': { schema: schema() } } } },
                examples: { one: { value: { schema: old() } } },
              },
            },
          },
          responses: { default: { description: '', ...json(schema()) } },
        },
      },
    },
  },
});

const componentsWith = (schema) => ({
  headers: { 'x-limit': { schema: schema() } },
  parameters: { schema: { name: 'p', in: 'query', schema: schema() } },
  requestBodies: { example: json(schema()) },
  responses: { Gone: { description: '', ...json(schema()) } },
});

async function documentOf(version) {
  class Price {
    @ApiProperty(old()) amount: number;
  }
  @Controller()
  class Shop {
    @Post('inline')
    @ApiOperation(operationWith(old))
    @ApiQuery({ name: 'q', schema: old() })
    @ApiHeader({ name: 'h', schema: old() })
    @ApiBody({ schema: around(old) })
    @ApiResponse({ status: 201, schema: old(), headers: { 'x-left': { schema: old() } } })
    @ApiResponse({ status: 202, schema: { ...ref('Price'), nullable: true } })
    inline() {}

    @Post('class') byClass(@Body() _price: Price) {}
  }
  const { app } = await start('express', { kit: { openapi: { version } }, controllers: [Shop] });
  return ApiKitSwagger.createDocument(app, { components: componentsWith(old) });
}

it("writes the user's nullable and boolean bounds as 3.1 does, wherever a schema stands", async () => {
  const { paths, components } = await expectValid(await documentOf('3.1'));
  const { post } = paths['/inline'];
  expect(components.schemas.Price.properties.amount).toEqual(upgraded);
  expect(post.parameters.map(({ schema }) => schema)).toEqual([upgraded, upgraded]);
  expect(bodyOf(post)).toEqual(around(() => upgraded));
  expect(responseOf(post, 201).schema).toEqual(upgraded);
  expect(post.responses[201].headers['x-left'].schema).toEqual(upgraded);
  expect(responseOf(post, 202).schema).toEqual({ anyOf: [ref('Price'), { type: 'null' }] });
  expect(post.callbacks).toEqual(operationWith(() => upgraded).callbacks);
  const { schemas: _, ...others } = components;
  expect(others).toEqual(componentsWith(() => upgraded));
});

it('leaves them as they are in a 3.0 document', async () => {
  const { paths, components } = await documentOf('3.0');
  expect(components.schemas.Price.properties.amount).toEqual(old());
  expect(bodyOf(paths['/inline'].post)).toEqual(around(old));
});

it('does the same for parameters that are stated without a "schema"', async () => {
  class Filter {
    @ApiProperty(old()) amount: number;
  }
  @Controller()
  class Shop {
    @Post('search')
    @ApiQuery({ name: 'flat', ...old() })
    search(@Query() _filter: Filter) {}
  }
  const { app } = await start('express', { controllers: [Shop] });
  const { parameters } = ApiKitSwagger.createDocument(app).paths['/search'].post;
  expect(parameters).toEqual(
    ['amount', 'flat'].map((name) => ({ name, in: 'query', required: true, schema: upgraded })),
  );
});
