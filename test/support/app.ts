import { request as httpRequest } from 'node:http';
import { All, Controller, Module, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApiKitModule, MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { folderWith } from './files.js';
import { logger } from './logs.js';

export const ADAPTERS = ['express', 'fastify'];
export const NEST_MAJOR = Number(process.env.NEST_MAJOR ?? 12);

export function rootModule({ kit = {}, files, imports = [], controllers = [], providers = [], configure }) {
  const options = files ? { schemasPath: folderWith(files), ...kit } : kit;
  @Module({ imports: [...(kit ? [ApiKitModule.forRoot(options)] : []), ...imports], controllers, providers })
  class Root {
    configure(consumer) {
      configure?.(consumer);
    }
  }
  return Root;
}

export function createApp(adapter, definition) {
  const server = adapter === 'express' ? new ExpressAdapter() : new FastifyAdapter(definition.fastify);
  return NestFactory.create(rootModule(definition), server, {
    logger,
    abortOnError: false,
    forceCloseConnections: true,
    ...definition.nest,
  });
}

/** Sends exactly what it is given: `json` as JSON, `form` as multipart, `body` as it is. */
export async function send(base, method, path, { json, form, body, headers = {} } = {}) {
  let type;
  if (json !== undefined) [body, type] = [JSON.stringify(json), 'application/json'];
  if (form) {
    const encoded = new Response(form);
    [body, type] = [Buffer.from(await encoded.arrayBuffer()), encoded.headers.get('content-type')];
  }
  const all = {
    ...(type && { 'content-type': type }),
    ...(body !== undefined && { 'content-length': Buffer.byteLength(body) }),
    ...headers,
  };
  const response = await new Promise((resolve, reject) =>
    httpRequest(base, { method, path, headers: all }, resolve).on('error', reject).end(body),
  );
  const text = Buffer.concat(await response.toArray()).toString();
  const parsed = text && /json/.test(response.headers['content-type'] ?? '') ? JSON.parse(text) : undefined;
  const violations = parsed?.error?.details?.violations ?? [];
  return {
    status: response.statusCode,
    headers: response.headers,
    text,
    body: parsed,
    error: parsed?.error,
    violations,
    /** Each violation as "pointer keyword". */
    faults: violations.map(({ pointer, keyword }) => `${pointer} ${keyword}`),
  };
}

export function clientOf(url) {
  const verbs = ['get', 'post', 'put', 'patch', 'delete'].map((verb) => [
    verb,
    (path, options) => send(url, verb.toUpperCase(), path, options),
  ]);
  return { url, ...Object.fromEntries(verbs) };
}

async function listen(adapter, definition) {
  const app = await createApp(adapter, definition);
  try {
    await definition.before?.(app);
    await app.listen(0, '127.0.0.1');
  } catch (error) {
    await app.close();
    throw error;
  }
  return { app, ...clientOf(`http://127.0.0.1:${app.getHttpServer().address().port}`) };
}

/** Starts an app for one test. */
export async function start(adapter, definition) {
  const api = await listen(adapter, definition);
  onTestFinished(() => api.app.close());
  return api;
}

/** Starts an app for all tests of a suite. */
export function serve(adapter, definition) {
  const api = {};
  beforeAll(
    async () =>
      void Object.assign(
        api,
        await listen(adapter, typeof definition === 'function' ? await definition() : definition),
      ),
  );
  afterAll(() => api.app?.close());
  return api;
}

/** The message with which an app refuses to boot. */
export const bootError = (definition, adapter = 'express') =>
  start(adapter, definition).then(
    () => 'The app booted.',
    (error) => error.message,
  );

/** A controller that answers any method with the parts that it was handed. */
export function echo(path, schema, options = {}, Verb = All) {
  @Controller()
  class EchoController {
    @Verb(path)
    handle(@MapRequest(schema, options) request: ValidatedRequest) {
      return request;
    }
  }
  return EchoController;
}

export const postEcho = (path, schema, options) => echo(path, schema, options, Post);

/** A request schema with one part that has these properties. */
export const part = (name, properties, rest = {}) => ({
  properties: { [name]: { type: 'object', properties, ...rest } },
});

export function formOf(entries) {
  const form = new FormData();
  for (const [name, value, filename, type] of entries) {
    if (filename === undefined) form.append(name, value);
    else form.append(name, new Blob([value], { type }), filename);
  }
  return form;
}
