// A plain Node server with checks written by hand, into which one fault at a time can be planted.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { OpenApiContract } from 'nestjs-api-kit/testing';
import { onTestFinished } from 'vitest';

export const KEY = 's3cret-key';

export const object = (properties, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  required,
});
export const json = (schema, rest = {}) => ({
  description: '',
  content: { 'application/json': { schema } },
  ...rest,
});
export const documentOf = (paths, rest = {}) => ({
  openapi: '3.1.0',
  info: { title: 'Test', version: '1' },
  paths,
  ...rest,
});
export const load = (document, options = {}) =>
  OpenApiContract.load(document, { coverageDir: false, ...options });

/** Serves a function for one test. It gets `{ method, url, headers, bytes, text }` and gives `[status, body, headers]`. */
export async function serveFunction(answer) {
  const received = [];
  const server = createServer(async (request, response) => {
    const bytes = Buffer.concat(await request.toArray());
    const seen = {
      method: request.method,
      url: request.url,
      headers: request.headers,
      bytes,
      text: bytes.toString(),
    };
    received.push(seen);
    const result = await answer(seen, response);
    if (!result) return;
    const [status, body, headers] = result;
    response.writeHead(status, {
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...headers,
    });
    response.end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return { url: `http://127.0.0.1:${server.address().port}`, received, server };
}

const fields = {
  customer: { type: 'string', minLength: 1, maxLength: 40 },
  speed: { enum: ['slow', 'fast', 'pigeon'] },
  note: { type: ['string', 'null'] },
  lines: {
    type: 'array',
    maxItems: 5,
    items: object(
      {
        count: { type: 'integer', minimum: 1, maximum: 999 },
        gift: object({ code: { type: 'string', pattern: '^[A-Z]{3}$' } }),
      },
      ['count'],
    ),
  },
};
const order = object({ id: { type: 'string' }, ...fields }, ['id', 'customer', 'lines']);
const error = json(object({ message: { type: 'string' } }));
const security = [{ key: [] }];

export const ORDERS = documentOf(
  {
    '/orders/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'string' } }],
      delete: { security, responses: { 204: { description: '' }, 401: error, 404: error } },
      get: { operationId: 'showOrder', responses: { 200: json(order), 404: error } },
    },
    '/orders': {
      get: {
        parameters: [
          { name: 'limit', in: 'query', schema: { type: 'integer', minimum: 1, maximum: 50 } },
          { name: 'X-Region', in: 'header', required: true, schema: { enum: ['eu', 'us'] } },
        ],
        responses: {
          200: json(
            { type: 'array', items: order },
            { headers: { 'X-Total': { required: true, schema: { type: 'integer' } } } },
          ),
          400: error,
        },
      },
      post: {
        security,
        requestBody: json(object(fields, ['customer', 'lines']), { required: true }),
        responses: { 201: json(order), 400: error, 401: error },
      },
    },
  },
  { components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'X-Key' } } } },
);

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isBetween = (value, min, max) => Number.isInteger(value) && value >= min && value <= max;
const refusal = (status) => [status, { message: 'No.' }];

export function serveOrders(fault = '') {
  const orders = new Map();
  let count = 0;

  const isGift = (gift) =>
    isObject(gift) &&
    typeof gift.code === 'string' &&
    (fault === 'deep rule' || /^[A-Z]{3}$/.test(gift.code));
  const isLine = (line) =>
    isObject(line) && isBetween(line.count, 1, 999) && (line.gift === undefined || isGift(line.gift));
  const isOrder = (body) =>
    isObject(body) &&
    typeof body.customer === 'string' &&
    isBetween([...body.customer].length, 1, fault === 'off by one' ? 41 : 40) &&
    [undefined, 'slow', 'fast', 'pigeon'].includes(body.speed) &&
    (body.note === undefined || body.note === null || typeof body.note === 'string') &&
    Array.isArray(body.lines) &&
    body.lines.length <= 5 &&
    body.lines.every(isLine);

  function create(text) {
    let body;
    try {
      body = JSON.parse(text);
    } catch {
      return refusal(fault === 'bad JSON' ? 500 : 400);
    }
    if (!isOrder(body) || fault === 'refuses all') return refusal(400);
    const crashes = {
      maximum: body.lines.some((line) => line.count === 999),
      NUL: body.customer.includes('\0'),
      null: body.note === null,
      member: body.speed === 'pigeon',
      'full list': body.lines.length === 5,
    };
    if (crashes[fault]) return refusal(500);
    const id = `order-${++count * 7919}`;
    // What a planted fault lets in is not stored, so that it shows in one place only.
    orders.set(id, {
      id,
      customer: [...body.customer].slice(0, 40).join(''),
      lines: body.lines.map(({ count }) => ({ count })),
    });
    return [201, orders.get(id)];
  }

  function list(query, headers, response) {
    const limit = query.get('limit') ?? '3';
    if (!/^\d+$/.test(limit) || !isBetween(Number(limit), fault === 'query rule' ? 0 : 1, 50))
      return refusal(400);
    if (!['eu', 'us'].includes(headers['x-region'] ?? (fault === 'optional header' && 'eu')))
      return refusal(400);
    if (fault === 'hangs up' && limit === '50') return void response.destroy();
    return [
      200,
      [...orders.values()].slice(0, Math.min(3, limit)),
      fault === 'no header' ? {} : { 'x-total': orders.size },
    ];
  }

  return serveFunction(({ method, url, headers, text }, response) => {
    const { pathname, searchParams } = new URL(url, 'http://localhost');
    const id = pathname.split('/')[2];
    const isOpen = method === 'GET' || (method === 'DELETE' && fault === 'open DELETE');
    if (!isOpen && headers['x-key'] !== KEY) return refusal(401);
    if (id === undefined) return method === 'POST' ? create(text) : list(searchParams, headers, response);
    if (!orders.has(id)) return refusal(method === 'GET' && fault === 'odd status' ? 410 : 404);
    if (method === 'DELETE') {
      if (fault !== 'keeps deleted') orders.delete(id);
      return [204];
    }
    if (fault === 'wrong type') return [200, orders.get(id), { 'content-type': 'text/html' }];
    return [200, { ...orders.get(id), ...(fault === 'wrong body' && { lines: null }) }];
  });
}
