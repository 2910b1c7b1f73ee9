import { Controller, Get, Header, Query, Res } from '@nestjs/common';
import { Enveloped, MapResponse } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';
import { filesOf, integer, json, object, routeOf, text } from './operations.js';

const having = (name) => json(object({ [name]: integer }, { required: [name] }));

@Controller()
class AnyStatus {
  @Get('a')
  @MapResponse('api.json#Op')
  answer(@Query('status') status, @Query('body') body, @Res({ passthrough: true }) response) {
    response.status(Number(status));
    return JSON.parse(body);
  }
}

describe.each(ADAPTERS)('the responses of an operation, on %s', (adapter) => {
  async function asking(responses, options) {
    const api = await start(adapter, {
      files: filesOf({ responses }, { method: 'get' }),
      controllers: [AnyStatus],
      kit: { responses: options },
    });
    return async (status, body) => {
      const answer = await api.get(`/a?status=${status}&body=${encodeURIComponent(JSON.stringify(body))}`);
      return answer.status === 500 ? 500 : answer.text;
    };
  }
  const all = { a: 1, b: 2, c: 3 };

  it('are checked and cut by status, else by range, else by default', async () => {
    const ask = await asking(
      { 200: having('a'), '2XX': having('b'), default: having('c'), 202: {} },
      { undeclared: 'drop' },
    );
    expect([await ask(200, all), await ask(201, all), await ask(404, all), await ask(202, all)]).toEqual([
      '{"a":1}',
      '{"b":2}',
      '{"c":3}',
      '',
    ]);
    expect([await ask(200, { b: 2 }), await ask(201, { a: 1 }), await ask(404, { a: 1 })]).toEqual([
      500, 500, 500,
    ]);
  });

  it('allow no other status, and no body where none is documented', async () => {
    const responses = { 200: having('a'), 202: {} };
    const ask = await asking(responses);
    expect([await ask(201, all), await ask(202, all), await ask(202, null)]).toEqual([
      500,
      500,
      expect.not.stringContaining('a'),
    ]);
    expect(logged('error').join()).toContain('the status 201, which api.json does not document');
    expect(await (await asking(responses, { validate: 'log' }))(201, all)).toBe(JSON.stringify(all));
    expect(await (await asking(responses, { validate: 'off', undeclared: 'drop' }))(201, all)).toBe(500);
  });

  async function answerOf(response, value, route = {}) {
    const files = filesOf(
      { responses: { 200: { $ref: '#/components/responses/R' } } },
      { components: { responses: { R: response } } },
    );
    const controllers = [routeOf({ request: null, response: 'api.json#Op', answer: () => value, ...route })];
    return (await start(adapter, { files, controllers })).post('/a');
  }

  it.each(['api.json#/components/responses/R', 'api.json#/paths/~1a/post/responses/200'])(
    'may be named one by one, as %s',
    async (response) => {
      expect((await answerOf(having('a'), { a: 'x' }, { response })).status).toBe(500);
      expect(
        (await answerOf(having('a'), all, { response, responseOptions: { undeclared: 'drop' } })).body,
      ).toEqual({ a: 1 });
    },
  );

  it('get the documented media type, and the schema of the type that is sent', async () => {
    const hal = await answerOf(json(object({}), 'application/hal+json'), {});
    expect([hal.text, hal.headers['content-type']]).toEqual([
      '{}',
      expect.stringContaining('application/hal+json'),
    ]);
    const plain = await answerOf(json(text, 'text/csv'), 'a,b');
    expect([plain.text, plain.headers['content-type']]).toEqual(['a,b', expect.stringContaining('text/csv')]);
    const both = { content: { ...json(text).content, 'text/csv': { schema: { maxLength: 1 } } } };
    expect((await answerOf(both, 'ab')).text).toBe('"ab"');
    for (const type of ['text/csv', 'text/html'])
      expect((await answerOf(both, 'ab', { decorators: [Header('Content-Type', type)] })).status).toBe(500);
  });

  it('describe the whole envelope of an enveloped route', async () => {
    const route = { decorators: [Enveloped()], responseOptions: { undeclared: 'drop' } };
    expect((await answerOf(json(object({ data: object({ a: integer }) })), all, route)).body).toEqual({
      data: { a: 1 },
    });
    expect((await answerOf(having('a'), all, route)).status).toBe(500);
  });
});
