import { expect, it } from 'vitest';
import { inSchemas, object, string, workspace } from './workspace.js';

it('leaves optional what only a condition requires, and lets "not" change no type', () => {
  const properties = { a: string, b: string };
  const { types, compile } = workspace(
    inSchemas({
      'then.json': object(properties, undefined, { if: { required: ['a'] }, then: { required: ['b'] } }),
      'dependent.json': object(properties, undefined, { dependentSchemas: { a: { required: ['b'] } } }),
      'negated.json': object(properties, undefined, { not: { required: ['b'] } }),
    }),
  );
  types();
  const claims = ['Then', 'Dependent', 'Negated'].map(
    (name) => `same<T.${name}, { a?: string; b?: string }>(true);`,
  );
  expect(compile(claims.join('\n'))).toBe('');
});
