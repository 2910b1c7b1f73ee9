import { expect, it } from 'vitest';
import { object, workspace } from './workspace.js';

it('runs no filter of the config, also not on an example', () => {
  const { run } = workspace({
    'api-kit.config.cjs': `module.exports = { filters: { known: () => (console.log('The filter ran.'), false) } };`,
    'schemas/a.json': object({ name: { type: 'string', $filters: 'known', examples: ['x'] } }),
  });
  expect(run('check')).toEqual({ status: 0, stdout: 'Checked 1 file: 0 errors, 0 warnings.\n', stderr: '' });
  expect(run('types', '--out', 'api.ts')).toMatchObject({
    status: 0,
    stdout: expect.not.stringContaining('ran.'),
  });
});
