import { Controller, Get, Module, Post, Version, VERSION_NEUTRAL, VersioningType } from '@nestjs/common';
import { ApiExcludeEndpoint, SwaggerModule } from '@nestjs/swagger';
import { ApiKitSwagger, MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, bootError, part, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';
import { expectValid } from '../../support/openapi.js';

const needing = (name) => part('query', { [name]: { type: 'integer' } }, { required: [name] });

@Controller('books')
class Books {
  @Post() first(@MapRequest(needing('one')) _: ValidatedRequest) {}
  @Post() @Version('2') second(@MapRequest(needing('two')) _: ValidatedRequest) {}
  @Get('both') @Version(['1', '2']) both() {}
  @Get('new') @Version('2') added() {}
  @Get('any') @Version(VERSION_NEUTRAL) any() {}
}

const byHeader = { type: VersioningType.HEADER, header: 'X-Version', defaultVersion: '1' };
const byMediaType = { type: VersioningType.MEDIA_TYPE, key: 'v=', defaultVersion: '1' };
const byUri = { type: VersioningType.URI, defaultVersion: '1' };
const advice = () => logged('warn').filter((text) => text.includes('apiVersion'));
const namesIn = ({ parameters = [] }) => parameters.map(({ name }) => name).sort();

describe.each(ADAPTERS)('versions of one path on %s', (adapter) => {
  const versioned = (versioning, then = () => {}, definition = { controllers: [Books] }) =>
    start(adapter, { ...definition, before: (app) => then(app.enableVersioning(versioning)) });
  const documentOf = (app, apiVersion) => ApiKitSwagger.createDocument(app, {}, { apiVersion });

  it.each([
    ['a header', byHeader, undefined],
    ['a media type', byMediaType, undefined],
    ['a header, with a served document', byHeader, (app) => ApiKitSwagger.setup('docs', app)],
  ])('draw advice once, at boot, when chosen by %s', async (_, versioning, then) => {
    const { app } = await versioned(versioning, then);
    expect(advice()).toEqual([expect.stringContaining('keeps only one version of POST /books (1, 2).')]);
    ApiKitSwagger.createDocument(app);
    expect(advice()).toHaveLength(1);
  });

  it('draw none where no document loses an operation', async () => {
    @Controller({ path: 'a', version: '1' })
    class First {
      @Get() get() {}
    }
    @Controller({ path: 'a', version: '2' })
    class Second {
      @Get() get() {}
    }
    @Controller({ path: 'a', version: '3' })
    class Hidden {
      @Get() @ApiExcludeEndpoint() get() {}
    }
    @Module({ controllers: [Second, Hidden] })
    class Later {}
    await versioned(byUri, (app) => void ApiKitSwagger.createDocument(app));
    await versioned(byHeader, (app) => void ApiKitSwagger.createDocument(app, {}, { include: [Later] }), {
      controllers: [First],
      imports: [Later],
    });
    expect(advice()).toEqual([]);
  });

  it('get a document each, which says how to ask for the version', async () => {
    const api = await versioned(byHeader, (app) => {
      for (const apiVersion of ['1', '2'])
        ApiKitSwagger.setup(`docs/v${apiVersion}`, app, {}, { apiVersion });
    });
    for (const [version, name, paths] of [
      ['1', 'one', ['/books', '/books/both', '/books/any']],
      ['2', 'two', ['/books', '/books/both', '/books/new', '/books/any']],
    ]) {
      const document = await expectValid((await api.get(`/docs/v${version}-json`)).body);
      expect(Object.keys(document.paths)).toEqual(paths);
      expect(document.paths['/books'].post.parameters).toMatchObject([
        { name, in: 'query' },
        { name: 'X-Version', in: 'header', required: true, schema: { enum: [version] } },
      ]);
      expect(namesIn(document.paths['/books/any'].get)).toEqual([]);
      const headers = { 'x-version': version };
      expect((await api.post('/books', { headers })).faults).toEqual([`/query/${name} required`]);
    }
    expect(advice()).toEqual([]);
    const { paths } = SwaggerModule.createDocument(api.app, { info: {} });
    expect([Object.keys(paths).length, namesIn(paths['/books/both'].get)]).toEqual([4, []]);
  });

  it('get a document each by media type and by URI', async () => {
    const { post } = documentOf((await versioned(byMediaType)).app, '1').paths['/books'];
    expect([namesIn(post), post.description]).toEqual([
      ['one'],
      expect.stringContaining('application/json;v=1'),
    ]);
    const { app } = await versioned(byUri);
    expect(Object.keys(documentOf(app, '1').paths)).toEqual(['/v1/books', '/v1/books/both', '/books/any']);
    expect(Object.keys(ApiKitSwagger.createDocument(app).paths)).toHaveLength(6);
  });

  it('keep a handler that a later version inherits in both documents', async () => {
    @Controller({ path: 'a', version: '1' })
    class First {
      @Get() get(@MapRequest(needing('n')) _: ValidatedRequest) {}
    }
    @Controller({ path: 'a', version: '2' })
    class Second extends First {}
    const api = await versioned(byHeader, undefined, { controllers: [First, Second] });
    for (const version of ['1', '2']) {
      expect(documentOf(api.app, version).paths['/a'].get.parameters).toMatchObject([
        { name: 'n' },
        { schema: { enum: [version] } },
      ]);
      expect((await api.get('/a', { headers: { 'x-version': version } })).status).toBe(422);
    }
    expect(namesIn(SwaggerModule.createDocument(api.app, { info: {} }).paths['/a'].get)).toEqual(['n']);
  });

  it('refuse an apiVersion that no route has', async () => {
    const setup = (app) => ApiKitSwagger.setup('docs', app, {}, { apiVersion: 'v2' });
    await expect(versioned(byHeader, setup)).rejects.toThrow(
      '"v2", which no route has. There are: "1", "2".',
    );
    expect(await bootError({ controllers: [Books], before: setup }, adapter)).toContain('enableVersioning');
  });
});
