import { ORDER, STORED_ORDER, USER } from './contenders/dist/data.mjs';

const PEERS = ['class-validator', 'zod', 'nestia'];
const post = (path, json) => ({ method: 'POST', path, json });
const get = (path, headers) => ({ method: 'GET', path, headers });
const search = (id, page, tenant) =>
  get(`/shops/${id}?q=jane+austen&page=${page}&limit=20&sort=price&inStock=true`, { 'x-tenant': tenant });
const lastItem = (change) => ({ ...ORDER, items: ORDER.items.with(99, { ...ORDER.items[99], ...change }) });

const SHOWN_ORDER = JSON.parse(
  JSON.stringify(STORED_ORDER, (key, value) => (key === 'cost' || key === 'supplier' ? undefined : value)),
);

/** Every validating contender must turn down the `refused` requests and give the `answer`, which shows that the rules are equal. */
export const SCENARIOS = [
  {
    id: 'small',
    title: 'Small valid body',
    peers: PEERS,
    status: 201,
    request: post('/users', USER),
    refused: [{ name: '' }, { email: 'x' }, { age: 1.5 }].map((change) =>
      post('/users', { ...USER, ...change }),
    ),
  },
  {
    id: 'query',
    title: 'GET: param, 5 query values, header',
    peers: PEERS,
    status: 200,
    request: search(42, 2, 'acme'),
    refused: [search(0, 2, 'a'), search(1, 'x', 'a'), search(1, 2, 'a'.repeat(41))],
  },
  {
    id: 'order',
    title: 'Order of 100 items',
    peers: PEERS,
    status: 201,
    request: post('/orders', ORDER),
    refused: [{ sku: 'x' }, { title: '' }, { quantity: 0 }, { price: -1 }].map((change) =>
      post('/orders', lastItem(change)),
    ),
  },
  {
    id: 'classes',
    title: 'The order into DTO classes',
    peers: ['class-validator', 'zod'],
    status: 201,
    request: post('/classes', ORDER),
    refused: [post('/classes', lastItem({ sku: 'x' }))],
  },
  {
    id: 'invalid',
    title: 'Invalid body, 3 violations',
    peers: PEERS,
    status: 201,
    statusOf: { kit: 422, 'class-validator': 400, zod: 400, nestia: 400 },
    request: post('/users', { name: '', email: 'nope', age: -1 }),
  },
  {
    id: 'plain',
    title: 'Route that uses nothing of the kit',
    peers: ['class-validator', 'zod'],
    status: 200,
    request: get('/plain'),
  },
  {
    id: 'error',
    title: 'Domain error, against NotFoundException',
    peers: [],
    status: 404,
    request: get('/missing'),
  },
  { id: 'envelope', title: '@Enveloped', peers: [], status: 200, request: get('/enveloped') },
  ...[
    ['checked', '@MapResponse, small, kept', []],
    ['dropped', '@MapResponse, small, dropped', []],
    ['checked-order', '100 rows, kept', []],
    ['dropped-order', '100 rows, dropped', PEERS, ORDER],
    ['stored-order', '100 entities with dates and extras', PEERS, SHOWN_ORDER],
  ].map(([id, title, peers, answer]) => ({ id, title, peers, answer, status: 200, request: get(`/${id}`) })),
];
