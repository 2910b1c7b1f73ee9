// Fastify's plugins refuse a request from a hook, with any error that has a `statusCode`. Such an error looks just like
// an SDK's, so only the stage that the request has reached tells the two apart.
import type { HttpServer } from '@nestjs/common';
import { type HttpRequest, rawRequest } from './http-objects.js';

const STAGE = Symbol('stage');

type StagedRequest = HttpRequest & { [STAGE]?: 'hooks' | 'handler' };

interface FastifyRoute {
  handler: (this: unknown, request: StagedRequest, reply: unknown) => unknown;
}

interface FastifyInstance {
  addHook(name: 'onRequest', hook: (request: StagedRequest, reply: unknown, done: () => void) => void): void;
  addHook(name: 'onRoute', hook: (route: FastifyRoute) => void): void;
}

interface Decorating {
  hasRequestDecorator(key: symbol): boolean;
  decorateRequest(key: symbol, value: undefined): void;
}

/** Has Fastify make every request with a property, so that setting it later does not change the request's shape. */
export function declareOnRequests(fastify: object, key: symbol): void {
  const instance = fastify as Decorating;
  if (!instance.hasRequestDecorator(key)) instance.decorateRequest(key, undefined);
}

const tracked = new WeakSet<FastifyInstance>();

/**
 * Has a Fastify adapter note each request's stage. Call it as soon as the app has an adapter: Nest has then just added
 * the hook that runs middleware, so that the first note is made when the middleware has passed.
 */
export function trackRequestStages(adapter: HttpServer | undefined): void {
  if (adapter?.getType() !== 'fastify') return;
  const fastify = adapter.getInstance() as FastifyInstance;
  if (tracked.has(fastify)) return;
  tracked.add(fastify);
  declareOnRequests(fastify, STAGE);
  fastify.addHook('onRequest', (request, _reply, done) => {
    request[STAGE] = 'hooks';
    done();
  });
  fastify.addHook('onRoute', (route) => {
    const { handler } = route;
    route.handler = function (request, reply) {
      request[STAGE] = 'handler';
      return handler.call(this, request, reply);
    };
  });
}

/** Whether a request is in one of Fastify's hooks or parsers: outside middleware, and before guards and handler. */
export function isInFastifyHook(request: StagedRequest): boolean {
  const raw = rawRequest(request);
  if (!raw || raw === request) return false;
  // With no stage yet, a hook that was added before Nest's is running, or middleware, for which Nest's hook sets `log`.
  return request[STAGE] ? request[STAGE] === 'hooks' : !('log' in raw);
}
