import { probe } from 'nestjs-api-kit/testing';
import { expect, it } from 'vitest';
import { KEY, load, ORDERS, serveOrders } from './orders.js';

const contract = await load(ORDERS);
const run = async (fault, seed) =>
  probe(contract, { url: (await serveOrders(fault)).url, headers: { 'X-Key': KEY }, seed });

it.each([
  ['maximum', 'POST /orders serverError', /"lines":\[\{"count":999\}\]/],
  ['NUL', 'POST /orders serverError', /"customer":"\\u0000"/],
  ['null', 'POST /orders serverError', /"note":null/],
  ['member', 'POST /orders serverError', /"speed":"pigeon"/],
  ['full list', 'POST /orders serverError', /(\{"count":\d+\},?){5}/],
  ['bad JSON', 'POST /orders serverError', /[^}]'$/m],
  ['deep rule', 'POST /orders acceptsInvalid', /body\.lines\[0\]\.gift\.code must match/],
  ['off by one', 'POST /orders acceptsInvalid', /body\.customer must be at most 40/],
  ['refuses all', 'POST /orders refusesValid', /Every valid request was refused with 400/],
  ['query rule', 'GET /orders acceptsInvalid', /\?limit=0/],
  ['optional header', 'GET /orders acceptsInvalid', /x-region is required/],
  ['hangs up', 'GET /orders serverError', /\?limit=50/],
  ['no header', 'GET /orders headers', /x-total is required/],
  ['odd status', 'GET /orders/{id} status', /410 is not documented/],
  ['wrong type', 'GET /orders/{id} contentType', /but is text\/html/],
  ['wrong body', 'GET /orders/{id} body', /body\.lines must be an array/],
  ['open DELETE', 'DELETE /orders/{id} ignoresAuth', /answered 204 without/],
  ['keeps deleted', 'DELETE /orders/{id} useAfterDelete', /GET still answers 200/],
])('finds the fault "%s", and reports it once as %s', async (fault, expected, evidence) => {
  const report = await run(fault, 1);
  expect(
    report.failures.map(({ operation, check }) => `${operation} ${check}`),
    String(report),
  ).toEqual([expected]);
  expect(String(report)).toMatch(evidence);
  expect(report.ok).toBe(false);
});

it.each(Array.from({ length: 20 }, (_, i) => i))(
  'raises no alarm on the sound server with the seed %i',
  async (seed) => {
    const report = await run('', seed);
    expect(report, String(report)).toMatchObject({ ok: true, seed, failures: [], skipped: [] });
    expect(report.requests).toBeGreaterThan(150);
  },
);

it('shrinks a failure to what it needs', async () => {
  const [{ request }] = (await run('maximum', 2)).failures;
  expect(JSON.parse(request.body)).toEqual({
    customer: expect.stringMatching(/^.$/),
    lines: [{ count: 999 }],
  });
});
