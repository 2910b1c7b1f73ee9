import { Get } from '@nestjs/common';
import { ApiKitSwagger } from 'nestjs-api-kit';
import { expect, it } from 'vitest';
import { bootError, echo, part, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';
import { expectValid, responseOf } from '../../support/openapi.js';

const route = (path, name) => echo(path, part('params', { [name]: { type: 'integer' } }), {}, Get);

it.each([
  ['express', ':"user-id"', 'user-id'],
  ['express', ':"user.id"', 'user.id'],
  ['express', ':$id', '$id'],
  ['express', ':größe', 'größe'],
  ['fastify', ':$id', '$id'],
  ['fastify', ':größe', 'größe'],
])('on %s, boots, decodes and documents the parameter %s', async (adapter, written, name) => {
  const kit = { errors: { format: 'problem' } };
  const api = await start(adapter, { kit, controllers: [route(`users/${written}/books`, name)] });
  expect((await api.get('/users/7/books')).body.params).toEqual({ [name]: 7 });
  expect((await api.get('/users/x/books')).body.errors).toMatchObject([{ field: name, keyword: 'type' }]);
  const { get } = (await expectValid(ApiKitSwagger.createDocument(api.app))).paths[`/users/{${name}}/books`];
  expect(get.parameters).toEqual([{ name, in: 'path', required: true, schema: { type: 'integer' } }]);
  const { examples } = responseOf(get, 422, 'application/problem+json');
  expect(examples.ValidationError.value.instance).toBe('/users/1/books');
});

it('reads a wildcard with a quoted name on Express', async () => {
  const schema = part('params', { 'file-path': { type: 'string' } });
  const api = await start('express', { controllers: [echo('files/*"file-path"', schema, {}, Get)] });
  expect((await api.get('/files/a/b')).body.params).toEqual({ 'file-path': 'a/b' });
});

it('suggests a quoted name for a misspelt one', async () => {
  expect(await bootError({ controllers: [route(':"user-id"', 'userid')] })).toContain('"user-id"');
});

it('says that Fastify cannot read a quoted name: as a fault where a schema names it, else as advice', async () => {
  const message = `Fastify's router cannot read the quoted parameter :"user-id".`;
  expect(await bootError({ controllers: [route(':"user-id"', 'user-id')] }, 'fastify')).toContain(message);
  const api = await start('fastify', { controllers: [route(':n/:"user-id"', 'n')] });
  expect(logged('warn')).toContainEqual(expect.stringContaining(message));
  expect((await api.get('/1/7')).status).toBe(404);
});
