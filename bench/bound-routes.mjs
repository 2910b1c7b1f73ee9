// A project in which every route has its own request, response and entity. Half take a DTO, and half a ValidatedRequest.
const string = { type: 'string' };
const integer = { type: 'integer' };

const modelOf = (i) => ({
  type: 'object',
  required: ['id', `name${i}`, 'email'],
  properties: {
    id: { ...integer, readOnly: true },
    [`name${i}`]: string,
    email: string,
    kind: { enum: ['a', 'b', `c${i}`] },
    due: { ...string, format: 'date-time' },
    lines: { type: 'array', items: { type: 'object', required: ['n'], properties: { n: integer } } },
  },
});

const requestOf = (i) => ({
  properties: {
    params: { properties: { id: integer } },
    query: { properties: { page: { ...integer, default: 1 } } },
    body: { $ref: `model${i}.json` },
  },
});

const classesOf = (i) => `
class Dto${i} { id!: number; name${i}!: string; email!: string; kind?: string; due?: Date; lines?: { n: number }[]; }
class Entity${i} { id!: number; name${i}!: string; email!: string; due!: Date; lines!: { n: number }[]; hash!: string; }`;

const handlerOf = (i) => `
  @Put('${i}/:id')
  @MapResponse('model${i}.json')
  async save${i}(@MapRequest('save${i}.json') r: ${i % 2 ? `Dto${i}` : `ValidatedRequest<T.Save${i}>`}) {
    return Object.assign(await Promise.resolve(new Entity${i}()), { email: r${i % 2 ? '' : '.body'}.email });
  }`;

const controllerOf = (indexes) => `
import { Controller, Put } from '@nestjs/common';
import { MapRequest, MapResponse, ValidatedRequest } from 'nestjs-api-kit';
import type * as T from './api.js';
${indexes.map(classesOf).join('')}

@Controller()
export class Routes {${indexes.map(handlerOf).join('\n')}
}
`;

/** The schemas and the controllers' source, by file name. `count` is a multiple of 10. */
export function routeFiles(count) {
  const indexes = [...Array(count).keys()];
  const schemas = indexes.flatMap((i) => [
    [`model${i}.json`, modelOf(i)],
    [`save${i}.json`, requestOf(i)],
  ]);
  const controllers = indexes
    .filter((i) => i % 10 === 0)
    .map((i) => [`routes${i}.ts`, controllerOf(indexes.slice(i, i + 10))]);
  return { schemas: Object.fromEntries(schemas), controllers: Object.fromEntries(controllers) };
}
