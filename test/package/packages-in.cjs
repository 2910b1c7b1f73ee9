const { existsSync, readdirSync } = require('node:fs');
const { join } = require('node:path');

/** The name of every package that is on disk below a folder's node_modules, once for each copy. */
exports.packagesIn = function packagesIn(folder) {
  const modules = join(folder, 'node_modules');
  if (!existsSync(modules)) return [];
  return readdirSync(modules)
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(modules, name)).map((inner) => `${name}/${inner}`) : name,
    )
    .filter((name) => existsSync(join(modules, name, 'package.json')))
    .flatMap((name) => [name, ...packagesIn(join(modules, name))]);
};
