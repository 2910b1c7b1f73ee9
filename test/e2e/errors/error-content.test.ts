import {
  BadRequestException,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Header,
  NotFoundException,
  UseInterceptors,
} from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, part, postEcho, serve } from '../../support/app.js';

class Account {
  @Exclude() note = 'kept';
}

@Controller()
class Failing {
  @Get('private') @Header('Cache-Control', 'no-store') private() {
    throw new NotFoundException();
  }
  @Get('map') map() {
    throw new BadRequestException({ message: { name: 'is empty' } });
  }
  @Get('number') number() {
    throw new BadRequestException({ message: 7 });
  }
  @Get('entity') @UseInterceptors(ClassSerializerInterceptor) entity() {
    throw new BadRequestException({ account: new Account() });
  }
}

describe.each(ADAPTERS)('an error on %s', (adapter) => {
  const api = serve(adapter, {
    kit: { validation: { locale: 'auto' } },
    controllers: [Failing, postEcho('v', part('body', {}, { required: ['a'] }))],
  });

  it("keeps the route's Cache-Control: no-store", async () => {
    expect(await api.get('/private')).toMatchObject({
      status: 404,
      headers: { 'cache-control': 'no-store' },
    });
  });

  it('has a string as its message, whatever the exception has', async () => {
    expect((await api.get('/map')).error).toEqual({
      code: 'BAD_REQUEST',
      message: 'Bad Request',
      details: { messages: { name: 'is empty' } },
    });
    expect((await api.get('/number')).error.message).toBeTypeOf('string');
  });

  it('passes through no serializer', async () => {
    expect((await api.get('/entity')).error.details).toEqual({ account: { note: 'kept' } });
  });

  it("has only its violations' messages translated", async () => {
    const [english, german] = await Promise.all(
      ['en', 'de'].map((tag) => api.post('/v', { json: {}, headers: { 'accept-language': tag } })),
    );
    const [{ message }] = german.violations;
    expect(message).not.toBe('is required');
    expect(german.text.replace(message, 'is required')).toBe(english.text);
  });
});
