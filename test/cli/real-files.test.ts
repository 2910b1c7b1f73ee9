import { expect, it } from 'vitest';
import { inSchemas, object, ref, string, workspace } from './workspace.js';

it('folds the warnings of one kind, counts them all, and lists them with --all', () => {
  const { run } = workspace(inSchemas({ 'a.json': { colour: 1 }, 'b.json': { colour: 1, weighting: 1 } }));
  expect(run('check').stdout.split('\n')).toEqual([
    expect.stringMatching(/^schemas.a.json:2:3: .*\(3 warnings of this kind, also for "weighting"; .*--all/),
    'Checked 2 files: 0 errors, 3 warnings.',
    '',
  ]);
  expect(run('check', '--all').stdout.match(/: warning: /g)).toHaveLength(3);
});

it('folds the broken defaults that types warns of', () => {
  const link = { type: 'string', format: 'uri', default: '' };
  const { run } = workspace(
    inSchemas({ 'a.json': object({ a: link, b: { type: 'integer', default: 'x' } }) }),
  );
  expect(run('types', '--out', 'api.ts').stdout).toMatch(/^.*\(2 warnings of this kind.*\nWrote api.ts/);
});

it('reads draft-04 with --draft 04, and takes a map of properties for no schema', () => {
  const { run } = workspace(
    inSchemas({
      'a.json': { id: 'urn:a', minimum: 0, exclusiveMinimum: true, properties: ref('fields.json') },
      'fields.json': { type: string },
    }),
  );
  expect(run('check').status).toBe(1);
  expect(run('check', '--draft', '04').stdout).toBe('Checked 1 file: 0 errors, 0 warnings.\n');
});

it('types a branch that extends its own union', () => {
  const { types, compile } = workspace(
    inSchemas({
      'pet.json': object({ kind: string, name: string }, ['name'], {
        oneOf: [ref('cat.json'), ref('dog.json')],
        discriminator: { propertyName: 'kind' },
      }),
      'cat.json': { allOf: [ref('pet.json'), object({ purr: string }, ['purr'])] },
      'dog.json': { allOf: [ref('pet.json'), object({ bark: string }, ['bark'])] },
    }),
  );
  types();
  const code = `({ kind: 'cat', name: 'a', purr: 'b' }) satisfies T.Pet;
    // @ts-expect-error
    ({ kind: 'cat', name: 'a', bark: 'b' }) satisfies T.Pet;
    // @ts-expect-error
    ({ kind: 'cat', purr: 'b' }) satisfies T.Cat;`;
  expect(compile(code)).toBe('');
});
