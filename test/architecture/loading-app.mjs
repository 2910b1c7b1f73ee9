// Uses one feature of the built kit after another, and prints which of the packages that load on demand each one loaded.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Controller, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import {
  ApiKitModule,
  ApiKitSwagger,
  JsonSchema,
  MapRequest,
  SchemaValidator,
  ValidatedRequest,
} from 'nestjs-api-kit';

const ON_DEMAND =
  /(?<=node_modules\/)(yaml|magic-bytes\.js|@fastify\/busboy|@nestjs\/swagger)(?=\/)|(?<=locales\/)[\w-]+\.json/;
const { cache } = createRequire(import.meta.url);
const seen = new Set();
const steps = {};
function note(step) {
  const loaded = Object.keys(cache).flatMap((path) => ON_DEMAND.exec(path.replaceAll('\\', '/'))?.[0] ?? []);
  steps[step] = [...new Set(loaded)].filter((name) => !seen.has(name)).sort();
  for (const name of loaded) seen.add(name);
}

const schemas = {
  json: { properties: { body: { type: 'object', required: ['name'] } } },
  upload: { properties: { body: { properties: { file: { $file: { mimeTypes: ['image/gif'] } } } } } },
};
class Routes {
  json() {}
  upload() {}
}
for (const name of Object.keys(schemas)) {
  MapRequest(name, { dto: ValidatedRequest })(Routes.prototype, name, 0);
  Post(name)(Routes.prototype, name, Object.getOwnPropertyDescriptor(Routes.prototype, name));
}
Controller()(Routes);
JsonSchema('json')(class Model {}.prototype, 'field');
class Root {}
const options = {
  schemas,
  schemasPath: join(import.meta.dirname, 'schemas'),
  validation: { locale: 'auto' },
};
Module({ imports: [ApiKitModule.forRoot(options)], controllers: [Routes] })(Root);
const app = await NestFactory.create(Root, new FastifyAdapter(), { logger: ['error'] });
await app.listen(0, '127.0.0.1');
note('start');

const url = await app.getUrl();
const post = async (path, body, headers) =>
  (await fetch(`${url}/${path}`, { method: 'POST', body, headers })).status;
const json = { 'content-type': 'application/json', 'accept-language': 'de' };
assert.equal(await post('json', '{"name":"a"}', json), 201);
note('a valid request');
assert.equal(await post('json', '{}', json), 422);
note('a refusal in German');
const form = new FormData();
form.set('file', new Blob(['GIF89a\x01\x00\x01\x00\x00\x00\x00;'], { type: 'image/gif' }), 'a.gif');
assert.equal(await post('upload', form), 201);
note('an upload');
await app.get(SchemaValidator).validate('a', 'name.yaml');
note('a YAML schema');
ApiKitSwagger.createDocument(app);
note('the document');

console.log(JSON.stringify(steps));
await app.close();
