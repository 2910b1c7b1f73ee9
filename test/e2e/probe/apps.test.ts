import { ApiKitSwagger } from 'nestjs-api-kit';
import { OpenApiContract, probe } from 'nestjs-api-kit/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ADAPTERS, createApp, postEcho } from '../../support/app.js';

const object = (properties, required = []) => ({ type: 'object', properties, required });
const name = { type: 'string', $normalize: ['trim', 'lowercase'], minLength: 1, maxLength: 8 };

describe.each(ADAPTERS)('probing an app on %s', (adapter) => {
  async function run(schemas, edit = (text) => text) {
    const controllers = Object.entries(schemas).map(([path, parts]) => postEcho(path, { properties: parts }));
    const app = await createApp(adapter, {
      controllers,
      kit: { filters: { long: (text) => text.length > 3 } },
    });
    onTestFinished(() => app.close());
    const document = JSON.parse(edit(JSON.stringify(ApiKitSwagger.createDocument(app))));
    // The routes echo what they get, and do not document that.
    const checks = ['serverError', 'status', 'acceptsInvalid', 'refusesValid'];
    const report = await probe(await OpenApiContract.load(document, { coverageDir: false }), {
      app,
      seed: 1,
      runs: 5,
      checks,
    });
    expect(app.getHttpServer().listening).toBe(false);
    return report;
  }

  it('raises no alarm over lenient reading, filters, forms and files', async () => {
    const scalars = {
      name,
      on: { type: 'boolean' },
      size: { type: 'integer', minimum: 1 },
      ids: { type: 'array', items: { type: 'integer' }, maxItems: 2 },
    };
    const report = await run({
      text: {
        query: object({ ...scalars, range: object({ from: { type: 'number' } }) }),
        headers: object(scalars),
        cookies: object(scalars),
      },
      json: { body: object({ ...scalars, code: { type: 'string', $filters: { $func: 'long' } } }, ['name']) },
      upload: {
        body: object(
          { ...scalars, meta: object({ name }), file: { $file: { mimeTypes: ['application/pdf'] } } },
          ['file'],
        ),
      },
    });
    expect(report, String(report)).toMatchObject({ ok: true, skipped: [] });
  });

  it('finds a rule that the document does not state', async () => {
    const report = await run({ a: { body: object({ size: { type: 'integer', maximum: 5000 } }) } }, (text) =>
      text.replace(',"maximum":5000', ''),
    );
    expect(report.failures).toMatchObject([
      { check: 'refusesValid', message: expect.stringContaining('body.size must be at most 5000') },
    ]);
  });
});
