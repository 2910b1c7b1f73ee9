import { expect, it } from 'vitest';
import { routeOf } from '../e2e/source/operations.js';
import { start } from '../support/app.js';
import { inSchemas, integer, object, ref, string, workspace } from './workspace.js';

const json = (schema) => ({ content: { 'application/json': { schema } } });
const pet = ref('#/components/schemas/pet-v1');
const document = (schema = pet) => ({
  openapi: '3.0.3',
  paths: {
    '/pets': {
      post: {
        operationId: 'pets/add',
        parameters: [{ name: 'X-Id', in: 'header', required: true, schema: integer }],
        requestBody: json(schema),
        responses: { 201: json(pet), 404: json(string) },
      },
      delete: { responses: { 204: {} } },
    },
  },
  components: { schemas: { 'pet-v1': object({ name: string }, ['name']), HTTP_Code: integer } },
});
const split = (schema) =>
  inSchemas({
    'api.yaml': '{ openapi: 3.1.0, paths: { /a: { $ref: a.yaml } } }',
    'a.yaml': '{ post: { operationId: Op, parameters: [{ $ref: n.yaml }], responses: { 200: {} } } }',
    'n.yaml': "{ name: n, in: query, required: true, schema: { $ref: 'all.yaml#/N' } }",
    'all.yaml': `N: ${schema}`,
  });

it('checks a folder that holds only an OpenAPI file, whole or split', () => {
  expect(workspace(split('{ type: integer }')).run('check', '--strict')).toMatchObject({
    status: 0,
    stdout: 'Checked 4 files: 0 errors, 0 warnings.\n',
  });
  expect(workspace(split('{ type: intger }')).run('check')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('all.yaml:1'),
  });
  const { stdout } = workspace(
    inSchemas({ 'api.json': document({ ...integer, minimun: 1, example: 'x' }) }),
  ).run('check');
  expect(stdout).toMatch(/Unknown keyword "minimun"/);
  expect(stdout).toMatch(/example breaks its own schema/);
});

it('only advises on an OpenAPI file beside other schemas, unless the project implements it', () => {
  const { run, write } = workspace(inSchemas({ 'api.json': document(ref('#/nope')), 'a.json': string }));
  expect(run('check', '--strict')).toMatchObject({ status: 0, stdout: expect.stringContaining('#/nope') });
  write('api-kit.config.json', { openapi: { implements: 'api.json' } });
  expect(run('check').status).toBe(1);
});

it('embeds a split file, which then serves with no folder', async () => {
  const { run, folder } = workspace(split('{ type: integer }'));
  expect(run('embed', '--out', 'embedded.ts').status).toBe(0);
  const { schemas } = await import(`${folder}/embedded.ts`);
  const api = await start('express', {
    kit: { schemas },
    controllers: [routeOf({ request: 'api.yaml#Op' })],
  });
  expect((await api.post('/a?n=x')).faults).toEqual(['/query/n type']);
});

it('writes no type for an OpenAPI file beside other schemas, unless asked to', () => {
  const { types, write } = workspace(inSchemas({ 'a.json': string }));
  const before = types();
  write('schemas/api.json', document());
  expect(types()).toBe(before);
  write('api-kit.config.json', { openapi: { implements: 'api.json' } });
  expect(types()).toContain('PetsAddRequest');
});

it('types the operations and components, and holds handlers to them', () => {
  const { types, compile, diagnose } = workspace(inSchemas({ 'api.json': document() }));
  types('--bind');
  expect(
    compile(`same<T.PetsAddRequest['body'], { name: string } | undefined>(true);
      same<T.PetsAddRequest['headers']['x-id'], number>(true);
      same<T.PetsAddResponse, T.PetV1>(true);
      same<T.DeletePetsResponse, void>(true);
      same<T.HTTP_Code, number>(true);`),
  ).toBe('');
  const handler = (code) => `import { MapRequest, MapResponse, ValidatedRequest } from 'nestjs-api-kit';
    import type * as T from './api.js';
    export class Pets { ${code} }`;
  const { errors } = diagnose('6.0', {
    whole: handler(
      `@MapResponse('api.json#pets/add') add(@MapRequest('api.json#pets/add') _: ValidatedRequest<T.PetsAddRequest>) { return { name: '' }; }`,
    ),
    part: handler(
      `add(@MapRequest('api.json#/paths/~1pets/post', { part: 'body' }) _: T.PetV1 | undefined) {}`,
    ),
    empty: handler(`@MapResponse('api.json#/paths/~1pets/delete') remove() {}`),
    wrongPart: handler(`add(@MapRequest('api.json#pets/add', { part: 'body' }) _: { name: number }) {}`),
    wrongResult: handler(`@MapResponse('api.json#pets/add') add() { return { name: 1 }; }`),
    wrongName: handler(`@MapResponse('api.json#pets/ad') add() {}`),
  });
  expect(Object.keys(errors).filter((name) => errors[name])).toEqual([
    'wrongPart',
    'wrongResult',
    'wrongName',
  ]);
});
