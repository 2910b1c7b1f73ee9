import { expect, it } from 'vitest';
import { postEcho, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

it('logs the warnings of one kind from all routes as one line', async () => {
  const files = { 'a.json': { colour: 1 }, 'b.json': { weighting: 1 } };
  const controllers = ['a', 'b'].map((name) => postEcho(name, `${name}.json`, { part: 'body' }));
  await start('express', { files, controllers });
  expect(logged('warn').filter((line) => line.includes('Unknown keyword'))).toEqual([
    expect.stringContaining('(2 warnings of this kind, also for "weighting")'),
  ]);
});
