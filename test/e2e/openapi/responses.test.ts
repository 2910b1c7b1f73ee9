import { Controller, Get, GoneException, HttpCode, Post } from '@nestjs/common';
import { ApiCreatedResponse, ApiNotFoundResponse, ApiOkResponse } from '@nestjs/swagger';
import {
  ApiException,
  ApiKitSwagger,
  Conflict,
  Enveloped,
  Forbidden,
  MapRequest,
  MapResponse,
  Marked,
  NotFound,
  Throws,
} from 'nestjs-api-kit';
import { expect, it } from 'vitest';
import { bootError, start } from '../../support/app.js';
import { independentTest } from '../../support/independent-validator.js';
import { expectValid, ref, responseOf } from '../../support/openapi.js';

@Marked(Conflict)
class OutOfStock extends Error {}
class DriverError extends Error {}

@Controller()
@Throws(Forbidden)
class Shop {
  @Post('buy')
  @Enveloped()
  @MapResponse('book.json', { description: 'Bought' })
  @Throws(NotFound, OutOfStock, GoneException, DriverError)
  buy(@MapRequest({ required: ['n'] }, { part: 'body' }) _: object) {
    throw new OutOfStock('Out of stock');
  }

  @Get('plain') @MapResponse('book.json') @MapResponse({ type: 'string' }, { status: 202 }) plain() {}
  @Get('empty') @Enveloped() @HttpCode(204) empty() {}
  @Get('stated')
  @Throws(NotFound)
  @ApiNotFoundResponse({ description: 'Theirs' })
  @ApiOkResponse({ type: String })
  @MapResponse('book.json')
  stated() {}
  @Get('other') @ApiCreatedResponse() other() {}
}

@Controller()
class Unrelated {
  @Get('unrelated') show() {}
}

async function shop(kit = {}) {
  const statusMap = [
    [
      DriverError,
      { when: () => false, status: 409, code: 'TAKEN', message: 'Taken', headers: { 'Retry-After': 1 } },
    ],
    ...(kit.statusMap ?? []),
  ];
  const api = await start('express', {
    files: { 'book.json': { type: 'object' }, 'flat.json': { required: ['error'] } },
    kit: { ...kit, statusMap },
    controllers: [Shop, Unrelated],
  });
  return { api, ...(await expectValid(ApiKitSwagger.createDocument(api.app))) };
}

it('documents the success, inside the envelope where there is one', async () => {
  const { paths } = await shop();
  expect(paths['/buy'].post.responses[201].description).toBe('Bought');
  expect(responseOf(paths['/buy'].post, 201).schema).toMatchObject({
    required: ['success', 'data', 'meta'],
    properties: { data: ref('Book') },
  });
  expect([200, 202].map((status) => responseOf(paths['/plain'].get, status).schema)).toEqual([
    ref('Book'),
    { type: 'string' },
  ]);
  expect(paths['/empty'].get.responses[204]).toEqual({ description: 'No Content' });
  expect(Object.keys(paths['/unrelated'].get.responses)).toEqual(['200']);
});

it('documents each error by the live status map', async () => {
  const { responses } = (await shop()).paths['/buy'].post;
  expect(Object.keys(responses)).toEqual(['201', '403', '404', '409', '410', '422', 'default']);
  expect(responses[409]).toMatchObject({
    description: 'Out of stock; Driver',
    headers: { 'Retry-After': {} },
  });
  expect(responses[409].content['application/json'].examples.DriverError.value.error).toEqual({
    code: 'TAKEN',
    message: 'Taken',
  });
  const changed = await shop({ validation: { status: 400 }, statusMap: [[NotFound, 418]] });
  expect(Object.keys(changed.paths['/buy'].post.responses)).toEqual([
    '201',
    '400',
    '403',
    '409',
    '410',
    '418',
    'default',
  ]);
});

it.each([
  ['envelope', 'application/json', 'ApiError'],
  ['problem', 'application/problem+json', 'ProblemDetails'],
  [
    {
      contentType: 'application/vnd.e+json',
      schema: 'flat.json',
      render: ({ message }) => ({ error: message }),
    },
    'application/vnd.e+json',
    'Flat',
  ],
])('shows the errors that the server really sends in the format %j', async (format, type, name) => {
  const { api, paths, components } = await shop({ errors: { format } });
  const accepts = await independentTest(
    JSON.parse(
      JSON.stringify({ ...ref(name), $defs: components.schemas }).replaceAll(
        '#/components/schemas/',
        '#/$defs/',
      ),
    ),
  );
  for (const [json, status, example] of [
    [{ n: 1 }, 409, 'OutOfStock'],
    [{}, 422, 'ValidationError'],
  ]) {
    const { schema, examples } = responseOf(paths['/buy'].post, status, type);
    const sent = (await api.post('/buy', { json })).body;
    expect([schema, examples[example].value, accepts(sent), accepts({})]).toEqual([
      ref(name),
      sent,
      true,
      false,
    ]);
  }
});

it('lets what the user states win, and gives their bare words the error schema', async () => {
  const { paths } = await shop();
  expect(responseOf(paths['/stated'].get, 200).schema).toEqual({ type: 'string' });
  expect(paths['/stated'].get.responses[404]).toMatchObject({
    description: 'Theirs',
    content: { 'application/json': { schema: ref('ApiError') } },
  });
  expect(Object.keys(paths['/other'].get.responses)).toEqual(['201', '403', 'default']);
});

it.each([
  [Symbol('Unmapped'), 'Add the marker to the statusMap'],
  [ApiException, 'resolves to no status'],
  [undefined, 'circular import'],
])('stops the boot for @Throws of %s', async (kind, message) => {
  @Controller()
  class Vague {
    @Get() @Throws(kind) show() {}
  }
  expect(await bootError({ controllers: [Vague] })).toContain(message);
});
