import { join } from 'node:path';
import { expect, it } from 'vitest';
import { inSchemas, object, ref, request, ROOT, workspace } from './workspace.js';

const binary = { type: 'string', format: 'binary' };

it('types a binary string as all that a handler may get for it, and elsewhere as a string', () => {
  const { types, compile, write } = workspace(
    inSchemas({
      'blob.json': binary,
      'scan.json': object({ page: ref('blob.json') }, ['page']),
      'put-blob.json': request({ query: object({ key: binary }, ['key']), body: ref('blob.json') }),
      'add-scan.json': request({ body: ref('scan.json') }),
      'add-pages.json': request({
        body: object({
          pages: { type: 'array', items: binary },
          cover: { ...binary, type: ['string', 'null'] },
        }),
      }),
    }),
  );
  const text = types();
  expect(compile(''), text).toBe('');
  write(
    'node.ts',
    `/// <reference path=${JSON.stringify(join(ROOT, 'node_modules/@types/node/index.d.ts'))} />`,
  );
  const errors = compile(`
    import './node.js';
    import { RequestFile } from 'nestjs-api-kit';
    same<T.PutBlob['body'], string | Buffer>(true);
    same<T.PutBlob['query'], { key: string }>(true);
    same<T.AddScan['body'], { page: string | RequestFile }>(true);
    same<T.AddPages['body'], { pages?: (string | RequestFile)[]; cover?: string | RequestFile | null }>(true);
    same<T.ScanInput, T.AddScan['body']>(true);
    same<T.Scan, { page: string }>(true);
    same<T.Blob, string>(true);`);
  expect(errors, text).toBe('');
});
