import { Controller, Post, UseInterceptors } from '@nestjs/common';
import { AnyFilesInterceptor } from '@nestjs/platform-express';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, formOf, part, postEcho, serve, start } from '../../support/app.js';
import { PNG } from '../../support/files.js';

const schema = part('body', {
  title: { type: 'string' },
  имя: { type: 'string' },
  файл: { $file: {} },
  file: { $file: {} },
  many: { type: 'array', maxItems: 50, items: { $file: { storage: 'disk' } } },
  either: { anyOf: [{ $file: {} }, { type: 'string' }] },
  meta: { type: 'object', properties: { n: { type: 'integer' } } },
  rows: { type: 'array', items: { type: 'object' } },
  anything: {},
});
const [CP1251_NAME, CP1251_FILE, SJIS_TABLE] = ['\xe8\xec\xff', '\xf4\xe0\xe9\xeb', '\x95\x5c'];
const png = PNG.toString('latin1');

describe.each(ADAPTERS)('the parts of a form on %s', (adapter) => {
  const api = serve(adapter, { controllers: [postEcho('u', schema)] });
  /** Each part is the parameters of its disposition, its content and its type, with one character for each byte. */
  const post = (parts, parameters = '') => {
    const encoded = parts.map(
      ([disposition, content, type]) =>
        `--b\r\nContent-Disposition: form-data; ${disposition}\r\n${type ? `Content-Type: ${type}\r\n` : ''}\r\n${content}\r\n`,
    );
    return api.post('/u', {
      body: Buffer.from(`${encoded.join('')}--b--\r\n`, 'latin1'),
      headers: { 'content-type': `multipart/form-data; boundary=b${parameters}` },
    });
  };
  const bodyOf = async (...parts) => (await post(parts)).body.body;
  const charset = (name) => ['name="_charset_"', name];

  it.each([
    ['windows-1251', CP1251_NAME, 'имя'],
    ['Shift_JIS', SJIS_TABLE, '表'],
    ['windows-1252', '\x80', '€'],
    ['utf8', '\xef\xbf\xbd', '\uFFFD'],
    ['binary', 'abc', 'abc'],
  ])('reads a field in %s', async (name, bytes, title) => {
    const field = ['name="title"', bytes];
    expect(await bodyOf([...field, `text/plain; charset=${name}`])).toEqual({ title });
    expect(await bodyOf(charset(name), field)).toEqual({ title });
    expect(await bodyOf(field, charset(name))).toEqual({ title });
    expect((await post([field], `; charset=${name}`)).body.body).toEqual({ title });
  });

  it("keeps a field's leading zero byte and U+FEFF", async () => {
    expect(await bodyOf(['name="title"', 'a\0b\0'])).toEqual({ title: 'a\0b\0' });
    expect(await bodyOf(['name="title"', '\xef\xbb\xbfa'])).toEqual({ title: '\uFEFFa' });
  });

  it('reads the names of fields and files by the charset', async () => {
    expect(await bodyOf([`name="${CP1251_NAME}"`, 'a'], charset('windows-1251'))).toEqual({ имя: 'a' });
    for (const [parts, originalname] of [
      [[[`name="file"; filename="${SJIS_TABLE}"`, 'x'], charset('Shift_JIS')], '表'],
      [[[`name=file; filename="?"; filename*=windows-1251''%E8%EC%FF`, 'x']], 'имя'],
      [[['name="file"; filename="C:\\a\\\xef\xbf\xbd"', 'x']], '\uFFFD'],
    ])
      expect((await bodyOf(...parts)).file.originalname).toBe(originalname);
    const file = [`name="${CP1251_FILE}"; filename="a"`, 'x'];
    expect((await bodyOf(charset('windows-1251'), file)).файл.fieldname).toBe('файл');
    expect((await post([file, charset('windows-1251')])).error.message).toContain('must come before');
  });

  it.each([
    [['name="title"', 'Zo\xeb'], /^400 The part "title" cannot be read: it is not valid UTF-8/],
    [['name="title"', '\x95', 'text/plain; charset=shift_jis'], /^400 .*"title".*not valid SHIFT_JIS/],
    [['name="title"', '\x95', 'text/plain; charset=klingon'], /^415 The charset "klingon"/],
    [['name="meta"', '{"a":"\xeb"}', 'application/json'], /^400 .*"meta".*not valid UTF-8/],
    [['name="Zo\xeb"', 'a'], /^400 The name of a part .*not valid UTF-8/],
    [['name="file"; filename="Zo\xeb"', 'a'], /^400 The file name of "file" .*not valid UTF-8/],
    [[`name="file"; filename*=utf-8''%EB`, 'a'], /^400 The file name of "file" .*not valid UTF-8/],
    [['name="meta"; filename="a.txt"', 'hello'], /^400 The part "meta" is not valid JSON/],
    [['name="rows"; filename="a.png"', png, 'image/png'], /^400 The part "rows" cannot be read/],
  ])('refuses %j and names the cause', async (sent, message) => {
    const { status, error } = await post([sent]);
    expect(`${status} ${error?.message}`).toMatch(message);
  });

  it.each([undefined, 'application/octet-stream', 'text/plain', 'application/json'])(
    'parses a Blob of JSON whose type is %s',
    async (type) => {
      expect(
        await bodyOf(
          ['name="meta"; filename="blob"', '{"n":1}', type],
          ['name="rows"; filename="blob"', '[{"a":1}]', type],
        ),
      ).toEqual({ meta: { n: 1 }, rows: [{ a: 1 }] });
    },
  );

  it('hands over a file where the schema takes anything', async () => {
    const { anything } = await bodyOf(['name="anything"; filename="a.png"', png]);
    expect(anything).toMatchObject({ originalname: 'a.png', mimetype: 'image/png', size: PNG.length });
  });

  it('takes a file that has no filename', async () => {
    const file = { originalname: '', mimetype: 'image/png', buffer: PNG.toJSON() };
    expect((await bodyOf(['name="file"', png, 'image/png'])).file).toMatchObject(file);
    expect((await bodyOf(['name="file"', png])).file).toMatchObject(file);
    expect((await bodyOf(['name="file"', 'a,b', 'text/csv'])).file.mimetype).toBe('text/csv');
    expect((await bodyOf(['name="either"', png, 'image/png'])).either).toMatchObject(file);
    expect(await bodyOf(['name="either"', 'a', 'text/plain'])).toEqual({ either: 'a' });
    expect((await post([['name="file"', 'undefined']])).faults).toEqual(['/body/file $file']);
  });

  it('reads parts that end at and around the end of a chunk', async () => {
    const sizes = Array.from({ length: 40 }, (_, i) => 65_440 + i * 5);
    const { many } = await bodyOf(...sizes.map((size) => ['name="many"; filename="a"', 'x'.repeat(size)]));
    expect(many.map(({ size }) => size)).toEqual(sizes);
  });
});

it('parses a Blob of JSON that an interceptor has taken for a file', async () => {
  @Controller()
  class Intercepted {
    @Post('u') @UseInterceptors(AnyFilesInterceptor()) upload(@MapRequest(schema) request: ValidatedRequest) {
      return request;
    }
  }
  const api = await start('express', { controllers: [Intercepted] });
  const form = formOf([['meta', '{"n":1}', 'blob']]);
  expect((await api.post('/u', { form })).body.body).toEqual({ meta: { n: 1 } });
});
