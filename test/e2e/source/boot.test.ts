import { VersioningType } from '@nestjs/common';
import { describe, expect, it } from 'vitest';
import { bootError } from '../../support/app.js';
import { logged } from '../../support/logs.js';
import { anything, documentOf, filesOf, integer, json, routeOf } from './operations.js';

const BOOTED = 'The app booted.';
const boot = (files, route, rest = {}) => bootError({ files, controllers: [routeOf(route)], ...rest });

describe('a route that names an operation', () => {
  it.each([
    [{ method: 'get' }, /method is GET, but the operation is POST \/a \(Op\)/],
    [{ path: 'b' }, /served at \/b, but the operation's path is \/a/],
    [{ status: 201 }, /answers with 201, but the operation has 200\. Add @HttpCode\(200\)/],
    [{ request: null, response: 'api.json#Op', path: 'b' }, /served at \/b/],
    [{ request: 'api.json#Opp' }, /no operation "Opp"\. Did you mean "Op"/],
    [{ request: 'api.json#/paths/~1a/put' }, /no operation/],
  ])('stops the boot with %j', async (route, message) => {
    expect(await boot(filesOf({}), route)).toMatch(message);
  });

  const versioned = (app) =>
    app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
  it.each([
    ['https://pets.example/api/v1', '/a/{id}', versioned, true],
    ['/api', '/v1/a/{id}', versioned, true],
    ['/api/{version}', '/a/{id}', versioned, true],
    ['/api/v2', '/a/{id}', versioned, false],
    ['/', '/a/{id}', versioned, false],
    ['/', '/a/{id}', (app) => app.setGlobalPrefix('api', { exclude: ['a/:id'] }), true],
    [
      '/',
      '/a/{id}',
      (app) => app.enableVersioning({ type: VersioningType.HEADER, header: 'V', defaultVersion: '1' }),
      true,
    ],
    ['/', '/a/{slug}', undefined, false],
  ])('is compared with the server %s and the path %s (%#)', async (url, path, before, agrees) => {
    const message = await boot(filesOf({}, { path, servers: [{ url }] }), { path: 'a/:id' }, { before });
    expect(message).toMatch(agrees ? BOOTED : 'is served at');
    expect(logged('warn')).toEqual([]);
  });

  it("draws advice where only the start of the server's path is missing", async () => {
    expect(await boot(filesOf({}, { servers: [{ url: '/api' }] }), {}, { kit: { strict: true } })).toBe(
      BOOTED,
    );
    expect(logged('warn')).toEqual([expect.stringContaining('Unless a gateway')]);
  });

  it('may have any status where the operation has only errors', async () => {
    expect(await boot(filesOf({ responses: { 410: {} } }), {})).toBe(BOOTED);
  });

  it('is not stopped by a fault in another operation', async () => {
    const files = filesOf({});
    files['api.json'].paths['/b'] = {
      get: { parameters: [{ $ref: 'no.json' }], responses: { 200: json({ type: 'no' }) } },
    };
    expect(await boot(files, {}, { kit: { strict: true } })).toBe(BOOTED);
    expect(await boot(files, { method: 'get', path: 'b', request: 'api.json#/paths/~1b/get' })).toMatch(
      /no\.json/,
    );
  });
});

it.each([
  { options: { part: 'body' } },
  { options: { part: 'headers' } },
  { request: 'api.json#/components/responses/R', options: { part: 'body' } },
  { request: 'api.json#/components/parameters/P', options: { part: 'query' } },
  { request: 'api.json#/paths/~1a', options: { part: 'body' } },
  { request: 'api.json', options: { part: 'body' } },
  { request: 'api.json#/paths/~1b/post', path: 'b' },
  { response: 'api.json#/components/requestBodies/B' },
  { response: 'api.json#/components/responses/R/content/application~1json' },
  { response: 'api.json#/components/schemas' },
  { response: { items: { $ref: 'api.json#/components/responses/R' } } },
  { response: 'response.json' },
])('refuses %j, which would check nothing', async (route) => {
  const components = {
    responses: { R: json(integer) },
    requestBodies: { B: json(integer) },
    parameters: { P: { name: 'p', in: 'query', schema: integer } },
    schemas: {},
  };
  const files = { ...filesOf({}, { components }), 'response.json': json(integer) };
  files['api.json'].paths['/b'] = { post: { parameters: [{ name: 'p', in: 'query', type: 'integer' }] } };
  expect(await boot(files, route)).toMatch(/check nothing|nothing would be checked|describes no/);
});

describe('openapi.implements', () => {
  const named = (operationId) => ({ operationId, responses: anything });
  const files = {
    'api.json': documentOf({ '/a': { post: named('Op'), get: named('List') } }),
    'plain.json': {},
  };

  it('warns of the operations that no route refers to', async () => {
    const openapi = { implements: 'api.json' };
    expect(await boot(files, {}, { kit: { openapi } })).toBe(BOOTED);
    expect(logged('warn')).toEqual([
      expect.stringContaining('No route implements this operation: GET /a (List).'),
    ]);
    expect(await boot(files, {}, { kit: { openapi, strict: true } })).toContain('GET /a (List)');
  });

  it('refuses a name that is no OpenAPI file', async () => {
    const message = await boot(files, {}, { kit: { openapi: { implements: ['apy.json', 'plain.json'] } } });
    expect(message).toMatch(
      /"apy.json" was not found.*Did you mean "api.json"[^]*plain.json is no OpenAPI document/,
    );
  });
});
