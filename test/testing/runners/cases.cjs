// The same tests for each runner. CASES picks those that a run has.
const { join } = require('node:path');

const pet = { id: 1, name: 'Rex' };
const post = { method: 'POST', path: '/pets' };

/** A Response whose body arrives after some milliseconds, or at once. */
function created(body, delay) {
  const text = JSON.stringify(body);
  const start = (stream) => setTimeout(() => (stream.enqueue(Buffer.from(text)), stream.close()), delay);
  const headers = { 'content-type': 'application/json' };
  return new Response(delay ? new ReadableStream({ start }) : text, { status: 201, headers });
}

module.exports = function declare(file, { kit, test, before, check }) {
  const cases = process.env.CASES.split(',');
  const when = (name, body, declareTest = test) => cases.includes(name) && declareTest(name, body);
  before(async () => {
    kit.setDefaultContract(
      await kit.OpenApiContract.load(join(__dirname, '../fixtures/split/api/openapi.yaml')),
    );
  });
  if (file === 'first') {
    when('delete', () => check({ method: 'DELETE', path: '/pets/1', status: 204 }));
    when('wrong', () => check({ ...post, status: 201, body: { id: 1 } }));
    when('forgotten', () => void check(created({ id: 1 }), post));
    when('forgotten-slow', () => void check(created({ id: 1 }, 500), post));
  } else {
    when('fetch', () => check(created(pet, 10), post));
    for (const delay of [1, 100])
      when('concurrent', () => check(created(pet, delay), post), test.concurrent ?? test);
  }
};
