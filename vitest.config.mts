import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';

const root = import.meta.dirname;
const source = [
  { find: /^nestjs-api-kit$/, replacement: join(root, 'lib/index.ts') },
  { find: /^nestjs-api-kit\/(\w+)$/, replacement: join(root, 'lib/$1/index.ts') },
];

const project = (name: string, include: string[], env = {}) => ({
  resolve: { alias: source },
  // By default Vite leaves the types in a .cts file.
  oxc: { include: /\.[cm]?ts$/ },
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

/** Takes the packages that a folder's manifest lists from that folder, for the kit's source and the tests alike. */
function packagesOf(folder: string): Plugin {
  const manifest = join(root, folder, 'package.json');
  const names = Object.keys(JSON.parse(readFileSync(manifest, 'utf8')).dependencies);
  return {
    name: 'packages-of-folder',
    enforce: 'pre',
    resolveId(id) {
      return names.some((name) => `${id}/`.startsWith(`${name}/`)) ? this.resolve(id, manifest) : null;
    },
  };
}

/** The end-to-end suite on the root's packages, or on those of a folder with a lock file of its own. */
const endToEnd = (name: string, major: number, folder?: string) => ({
  ...project(name, ['test/e2e/**/*.test.ts'], { NEST_MAJOR: String(major), PACKAGES_FOLDER: folder ?? '.' }),
  plugins: folder ? [packagesOf(folder)] : [],
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('core', [
        'test/{architecture,http,schema,validation,shaping,contract,request,response,testing,cli,sample,docs,generation}/**/*.test.ts',
        '{sample,sample-openapi}/test/*.test.ts',
      ]),
      endToEnd('nest12', 12),
      endToEnd('nest11', 11, 'test/nest11'),
      endToEnd('nest12-oldest', 12, 'test/nest12-oldest'),
      endToEnd('nest11-oldest', 11, 'test/nest11-oldest'),
      project('browser', ['test/browser/*.test.ts']),
      project('package', ['test/package/*.test.ts']),
    ],
  },
});
