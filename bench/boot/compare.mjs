// What validation adds to the time from the start of a process to its first answer, import included.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { median, printTable, withSpread } from '../harness.mjs';
import { buildApp } from './apps.mjs';

const { values: flags } = parseArgs({
  options: { starts: { type: 'string', default: '7' }, smoke: { type: 'boolean' } },
});
const ALL = ['kit', 'zod', 'class-validator', 'nestia'];
// nestia writes the code of every model into each route that reaches it: 200,000 copies in the large app.
const SIZES = flags.smoke
  ? [{ routes: 4, models: 2, contenders: ALL }]
  : [
      { routes: 200, models: 20, contenders: ALL },
      { routes: 2000, models: 200, contenders: ALL.filter((name) => name !== 'nestia') },
    ];

for (const size of SIZES) {
  const apps = ['none', ...size.contenders].map((name) => ({ name, file: buildApp(name, size), runs: [] }));
  for (let start = 0; start < (flags.smoke ? 1 : Number(flags.starts)); start++) {
    for (const { name, file, runs } of apps) {
      const script = join(import.meta.dirname, 'start.mjs');
      const run = JSON.parse(execFileSync(process.execPath, [script, file, String(size.routes - 1)]));
      assert.equal(run.refuses, name !== 'none');
      runs.push(run);
    }
  }
  const [bare, ...others] = apps;
  const all = (runs, key) => runs.map((run) => run[key]);
  const added = (runs, key) => runs.map((run, start) => run[key] - bare.runs[start][key]);
  printTable(
    [
      `${size.routes} routes on ${size.models} models; ${median(all(bare.runs, 'untilAnswer')).toFixed(0)} ms without`,
      'ms added',
      'MB added',
      'first request, ms',
      'first refusal, ms',
    ],
    others.map(({ name, runs }) => [
      name,
      withSpread(added(runs, 'untilAnswer'), 0),
      median(added(runs, 'megabytes')).toFixed(0),
      median(all(runs, 'firstRequest')).toFixed(0),
      median(all(runs, 'firstRefusal')).toFixed(0),
    ]),
  );
}
