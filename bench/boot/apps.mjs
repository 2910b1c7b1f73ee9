// Writes the same app for each contender. Every route has rules of its own for a route parameter, a query and a body,
// and the body holds one of the shared models. Each model holds an earlier one, so the last model reaches them all.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, CONTENDERS, NESTIA, nestiaTransformer } from '../compile.mjs';

const ROUTES_PER_CONTROLLER = 10;
const upTo = (count) => [...Array(count).keys()];
const unlessFirst = (model, text) => (model > 0 ? text : '');

const modelSchema = (model) => ({
  type: 'object',
  required: ['city'],
  properties: {
    city: { type: 'string', minLength: 1, maxLength: 100 + model },
    zip: { type: 'string', pattern: '^[0-9]{5}$' },
    floor: { type: 'integer', minimum: 0 },
    ...(model > 0 && { parent: { $ref: `${model - 1}.json` } }),
  },
});

const routeSchema = (route, model) => ({
  type: 'object',
  properties: {
    params: { type: 'object', properties: { id: { type: 'integer', minimum: 1 } } },
    query: { type: 'object', properties: { page: { type: 'integer', minimum: 1, maximum: 100 + route } } },
    body: {
      type: 'object',
      required: ['name', 'email'],
      properties: {
        name: { type: 'string', minLength: 1, maxLength: 50 + route },
        email: { type: 'string', format: 'email' },
        kind: { enum: ['a', 'b', `c${route}`] },
        tags: { type: 'array', maxItems: 10, items: { type: 'string', maxLength: 20 } },
        place: { $ref: `models/${model}.json` },
      },
    },
  },
});

/** For each contender: its imports, a model's source, what stands before a route's controller, and a handler's parameters. */
const SOURCES = {
  none: {
    head: '',
    parameters: () => `@Param('id') id: string, @Query() query: object, @Body() body: { name: string }`,
  },
  kit: {
    head: `import { ApiKitModule, MapRequest, ValidatedRequest } from 'nestjs-api-kit';
export const imports = [ApiKitModule.forRoot({ schemasPath: import.meta.dirname + '/schemas' })];`,
    parameters: (route) =>
      `@MapRequest('${route}.json') { body }: ValidatedRequest<{ body: { name: string } }>`,
  },
  zod: {
    head: `import { type INestApplication, StandardSchemaValidationPipe } from '@nestjs/common';
import { z } from 'zod';
export const configure = (app: INestApplication) => app.useGlobalPipes(new StandardSchemaValidationPipe());`,
    model: (model) => `const model${model}: z.ZodType = z.object({
  city: z.string().min(1).max(${100 + model}), zip: z.string().regex(/^[0-9]{5}$/).optional(),
  floor: z.int().min(0).optional(), ${unlessFirst(model, `parent: model${model - 1}.optional()`)} });`,
    parameters: (route, model) => `@Param('id', { schema: z.coerce.number().int().min(1) }) id: number,
  @Query({ schema: z.object({ page: z.coerce.number().int().min(1).max(${100 + route}).optional() }) }) query: object,
  @Body({ schema: z.object({ name: z.string().min(1).max(${50 + route}), email: z.email(),
    kind: z.enum(['a', 'b', 'c${route}']).optional(), tags: z.array(z.string().max(20)).max(10).optional(),
    place: model${model}.optional() }) }) body: { name: string }`,
  },
  'class-validator': {
    head: `import { type INestApplication, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
export const configure = (app: INestApplication) =>
  app.useGlobalPipes(new ValidationPipe({ transform: true, whitelist: true }));
class Id { @Type(() => Number) @v.IsInt() @v.Min(1) id!: number; }`,
    model: (model) => `class Model${model} {
  @v.IsString() @v.Length(1, ${100 + model}) city!: string;
  @v.IsOptional() @v.Matches(/^[0-9]{5}$/) zip?: string;
  @v.IsOptional() @v.IsInt() @v.Min(0) floor?: number;
  ${unlessFirst(model, `@v.IsOptional() @v.ValidateNested() @Type(() => Model${model - 1}) parent?: Model${model - 1};`)} }`,
    before: (route, model) => `class Query${route} {
  @v.IsOptional() @Type(() => Number) @v.IsInt() @v.Min(1) @v.Max(${100 + route}) page?: number; }
class Body${route} {
  @v.IsString() @v.Length(1, ${50 + route}) name!: string;
  @v.IsEmail() email!: string;
  @v.IsOptional() @v.IsIn(['a', 'b', 'c${route}']) kind?: string;
  @v.IsOptional() @v.IsArray() @v.ArrayMaxSize(10) @v.MaxLength(20, { each: true }) tags?: string[];
  @v.IsOptional() @v.ValidateNested() @Type(() => Model${model}) place?: Model${model}; }`,
    parameters: (route) => `@Param() id: Id, @Query() query: Query${route}, @Body() body: Body${route}`,
  },
  nestia: {
    head: `import { TypedBody, TypedParam, TypedQuery } from '@nestia/core';
import type { tags } from 'typia';
type Integer<Min extends number> = number & tags.Type<'int32'> & tags.Minimum<Min>;`,
    model: (model) => `interface Model${model} {
  city: string & tags.MinLength<1> & tags.MaxLength<${100 + model}>; zip?: string & tags.Pattern<'^[0-9]{5}$'>;
  floor?: Integer<0>; ${unlessFirst(model, `parent?: Model${model - 1};`)} }`,
    parameters: (route, model) => `@TypedParam('id') id: Integer<1>,
  @TypedQuery() query: { page?: Integer<1> & tags.Maximum<${100 + route}> },
  @TypedBody() body: { name: string & tags.MinLength<1> & tags.MaxLength<${50 + route}>;
    email: string & tags.Format<'email'>; kind?: 'a' | 'b' | 'c${route}';
    tags?: (string & tags.MaxLength<20>)[] & tags.MaxItems<10>; place?: Model${model} }`,
  },
};

function sourceOf(name, { routes, models }) {
  const { head, model = () => '', before = () => '', parameters } = SOURCES[name];
  const controllers = upTo(Math.ceil(routes / ROUTES_PER_CONTROLLER));
  const handlersOf = (controller) =>
    upTo(routes)
      .filter((route) => Math.floor(route / ROUTES_PER_CONTROLLER) === controller)
      .map(
        (route) =>
          `@Post('r${route}/:id') r${route}(${parameters(route, route % models)}) { return { name: body.name }; }`,
      );
  return [
    `import { Body, Controller, Param, Post, Query } from '@nestjs/common';`,
    head,
    ...upTo(models).map(model),
    ...upTo(routes).map((route) => before(route, route % models)),
    ...controllers.map((each) => `@Controller() class Routes${each} {\n${handlersOf(each).join('\n')}\n}`),
    `export const controllers = [${controllers.map((each) => `Routes${each}`).join()}];`,
  ].join('\n');
}

/** Writes and compiles a contender's app, and gives the path of its module. */
export function buildApp(name, size) {
  const isNestia = name === 'nestia';
  const folder = join(isNestia ? NESTIA : CONTENDERS, 'dist', `boot-${name}-${size.routes}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, 'schemas/models'), { recursive: true });
  const save = (file, schema) =>
    writeFileSync(join(folder, 'schemas', file), JSON.stringify(schema, null, 2));
  if (name === 'kit') {
    for (const model of upTo(size.models)) save(`models/${model}.json`, modelSchema(model));
    for (const route of upTo(size.routes)) save(`${route}.json`, routeSchema(route, route % size.models));
  }
  const file = isNestia ? 'app.ts' : 'app.mts';
  writeFileSync(join(folder, file), sourceOf(name, size));
  compile(folder, [file], { transformerOf: isNestia ? nestiaTransformer : undefined });
  return join(folder, file.replace(/ts$/, 'js'));
}
