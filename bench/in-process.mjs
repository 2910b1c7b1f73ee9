// The microseconds that a contender adds to a request, with no kernel and no second process in the way. The bytes of the
// request are handed to the app's HTTP server through a stream in memory, so every hook, parser and filter runs.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Duplex } from 'node:stream';
import { parseArgs } from 'node:util';
import { ADAPTERS, encodeRequest, printTable } from './harness.mjs';
import { SCENARIOS } from './scenarios.mjs';

const { values: flags } = parseArgs({
  options: {
    adapters: { type: 'string', default: ADAPTERS.join() },
    only: { type: 'string', default: SCENARIOS.map(({ id }) => id).join() },
    peers: { type: 'string', default: 'class-validator,zod,nestia' },
    starts: { type: 'string', default: '3' },
    /** Set in a child process: the adapter and the contender that it measures. */
    child: { type: 'string' },
    smoke: { type: 'boolean' },
  },
});
const scenarios = SCENARIOS.filter(({ id }) => flags.only.split(',').includes(id));
/** A batch is long enough to hold its share of garbage collection. */
const [STARTS, BATCHES, BATCH_MS] = flags.smoke ? [1, 1, 0] : [Number(flags.starts), 40, 20];

/** Connects to a server in memory. Gives a function that sends a request, and settles with the head of the answer. */
function connectInMemory(server) {
  let answered;
  const take = (head, done) => {
    if (head.length > 0) answered(head);
    done();
  };
  const socket = new Duplex({
    decodeStrings: false,
    read() {},
    write: (chunk, _encoding, done) => take(chunk, done),
    writev: ([{ chunk }], done) => take(chunk, done),
  });
  server.emit('connection', Object.assign(socket, { setTimeout() {}, remoteAddress: '127.0.0.1' }));
  return (bytes) =>
    new Promise((resolve) => {
      answered = resolve;
      // From the event loop, as a real socket would.
      setImmediate(() => socket.push(bytes));
    });
}

/** For each scenario, the microseconds of a request in the fastest batch. Noise can only add to a batch's time. */
async function measure(adapter, name) {
  const { createContender } = await import('./contender.mjs');
  const app = await createContender(name, adapter, { log() {}, warn() {}, error() {} });
  await app.listen(0, '127.0.0.1');
  const send = connectInMemory(app.getHttpServer());
  const own = scenarios.filter(({ peers }) => ['none', 'kit', ...peers].includes(name));
  const costs = {};
  for (let batch = 0; batch < BATCHES; batch++) {
    for (const { id, request, status, statusOf } of own) {
      const bytes = encodeRequest(request);
      assert.equal(Number(String(await send(bytes)).slice(9, 12)), statusOf?.[name] ?? status);
      const start = performance.now();
      let count = 0;
      do for (let i = 0; i < 10; i++, count++) await send(bytes);
      while (performance.now() - start < BATCH_MS);
      costs[id] = Math.min(costs[id] ?? Infinity, (1000 * (performance.now() - start)) / count);
    }
  }
  return costs;
}

async function compare(adapter) {
  const names = ['kit', ...flags.peers.split(',').filter(Boolean)];
  const runs = Object.fromEntries(['none', ...names].map((name) => [name, []]));
  for (let start = 0; start < STARTS; start++) {
    for (const name of Object.keys(runs)) {
      const child = fork(import.meta.filename, [...process.argv.slice(2), '--child', `${adapter}:${name}`], {
        env: { ...process.env, NODE_ENV: 'production' },
      });
      child.on('message', (costs) => runs[name].push(costs));
      assert.equal((await once(child, 'close'))[0], 0);
    }
  }
  const best = (name, id) => Math.min(...runs[name].map((costs) => costs[id]));
  const added = (name, id) => (id in runs[name][0] ? (best(name, id) - best('none', id)).toFixed(1) : '');
  printTable(
    [`${adapter}, µs added`, 'µs without', ...names],
    scenarios.map(({ id, title }) => [
      title,
      best('none', id).toFixed(1),
      ...names.map((name) => added(name, id)),
    ]),
  );
}

if (flags.child) process.send(await measure(...flags.child.split(':')), () => process.exit());
else for (const adapter of flags.adapters.split(',')) await compare(adapter);
