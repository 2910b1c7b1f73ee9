import { join } from 'node:path';
import { expect, it } from 'vitest';
import { postEcho, start } from '../support/app.js';
import { folderWith } from '../support/files.js';

const BROKEN = '{\n  "minLength": "one"\n}';

it.each([
  ['dist/schemas', { 'src/schemas/a.json': BROKEN }, 'src/schemas'],
  ['dist/src/schemas', { 'src/schemas/a.json': BROKEN }, 'src/schemas'],
  ['build/schemas', { 'schemas/a.json': BROKEN }, 'schemas'],
  ['dist/apps/shop/schemas', { 'apps/shop/src/schemas/a.json': BROKEN }, 'apps/shop/src/schemas'],
  ['dist/schemas', { 'src/schemas/a.json': `\n${BROKEN}` }, 'dist/schemas'],
  ['dist/schemas', {}, 'dist/schemas'],
  ['test/schemas', { 'src/schemas/a.json': BROKEN }, 'test/schemas'],
])('a boot fault in %s, beside %j, names the file in %s', async (folder, others, named) => {
  const project = folderWith({ [`${folder}/a.json`]: BROKEN, ...others });
  const boot = start('express', {
    kit: { schemasPath: join(project, folder) },
    controllers: [postEcho('a', 'a.json', { part: 'body' })],
  });
  await expect(boot).rejects.toThrow(`\n  ${join(project, named, 'a.json')}:2:`);
});
