import { Post } from '@nestjs/common';
import { ApiKitSwagger } from 'nestjs-api-kit';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { echo, part, start } from '../support/app.js';
import { keepPicture, useBrowser } from '../support/browser.js';
import { PNG } from '../support/files.js';
import { startSample } from '../support/server-process.js';

const open = useBrowser();
let sample;
beforeAll(async () => void (sample = await startSample()));
afterAll(() => sample?.close());

async function authorise(page, value) {
  await page.locator('.auth-wrapper button.authorize').click();
  await page.locator('.modal-ux input').fill(value);
  await page.locator('.modal-ux button.authorize').click();
  await page.locator('.modal-ux button.btn-done').click();
}

async function expand(page, id) {
  const operation = page.locator(`[id$="${id}"]`);
  await operation.locator('.opblock-summary-control').click();
  return operation;
}

async function tryOut(page, id) {
  const operation = await expand(page, id);
  await operation.locator('.try-out__btn').click();
  return operation;
}

const field = (operation, name) =>
  operation
    .locator(`tr[data-param-name="${name}"], tr[data-property-name="${name}"]`)
    .locator('input, textarea')
    .first();

async function execute(operation) {
  const page = operation.page();
  // Swagger UI takes in typed text 350 ms after the last key. The page's own timers fire in order.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 500)));
  const [response] = await Promise.all([
    page.waitForResponse((candidate) => candidate.request().resourceType() === 'fetch'),
    operation.locator('button.execute').click(),
  ]);

  const shown = operation.locator('.live-responses-table tbody .response-col_status');
  await expect.poll(() => shown.textContent(), { timeout: 10_000 }).toBe(String(response.status()));
  return { status: response.status(), body: response.status() === 204 ? undefined : await response.json() };
}

it("shows the sample's constraints", async () => {
  const page = await open(`${sample.url}/docs`);
  const operation = await expand(page, 'BooksController_create');
  const body = operation.locator('.opblock-section-request-body');
  await body.getByRole('tab', { name: 'Schema' }).click();
  await body.getByRole('button', { name: 'Expand all' }).first().click();
  await expect
    .poll(() => body.innerText(), { timeout: 10_000 })
    .toMatch(/\[1, 200\] characters[^]*\[0, 10000\][^]*\^97\[89\]/);
  await keepPicture(body, 'swagger-schema');
  expect(page.errors).toEqual([]);
});

it('creates a book from its example once authorised, and shows a 422 for a bad one', async () => {
  const page = await open(`${sample.url}/docs`);
  await authorise(page, 'demo-key');
  const operation = await tryOut(page, 'BooksController_create');
  expect(await execute(operation)).toMatchObject({
    status: 201,
    body: { data: { id: 5, title: 'Persuasion' } },
  });
  expect(page.errors).toEqual([]);

  await operation
    .locator('textarea.body-param__text')
    .fill('{ "title": "Persuasion", "isbn": "12", "authorId": 1, "price": 12.995 }');
  expect((await execute(operation)).status).toBe(422);
  expect(await operation.locator('.live-responses-table').innerText()).toContain(
    'must be a multiple of 0.01',
  );
  // Chromium itself reports every response that is not a success.
  expect(page.errors).toEqual([expect.stringContaining('status of 422')]);

  await keepPicture(operation.locator('.responses-inner > div').first(), 'swagger-422');
});

it('sends a deep-object query and a header', async () => {
  const page = await open(`${sample.url}/docs`);
  const operation = await tryOut(page, 'BooksController_list');
  await field(operation, 'price').fill('{ "min": 9, "max": 10 }');
  await field(operation, 'X-Request-Id').fill('from-ui');
  const { body } = await execute(operation);
  expect([body.data.map(({ title }) => title), body.meta.requestId]).toEqual([['Frankenstein'], 'from-ui']);
  expect(page.errors).toEqual([]);
});

it('uploads a file', async () => {
  const page = await open(`${sample.url}/docs`);
  await authorise(page, 'demo-key');
  const operation = await tryOut(page, 'BooksController_setCover');
  await field(operation, 'id').fill('1');
  await operation
    .locator('input[type=file]')
    .setInputFiles({ name: 'обложка.png', mimeType: 'image/png', buffer: PNG });
  expect((await execute(operation)).status).toBe(204);
  expect(Buffer.from(await (await fetch(`${sample.url}/books/1/cover`)).arrayBuffer())).toEqual(PNG);
  expect(page.errors).toEqual([]);
});

it('can meet a schema that demands the Authorization header, and send its form fields', async () => {
  const form = part(
    'body',
    {
      tags: { type: 'array', items: { type: 'integer' }, default: [1, 2] },
      meta: { type: 'object', properties: { n: { type: 'integer' } }, example: { n: 3 } },
    },
    { required: ['tags', 'meta'] },
  );
  const schema = {
    properties: {
      ...form.properties,
      ...part('headers', { authorization: { pattern: '^Bearer ' } }, { required: ['authorization'] })
        .properties,
    },
  };
  const api = await start('fastify', {
    controllers: [echo('me', schema, { consumes: 'multipart/form-data' }, Post)],
    before: (app) => ApiKitSwagger.setup('docs', app),
  });
  const page = await open(`${api.url}/docs`);
  await authorise(page, 'Bearer abc');
  const { body } = await execute(await tryOut(page, 'EchoController_handle'));
  expect(body).toMatchObject({
    headers: { authorization: 'Bearer abc' },
    body: { tags: [1, 2], meta: { n: 3 } },
  });
  expect(page.errors).toEqual([]);
});
