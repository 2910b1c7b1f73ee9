import {
  Body,
  Catch,
  Controller,
  Get,
  Header,
  Inject,
  Module,
  NotFoundException,
  Param,
  Post,
  Res,
  UseFilters,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { HealthCheck, HealthCheckService, TerminusModule } from '@nestjs/terminus';
import { IsEmail } from 'class-validator';
import { ApiExceptionFilter, Conflict, Marked } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, serve, start } from '../../support/app.js';
import { folderWith } from '../../support/files.js';
import { logged } from '../../support/logs.js';

@Marked(Conflict)
class Clash extends Error {}
const clash = () => {
  throw new Clash('Clash <b>"x"</b>');
};

class Signup {
  @IsEmail() email: string;
}

@Controller()
class Routes {
  @Post('json') json(@Body() body) {
    return body;
  }
  @Get('clash') clash() {
    clash();
  }
  @Get('crash') crash() {
    throw new Error('<script>secret</script>');
  }
  @Get('middleware') middleware() {}
  @Get('guard') @UseGuards({ canActivate: clash }) guard() {}
  @Get('pipe/:id') pipe(@Param('id', { transform: clash }) _id) {}
  @Get('interceptor') @UseInterceptors({ intercept: clash }) interceptor() {}
  @Post('signup') signup(@Body(new ValidationPipe()) _body: Signup) {}

  @Get('csv')
  @Header('Cache-Control', 'public, max-age=600')
  @Header('Content-Type', 'text/csv')
  @Header('Content-Disposition', 'attachment')
  csv() {
    clash();
  }

  @Get('late') late(@Res() response) {
    const raw = response.raw ?? response;
    raw.writeHead(200).write('start');
    throw new Error('too late');
  }
}

@Controller('health')
class Health {
  constructor(@Inject(HealthCheckService) private health) {}
  @Get() @HealthCheck() check() {
    return this.health.check([() => ({ disk: { status: 'down' } })]);
  }
}

describe.each(ADAPTERS)('the exception filter on %s', (adapter) => {
  const api = serve(adapter, {
    imports: [TerminusModule],
    controllers: [Routes, Health],
    configure: (consumer) => consumer.apply(clash).forRoutes('middleware'),
    before: (app) => app.enableCors({ origin: ['https://a.example'] }),
  });
  const json = { 'content-type': 'application/json' };

  it('answers for the body parser and the router in our format', async () => {
    const responses = [
      await api.post('/json', { body: '{"a":', headers: json }),
      await api.post('/json', { json: 'x'.repeat(1_100_000) }),
      await api.post('/json', {
        body: '{}',
        headers: { 'content-type': adapter === 'express' ? 'application/json; charset=koi8-r' : 'a/b' },
      }),
      await api.get('/nowhere'),
    ];
    expect(responses.map(({ status, error }) => [status, error.code])).toEqual([
      [400, 'BAD_REQUEST'],
      [413, 'PAYLOAD_TOO_LARGE'],
      [415, 'UNSUPPORTED_MEDIA_TYPE'],
      [404, 'NOT_FOUND'],
    ]);
    expect(logged('error')).toEqual([]);
  });

  it.each(['middleware', 'guard', 'pipe/1', 'interceptor'])('answers for a %s', async (path) => {
    expect(await api.get(`/${path}`)).toMatchObject({
      status: 409,
      body: { success: false, error: { code: 'CONFLICT' } },
    });
  });

  it("keeps ValidationPipe's list and Terminus's report in details", async () => {
    expect((await api.post('/signup', { json: {} })).error).toEqual({
      code: 'BAD_REQUEST',
      message: 'Bad Request',
      details: { messages: ['email must be an email'] },
    });
    const { status, error } = await api.get('/health');
    expect([status, error.message, error.details.error]).toEqual([
      503,
      'Service Unavailable',
      { disk: { status: 'down' } },
    ]);
  });

  it("takes the route's headers off its error, and leaves those of CORS", async () => {
    const { headers } = await api.get('/csv', { headers: { origin: 'https://a.example' } });
    expect(headers).toMatchObject({
      'content-type': 'application/json; charset=utf-8',
      'access-control-allow-origin': 'https://a.example',
    });
    expect([headers['cache-control'], headers['content-disposition']]).toEqual([undefined, undefined]);
  });

  it('logs once and ends the connection when the headers are out', async () => {
    await expect(api.get('/late')).rejects.toThrow('aborted');
    expect(logged('error')).toEqual([expect.stringContaining('too late')]);
  });

  describe("beside the user's own filter", () => {
    @Catch(Clash)
    class Own {
      catch(_error, host) {
        host.switchToHttp().getResponse().status(418).send('own');
      }
    }
    @Module({ providers: [{ provide: APP_FILTER, useClass: Own }] })
    class Feature {}
    @Controller()
    @UseFilters(Own)
    class Filtered extends Routes {}

    it.each([
      ['the root module', { providers: [{ provide: APP_FILTER, useClass: Own }] }],
      ['another module', { imports: [Feature] }],
      ['useGlobalFilters', { before: (app) => app.useGlobalFilters(new Own()) }],
      ['a controller', { controllers: [Filtered] }],
    ])('yields to one from %s', async (_, definition) => {
      const own = await start(adapter, { controllers: [Routes], ...definition });
      expect([(await own.get('/clash')).text, (await own.get('/crash')).error.code]).toEqual([
        'own',
        'INTERNAL_SERVER_ERROR',
      ]);
    });

    it('can be handed over to by a catch-all', async () => {
      @Catch()
      class CatchAll {
        constructor(@Inject(ApiExceptionFilter) private kit) {}
        catch(_error, host) {
          this.kit.catch(new NotFoundException('Handed over'), host);
        }
      }
      const own = await start(adapter, {
        controllers: [Routes],
        providers: [{ provide: APP_FILTER, useClass: CatchAll }],
      });
      expect((await own.get('/crash')).error).toEqual({ code: 'NOT_FOUND', message: 'Handed over' });
    });
  });

  describe('with HTML pages', () => {
    const browser = { headers: { accept: 'text/html,application/xhtml+xml,*/*;q=0.8' } };
    const withPages = (kit) => start(adapter, { kit, controllers: [Routes] });

    it('gives an escaped page to a client that prefers HTML, and to no other', async () => {
      const site = await withPages({ errors: { html: true } });
      const page = await site.get('/clash', browser);
      expect([page.status, page.headers['content-type'], page.headers.vary]).toEqual([
        409,
        'text/html; charset=utf-8',
        'Accept',
      ]);
      expect(page.text).toContain('Clash &#60;b&#62;&#34;x&#34;');
      expect((await site.get('/crash', browser)).text).not.toContain('secret');
      for (const accept of [
        '*/*',
        'application/json, text/html',
        'text/html;q=0.5, application/json',
        'text/html;q=0',
      ]) {
        expect((await site.get('/clash', { headers: { accept } })).error.code).toBe('CONFLICT');
      }
      expect((await api.get('/clash', browser)).error.code).toBe('CONFLICT');
      expect((await site.get('/_error/500')).status).toBe(404);
    });

    const pages = () =>
      folderWith({ '404.html': 'lost {{status}}', 'error.html': '{{ title }}: {{message}} {{other}}' });

    it("uses the user's page for a status, else error.html", async () => {
      const site = await withPages({ errors: { html: { pages: pages() } } });
      expect((await site.get('/nowhere', browser)).text).toBe('lost 404');
      expect((await site.get('/clash', browser)).text).toBe(
        'Conflict: Clash &#60;b&#62;&#34;x&#34;&#60;/b&#62; {{other}}',
      );
    });

    it('uses 500.html for a crash, with its id, and the built-in page where the folder has none', async () => {
      const site = await withPages({
        errors: { html: { pages: folderWith({ '500.html': '{{code}} {{id}}' }) } },
      });
      const { status, text } = await site.get('/crash', browser);
      const [code, id] = text.split(' ');
      expect([status, code, logged('error')]).toEqual([
        500,
        'INTERNAL_SERVER_ERROR',
        [expect.stringContaining(`[${id}]`)],
      ]);
      expect((await site.get('/clash', browser)).text).toMatch(/^<!doctype html>[^]*Clash/i);
    });

    it('shows the trace in debug, and previews the real page', async () => {
      const site = await withPages({ debug: true, errors: { html: { pages: pages() } } });
      const { text } = await site.get('/crash', browser);
      expect(text).toContain('&#60;script&#62;secret');
      expect(text).toContain('exception-filter.test.ts');
      expect(await site.get('/_error/503')).toMatchObject({
        status: 503,
        text: 'Service Unavailable: Service Unavailable {{other}}',
      });
      expect((await site.get('/_error/abc')).status).toBe(404);
    });
  });
});
