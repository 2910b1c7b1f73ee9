import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readCoverage } from '../../lib/testing/coverage/index.js';
import { root } from '../support/server-process.js';
import { petsFile, tempFolder } from './documents.js';

// These run the built package.
function node(args, env = {}) {
  const options = { cwd: root, env: { PATH: process.env.PATH, NO_COLOR: '1', ...env } };
  return new Promise<{ failed: boolean; output: string }>((resolve) =>
    execFile(process.execPath, args, options, (error, out, err) =>
      resolve({ failed: error !== null, output: out + err }),
    ),
  );
}

const folder = 'test/testing/runners';
const jestConfig = { roots: [folder], testRegex: '\\.jest\\.cjs$', transform: {} };
// With no cache, Jest does not know that the files are quick, and so does fork.
const jest = ['node_modules/jest/bin/jest.js', '--no-cache', '--config', JSON.stringify(jestConfig)];
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', `${folder}/vitest.config.mjs`];
const runners = {
  Jest: (files) => [...jest, '--maxWorkers=2', ...files],
  'Jest in band': (files) => [...jest, '--runInBand', ...files],
  Vitest: (files) => [...vitest, ...files],
  'Vitest in threads': (files) => [...vitest, '--pool=threads', ...files],
  'node:test': (files) => ['--test', ...files.map((file) => `${folder}/${file}.node.mjs`)],
};

describe.each(Object.entries(runners))('under %s', (name, command) => {
  const run = (files, CASES, API_KIT_COVERAGE_DIR = tempFolder()) =>
    node(command(files), { CASES, API_KIT_COVERAGE_DIR });

  it('coverage is merged across workers, and a later run, which fails readably, keeps none of it', async () => {
    const coverage = tempFolder();
    expect(await run(['first', 'second'], 'delete,fetch,concurrent', coverage)).toMatchObject({
      failed: false,
    });
    expect(readCoverage([coverage])[0].uncovered).toEqual(['GET /pets/{id}']);

    const { failed, output } = await run(['first'], 'wrong', coverage);
    expect(failed).toBe(true);
    expect(output).toMatch(
      /POST \/pets → 201 does not match POST \/pets of "Pets":\s+- body\.name is required/,
    );
    expect(readCoverage([coverage])[0].operations.covered).toBe(0);
  });

  it.each(name.includes(' in ') ? ['forgotten-slow'] : ['forgotten', 'forgotten-slow'])(
    'an await that is %s fails the run',
    async (test) => {
      expect(await run(['first'], test)).toEqual({
        failed: true,
        output: expect.stringMatching(/body\.name is required|ended before its fetch Response was checked/),
      });
    },
  );
});

it('needs neither Nest nor a test runner', async () => {
  const script = `
    const { OpenApiContract } = require(${JSON.stringify(join(root, 'dist/cjs/testing/index.js'))});
    OpenApiContract.load(${JSON.stringify(petsFile)}, { coverageDir: false }).then((pets) => {
      const { valid } = pets.validateRequest({ method: 'GET', path: '/pets/1' });
      const loaded = Object.keys(require.cache).filter((file) => /node_modules.(@nestjs|@?jest|@?vitest|expect|rxjs)/.test(file));
      console.log(valid, loaded);
    });`;
  expect(await node(['-e', script])).toEqual({ failed: false, output: 'true []\n' });
});
