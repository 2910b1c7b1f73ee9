import { execFile } from 'node:child_process';
import dns from 'node:dns';
import { Socket } from 'node:net';
import { inspect, promisify } from 'node:util';
import { probe } from 'nestjs-api-kit/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { addressOf } from '../../../lib/testing/probe/target.js';
import { documentOf, json, KEY, load, object, ORDERS, serveFunction, serveOrders } from './orders.js';

const ok = { 200: json({}) };
const PING = documentOf({ '/ping': { get: { responses: ok } } });

describe('the target', () => {
  it.each([
    'http://api.invalid',
    'http://localhost.invalid',
    'http://127.0.0.1.invalid',
    'http://192.0.2.1',
    'http://[2001:db8::1]',
  ])('is refused when it is %s, before any look-up or connection', async (url) => {
    const refuse = () => {
      throw new Error('This test allows no network.');
    };
    const spies = [vi.spyOn(Socket.prototype, 'connect'), vi.spyOn(dns, 'lookup')];
    for (const spy of spies) spy.mockImplementation(refuse);
    onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
    await expect(probe(await load(PING), { url })).rejects.toThrow(/is not a loopback address.*allowRemote/);
    expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
    expect(addressOf(url, { allowRemote: true }).origin).toBe(url);
  });

  it('may be loopback in any spelling', () => {
    for (const host of ['localhost', 'LOCALHOST', '127.8.0.1', '127.1', '[::1]', '[::ffff:127.0.0.1]'])
      expect(addressOf(`http://${host}:3000/api/`, {}).basePath).toBe('/api');
  });

  it('is the only place that gets requests, whatever servers, redirects and paths say', async () => {
    const other = await serveFunction(() => [200, {}]);
    const own = await serveFunction(() => [307, undefined, { location: `${other.url}/ping` }]);
    const get = { responses: { 307: { description: '' } } };
    const paths = { '/ping': { get }, [`/${other.url.slice('http:/'.length)}/ping`]: { get } };
    const report = await probe(await load(documentOf(paths, { servers: [{ url: other.url }] })), {
      url: own.url,
    });
    expect([report.ok, own.received.length, other.received.length]).toEqual([true, report.requests, 0]);
  });

  it('must be reachable', async () => {
    const { url, server } = await serveFunction(() => [200, {}]);
    server.close();
    await expect(probe(await load(PING), { url })).rejects.toThrow('cannot be reached');
  });
});

describe('the options', () => {
  it.each([
    [{ run: 5 }, 'Did you mean "runs"?'],
    [{ checks: ['crash'] }, '"checks[0]" must be one of'],
    [{ exclude: ['DELETE /order/{id}'] }, 'Did you mean "DELETE /orders/{id}"?'],
    [{ headers: { 'x-key': `${KEY}\n` } }, /^(?![^]*s3cret)[^]*"headers.x-key" must be/],
    [{ url: undefined }, 'either "url" or "app"'],
    [{ url: 'localhost:3000' }, 'must start with http://'],
  ])('%j are refused before anything is sent', async (options, message) => {
    const { url, received } = await serveOrders();
    await expect(probe(await load(ORDERS), { url, ...options })).rejects.toThrow(message);
    expect(received).toEqual([]);
  });

  it('select operations and checks', async () => {
    const { url, received } = await serveOrders('no header');
    const options = { include: ['/orders', /^show/, 'DELETE *'], exclude: ['POST *', 'DELETE /orders/{id}'] };
    const report = await probe(await load(ORDERS), { url, runs: 0, checks: ['status'], ...options });
    expect(new Set(received.map(({ method }) => method))).toEqual(new Set(['GET']));
    expect(String(report)).toContain('1 of 2 operations passed, 1 skipped, 0 failures');
  });
});

describe('the bounds', () => {
  it('hold for the count and the size of requests', async () => {
    const { url, received } = await serveFunction(() => [400]);
    const schema = object({
      code: { enum: Array.from({ length: 2000 }, (_, i) => i) },
      text: { type: 'string', maxLength: 60_000 },
    });
    const parameters = [{ name: 'q', in: 'query', schema: { type: 'string', maxLength: 60_000 } }];
    const post = { parameters, requestBody: json(schema), responses: { 400: { description: '' } } };
    await probe(await load(documentOf({ '/a': { post } })), { url, runs: 0, seed: 1 });
    expect(received.length).toBeGreaterThan(400);
    expect(received.length).toBeLessThan(600);
    expect(received.filter((one) => one.bytes.length > 96_000 || one.url.length > 6000)).toEqual([]);
  });

  it('hold for a server that never answers, and for an answer that never ends', async () => {
    const { url, received } = await serveFunction((request, response) => {
      if (request.url === '/events')
        response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: 1\n\n');
    });
    const events = { get: { responses: { 200: { description: '', content: { 'text/event-stream': {} } } } } };
    const parameters = [{ name: 'q', in: 'query', schema: { type: 'string' } }];
    const contract = await load(
      documentOf({ '/slow': { get: { parameters, responses: ok } }, '/events': events }),
    );
    const slow = await probe(contract, { url, timeout: 200, include: ['/slow'] });
    expect(slow.failures).toMatchObject([{ check: 'serverError', response: undefined }]);
    expect([slow.requests, received.length <= 2]).toEqual([2, true]);
    expect(await probe(contract, { url, include: ['/events'] })).toMatchObject({ ok: true, skipped: [] });
  });

  it('end the run when the server goes down', async () => {
    const { url, server } = await serveFunction((request) => {
      if (request.method === 'GET') return [200, {}];
      server.close();
      server.closeAllConnections();
    });
    const contract = await load(documentOf({ '/a': { get: { responses: ok }, put: { responses: ok } } }));
    expect(await probe(contract, { url })).toMatchObject({
      failures: [{ operation: 'PUT /a', check: 'serverError' }],
      skipped: [{ operation: 'GET /a', reason: 'The server had stopped answering.' }],
    });
  });
});

describe('a failure', () => {
  const text = `it's "$(echo no)" \`echo no\` \\n !é`;
  const form = { schema: object({ file: { type: 'string', format: 'binary' }, text: { const: text } }) };

  it.each([
    ['application/json', { schema: { const: text } }],
    ['multipart/form-data', form],
  ])('has a curl line that sends the same %s, and shows no credential', async (type, media) => {
    const { url, received } = await serveFunction(({ headers, url }) => [
      500,
      { url, echo: headers.authorization.slice(7) },
      { 'set-cookie': 'a=fresh' },
    ]);
    const post = {
      security: [{ bearer: [], query: [] }],
      parameters: [
        { name: 'q', in: 'query', required: true, schema: { const: text } },
        { name: 'X-Note', in: 'header', required: true, schema: { const: "it's $HOME" } },
      ],
      requestBody: { required: true, content: { [type]: media } },
      responses: ok,
    };
    const securitySchemes = {
      bearer: { type: 'http', scheme: 'bearer' },
      query: { type: 'apiKey', in: 'query', name: 'key' },
    };
    const contract = await load(documentOf({ '/a': { post } }, { components: { securitySchemes } }));
    const report = await probe(contract, {
      url,
      headers: { Authorization: 'Bearer s3cret-1' },
      values: { key: 's3cret-2' },
      checks: ['serverError'],
      runs: 0,
    });
    expect(JSON.stringify(report) + inspect(report)).not.toMatch(/s3cret|fresh/);

    const essence = ({ url, headers, bytes }) =>
      [url, headers.authorization, headers['x-note'], headers['content-type'], bytes.toString('hex')].join();
    const sent = received.splice(0).map(essence);
    const env = { PATH: process.env.PATH, AUTHORIZATION: 'Bearer s3cret-1', KEY: 's3cret-2' };
    await promisify(execFile)('sh', ['-c', report.failures[0].curl], { env });
    expect(received).toHaveLength(1);
    expect(sent).toContain(essence(received[0]));
    expect(received[0].url).toContain('key=s3cret-2');
  });
});
