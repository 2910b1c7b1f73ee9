import { Controller, Inject, Injectable, Module, NotFoundException, Post, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, bootError, echo, part, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

@Injectable()
class Directory {
  names = ['ann'];
}
@Injectable()
class Known {
  constructor(@Inject(Directory) private directory) {}
  validate(name) {
    return this.directory.names.includes(name);
  }
}
@Module({ providers: [Directory, Known] })
class People {}

@Injectable()
class IsCaller {
  constructor(@Inject(REQUEST) private request) {}
  async validate(name) {
    await new Promise(setImmediate);
    return this.request.headers.user === name;
  }
}

describe.each(ADAPTERS)('filters and messages in a request on %s', (adapter) => {
  it('injects filter and format classes from any module', async () => {
    const schema = part('body', { a: { $filters: 'known' }, b: { format: 'known' } });
    const api = await start(adapter, {
      kit: { filters: { known: Known }, formats: { known: Known } },
      imports: [People],
      controllers: [echo('f', schema)],
    });
    expect((await api.post('/f', { json: { a: 'ann', b: 'ann' } })).status).toBe(200);
    expect((await api.post('/f', { json: { b: 'bob' } })).faults).toEqual(['/body/b format']);
    expect((await api.post('/f', { json: { a: 'bob' } })).violations).toMatchObject([
      { keyword: 'known', message: 'does not pass the check known' },
    ]);
  });

  it.each([
    ['provided', [IsCaller]],
    ['only named in the options', []],
  ])(
    'gives a request-scoped filter that is %s its own request, and keeps the controller a singleton',
    async (_, providers) => {
      let made = 0;
      @Controller()
      class Once {
        constructor() {
          made++;
        }
        @Post() handle(
          @MapRequest(part('body', { name: { $filters: 'caller' } })) _request: ValidatedRequest,
        ) {}
      }
      const api = await start(adapter, {
        kit: { filters: { caller: IsCaller } },
        providers,
        controllers: [Once],
      });
      const calls = Array.from({ length: 20 }, (_item, i) =>
        api.post('/', { json: { name: `u${i}` }, headers: { user: `u${i - (i % 2)}` } }),
      );
      expect((await Promise.all(calls)).map(({ status }) => status)).toEqual(
        calls.map((_call, i) => (i % 2 ? 422 : 201)),
      );
      expect(made).toBe(1);
    },
  );

  it('tells a filter its pointer, the parts and the request', async () => {
    let seen;
    const spy = (value, args, { pointer, root, request }) =>
      Boolean((seen = { value, args, pointer, params: root.params, method: request.method }));
    const schema = {
      properties: {
        a: {
          $filters: {
            $func: 'spy',
            $vars: { id: { $ref: '/params/id' }, alias: { $ref: '/path/id' }, b: { $ref: '1/b' } },
          },
        },
      },
    };
    const api = await start(adapter, {
      kit: { filters: { spy } },
      controllers: [echo(':id', schema, { part: 'body' })],
    });
    await api.put('/7', { json: { a: 1, b: 2 } });
    expect(seen).toEqual({
      value: 1,
      args: { id: '7', alias: '7', b: 2 },
      pointer: '/body/a',
      params: { id: '7' },
      method: 'PUT',
    });
  });

  it('makes a filter that throws a logged 500, even for an HTTP exception', async () => {
    const api = await start(adapter, {
      kit: { filters: { f: () => Promise.reject(new NotFoundException('inner')) } },
      controllers: [echo('f', part('query', { a: { $filters: 'f' } }))],
    });
    expect((await api.get('/f?a=1')).status).toBe(500);
    expect(logged('error')).toEqual([expect.stringMatching(/The filter "f" threw[^]*inner/)]);
  });

  it.each([
    ['de', 'de'],
    ['de-AT, en;q=0.9', 'de'],
    ['fr;q=0.3, es;q=0.8, xx', 'es'],
    ['de;q=0, *', 'en'],
    ['pt-BR', 'pt'],
    ['zh-TW', 'zh-Hant'],
    ['de-CH', 'de-CH'],
    ['constructor, __proto__, <b>', 'en'],
  ])('answers Accept-Language: %s in %s', async (header, locale) => {
    const kit = { validation: { locale: 'auto', messages: { 'de-CH': { minimum: 'z chlii' } } } };
    const api = await start(adapter, {
      kit,
      controllers: [echo('l', part('body', { own: { type: 'null', $error: 'Mine' } }, { required: ['a'] }))],
      before: (app) => app.enableCors({ origin: ['x'] }),
    });
    const { headers, violations } = await api.post('/l', {
      json: { own: 1 },
      headers: { 'accept-language': header },
    });
    expect([headers['content-language'], headers.vary]).toEqual([locale, 'Origin, Accept-Language']);
    expect([violations[0].message === 'is required', violations[1].message]).toEqual([
      locale === 'en',
      'Mine',
    ]);
  });

  it('takes the locale from a function, and words from a translator', async () => {
    const validation = {
      locale: (request) => request.headers.lang,
      messages: ({ keyword, params }, locale) => (locale === 'eo' ? `${keyword} ${params.limit}` : undefined),
    };
    const api = await start(adapter, {
      kit: { validation },
      controllers: [echo('l', part('query', { n: { minimum: 3 } }))],
    });
    const answer = async (lang) =>
      (({ headers, violations }) => [headers['content-language'], violations[0].message])(
        await api.get('/l?n=1', { headers: { lang } }),
      );
    expect(await answer('eo')).toEqual(['eo', 'minimum 3']);
    expect(await answer('xx')).toEqual(['en', 'must be at least 3']);
  });

  it('echoes values on request, but no header, cookie or secret', async () => {
    const short = { maxLength: 1 };
    const schema = {
      properties: {
        headers: { properties: { h: short } },
        cookies: { properties: { c: short } },
        query: { properties: { q: short } },
        body: {
          properties: {
            long: short,
            pin: { allOf: [short, { writeOnly: true }] },
            key: { ...short, format: 'password' },
            newPassword: short,
            whole: { type: 'string' },
          },
        },
      },
    };
    const api = await start(adapter, {
      kit: { validation: { includeValues: true } },
      controllers: [echo('v', schema)],
    });
    const { violations, text } = await api.post('/v?q=shown', {
      json: {
        long: 'x'.repeat(5000),
        pin: 'secret',
        key: 'secret',
        newPassword: 'secret',
        whole: { pin: 'secret' },
      },
      headers: { h: 'secret', cookie: 'c=secret' },
    });
    expect(violations).toHaveLength(8);
    expect(violations.flatMap(({ value }) => value ?? [])).toEqual(['shown', `${'x'.repeat(100)}…`]);
    expect(text).not.toContain('secret');
  });

  it('cuts the list at maxViolations and says so', async () => {
    const api = await start(adapter, {
      kit: { validation: { maxViolations: 3 } },
      controllers: [echo('m', { items: { type: 'string' } }, { part: 'body' })],
    });
    expect((await api.post('/m', { json: [1, 2, 3] })).error.details).toEqual({
      violations: expect.any(Array),
    });
    const cut = await api.post('/m', { json: [1, 2, 3, 4] });
    expect([cut.violations.map(({ field }) => field), cut.error.details.truncated]).toEqual([
      ['[0]', '[1]', '[2]'],
      true,
    ]);
  });
});

describe('a class that cannot serve', () => {
  it('stops the boot when its dependencies are out of reach', async () => {
    expect(await bootError({ kit: { filters: { known: Known } } })).toMatch(
      /Known could not be made\. Add it to the providers/,
    );
  });

  it('stops the boot when a format is request-scoped', async () => {
    @Injectable({ scope: Scope.REQUEST })
    class Scoped {
      validate = () => true;
    }
    expect(await bootError({ kit: { formats: { scoped: Scoped } } })).toContain('Scoped must be a singleton');
  });
});
