import { Controller, Get, HttpException } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ApiKitSwagger, Throws } from 'nestjs-api-kit';
import { expect, it } from 'vitest';
import { part, postEcho, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

const plain = (app) => SwaggerModule.createDocument(app, new DocumentBuilder().build());

it('SwaggerModule.createDocument adds no security scheme for an Authorization header', async () => {
  const schema = part('headers', { Authorization: { type: 'string' } }, { required: ['Authorization'] });
  const { app } = await start('express', { controllers: [postEcho('a', schema)] });
  expect(ApiKitSwagger.createDocument(app).components.securitySchemes).toHaveProperty('AuthorizationHeader');
  const { components, paths } = plain(app);
  expect([components.securitySchemes, paths['/a'].post.security]).toEqual([undefined, undefined]);
});

it.each([
  [{}, 0],
  [{ openapi: { version: '3.0' } }, 1],
])(
  'SwaggerModule.createDocument warns of what 3.0 leaves out only with a version: %j',
  async (kit, count) => {
    const files = {
      'a.json': { properties: { a: {}, b: {} }, if: { required: ['a'] }, then: { required: ['b'] } },
    };
    const { app } = await start('express', {
      kit,
      files,
      controllers: [postEcho('a', 'a.json', { part: 'body' })],
    });
    expect(plain(app).components.schemas.A).not.toHaveProperty('if');
    expect(logged('warn').filter((line) => line.includes('3.0'))).toHaveLength(count);
  },
);

it('constructs an HTTP exception of @Throws with no arguments, and not again for each document', async () => {
  const calls = [];
  class Teapot extends HttpException {
    constructor(...args) {
      super('Teapot', 418);
      calls.push(args);
    }
  }
  @Controller()
  class Pots {
    @Get('a') @Throws(Teapot) a() {}
    @Get('b') @Throws(Teapot) b() {}
  }
  const { app } = await start('express', { controllers: [Pots] });
  const atBoot = calls.length;
  for (const { paths } of [plain(app), ApiKitSwagger.createDocument(app)])
    expect(paths['/b'].get.responses).toHaveProperty('418');
  expect([calls.length, calls.flat()]).toEqual([atBoot, []]);
});
