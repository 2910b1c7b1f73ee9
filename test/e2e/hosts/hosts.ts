import { createRequire } from 'node:module';
import { afterAll, beforeAll } from 'vitest';
import { createApp, send } from '../../support/app.js';

// As a CommonJS app loads them.
const require = createRequire(import.meta.url);
const serverlessExpress = require('@codegenie/serverless-express');
const serverlessHttp = require('serverless-http');
const functions = require('@google-cloud/functions-framework');
const { getTestServer } = require('@google-cloud/functions-framework/testing');

/** Groups pairs by name, as an event's `multiValue…` fields do. */
function grouped(pairs) {
  const groups = {};
  for (const [name, value] of pairs) (groups[name] ??= []).push(value);
  return groups;
}

/** What each of AWS's front ends makes of a request, all but the body. */
const EVENTS = {
  'API Gateway v1': (httpMethod, path, query, headers) => ({
    httpMethod,
    path,
    headers: Object.fromEntries(headers),
    multiValueHeaders: grouped(headers),
    queryStringParameters: query ? Object.fromEntries(new URLSearchParams(query)) : null,
    multiValueQueryStringParameters: query ? grouped(new URLSearchParams(query)) : null,
    requestContext: { identity: { sourceIp: '127.0.0.1' } },
  }),
  'API Gateway v2': (method, rawPath, rawQueryString, headers) => ({
    version: '2.0',
    rawPath,
    rawQueryString,
    cookies: grouped(headers).cookie?.flatMap((cookie) => cookie.split('; ')),
    headers: Object.fromEntries(headers.filter(([name]) => name !== 'cookie')),
    requestContext: { http: { method, sourceIp: '127.0.0.1' } },
  }),
  ALB: (httpMethod, path, query, headers) => ({
    httpMethod,
    path,
    multiValueHeaders: grouped(headers),
    multiValueQueryStringParameters: grouped(query ? query.split('&').map((pair) => pair.split('=')) : []),
    requestContext: { elb: {} },
  }),
};

const listenerOf = (app) => {
  const instance = app.getHttpAdapter().getInstance();
  return instance.routing ?? instance;
};

const BRIDGES = {
  'serverless-express': (app) => serverlessExpress({ app: { handle: listenerOf(app) } }),
  'serverless-http': (app) => serverlessHttp(app.getHttpServer()),
  'serverless-http, given the instance': (app) => serverlessHttp(app.getHttpAdapter().getInstance()),
};

const lambda = (bridge, source) => (app) => {
  const handler = BRIDGES[bridge](app);
  return async (method, url, { body, headers = {}, base64 = typeof body !== 'string' } = {}) => {
    const [path, query = ''] = url.split('?');
    const pairs = Object.entries({ 'x-amzn-trace-id': 'Root=1-0-0', ...headers }).flatMap(([name, values]) =>
      [values].flat().map((value) => [name, value]),
    );
    const event = {
      ...EVENTS[source](method, path, query, pairs),
      body: body === undefined ? null : Buffer.from(body).toString(base64 ? 'base64' : 'utf8'),
      isBase64Encoded: body !== undefined && base64,
    };
    const response = await handler(event, {});
    return { status: response.statusCode, body: JSON.parse(response.body) };
  };
};

async function cloudFunction(app, closers) {
  functions.http('api', listenerOf(app));
  const server = getTestServer('api');
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  closers.push(() => server.close().closeAllConnections());
  return (...request) => send(`http://127.0.0.1:${server.address().port}`, ...request);
}

export const HOSTS = {
  ...Object.fromEntries(
    Object.keys(BRIDGES).flatMap((bridge) =>
      Object.keys(EVENTS).map((source) => [`${source} through ${bridge}`, lambda(bridge, source)]),
    ),
  ),
  'functions-framework': cloudFunction,
};

/** Runs an app behind a host for all tests of a suite. Gives a function that sends a request. */
export function behind(host, adapter, definition) {
  const closers = [];
  let call;
  beforeAll(async () => {
    const app = await createApp(adapter, definition);
    closers.push(() => app.close());
    await app.init();
    await app.getHttpAdapter().getInstance().ready?.();
    call = await HOSTS[host](app, closers);
  });
  afterAll(() => Promise.all(closers.map((close) => close())));
  return (...request) => call(...request);
}
