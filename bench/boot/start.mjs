// Starts one app, sends it its first requests, and prints what the start took.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { encodeRequest, openConnection } from '../harness.mjs';

const [file, lastRoute] = process.argv.slice(2);
const { imports, controllers, configure } = await import(pathToFileURL(file));
class Root {}
Module({ imports, controllers })(Root);
const app = await NestFactory.create(Root, new FastifyAdapter(), { logger: ['error', 'warn'] });
configure?.(app);
await app.listen(0, '127.0.0.1');

const connection = await openConnection(app.getHttpServer().address().port);
const VALID = { name: 'Ada', email: 'ada@example.com', place: { city: 'London', parent: { city: 'Bath' } } };
async function post(route, json) {
  const start = performance.now();
  const { status } = await connection.send(
    encodeRequest({ method: 'POST', path: `/r${route}/1?page=2`, json }),
  );
  return { status, ms: performance.now() - start };
}

const first = await post(lastRoute, VALID);
const untilAnswer = performance.now();
const megabytes = process.memoryUsage.rss() / 1e6;
const refused = await post(1, { ...VALID, place: { city: '' } });
assert.equal(first.status, 201);
console.log(
  JSON.stringify({
    untilAnswer,
    megabytes,
    firstRequest: first.ms,
    firstRefusal: refused.ms,
    refuses: refused.status >= 400,
  }),
);
process.exit();
