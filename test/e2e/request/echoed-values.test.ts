import { expect, it } from 'vitest';
import { ADAPTERS, part, postEcho, start } from '../../support/app.js';

it.each(ADAPTERS)('echoes no list, and nothing at any depth below a password, on %s', async (adapter) => {
  const short = { maxLength: 1 };
  const nested = { properties: { old: { items: short } } };
  const schema = part('body', {
    list: { maxItems: 0 },
    passwords: nested,
    keys: { ...nested, format: 'password' },
    names: nested,
  });
  const api = await start(adapter, {
    kit: { validation: { includeValues: true } },
    controllers: [postEcho('v', schema)],
  });
  const hidden = { old: ['hidden'] };
  const { violations, text } = await api.post('/v', {
    json: { list: ['hidden'], passwords: hidden, keys: hidden, names: { old: ['shown'] } },
  });
  expect(violations.map(({ value }) => value)).toEqual([undefined, undefined, undefined, 'shown']);
  expect(text).not.toContain('hidden');
});
