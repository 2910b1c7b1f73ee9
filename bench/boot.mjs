// What 500 schema files add to a boot, against stock Ajv compiling the same schemas. Each run is a new process.
import 'reflect-metadata';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printTable, withSpread } from './harness.mjs';

const [role, folder] = process.argv.slice(2);
const smoke = process.argv.includes('--smoke');
const COUNT = smoke ? 5 : 500;

const common = {
  $defs: {
    address: {
      type: 'object',
      required: ['city'],
      properties: { city: { type: 'string' }, zip: { type: 'string', pattern: '^[0-9]{5}$' } },
    },
  },
};
const schemaOf = (i) => ({
  type: 'object',
  properties: {
    query: { type: 'object', properties: { page: { type: 'integer', minimum: 1, maximum: 100 + i } } },
    body: {
      type: 'object',
      required: [`name${i}`, 'email'],
      properties: {
        [`name${i}`]: { type: 'string', minLength: 1, maxLength: 50 + i },
        email: { type: 'string', format: 'email' },
        kind: { enum: ['a', 'b', `c${i}`] },
        address: { $ref: 'common.json#/$defs/address' },
        lines: {
          type: 'array',
          maxItems: 10 + i,
          items: {
            type: 'object',
            required: ['n'],
            properties: { n: { type: 'integer' }, price: { type: 'number', minimum: 0 } },
          },
        },
      },
    },
  },
});
const indexes = [...Array(COUNT).keys()];

async function stockAjv() {
  const [{ Ajv2020 }, { default: addFormats }] = await Promise.all([
    import('ajv/dist/2020.js'),
    import('ajv-formats'),
  ]);
  return () => {
    const ajv = addFormats(new Ajv2020()).addSchema(common, 'common.json');
    for (const i of indexes) ajv.compile(schemaOf(i));
  };
}

async function nestApp(withKit) {
  const [{ Body, Controller, Module, Post }, { NestFactory }, { FastifyAdapter }, kit] = await Promise.all(
    ['@nestjs/common', '@nestjs/core', '@nestjs/platform-fastify', 'nestjs-api-kit'].map(
      (name) => import(name),
    ),
  );
  const controllers = indexes.map((i) => {
    class Route {
      handle() {}
    }
    (withKit ? kit.MapRequest(`${i}.json`, { dto: kit.ValidatedRequest }) : Body())(
      Route.prototype,
      'handle',
      0,
    );
    Post(`r${i}`)(Route.prototype, 'handle', Object.getOwnPropertyDescriptor(Route.prototype, 'handle'));
    Controller()(Route);
    return Route;
  });
  class Root {}
  Module({ imports: withKit ? [kit.ApiKitModule.forRoot({ schemasPath: folder })] : [], controllers })(Root);
  return async () =>
    (await NestFactory.create(Root, new FastifyAdapter(), { logger: ['error', 'warn'] })).init();
}

if (['ajv', 'kit', 'bare'].includes(role)) {
  const work = await (role === 'ajv' ? stockAjv() : nestApp(role === 'kit'));
  const start = performance.now();
  await work();
  console.log(performance.now() - start);
} else {
  const files = mkdtempSync(join(tmpdir(), 'bench-boot-'));
  writeFileSync(join(files, 'common.json'), JSON.stringify(common));
  for (const i of indexes) writeFileSync(join(files, `${i}.json`), JSON.stringify(schemaOf(i), undefined, 2));
  const time = (which) =>
    Number(
      execFileSync(process.execPath, [import.meta.filename, which, files, ...(smoke ? ['--smoke'] : [])], {
        env: { ...process.env, FORCE_COLOR: '0' },
      }),
    );
  const runs = Array.from({ length: smoke ? 1 : 21 }, () => ({
    ajv: time('ajv'),
    kit: time('kit') - time('bare'),
  }));
  rmSync(files, { recursive: true });
  printTable(
    [`${COUNT} schemas`, 'ms'],
    [
      [
        'Stock Ajv compiles them',
        withSpread(
          runs.map(({ ajv }) => ajv),
          0,
        ),
      ],
      [
        'The kit reads, links, compiles and documents them',
        withSpread(
          runs.map(({ kit }) => kit),
          0,
        ),
      ],
    ],
  );
}
