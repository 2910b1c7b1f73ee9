// A bounded run of mixed requests on loopback. It fails unless every answer belongs to its own request and
// nothing is left behind; then two processes behind Node's cluster must answer alike.
import assert from 'node:assert/strict';
import cluster from 'node:cluster';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADAPTERS, openConnection, printTable, SERVER, startServer } from './harness.mjs';
import { mixedRequest } from './mixed-requests.mjs';

const smoke = process.argv.includes('--smoke');
const [TOTAL, CONNECTIONS, STAGES] = smoke ? [2500, 32, 5] : [500_000, 256, 5];
const MB = 2 ** 20;
setTimeout(() => assert.fail('The load test took over 20 minutes.'), 1_200_000).unref();

async function abort(port, bytes) {
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  socket.write(bytes);
  await sleep(30);
  socket.destroy();
}

async function soak(adapter) {
  const temp = mkdtempSync(join(tmpdir(), 'bench-load-'));
  const server = await startServer(adapter, 'mixed', { env: { TMPDIR: temp }, flags: ['--expose-gc'] });
  const heaps = [];
  let [id, crashes, aborted] = [0, 0, 0];
  for (let stage = 1; stage <= STAGES; stage++) {
    const drive = async () => {
      const connection = await openConnection(server.port);
      while (id < (TOTAL * stage) / STAGES) {
        const request = mixedRequest(++id);
        crashes += request.crashes ? 1 : 0;
        aborted += request.aborted ? 1 : 0;
        if (request.aborted) await abort(server.port, request.bytes);
        else request.check(await connection.send(request.bytes));
      }
      connection.close();
    };
    await Promise.all(Array.from({ length: CONNECTIONS }, drive));
    await sleep(smoke ? 100 : 1000);
    heaps.push((await server.ask('health')).heap / MB);
  }
  for (let tries = 0; tries < 100 && readdirSync(temp).length > 0; tries++) await sleep(100);
  const { unhandled, logged } = await server.ask('health');
  const left = readdirSync(temp).length;
  await server.stop();
  rmSync(temp, { recursive: true });
  assert.deepEqual({ unhandled, left, logged }, { unhandled: 0, left: 0, logged: crashes });
  // A short run is all warm-up.
  if (!smoke) assert.ok(heaps.at(-1) - heaps[0] < 2, `The heap grew: ${heaps.join(', ')} MB.`);
  return [adapter, id, aborted, heaps.map((heap) => heap.toFixed(1)).join(', '), left, unhandled];
}

/** Sends each request to both workers, and gives how many pairs of answers were compared. */
async function compareWorkers(adapter) {
  cluster.setupPrimary({ exec: SERVER, execArgv: ['--expose-gc'], args: [adapter, 'mixed'] });
  const workers = [cluster.fork({ NAME_WORKER: '1' }), cluster.fork({ NAME_WORKER: '1' })];
  const [[port]] = await Promise.all(workers.map((worker) => once(worker, 'message')));
  const byWorker = new Map();
  for (let tries = 0; byWorker.size < 2; tries++) {
    assert.ok(tries < 100, 'One worker never got a connection.');
    const connection = await openConnection(port);
    const worker = /x-worker: (\d+)/i.exec((await connection.send(mixedRequest(0).bytes)).head)[1];
    byWorker.get(worker)?.close();
    byWorker.set(worker, connection);
  }
  const requests = Array.from({ length: smoke ? 100 : 2000 }, (_, i) => mixedRequest(i + 1)).filter(
    ({ aborted }) => !aborted,
  );
  // In opposite orders, so that anything one request left for the next would show.
  const answers = await Promise.all(
    [...byWorker.values()].map(async (connection, reversed) => {
      const seen = [];
      for (const { bytes } of reversed ? requests.toReversed() : requests) {
        const { head, body } = await connection.send(bytes);
        seen.push((head + body).replace(/^(date|x-worker): .*$|"id":"[\da-f-]{36}"/gim, ''));
      }
      connection.close();
      return reversed ? seen.reverse() : seen;
    }),
  );
  await Promise.all(workers.map((worker) => (worker.process.kill(), once(worker, 'exit'))));
  assert.deepEqual(answers[0], answers[1]);
  return requests.length;
}

const rows = [];
for (const adapter of ADAPTERS) rows.push([...(await soak(adapter)), await compareWorkers(adapter)]);
printTable(
  [
    'Adapter',
    'Requests',
    'Aborted uploads',
    'Heap in MB after each fifth',
    'Temp files left',
    'Unhandled rejections',
    'Alike from two workers',
  ],
  rows,
);
