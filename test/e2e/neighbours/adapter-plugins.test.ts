import { createRequire } from 'node:module';
import rateLimit from '@fastify/rate-limit';
import { Controller, Get, Next, Res, UseGuards } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ADAPTERS, rootModule, start } from '../../support/app.js';
import { folderWith } from '../../support/files.js';
import { logged } from '../../support/logs.js';

const require = createRequire(import.meta.url);
const sdkError = () => Object.assign(new Error('No such customer'), { statusCode: 404, status: 404 });
const failInSdk = () => {
  throw sdkError();
};

@Controller()
class Routes {
  @Get('ok') ok() {}
  @Get('handler') handler() {
    failInSdk();
  }
  @Get('guard') @UseGuards({ canActivate: failInSdk }) guard() {}
  @Get('passed') passed(@Res() response, @Next() next) {
    if (response.raw) response.send(sdkError());
    else next(sdkError());
  }
  @Get('thrown-in-middleware') thrown() {}
  @Get('passed-by-middleware') passedOn() {}
}

describe('@fastify/rate-limit', () => {
  const limited = (options, definition = {}) =>
    start('fastify', {
      controllers: [Routes],
      before: (app) => app.register(rateLimit, { max: 1, timeWindow: 60_000, ...options }),
      ...definition,
    });

  it.each(['onRequest', 'preParsing', 'preValidation', 'preHandler'])(
    'gives a 429 from the hook %s, with its headers and no log line',
    async (hook) => {
      const api = await limited({ hook });
      expect((await api.get('/ok')).status).toBe(200);
      expect(await api.get('/ok')).toMatchObject({
        status: 429,
        headers: { 'retry-after': expect.stringMatching(/^\d+$/), 'x-ratelimit-remaining': '0' },
        error: { code: 'TOO_MANY_REQUESTS', message: expect.stringContaining('Rate limit exceeded') },
      });
      expect(logged('error')).toEqual([]);
    },
  );

  class Limited extends Error {
    statusCode = 429;
  }
  it.each([
    ['a ban', { ban: 0 }, 403, expect.stringContaining('Rate limit exceeded')],
    ['a plain object', { errorResponseBuilder: () => ({ statusCode: 429, message: 'Slow' }) }, 429, 'Slow'],
    ['a class', { errorResponseBuilder: () => new Limited('Slow') }, 429, 'Slow'],
  ])('keeps the status of %s, also behind middleware', async (_, options, status, message) => {
    const configure = (consumer) => consumer.apply((_request, _response, next) => next()).forRoutes('ok');
    const api = await limited({ max: 0, ...options }, { configure });
    expect(await api.get('/ok')).toMatchObject({ status, error: { message } });
  });

  it('yields to the status map', async () => {
    const kit = { statusMap: [[Limited, 503]] };
    const api = await limited({ max: 0, errorResponseBuilder: () => new Limited() }, { kit });
    expect((await api.get('/ok')).status).toBe(503);
  });

  it('works in an app of a testing module', async () => {
    const module = await Test.createTestingModule({
      imports: [rootModule({ controllers: [Routes] })],
    }).compile();
    const app = module.createNestApplication(new FastifyAdapter(), { logger: false });
    onTestFinished(() => app.close());
    await app.register(rateLimit, { max: 1 });
    await app.init();
    const statusOf = async (url) => (await app.inject({ url })).statusCode;
    expect([await statusOf('/passed'), await statusOf('/ok')]).toEqual([500, 429]);
  });
});

describe("a Fastify plugin's own hook", () => {
  const throwing = (fields) =>
    start('fastify', {
      controllers: [Routes],
      before(app) {
        app.use((_request, _response, next) => next());
        app
          .getHttpAdapter()
          .getInstance()
          .addHook('onRequest', async () => {
            throw Object.assign(new Error('Said'), fields);
          });
      },
    });

  it('keeps a client error with the headers that its status needs, and no others', async () => {
    const api = await throwing({
      statusCode: 401,
      headers: { 'WWW-Authenticate': 'Basic', 'set-cookie': 'a=1' },
    });
    const { status, error, headers } = await api.get('/ok');
    expect([status, error.message, headers['www-authenticate'], headers['set-cookie']]).toEqual([
      401,
      'Said',
      'Basic',
      undefined,
    ]);
  });

  it.each([{}, { statusCode: 502 }, { statusCode: 200 }, { statusCode: '404' }])(
    'masks and logs %o',
    async (fields) => {
      expect(await (await throwing(fields)).get('/ok')).toMatchObject({
        status: 500,
        error: { message: 'Internal server error' },
      });
      expect(logged('error')).toHaveLength(1);
    },
  );
});

it("keeps the 416 and the 404 of Express's static files, without the file's path", async () => {
  const files = require('express').static(folderWith({ 'a.txt': 'abc' }), { fallthrough: false });
  const api = await start('express', { before: (app) => app.use(files) });
  expect(await api.get('/a.txt', { headers: { range: 'bytes=9-' } })).toMatchObject({
    status: 416,
    headers: { 'content-range': 'bytes */3' },
  });
  expect((await api.get('/b.txt')).error).toEqual({ code: 'NOT_FOUND', message: 'Not Found' });
});

it.each(ADAPTERS)("masks an SDK's error from any code of the app on %s", async (adapter) => {
  const api = await start(adapter, {
    controllers: [Routes],
    before: (app) => adapter === 'fastify' && app.register(rateLimit, { max: 100 }),
    configure(consumer) {
      consumer.apply(failInSdk).forRoutes('thrown-in-middleware');
      consumer.apply((_request, _response, next) => next(sdkError())).forRoutes('passed-by-middleware');
    },
  });
  const paths = ['handler', 'guard', 'passed', 'thrown-in-middleware', 'passed-by-middleware'];
  for (const path of paths)
    expect([path, (await api.get(`/${path}`)).error.message]).toEqual([path, 'Internal server error']);
  expect(logged('error')).toHaveLength(paths.length);
});
