import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const root = import.meta.dirname;
const source = [
  { find: /^nestjs-api-kit$/, replacement: join(root, 'lib/index.ts') },
  { find: /^nestjs-api-kit\/(\w+)$/, replacement: join(root, 'lib/$1/index.ts') },
];

const fromNest11 = createRequire(join(root, 'test/nest11/package.json'));
const nest11 = readdirSync(join(root, 'test/nest11/node_modules/@nestjs')).map((name) => ({
  find: new RegExp(`^@nestjs/${name}$`),
  replacement: fromNest11.resolve(`@nestjs/${name}`),
}));

const project = (name: string, include: string[], alias = source, env = {}) => ({
  resolve: { alias },
  test: {
    name,
    include,
    env,
    setupFiles: 'test/support/setup.ts',
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('core', [
        'test/{architecture,http,schema,validation,shaping,contract,request,response,testing,cli,sample,docs}/**/*.test.ts',
        'sample/test/*.test.ts',
      ]),
      project('nest12', ['test/e2e/**/*.test.ts'], source, { NEST_MAJOR: '12' }),
      project('nest11', ['test/e2e/**/*.test.ts'], [...source, ...nest11], { NEST_MAJOR: '11' }),
      project('browser', ['test/browser/*.test.ts']),
      project('package', ['test/package/*.test.ts']),
    ],
  },
});
