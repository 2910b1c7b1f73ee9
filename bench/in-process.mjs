// The microseconds that a contender adds to a route, with no socket and no parsing in the way. One real request is
// recorded as it reaches the handler that Nest gave Express, and is then passed to that handler over and over.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { ServerResponse } from 'node:http';
import { parseArgs } from 'node:util';
import { ExpressAdapter } from '@nestjs/platform-express';
import { createContender } from './contender.mjs';
import { encodeRequest, openConnection, printTable } from './harness.mjs';
import { SCENARIOS } from './scenarios.mjs';

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string', default: SCENARIOS.map(({ id }) => id).join() },
    peers: { type: 'string', default: 'class-validator,zod,nestia' },
    starts: { type: 'string', default: '3' },
    contender: { type: 'string' },
    smoke: { type: 'boolean' },
  },
});
const scenarios = SCENARIOS.filter(({ id }) => flags.only.split(',').includes(id));
/** A scenario runs for `CPU_MS` of the process's time, in batches of about `BATCH_MS`. */
const [STARTS, CPU_MS, BATCH_MS] = flags.smoke ? [1, 0, 0] : [Number(flags.starts), 700, 2];
const cpuMs = () => process.cpuUsage().user / 1000;

/** Gives a function that runs a scenario's route once, and settles with its status. */
async function record(app, scenario) {
  const express = app.getHttpAdapter().getInstance();
  const layers = express.router.stack.flatMap(({ route }) => route?.stack ?? []);
  const handlers = layers.map(({ handle }) => handle);
  let recorded;
  layers.forEach((layer, i) => {
    layer.handle = (request, ...rest) => {
      recorded = { request, params: request.params, handle: handlers[i] };
      return handlers[i](request, ...rest);
    };
  });
  const connection = await openConnection(app.getHttpServer().address().port);
  await connection.send(encodeRequest(scenario.request));
  connection.close();
  layers.forEach((layer, i) => (layer.handle = handlers[i]));

  const { request, params, handle } = recorded;
  request.params = params;
  return () =>
    new Promise((resolve, reject) => {
      const response = Object.setPrototypeOf(new ServerResponse(request), express.response);
      response.end = () => resolve(response.statusCode);
      request.res = response;
      handle(request, response, reject);
    });
}

/** For each scenario, the microseconds of a request in the fastest batch. Noise can only add to a batch's time. */
async function measure(name) {
  const app = await createContender(name, new ExpressAdapter(), { log() {}, warn() {}, error() {} });
  app.set('etag', false);
  await app.listen(0, '127.0.0.1');
  const costs = {};
  for (const scenario of scenarios.filter(({ peers }) => ['none', 'kit', ...peers].includes(name))) {
    const run = await record(app, scenario);
    assert.equal(await run(), scenario.statusOf?.[name] ?? scenario.status);
    let fastest = Infinity;
    const end = cpuMs() + CPU_MS;
    do {
      const start = performance.now();
      let count = 0;
      do for (let i = 0; i < 20; i++, count++) await run();
      while (performance.now() - start < BATCH_MS);
      fastest = Math.min(fastest, (1000 * (performance.now() - start)) / count);
    } while (cpuMs() < end);
    costs[scenario.id] = fastest;
  }
  return costs;
}

if (flags.contender) {
  process.send(await measure(flags.contender), () => process.exit());
} else {
  const names = ['kit', ...flags.peers.split(',').filter(Boolean)];
  const runs = Object.fromEntries(['none', ...names].map((name) => [name, []]));
  for (let start = 0; start < STARTS; start++) {
    for (const name of Object.keys(runs)) {
      const child = fork(import.meta.filename, [...process.argv.slice(2), '--contender', name], {
        env: { ...process.env, NODE_ENV: 'production' },
      });
      child.on('message', (costs) => runs[name].push(costs));
      assert.equal((await once(child, 'close'))[0], 0);
    }
  }
  const best = (name, id) => Math.min(...runs[name].map((costs) => costs[id]));
  const added = (name, id) => (id in runs[name][0] ? (best(name, id) - best('none', id)).toFixed(1) : '');
  printTable(
    ['µs added', 'µs without', ...names],
    scenarios.map(({ id, title }) => [
      title,
      best('none', id).toFixed(1),
      ...names.map((name) => added(name, id)),
    ]),
  );
}
