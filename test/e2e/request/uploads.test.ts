import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import fastifyMultipart from '@fastify/multipart';
import { Controller, Get, Post, UseGuards, UseInterceptors } from '@nestjs/common';
import { FileFieldsInterceptor, FileInterceptor } from '@nestjs/platform-express';
import { MapRequest, RequestFile, ValidatedRequest } from 'nestjs-api-kit';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { ADAPTERS, bootError, echo, formOf, part, serve, start } from '../../support/app.js';
import { folderWith, PNG } from '../../support/files.js';
import { logged } from '../../support/logs.js';

const image = { $file: { maxSize: '2MB', mimeTypes: ['image/*'] } };
const schema = part(
  'body',
  {
    cover: image,
    pages: { type: 'array', maxItems: 2, items: { type: 'string', format: 'binary', ...image } },
    any: { type: 'array', $file: {} },
    table: { $file: { mimeTypes: ['text/csv'] } },
    video: { $file: { storage: 'disk', maxSize: '3MB' } },
    'größe "cm"': { type: 'integer' },
    größe: { type: 'object', additionalProperties: { type: 'integer' } },
    year: { type: 'integer' },
    title: { type: 'string' },
    meta: { type: 'object', properties: { n: { type: 'integer' } } },
  },
  { required: ['cover'] },
);
const cover = ['cover', PNG, 'a.png', 'image/png'];

const shown = (value) => {
  if (Array.isArray(value)) return value.map(shown);
  if (!(value instanceof RequestFile)) return value;
  return `${value.originalname} ${value.mimetype} ${value.size} ${(value.buffer ?? readFileSync(value.path)).length}${value.path ? ' on disk' : ''}`;
};
const summary = (body) =>
  Object.fromEntries(Object.entries(body).map(([name, value]) => [name, shown(value)]));

class Upload {}

@Controller()
class Uploads {
  @Post('u') upload(@MapRequest(schema) { body }: ValidatedRequest) {
    return summary(body);
  }
  @Get('never') never() {
    return new Promise(() => {});
  }
  @Post('dto') dto(@MapRequest(schema) upload: Upload) {
    return summary(upload);
  }
  @Post('guarded') @UseGuards({ canActivate: () => false }) guarded(
    @MapRequest(schema) _: ValidatedRequest,
  ) {}
}

/** Opens an upload of one file that claims a gigabyte, to be fed by hand. */
async function openUpload(
  url,
  field,
  preamble = `--b\r\nContent-Disposition: form-data; name="${field}"; filename="a.png"\r\n\r\n`,
) {
  const socket = connect(new URL(url).port, '127.0.0.1').on('error', () => {});
  await once(socket, 'connect');
  const upload = { socket, answer: '', sent: 0 };
  socket.on('data', (chunk) => (upload.answer += chunk));
  socket.write(
    `POST /u HTTP/1.1\r\nHost: x\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: ${2 ** 30}\r\n\r\n${preamble}`,
  );
  return upload;
}

async function feedUntilAnswered(upload) {
  const chunk = Buffer.alloc(2 ** 16, 1);
  while (!upload.answer && upload.sent < 2 ** 30) {
    await new Promise((resolve) => upload.socket.write(chunk, () => setImmediate(resolve)));
    upload.sent += chunk.length;
  }
}

describe.each(ADAPTERS)('uploads on %s', (adapter) => {
  const api = serve(adapter, { controllers: [Uploads] });
  const upload = (...entries) => api.post('/u', { form: formOf(entries) });
  const png = `a.png image/png ${PNG.length} ${PNG.length}`;
  let temp;
  beforeEach(() => void vi.stubEnv('TMPDIR', (temp = folderWith({}))));
  afterEach(async () => {
    vi.unstubAllEnvs();
    await expect.poll(() => readdirSync(temp), { timeout: 10_000 }).toEqual([]);
    expect(logged('error')).toEqual([]);
  });

  it('takes files and lists of them, mixed with fields and JSON parts', async () => {
    const page = (name) => ['pages', PNG, name, 'image/png'];
    const { body } = await upload(
      ['year', '1815'],
      cover,
      page('1.png'),
      ['title', '007 é'],
      page('2.png'),
      ['any[]', 'x', 'x.txt', 'text/plain'],
      ['meta', '{"n":1,"x":2}', 'blob', 'application/json'],
      ['other', 'o', 'o.txt'],
    );
    expect(body).toEqual({
      year: 1815,
      title: '007 é',
      cover: png,
      pages: [png.replace('a.', '1.'), png.replace('a.', '2.')],
      any: ['x.txt text/plain 1 1'],
      meta: { n: 1 },
    });
    expect((await upload(cover, ['meta', '{"n":2}'])).body.meta).toEqual({ n: 2 });
    expect((await upload(cover, ['meta[n]', '3'])).body.meta).toEqual({ n: 3 });
    expect((await api.post('/dto', { form: formOf([cover]) })).body).toEqual({ cover: png });
  });

  it('reports a missing or wrong file beside the other violations', async () => {
    expect((await upload(['year', 'x'])).faults).toEqual(['/body/cover required', '/body/year type']);
    expect((await upload(['cover', '', '', 'application/octet-stream'])).faults).toEqual([
      '/body/cover required',
    ]);
    expect((await upload(['cover', 'text'], ['title', 't', 't.txt'])).faults).toEqual([
      '/body/cover $file',
      '/body/title type',
    ]);
    expect((await upload(['cover', '{"buffer":"x","mimetype":"image/png"}'])).faults).toEqual([
      '/body/cover $file',
    ]);
  });

  it('judges the type by content', async () => {
    expect((await upload(['cover', 'just text', 'a.png', 'image/png'])).violations).toMatchObject([
      { field: 'cover', message: 'must be a file of type image/*' },
    ]);
    expect((await upload(['cover', PNG, 'a.png', 'application/octet-stream'])).body.cover).toBe(png);
    expect(
      (await upload(cover, ['table', 'BMI,age\n1,2', 't.csv', 'application/vnd.ms-excel'])).body.table,
    ).toBe('t.csv text/csv 11 11');
    expect((await upload(cover, ['table', PNG, 't.csv', 'text/csv'])).faults).toEqual(['/body/table $file']);
  });

  it.each(['обложка.png', '表紙 "1".png', 'غلاف😀.png'])('keeps the name %s', async (name) => {
    expect((await upload(['cover', PNG, name, 'image/png'])).body.cover).toBe(png.replace('a.png', name));
  });

  it('keeps a quote in the name of a field', async () => {
    expect((await upload(cover, ['größe "cm"', '3'])).body['größe "cm"']).toBe(3);
  });

  it('does not count a file input that was left empty', async () => {
    const empty = ['pages', '', '', 'application/octet-stream'];
    const { body } = await upload(cover, empty, empty, ['pages', PNG, 'a.png'], ['video', 'abc', ''], empty);
    expect(body).toEqual({ cover: png, pages: [png], video: ' text/plain 3 3 on disk' });
  });

  it('names the cause when a form is compressed', async () => {
    const response = await api.post('/u', { form: formOf([cover]), headers: { 'content-encoding': 'gzip' } });
    expect([response.status, response.error.message]).toEqual([415, expect.stringContaining('"gzip"')]);
  });

  it('leaves nothing on disk when the client goes while its answer waits behind another', async () => {
    const form = '--b\r\nContent-Disposition: form-data; name="video"; filename="a"\r\n\r\nabc\r\n--b--';
    const socket = connect(new URL(api.url).port, '127.0.0.1');
    socket.write(
      `GET /never HTTP/1.1\r\nHost: x\r\n\r\nPOST /u HTTP/1.1\r\nHost: x\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: ${form.length}\r\n\r\n${form}`,
    );
    await expect.poll(() => readdirSync(temp), { timeout: 10_000 }).toHaveLength(1);
    socket.destroy();
  });

  it('takes folders off a name', async () => {
    expect((await upload(['cover', PNG, '../../etc/a.png', 'image/png'])).body.cover).toBe(png);
  });

  it('holds the limits of size and count', async () => {
    const sized = (size) => ['cover', Buffer.concat([PNG], size), 'a.png', 'image/png'];
    expect((await upload(sized(2 ** 21))).status).toBe(201);
    expect(await upload(sized(2 ** 21 + 1))).toMatchObject({
      status: 413,
      error: { message: 'The file "cover" is larger than the limit of 2 MB.' },
      faults: ['/body/cover $file'],
    });
    expect((await upload(cover, ...Array(3).fill(['pages', PNG, 'p.png']))).faults).toEqual([
      '/body/pages maxItems',
    ]);
    expect((await upload(cover, ...Array(11).fill(['any', 'x', 'x.txt']))).status).toBe(413);
    expect((await upload(cover, ['any', Buffer.alloc(10 * 2 ** 20 + 1), 'x'])).status).toBe(413);
    expect((await upload(cover, ['other', Buffer.alloc(2 ** 21), 'x'])).status).toBe(413);
    expect((await upload(cover, ['title', 'x'.repeat(2 ** 21)])).status).toBe(413);
    expect((await upload(...Array(1001).fill(['title', 'x']))).status).toBe(413);
  });

  it.each([['cover'], ['video'], ['undeclared'], ['a preamble', '']])(
    'refuses a gigabyte in %s after a few megabytes, and then hangs up',
    async (...args) => {
      const stream = await openUpload(api.url, ...args);
      await feedUntilAnswered(stream);
      expect(stream.answer).toMatch(/^HTTP\/1.1 413/);
      expect(stream.sent).toBeLessThan(32 * 2 ** 20);
      if (args[0] === 'cover') await new Promise((resolve) => stream.socket.once('close', resolve));
      stream.socket.destroy();
    },
  );

  it('keeps a file on disk until the response ends, valid or not', async () => {
    const video = ['video', Buffer.alloc(300_000, 1), 'v.bin'];
    expect((await upload(cover, video)).body.video).toBe(
      'v.bin application/octet-stream 300000 300000 on disk',
    );
    expect((await upload(video)).status).toBe(422);
    expect((await api.post('/guarded', { form: formOf([cover, video]) })).status).toBe(403);
  });

  it('leaves nothing on disk after an aborted upload', async () => {
    const { socket } = await openUpload(api.url, 'video');
    socket.write(Buffer.alloc(100_000, 1));
    await expect.poll(() => readdirSync(temp), { timeout: 10_000 }).toHaveLength(1);
    socket.destroy();
  });

  it('answers malformed multipart with a 400, and JSON with a 415', async () => {
    const raw = (type, body) => api.post('/u', { body, headers: { 'content-type': type } });
    expect((await raw('multipart/form-data', 'x')).error.message).toContain('boundary');
    for (const cut of [
      '--b\r\nContent-Disposition: form-data; name="video"; filename="a"\r\n\r\nabc',
      '--b\r\nContent-Disposition: form-data; name="title"\r\n\r\nabc',
      '--b\r\nContent-Dis',
      'nothing',
    ]) {
      expect((await raw('multipart/form-data; boundary=b', cut)).status, cut).toBe(400);
    }
    expect((await upload(cover, ['meta', '{', 'blob', 'application/json'])).error.message).toContain(
      'The part "meta" is not valid JSON',
    );
    expect((await api.post('/u', { json: {} })).error.message).toContain('Send multipart/form-data');
  });
});

describe("uploads beside Nest's own tools", () => {
  it('checks the files that FileInterceptor has parsed', async () => {
    @Controller()
    class Intercepted {
      @Post('one') @UseInterceptors(FileInterceptor('cover')) one(
        @MapRequest(schema) { body }: ValidatedRequest,
      ) {
        return summary(body);
      }
      @Post('disk')
      @UseInterceptors(
        FileFieldsInterceptor([{ name: 'cover' }, { name: 'pages' }], { dest: folderWith({}) }),
      )
      disk(@MapRequest(schema) { body }: ValidatedRequest) {
        return summary(body);
      }
    }
    const api = await start('express', { controllers: [Intercepted] });
    const post = (path, ...entries) => api.post(path, { form: formOf(entries) });
    expect((await post('/one', ['cover', PNG, 'я.png', 'image/png'], ['year', '1'])).body).toEqual({
      year: 1,
      cover: `я.png image/png ${PNG.length} ${PNG.length}`,
    });
    expect((await post('/one', ['cover', Buffer.concat([PNG], 3 * 2 ** 20), 'a.png'])).status).toBe(413);
    expect((await post('/one', cover, ['größe[a]', '2'])).body.größe).toEqual({ a: 2 });
    expect((await post('/one', ['year', '1'])).faults).toEqual(['/body/cover required']);
    expect((await post('/disk', cover, ['pages', 'text', 'p.png', 'image/png'])).faults).toEqual([
      '/body/pages/0 $file',
    ]);
  });

  it('works where @fastify/multipart is registered', async () => {
    const api = await start('fastify', {
      controllers: [Uploads],
      before: (app) => app.register(fastifyMultipart),
    });
    expect((await api.post('/u', { form: formOf([cover]) })).body.cover).toContain('image/png');
  });

  it('stops the boot for a $file outside the body', async () => {
    expect(await bootError({ controllers: [echo('a', part('query', { f: image }))] })).toContain(
      '"$file" cannot stand on "query"',
    );
  });
});
