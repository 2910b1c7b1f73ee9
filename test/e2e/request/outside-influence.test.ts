import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Post } from '@nestjs/common';
import { JsonSchema, MapRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, part, postEcho, start } from '../../support/app.js';
import { folderWith } from '../../support/files.js';

describe.each(ADAPTERS)('what a request is held to on %s', (adapter) => {
  it('is the URL, whatever the app puts into request.query', async () => {
    const seen = [];
    const guard = {
      canActivate(context) {
        const request = context.getArgByIndex(0);
        Object.defineProperty(request, 'query', { value: { n: '2' } });
        return seen.push(request.query.n) > 0;
      },
    };
    const api = await start(adapter, {
      controllers: [postEcho('q', part('query', { n: { type: 'integer' } }))],
      before: (app) => app.useGlobalGuards(guard),
    });
    expect([(await api.post('/q?n=1')).body.query, seen]).toEqual([{ n: 1 }, ['2']]);
  });

  it('is the schema file as it was at boot', async () => {
    const schemasPath = folderWith({ 'a.json': part('body', { n: { type: 'integer' } }) });
    const api = await start(adapter, { kit: { schemasPath }, controllers: [postEcho('a', 'a.json')] });
    writeFileSync(join(schemasPath, 'a.json'), JSON.stringify(part('body', { n: {} })));
    expect((await api.post('/a', { json: { n: 'x' } })).faults).toEqual(['/body/n type']);
  });

  it("is never the @JsonSchema of the DTO's property", async () => {
    class Settings {
      @JsonSchema('count.json') n: object;
    }
    @Controller()
    class Saving {
      @Post() save(@MapRequest(part('body', { n: {} })) settings: Settings) {
        return settings;
      }
    }
    const api = await start(adapter, { files: { 'count.json': { type: 'integer' } }, controllers: [Saving] });
    expect(await api.post('/', { json: { n: 'x' } })).toMatchObject({ status: 201, body: { n: 'x' } });
  });
});
