// Throughput as a share of the same route with no validation, by the server's CPU time per request.
import assert from 'node:assert/strict';
import { parseArgs } from 'node:util';
import { writeChart } from './chart.mjs';
import {
  ADAPTERS,
  encodeRequest,
  median,
  openConnection,
  printTable,
  startServer,
  withSpread,
} from './harness.mjs';
import { SCENARIOS } from './scenarios.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: {
    adapters: text(ADAPTERS.join()),
    only: text(SCENARIOS.map(({ id }) => id).join()),
    peers: text('class-validator,zod,nestia'),
    starts: text('5'),
    rounds: text('10'),
    chart: { type: 'string' },
    smoke: { type: 'boolean' },
  },
});
const CONNECTIONS = 16;
/** Microseconds of the server's CPU. */
const [WARM_UP, ROUND] = flags.smoke ? [0, 2000] : [600_000, 50_000];
const [starts, rounds] = flags.smoke ? [1, 1] : [Number(flags.starts), Number(flags.rounds)];
const scenarios = SCENARIOS.filter(({ id }) => flags.only.split(',').includes(id));
const peers = flags.peers.split(',').filter(Boolean);
// "control" is a second server with no validation. Its distance from 1 is the noise of the method.
const contenders = ['none', 'control', 'kit', ...peers];

/** Sends requests, checks each status, and gives the server's CPU microseconds per request. */
async function measure(server, bytes, status, count) {
  const connections = await Promise.all(
    Array.from({ length: CONNECTIONS }, () => openConnection(server.port)),
  );
  const drive = (total) =>
    Promise.all(
      connections.map(async (connection) => {
        while (total-- > 0) assert.equal((await connection.send(bytes)).status, status);
      }),
    );
  await drive(CONNECTIONS * 2);
  const before = await server.ask('cpu');
  await drive(count);
  const used = (await server.ask('cpu')) - before;
  for (const connection of connections) connection.close();
  return used / count;
}

async function prepare(name, server, { request, status, statusOf, refused = [] }) {
  const run = (count) => measure(server, encodeRequest(request), statusOf?.[name] ?? status, count);
  if (name !== 'none' && name !== 'control') {
    for (const bad of refused) await measure(server, encodeRequest(bad), name === 'kit' ? 422 : 400, 1);
  }
  let cost = await run(50);
  for (let used = 0; used < WARM_UP; used += ROUND) cost = await run(Math.ceil(ROUND / cost));
  return { name, run: () => run(Math.ceil(ROUND / cost)) };
}

async function runAdapter(adapter) {
  const costs = new Map(scenarios.map((scenario) => [scenario, {}]));
  // New processes several times, since two runs of the same code are optimised differently.
  for (let start = 0; start < starts; start++) {
    const servers = {};
    for (const name of contenders)
      servers[name] = await startServer(adapter, name === 'control' ? 'none' : name);
    const entrants = new Map(scenarios.map((scenario) => [scenario, []]));
    for (const [scenario, list] of entrants) {
      for (const name of contenders.filter(
        (other) => !peers.includes(other) || scenario.peers.includes(other),
      ))
        list.push(await prepare(name, servers[name], scenario));
    }
    for (const [scenario, list] of entrants) {
      // Round -1 settles the code that the other scenarios have disturbed. Each round has another order.
      for (let round = -1; round < rounds; round++) {
        const shift = (round + 1) % list.length;
        for (const { name, run } of [...list.slice(shift), ...list.slice(0, shift)]) {
          const cost = await run();
          if (round >= 0) (costs.get(scenario)[name] ??= []).push(cost);
        }
      }
    }
    for (const server of Object.values(servers)) await server.stop();
  }
  return [...costs].map(([scenario, byName]) => ({
    ...scenario,
    baseline: median(byName.none),
    shares: Object.fromEntries(
      Object.entries(byName).map(([name, each]) => [
        name,
        each.map((cost, round) => byName.none[round] / cost),
      ]),
    ),
  }));
}

const results = {};
for (const adapter of flags.adapters.split(',')) {
  results[adapter] = await runAdapter(adapter);
  const columns = ['kit', ...peers, 'control'];
  printTable(
    [adapter, 'µs without', 'target', ...columns],
    results[adapter].map(({ title, baseline, target, shares }) => [
      title,
      baseline.toFixed(0),
      target?.toFixed(2) ?? '',
      ...columns.map((name) => (shares[name] ? withSpread(shares[name], 2) : '')),
    ]),
  );
}
if (flags.chart) writeChart(flags.chart, results);
