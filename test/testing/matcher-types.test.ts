import { cpSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { root } from '../support/server-process.js';
import { tempFolder } from './documents.js';

/** Compiles a project in which only the built package and the named ones are installed. */
function errorsOf(files, packages: string[]) {
  const folder = realpathSync(tempFolder(files));
  const kit = join(folder, 'node_modules/nestjs-api-kit');
  cpSync(join(root, 'dist'), join(kit, 'dist'), { recursive: true, filter: (file) => !file.endsWith('.js') });
  cpSync(join(root, 'package.json'), join(kit, 'package.json'));
  for (const name of ['@types/node', ...packages]) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), link, 'junction');
  }
  const program = ts.createProgram(
    Object.keys(files).map((name) => join(folder, name)),
    {
      strict: true,
      module: ts.ModuleKind.NodeNext,
      lib: ['lib.es2023.d.ts'],
      types: ['node'],
      typeRoots: [join(folder, 'node_modules/@types')],
    },
  );
  // The package's own declarations are checked too, as they are without skipLibCheck.
  return program
    .getSourceFiles()
    .filter(
      ({ fileName }) => !ts.sys.realpath!(fileName).startsWith(realpathSync(join(root, 'node_modules'))),
    )
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .map(
      ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
}

const usage = `
import { type OpenApiContract, toMatchContract } from 'nestjs-api-kit/testing';
declare const contract: OpenApiContract;
declare const response: Response;
declare const init: RequestInit;
expect.extend({ toMatchContract });
expect({ status: 200 }).not.toMatchContract();
export const checks: Promise<void>[] = [expect(response).toMatchContract(init), expect(response).toMatchContract(contract, { method: 'PUT' })];
// @ts-expect-error A file is no contract.
expect(response).toMatchContract('openapi.yaml');
`;

it('is typed for Vitest', () => {
  expect(errorsOf({ 'a.mts': `import { expect } from 'vitest';${usage}` }, ['vitest'])).toEqual([]);
});

it('is typed for @jest/globals', () => {
  expect(
    errorsOf({ 'a.cts': `import { expect } from '@jest/globals';${usage}` }, ['@jest/globals', 'expect']),
  ).toEqual([]);
});

it('is typed for a global expect that is declared as in @types/jest', () => {
  const globals = `
    declare namespace jest { interface Matchers<R, T = {}> { toBe(value: T): R } }
    declare const expect: { <T>(value: T): jest.Matchers<void, T> & { not: jest.Matchers<void, T> }; extend(matchers: object): void };`;
  expect(errorsOf({ 'jest.d.ts': globals, 'a.cts': usage }, [])).toEqual([]);
});

it('compiles with no test runner installed', () => {
  const source = `
    import { assertMatchesContract } from 'nestjs-api-kit/testing';
    export const check: Promise<void> = assertMatchesContract(new Response());
    // @ts-expect-error Only the check of a fetch Response is a promise.
    assertMatchesContract({ status: 200 }).then();`;
  expect(errorsOf({ 'a.mts': source }, [])).toEqual([]);
});
