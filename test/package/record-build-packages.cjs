// Preloaded into every Node process of an install. npm builds a git dependency in a clone that it then deletes, so
// the packages in that clone are listed while the build runs.
const { writeFileSync } = require('node:fs');
const { packagesIn } = require('./packages-in.cjs');

if (/scripts.build\.mjs$/.test(process.argv[1] ?? '')) {
  writeFileSync(process.env.BUILD_PACKAGES_FILE, JSON.stringify(packagesIn(process.cwd())));
}
