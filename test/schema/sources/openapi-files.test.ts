import { SchemaValidator } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../../support/files.js';
import { logged } from '../../support/logs.js';
import { faultsOf, refusalOf } from '../../support/validator.js';

const A = 'api.json#/components/schemas/A';
const positive = { type: 'number', minimum: 0, exclusiveMinimum: true };
const within = (head, schemas, files = {}) => ({
  schemasPath: folderWith({ 'api.json': { ...head, components: { schemas } }, ...files }),
  strict: true,
});

describe('a schema in an OpenAPI file', () => {
  it.each([
    { openapi: '3.0.3' },
    { openapi: 3 },
    { openapi: '3.1.0', jsonSchemaDialect: 'http://json-schema.org/draft-04/schema#' },
    { openapi: '3.2.0', jsonSchemaDialect: 'http://json-schema.org/draft-04/schema#' },
  ])('is read in the dialect of %j', async (head) => {
    const options = within(head, { A: positive });
    expect([await faultsOf(A, 1, options), await faultsOf(A, 0, options)]).toEqual([
      [],
      ['exclusiveMinimum'],
    ]);
  });

  it.each(['3.1.0', '3.2.0'])('is draft 2020-12 in %s, whatever defaultDraft says', async (openapi) => {
    const options = {
      ...within({ openapi }, { A: { prefixItems: [{ type: 'string' }] } }),
      defaultDraft: '07',
    };
    expect(await faultsOf(A, [1], options)).toEqual(['/0 type']);
    expect(await refusalOf(A, within({ openapi }, { A: positive }))).toContain(
      '"exclusiveMinimum" cannot be true',
    );
  });

  it('passes its dialect on to the files that it is split into, and to no other', async () => {
    const files = {
      'pet.json': { items: { $ref: 'age.json' } },
      'age.json': positive,
      'other.json': positive,
    };
    const options = within({ openapi: '3.0.3' }, { A: { $ref: 'pet.json' } }, files);
    expect(await faultsOf(A, [0], options)).toEqual(['/0 exclusiveMinimum']);
    expect(await faultsOf('age.json', 0, options)).toEqual(['exclusiveMinimum']);
    expect(await refusalOf('other.json', options)).toContain('cannot be true');
  });

  it('loses no constraint that the default draft applies, and boots under strict', async () => {
    const schemas = {
      A: { prefixItems: [{ $ref: '#/components/schemas/B', maxLength: 1 }] },
      B: { type: 'string' },
    };
    expect(await faultsOf(A, ['ab'], within({ openapi: '3.0.3' }, schemas))).toEqual(['/0 maxLength']);
    expect(logged('warn')).toEqual([
      expect.stringContaining('OpenAPI 3.0 ignores "maxLength" beside a "$ref"'),
    ]);
  });

  it('is not refused for a fault of another, also once that one has been asked for', async () => {
    const validator = await SchemaValidator.create(
      within({ openapi: '3.1.0' }, { A: {}, B: { type: 'text' } }),
    );
    await expect(validator.check('api.json#/components/schemas/B', 1)).rejects.toThrow('"type" cannot be');
    expect((await validator.check(A, 1)).valid).toBe(true);
  });
});
