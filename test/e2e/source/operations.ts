import { Controller, Delete, Get, HttpCode, Post } from '@nestjs/common';
import { MapRequest, MapResponse, ValidatedRequest } from 'nestjs-api-kit';

export const integer = { type: 'integer' };
export const text = { type: 'string' };
export const json = (schema, type = 'application/json') => ({ content: { [type]: { schema } } });
export const object = (properties, rest = {}) => ({ type: 'object', properties, ...rest });
export const anything = { 200: { description: 'Anything', ...json({}) } };

export const documentOf = (paths, rest = {}) => ({
  openapi: '3.1.0',
  info: { title: 'Pets', version: '1' },
  paths,
  ...rest,
});

/** The files of an app with one operation, which is called Op. */
export const filesOf = (operation, { path = '/a', method = 'post', ...rest } = {}) => ({
  'api.json': documentOf(
    { [path]: { [method]: { operationId: 'Op', responses: anything, ...operation } } },
    rest,
  ),
});

/** A controller with one route. Unless `answer` is given, it answers with the request that it was handed. */
export function routeOf({
  path = 'a',
  method = 'post',
  status = 200,
  request = 'api.json#Op',
  options,
  response,
  responseOptions,
  answer,
  decorators = [],
} = {}) {
  @Controller()
  class Operations {
    handle(given: ValidatedRequest) {
      return answer ? answer(given) : given;
    }
  }
  const { prototype } = Operations;
  Reflect.defineMetadata('design:paramtypes', [ValidatedRequest], prototype, 'handle');
  if (request) MapRequest(request, options)(prototype, 'handle', 0);
  const Verb = { get: Get, post: Post, delete: Delete }[method];
  for (const decorate of [
    Verb(path),
    HttpCode(status),
    ...(response ? [MapResponse(response, responseOptions)] : []),
    ...decorators,
  ])
    decorate(prototype, 'handle', Object.getOwnPropertyDescriptor(prototype, 'handle'));
  return Operations;
}
