import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Inject, Injectable, Param, Post } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import {
  ApiKitModule,
  Conflict,
  Enveloped,
  MapRequest,
  MapResponse,
  Marked,
  respondSuccess,
  ValidatedRequest,
} from 'nestjs-api-kit';

@Marked(Conflict)
class Clash extends Error {}

/** Request-scoped and slow, so that state which leaked from another request would change its answer. */
@Injectable()
class SameAsRoute {
  constructor(@Inject(REQUEST) private readonly request: { params: { id: string } }) {}

  async validate(value: number) {
    await sleep(Math.abs(value) % 20);
    return String(value) === this.request.params.id;
  }
}

const body = (properties: object) => ({
  properties: { body: { type: 'object', required: Object.keys(properties), properties } },
});

@Controller()
@Enveloped()
class Routes {
  @Post('echo/:id')
  @MapResponse({ required: ['id'] }, { undeclared: 'drop' })
  echo(@MapRequest(body({ id: { type: 'integer', minimum: 0 } })) request: ValidatedRequest) {
    return respondSuccess({ ...(request.body as object), secret: request.params.id }, 200, {
      id: request.params.id,
    });
  }

  @Post('filtered/:id') filtered(@MapRequest(body({ id: { $filters: 'same' } })) request: ValidatedRequest) {
    return request.body;
  }

  @Post('clash/:id') clash(@Param('id') id: string) {
    throw new Clash(id);
  }

  @Post('crash/:id') crash(@Param('id') id: string) {
    throw new Error(id);
  }

  @Post('upload/:id') upload(
    @MapRequest(body({ file: { $file: { storage: 'disk' } } }))
    request: ValidatedRequest<{ body: { file: { originalname: string } } }>,
  ) {
    return request.body.file.originalname;
  }
}

export const imports = [
  ApiKitModule.forRoot({
    filters: { same: SameAsRoute },
    validation: { locale: 'auto', includeValues: true },
    responses: { timestamp: false },
  }),
];
export const controllers = [Routes];
