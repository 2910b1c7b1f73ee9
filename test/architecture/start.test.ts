import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, it, vi } from 'vitest';
import { SchemaCompiler } from '../../lib/validation/schema-compiler.js';
import { part, postEcho, start } from '../support/app.js';
import { root } from '../support/server-process.js';

it('loads what few apps need on its first use', () => {
  const steps = JSON.parse(
    execFileSync(process.execPath, [join(import.meta.dirname, 'loading-app.mjs')], { encoding: 'utf8' }),
  );
  expect(steps).toEqual({
    start: [],
    'a valid request': [],
    'a refusal in German': ['de.json'],
    'an upload': ['@fastify/busboy', 'magic-bytes.js'],
    'a YAML schema': ['yaml'],
    'the document': ['@nestjs/swagger'],
  });
});

it('has few files for Node to load, whose classes keep their names', async () => {
  const modules = readdirSync(join(root, 'dist/esm'), { recursive: true }).filter((name) =>
    /\.js$/.test(name),
  );
  expect(modules.length).toBeLessThan(20);
  const script = `for (const entry of ['', '/methods', '/typeorm', '/testing'])
    for (const [name, value] of Object.entries(await import('nestjs-api-kit' + entry)))
      if (/^class/.test(String(value))) console.log(name, value.name);`;
  const lines = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: root,
    encoding: 'utf8',
  })
    .trim()
    .split('\n');
  expect(lines).toContain('ApiKitModule ApiKitModule');
  expect(lines.filter((line) => new Set(line.split(' ')).size > 1)).toEqual([]);
});

it('compiles a schema when a value first reaches it, and then never again', async () => {
  const compile = vi.spyOn(Ajv.prototype, 'compile');
  const compiler = new SchemaCompiler({ schemas: { inner: { properties: { a: { type: 'string' } } } } });
  const schema = compiler.compile(await compiler.load({ properties: { inner: { $ref: 'inner' } } }));
  const counts = [compile.mock.calls.length];
  for (const value of [{}, { inner: {} }, { inner: { a: 'a' } }]) {
    compiler.check(schema, value);
    counts.push(compile.mock.calls.length);
  }
  compile.mockRestore();
  expect(counts).toEqual([0, 1, 2, 2]);
});

it('compiles nothing more to find the violations of a value', async () => {
  const compiler = new SchemaCompiler({});
  const properties = {
    a: { type: 'string', minLength: 2, pattern: 'b' },
    b: { minimum: 1 },
    c: { enum: [1] },
  };
  const schema = compiler.compile(await compiler.load({ properties }));
  compiler.check(schema, {});
  const compile = vi.spyOn(Ajv.prototype, 'compile');
  const { violations } = compiler.check(schema, { a: 'a', b: 0, c: 0 });
  const count = compile.mock.calls.length;
  compile.mockRestore();
  expect([violations.length, count]).toEqual([4, 0]);
});

it.each([0, 1, 20])('compiles at most one small schema in the boot of %i routes', async (routes) => {
  const compile = vi.spyOn(Ajv.prototype, 'compile');
  const controllers = Array.from({ length: routes }, (_, i) =>
    postEcho(`r${i}`, part('body', { a: { const: i } })),
  );
  await start('express', { controllers });
  const count = compile.mock.calls.length;
  compile.mockRestore();
  expect(count).toBe(Math.min(routes, 1));
});

it('compiles a schema that is too deep for one function', async () => {
  let [schema, value] = [{ type: 'string' }, 1];
  for (let level = 0; level < 300; level++) schema = { allOf: [schema] };
  for (let level = 0; level < 30; level++) [schema, value] = [{ properties: { a: schema } }, { a: value }];
  const compiler = new SchemaCompiler({});
  const { violations } = compiler.check(compiler.compile(await compiler.load(schema)), value);
  expect(violations).toMatchObject([{ keyword: 'type', pointer: '/a'.repeat(30) }]);
});
