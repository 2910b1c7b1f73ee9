import { once } from 'node:events';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { describe, expect, it, onTestFinished } from 'vitest';
import { clientOf, NEST_MAJOR, part, postEcho, rootModule, start } from '../../support/app.js';
import { logger } from '../../support/logs.js';

const express = () => new ExpressAdapter().getInstance();
const named = (type) => part('body', { name: { type } });

describe('among other code on Express', () => {
  it.each([
    [
      'puts a "raw" of its own on the request and the response',
      (request, response, next) => {
        request.raw = response.raw = Buffer.from('signed');
        next();
      },
    ],
    [
      'is an Express app that passes the request on',
      (request, response, next) => express()(request, response, next),
    ],
  ])('answers behind middleware that %s', async (_, middleware) => {
    const controllers = [postEcho('a', named('string'))];
    const api = await start('express', { controllers, before: (app) => app.use(middleware) });
    // A type that the kit reads from the stream itself.
    const headers = { 'content-type': 'application/ld+json' };
    expect((await api.post('/a', { json: { name: 'x' }, headers })).body.body).toEqual({ name: 'x' });
    expect((await api.post('/a', { json: { name: 1 } })).faults).toEqual(['/body/name type']);
  });

  // On Nest 11 the first app's 404 handler hides the routes of the second.
  it.runIf(NEST_MAJOR === 12)(
    'keeps apart the schemas of two apps that share an Express instance and a controller',
    async () => {
      const host = express();
      const controllers = [postEcho('a', 'a.json')];
      for (const type of ['string', 'number']) {
        const root = rootModule({ kit: { schemas: { 'a.json': named(type) } }, controllers });
        const app = await NestFactory.create(root, new ExpressAdapter(host), { logger });
        onTestFinished(() => app.close());
        await app.setGlobalPrefix(type).init();
      }
      const server = host.listen(0, '127.0.0.1');
      onTestFinished(() => void server.close().closeAllConnections());
      await once(server, 'listening');
      const api = clientOf(`http://127.0.0.1:${server.address().port}`);
      const statuses = [];
      for (const path of ['/string/a', '/number/a'])
        for (const name of ['x', 1]) statuses.push((await api.post(path, { json: { name } })).status);
      expect(statuses).toEqual([201, 422, 422, 201]);
    },
  );
});
