import fc from 'fast-check';
import { expect, it } from 'vitest';
import { documentOf, lines, load } from './documents.js';

const get = { get: { responses: { 204: {} } } };
const withPaths = (paths, rest = {}, options = {}) =>
  load(documentOf(Object.fromEntries(paths.map((path) => [path, get])), rest), options);
const ask = (contract, path, method = 'get') => contract.validateResponse({ method, path, status: 204 });
const matched = (contract, ...paths) => paths.map((path) => ask(contract, path).matchedPath);

it('prefers a literal segment to a partial template, and that to a whole one, in any order', async () => {
  const paths = ['/{a}/mine', '/pets/{id}', '/pets/{id}.json', '/pets/mine', '/'];
  for (const contract of [await withPaths(paths), await withPaths(paths.toReversed())])
    expect(matched(contract, '/cats/mine', '/pets/1xjson', '/pets/1.json', '/pets/mine', '/')).toEqual(paths);
});

it('leaves out the origin, the query string, the fragment and a trailing slash', async () => {
  const contract = await withPaths(['/pets/{id}']);
  const paths = ['/pets/1?a=/b', 'http://localhost:1/pets/1#x', '/pets/1/', 'pets/1', '/pets/a%2Fb'];
  expect(matched(contract, ...paths)).toEqual(paths.map(() => '/pets/{id}'));
  expect(matched(contract, '/pets/', '/pets//', '/pets/1/2')).toEqual([undefined, undefined, undefined]);
});

it('tells paths apart by a trailing slash where both are documented', async () => {
  expect(matched(await withPaths(['/a', '/a/']), '/a/', '/a')).toEqual(['/a/', '/a']);
});

it('matches a literal whether or not it is escaped', async () => {
  expect(matched(await withPaths(['/café']), '/caf%C3%A9', '/café')).toEqual(['/café', '/café']);
});

it('strips prefixes, but only as whole segments', async () => {
  const contract = await withPaths(['/pets', '/api/own'], {}, { stripPrefixes: ['/api', 'internal/v2/'] });
  expect(matched(contract, '/api/pets', '/internal/v2/pets', '/pets', '/api/own', '/apipets')).toEqual([
    '/pets',
    '/pets',
    '/pets',
    '/api/own',
    undefined,
  ]);
});

it('strips the base paths of servers, with their variables', async () => {
  const servers = [
    {
      url: 'https://{host}:8443/{version}',
      variables: { host: { default: 'a' }, version: { default: 'v1', enum: ['v1', 'v2'] } },
    },
    { url: '/tenants/{tenant}/', variables: { tenant: { default: 'demo' } } },
    { url: '{origin}/edge', variables: { origin: { default: 'https://a.example' } } },
  ];
  const contract = await withPaths(['/pets'], { servers }, { stripPrefixes: ['/proxy'] });
  const paths = ['/v2/pets', '/tenants/acme/pets', '/edge/pets', '/proxy/v1/pets', '/pets'];
  expect(matched(contract, ...paths)).toEqual(paths.map(() => '/pets'));
  expect(matched(contract, '/v3/pets')).toEqual([undefined]);
});

it('does not take a base path for a parameter', async () => {
  const contract = await withPaths(['/{owner}/{repo}', '/pets'], { servers: [{ url: '/v1' }] });
  expect(matched(contract, '/v1/pets')).toEqual(['/pets']);
});

it("lets a path's servers replace those of the document", async () => {
  const contract = await load(
    documentOf({ '/a': { ...get, servers: [{ url: '/own' }] } }, { servers: [{ url: '/v1' }] }),
  );
  expect(matched(contract, '/own/a', '/v1/a')).toEqual(['/a', undefined]);
});

it('falls back to a template that has the method, as a router does', async () => {
  const contract = await load(documentOf({ '/pets/mine': get, '/pets/{id}': { delete: get.get } }));
  expect(ask(contract, '/pets/mine', 'DELETE')).toEqual({
    valid: true,
    errors: [],
    matchedPath: '/pets/{id}',
  });
});

it('names the nearest path, a likely prefix, or the documented methods', async () => {
  const contract = await withPaths(['/pets', '/pets/{id}', '/owners/{id}']);
  expect(lines(ask(contract, '/pet/12345678'))).toEqual([
    'The path /pet/12345678 is not documented. The nearest is /pets/{id} (GET).',
  ]);
  expect(lines(ask(contract, '/api/v1/pets'))[0]).toContain(
    'if /api/v1 is a prefix, add it to stripPrefixes',
  );
  expect(lines(ask(contract, '/pets', 'PUT'))).toEqual(['PUT is not documented for /pets, which has GET.']);
  expect(lines(ask(await withPaths([]), '/a'))[0]).toContain('no operations');
});

it('matches any escaped value to its template', async () => {
  const contract = await withPaths(['/pets/{id}/toys']);
  fc.assert(
    fc.property(fc.string({ minLength: 1, unit: 'binary' }), (id) => {
      expect(ask(contract, `/pets/${encodeURIComponent(id)}/toys`).valid).toBe(true);
    }),
  );
});
