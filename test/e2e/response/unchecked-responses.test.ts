import { Readable } from 'node:stream';
import { Controller, Get, HttpCode, StreamableFile } from '@nestjs/common';
import { MapResponse } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, serve } from '../../support/app.js';

const book = { type: 'object', required: ['title'] };

@Controller()
class Books {
  @Get('wrong') @MapResponse(book) wrong() {
    return {};
  }
  @Get('empty') @HttpCode(204) @MapResponse(book) empty() {}
  @Get('file') @MapResponse(book) file() {
    return new StreamableFile(Buffer.from('[]'), { type: 'application/json' });
  }
  @Get('stream') @MapResponse(book) stream() {
    return new StreamableFile(Readable.from(['[', ']']));
  }
  @Get('other') @MapResponse(book, { status: 202 }) other() {
    return {};
  }
}

describe.each(ADAPTERS)('@MapResponse on %s', (adapter) => {
  const api = serve(adapter, { controllers: [Books] });

  it('checks no 204, file or stream', async () => {
    expect((await api.get('/wrong')).status).toBe(500);
    expect((await api.get('/empty')).status).toBe(204);
    for (const path of ['/file', '/stream'])
      expect(await api.get(path)).toMatchObject({ status: 200, text: '[]' });
  });

  it('sets no status, and checks only the one that it names', async () => {
    expect(await api.get('/other')).toMatchObject({ status: 200, text: '{}' });
  });
});
