// Throughput as a share of the same route with no validation, by the server's CPU time per request.

import { parseArgs } from 'node:util';
import { writeChart } from './chart.mjs';
import { enter, UNCHECKED } from './entrant.mjs';
import { ADAPTERS, median, printTable, startServer, withSpread } from './harness.mjs';
import { SCENARIOS } from './scenarios.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: {
    adapters: text(ADAPTERS.join()),
    only: text(SCENARIOS.map(({ id }) => id).join()),
    peers: text('class-validator,zod,nestia'),
    starts: text('3'),
    rounds: text('1'),
    chart: { type: 'string' },
    smoke: { type: 'boolean' },
  },
});

// A collection of the young generation costs as much as hundreds of requests, so one turn tells nothing. A
// round adds up many turns, which the contenders take one after another.
const [starts, rounds, TURNS] = flags.smoke ? [1, 1, 1] : [Number(flags.starts), Number(flags.rounds), 18];
const scenarios = SCENARIOS.filter(({ id }) => flags.only.split(',').includes(id));
// The compiler shares the server's core, and takes some seconds to catch up, however few the routes.
const WARM_UP_LAPS = flags.smoke ? 1 : Math.ceil(240 / scenarios.length);
const peers = flags.peers.split(',').filter(Boolean);
const contenders = [...UNCHECKED, 'kit', ...peers];

async function runAdapter(adapter) {
  const costs = new Map(scenarios.map((scenario) => [scenario, {}]));
  // New processes several times, since two runs of the same code are optimised differently.
  for (let start = 0; start < starts; start++) {
    // No contender is always the first to start and to warm up.
    contenders.push(contenders.shift());
    const servers = {};
    for (const name of contenders)
      servers[name] = await startServer(adapter, name === 'control' ? 'none' : name, { pinned: true });
    const enterAll = (scenario) =>
      Promise.all(
        contenders
          .filter((name) => !peers.includes(name) || scenario.peers.includes(name))
          .map((name) => enter(name, servers[name], scenario)),
      );

    const entered = new Map();
    for (const scenario of scenarios) entered.set(scenario, await enterAll(scenario));
    // All routes in turn. Code that is optimised for one route alone would be compiled again while the next is measured.
    for (let lap = 0; lap < WARM_UP_LAPS; lap++)
      for (const { warmUp } of [...entered.values()].flat()) await warmUp(0);
    for (const [scenario, entrants] of entered) {
      for (let round = 0; round < rounds; round++) {
        const sums = new Map(entrants.map(({ name }) => [name, 0]));
        for (let turn = 0; turn < TURNS; turn++) {
          entrants.push(entrants.shift());
          for (const entrant of entrants)
            sums.set(entrant.name, sums.get(entrant.name) + (await entrant.turn()));
        }
        for (const [name, sum] of sums) (costs.get(scenario)[name] ??= []).push(sum / TURNS);
      }
      for (const { leave } of entrants) leave();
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
    [adapter, 'µs without', ...columns],
    results[adapter].map(({ title, baseline, shares }) => [
      title,
      baseline.toFixed(0),
      ...columns.map((name) => (shares[name] ? withSpread(shares[name], 2) : '')),
    ]),
  );
}
if (flags.chart) writeChart(flags.chart, results);
