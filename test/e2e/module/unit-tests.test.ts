import { Controller, Post } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { MapEntity } from 'nestjs-api-kit/typeorm';
import { describe, expect, it } from 'vitest';
import { bootError } from '../../support/app.js';

class Shelf {}

@Controller()
class Shelves {
  @Post(':id') rename(@MapEntity(Shelf) shelf: Shelf, @MapRequest('absent.json') { body }: ValidatedRequest) {
    return { ...shelf, name: body };
  }
}

describe('without ApiKitModule', () => {
  it("a controller's unit test builds it and calls its methods", async () => {
    const module = await Test.createTestingModule({ controllers: [Shelves] }).compile();
    expect(module.get(Shelves).rename({ id: 1 }, new ValidatedRequest({ body: 'Poetry' }))).toEqual({
      id: 1,
      name: 'Poetry',
    });
  });

  it('an app with @MapEntity does not start', async () => {
    @Controller()
    class Shown {
      @Post(':id') show(@MapEntity(Shelf) _shelf: Shelf) {}
    }
    expect(await bootError({ kit: false, controllers: [Shown] })).toContain('@MapEntity needs ApiKitModule');
  });
});
