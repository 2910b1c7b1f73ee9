import {
  Controller,
  Get,
  Header,
  HttpCode,
  Inject,
  Injectable,
  Module,
  Redirect,
  Render,
  Res,
  Scope,
  Sse,
  UseFilters,
  UseGuards,
  UseInterceptors,
  UsePipes,
} from '@nestjs/common';
import { ModulesContainer, RouterModule } from '@nestjs/core';
import {
  ApiExcludeController,
  ApiExtraModels,
  ApiHeader,
  ApiOperation,
  ApiProperty,
  ApiQuery,
  ApiResponse,
  ApiSchema,
  ApiTags,
} from '@nestjs/swagger';
import { expect, it } from 'vitest';
import { NEST, RESPONSE_ARGUMENT } from '../../../lib/nest/metadata-keys.js';
import { SWAGGER } from '../../../lib/openapi/swagger-metadata.js';
import { NEST_MAJOR, start } from '../../support/app.js';

it('runs on the Nest major that its project names', async () => {
  // Only Nest 12 has this pipe.
  expect('StandardSchemaValidationPipe' in (await import('@nestjs/common'))).toBe(NEST_MAJOR === 12);
});

it('finds the metadata of Nest and @nestjs/swagger under the keys that the kit uses', async () => {
  @ApiSchema({ name: 'Named' })
  @Injectable({ scope: Scope.REQUEST })
  class Model {
    @ApiProperty() field: string;
    constructor(@Inject('token') _dependency) {}
  }
  @Controller()
  @ApiHeader({ name: 'h' })
  @ApiTags('t')
  @ApiExcludeController(false)
  class Probe {
    @Get('p')
    @HttpCode(202)
    @Header('a', 'b')
    @Redirect('/')
    @Render('view')
    @UseGuards({ canActivate: () => true })
    @UseInterceptors({ intercept: (_, next) => next.handle() })
    @UsePipes({ transform: (value) => value })
    @UseFilters({ catch() {} })
    @ApiOperation({})
    @ApiQuery({ name: 'q' })
    @ApiResponse({ status: 200 })
    @ApiExtraModels(Model)
    handle(@Res({ passthrough: true }) _response) {}

    @Sse('s') events() {}
  }
  @Module({})
  class Routed {}
  const { app } = await start('express', {
    imports: [Routed, RouterModule.register([{ path: 'r', module: Routed }])],
  });

  const places = [
    [Probe],
    [Probe, 'handle'],
    [Probe.prototype.handle],
    [Probe.prototype.events],
    [Model],
    [Model.prototype],
    [Model.prototype, 'field'],
  ];
  const written = places.flatMap((place) => Reflect.getMetadataKeys(...place));
  const { modulePath, ...others } = NEST;
  expect(
    [...Object.values(others), ...Object.values(SWAGGER)].filter((key) => !written.includes(key)),
  ).toEqual([]);
  expect(Reflect.getMetadata(modulePath + app.get(ModulesContainer).applicationId, Routed)).toBe('/r');
  expect(Object.keys(Reflect.getMetadata(NEST.routeArguments, Probe, 'handle'))).toEqual([
    expect.stringMatching(RESPONSE_ARGUMENT),
  ]);
});
