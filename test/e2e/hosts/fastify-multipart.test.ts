import plugin from '@fastify/multipart';
import { describe, expect, it } from 'vitest';
import { serve, start } from '../../support/app.js';
import { PNG } from '../../support/files.js';
import { digest, multipart, summarising } from '../request/raw-uploads.js';

const controllers = [
  summarising('u', {
    type: 'object',
    properties: {
      stars: { type: 'integer' },
      note: { type: 'string' },
      tags: { type: 'array', items: { type: 'string' } },
      meta: { type: 'object', properties: { ids: { type: 'array' } } },
      photos: { type: 'array', maxItems: 2, items: { $file: { maxSize: '1KB', mimeTypes: ['image/*'] } } },
      sheet: { $file: { mimeTypes: ['text/csv'], storage: 'disk' } },
      scan: { type: 'string', format: 'binary' },
    },
  }),
];
const withPlugin = (options) => ({ controllers, before: (app) => app.register(plugin, options) });

describe.each([undefined, true, 'keyValues'])('@fastify/multipart with attachFieldsToBody: %s', (attach) => {
  const api = serve('fastify', withPlugin({ attachFieldsToBody: attach, limits: { fileSize: 2 ** 23 } }));
  const post = (...parts) => api.post('/u', multipart(...parts));

  it('gives fields and files as the kit alone does', async () => {
    const scan = Buffer.alloc(3_000_000, 1);
    const { body } = await post(
      ['stars', '5'],
      ['tags', 'a'],
      ['tags', 'b'],
      ['meta', '{"ids":[]}', undefined, 'application/json'],
      ['photos', PNG, 'ë.png', 'text/plain'],
      ['sheet', 'a,b', 's', 'text/csv'],
      ['scan', scan, undefined, 'application/octet-stream'],
      ['other', 'x', 'x.txt'],
    );
    expect(body.got).toEqual({
      stars: 5,
      tags: ['a', 'b'],
      meta: { ids: [] },
      photos: [{ name: 'ë.png', type: 'image/png', file: digest(PNG) }],
      sheet: { name: 's', type: 'text/csv', file: digest('a,b'), onDisk: true },
      scan: { name: '', type: 'application/octet-stream', file: digest(scan) },
    });
  });

  it('reads a Blob as JSON, and passes over an empty file input', async () => {
    const { body } = await post(
      ['meta', '{"ids":[1]}', 'blob'],
      ['scan', '', '', 'application/octet-stream'],
    );
    expect(body.got).toEqual({ meta: { ids: [1] } });
  });

  it("holds files to the schema's rules", async () => {
    expect((await post(['photos', Buffer.alloc(1025), 'a.png'])).status).toBe(413);
    expect((await post(['photos', 'text', 'a.png', 'image/png'])).faults).toEqual(['/body/photos/0 $file']);
    expect((await post(...Array(3).fill(['photos', PNG, 'a.png']))).faults).toEqual([
      '/body/photos maxItems',
    ]);
    expect((await post(['note', PNG, 'a.png'])).faults).toEqual(['/body/note type']);
  });
});

describe.each([true, 'keyValues'])('the options of @fastify/multipart beside %s', (attachFieldsToBody) => {
  it.each([true, false])('refuse what is over its limits, with throwFileSizeLimit: %s', async (throws) => {
    const limits = { fileSize: 10, fieldSize: 10 };
    const api = await start(
      'fastify',
      withPlugin({ attachFieldsToBody, limits, throwFileSizeLimit: throws }),
    );
    expect((await api.post('/u', multipart(['scan', PNG, 'a.png']))).status).toBe(413);
    expect((await api.post('/u', multipart(['note', 'x'.repeat(11)]))).status).toBe(413);
  });

  it('check the size of a file that onFile has streamed elsewhere', async () => {
    const onFile = (part) => part.file.toArray();
    const api = await start('fastify', withPlugin({ attachFieldsToBody, onFile }));
    const post = (bytes) => api.post('/u', multipart(['photos', bytes, 'a.png', 'image/png']));
    expect((await post(PNG)).body.got).toEqual({ photos: [{ name: 'a.png', type: 'image/png' }] });
    expect((await post(Buffer.alloc(1025))).status).toBe(413);
  });

  it('keep the value that onFile gives a file', async () => {
    const onFile = async (part) => void (part.value = (await part.toBuffer()).toString('hex'));
    const api = await start('fastify', withPlugin({ attachFieldsToBody, onFile }));
    expect((await api.post('/u', multipart(['note', 'a', 'a.txt']))).body.got).toEqual({ note: '61' });
  });
});
