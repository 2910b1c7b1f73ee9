import axios from 'axios';
import Fastify from 'fastify';
import { assertMatchesContract, setDefaultContract, toMatchContract } from 'nestjs-api-kit/testing';
import supertest from 'supertest';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { documentOf, json, load, petsFile } from './documents.js';

expect.extend({ toMatchContract });

const contract = await load(petsFile);
const app = Fastify({ forceCloseConnections: true });
const answers = {
  1: (reply) => reply.header('x-rate-limit', 5).send({ id: 1, name: 'Zoë' }),
  2: (reply) => reply.send({ id: '2', weight: 0 }),
  3: (reply) => reply.code(404).type('application/problem+json').send({ title: 'No such pet' }),
  4: (reply) => reply.header('x-rate-limit', 5).type('text/html').send('<p>'),
  5: (reply) => reply.header('x-rate-limit', 5).type('application/json').send(Buffer.from('{"id"')),
  6: (reply) => reply.raw.writeHead(200, { 'x-rate-limit': 5 }).end('{"id":1,"name":"Rex"}'),
};
app.get('/v1/pets/:id', (request: any, reply) => void answers[request.params.id](reply));
app.delete('/v1/pets/:id', (_, reply) => reply.code(204).send());
app.get('/old', (_, reply) => reply.redirect('/v1/pets/1'));
app.get('/events', (_, reply) =>
  reply.raw.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders(),
);
const url = await app.listen({ port: 0, host: '127.0.0.1' });
afterAll(() => app.close());
afterEach(() => setDefaultContract(undefined));

const viaAxios = (config) => (method, path) =>
  axios({ method, baseURL: url, url: path, validateStatus: null, proxy: false, ...config });
const clients = {
  supertest: (method, path) => supertest(app.server)[method.toLowerCase()](path),
  inject: (method, path) => app.inject({ method, url: path }),
  axios: viaAxios({}),
  'axios on fetch': viaAxios({ adapter: 'fetch' }),
  'axios as text': viaAxios({ responseType: 'text' }),
  'axios as bytes': viaAxios({ responseType: 'arraybuffer' }),
  fetch: (method, path) => fetch(url + path, { method }),
};

describe.each(Object.entries(clients))('a response of %s', (name, send) => {
  const failureOf = async (path) => {
    const response = await send('GET', path);
    try {
      await expect(response).toMatchContract(contract);
    } catch (error: any) {
      return error.message;
    }
  };

  it('passes when it is as documented', async () => {
    await expect(await send('GET', '/v1/pets/1?a=b')).toMatchContract(contract);
    await expect(await send('GET', '/v1/pets/3')).toMatchContract(contract);
    await expect(await send('DELETE', '/v1/pets/1')).toMatchContract(
      contract,
      name === 'fetch' ? { method: 'DELETE' } : {},
    );
  });

  it('fails with the operation and each violation', async () => {
    expect((await failureOf('/v1/pets/2?token=secret')).split('\n').slice(0, 5)).toEqual([
      'GET /v1/pets/2 → 200 does not match GET /pets/{id} of "Pets":',
      '  - headers.x-rate-limit is required',
      '  - body.name is required',
      '  - body.id must be an integer (got "2")',
      '  - body.weight must be greater than 0 (got 0)',
    ]);
  });

  it('fails with a wrong or missing content type', async () => {
    expect(await failureOf('/v1/pets/4')).toContain('must be application/json, but is text/html');
    expect(await failureOf('/v1/pets/6')).toContain('must be application/json, but is missing');
  });

  it('fails with the nearest path', async () => {
    expect(await failureOf('/v1/pet/1')).toMatch(
      /does not match "Pets":\n.*The nearest is \/pets\/\{id\} \(GET, DELETE\)/,
    );
  });

  it('fails when its JSON is broken', async () => {
    // supertest itself rejects such a response.
    if (name === 'supertest') await expect(failureOf('/v1/pets/5')).rejects.toThrow(SyntaxError);
    else expect(await failureOf('/v1/pets/5')).toMatch(/body (is not valid JSON|must be an object)/);
  });
});

it('checks a redirected response against where it ended', async () => {
  expect(await supertest(app.server).get('/old').redirects(1)).toMatchContract(contract);
  expect(await clients.axios('GET', '/old')).toMatchContract(contract);
  await expect(await fetch(`${url}/old`)).toMatchContract(contract);
});

describe('a fetch Response', () => {
  it('can still be read after its check, but not be checked after it was read', async () => {
    const response = await fetch(`${url}/v1/pets/1`);
    await expect(response).toMatchContract(contract);
    expect(await response.json()).toEqual({ id: 1, name: 'Zoë' });
    expect(() => expect(response).not.toMatchContract(contract)).toThrow('has been read');
  });

  it('is taken for a GET, and a failure says so', async () => {
    const init = { method: 'DELETE' };
    const response = await fetch(`${url}/v1/pets/1`, init);
    setDefaultContract(contract);
    await expect(assertMatchesContract(response)).rejects.toThrow(
      /status 204 is not documented.*does not tell its method/s,
    );
    await expect(response).toMatchContract(init);
  });

  it('needs a path when it was made by hand', async () => {
    const response = Response.json({ id: 1, name: 'Rex' }, { status: 201 });
    await expect(response).toMatchContract(contract, { method: 'POST', path: '/pets' });
    await expect(assertMatchesContract(response, contract)).rejects.toThrow('"path" must be');
  });

  it('may be a stream that never ends', async () => {
    const events = await load(
      documentOf({ '/events': { get: { responses: { 200: json({}, 'text/event-stream') } } } }),
    );
    const response = await fetch(`${url}/events`);
    await expect(response).toMatchContract(events);
    await response.body!.cancel();
  });
});

describe('the matcher', () => {
  const deleted = { method: 'DELETE', path: '/pets/1', status: 204 };

  it('uses the default contract unless it is given one', async () => {
    expect(() => expect(deleted).toMatchContract()).toThrow('setDefaultContract');
    setDefaultContract(contract);
    expect(deleted).toMatchContract();
    expect(deleted).not.toMatchContract(await load(documentOf({})));
  });

  it('can be negated', () => {
    expect(() => expect(deleted).not.toMatchContract(contract)).toThrow(
      'matches DELETE /pets/{id} of "Pets", but was expected not to',
    );
  });

  it('throws on wrong use, also when it is negated', () => {
    setDefaultContract(contract);
    const negated =
      (received, ...args) =>
      () =>
        expect(received).not.toMatchContract(...(args as []));
    expect(negated(undefined)).toThrow('Expected a response');
    expect(negated({ response: deleted })).toThrow('pass its "response"');
    expect(negated(Promise.resolve(deleted))).toThrow('Await it first');
    for (const wrong of [load(petsFile), documentOf({}), 'api.yaml', null])
      expect(negated(deleted, wrong)).toThrow('OpenApiContract.load');
    expect(() => setDefaultContract(load(petsFile) as any)).toThrow('OpenApiContract.load');
  });
});
