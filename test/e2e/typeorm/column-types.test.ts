import { Controller, Get, Post } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { EntityExistsFilter, EntityUniqueFilter, MapEntity } from 'nestjs-api-kit/typeorm';
import { DataSource, EntitySchema } from 'typeorm';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { part, serve } from '../../support/app.js';
import { createDatabaseFor, DRIVERS, hasServerFor, queryLogger } from '../../support/databases.js';

const UUID = 'abcdef00-0000-4000-8000-00000000000';
const unchanged = { to: (value) => value, from: (value) => value };
const lowerCased = { to: (text) => text.toLowerCase(), from: (text) => text };

/** For each property: its column as the entity states it, its type in the table, and the value of the one row. */
function columnsFor(driver) {
  const common = {
    id: [{ type: Number, primary: true, transformer: unchanged }, 'integer', 1],
    amount: [{ type: 'integer' }, 'integer', 0],
    name: [{ type: 'varchar' }, 'varchar(20)', 'emma'],
    digits: [{ type: 'varchar', transformer: { ...unchanged, to: Number } }, 'varchar(20)', '7up'],
    price: [{ type: 'decimal' }, 'decimal(10, 2)', 0],
    ratio: [{ type: 'float' }, 'float', 0],
    born: [{ type: 'date' }, 'date', '2020-01-31'],
    opens: [{ type: 'time' }, 'time', '00:00:00'],
    big: [{ type: 'bigint' }, 'bigint', '9007199254740993'],
    login: [{ type: 'varchar', transformer: [unchanged, lowerCased] }, 'varchar(20)', 'ann'],
  };
  const text = (type, value = 'a@x') => [{ type: 'varchar' }, type, value];
  const mood = { type: 'enum', enum: ['sad', 'glad'] };
  if (driver === 'sqljs') return { ...common, blind: text('text COLLATE NOCASE'), exact: text('text') };
  if (driver === 'postgres')
    return {
      ...common,
      blind: text('citext'),
      exact: text('varchar(3)'),
      collated: text('text COLLATE blind'),
      address: text('address'),
      uuid: [{ type: 'uuid' }, 'uuid', `${UUID}1`],
      mood: [mood, 'mood', 'sad'],
    };
  return {
    ...common,
    blind: text('varchar(20) COLLATE utf8mb4_unicode_ci'),
    exact: text('varchar(3) COLLATE utf8mb4_nopad_bin'),
    bytes: [{ type: 'varbinary' }, 'varbinary(20)', 'a@x'],
    mb3: text('varchar(20) CHARACTER SET utf8mb3', '?'),
    latin: text('varchar(20) CHARACTER SET latin1', '?'),
    unsigned: [{ type: 'bigint', unsigned: true }, 'bigint unsigned', '9300000000000000001'],
    year: [{ type: 'year' }, 'year', 2020],
    uuid: [{ type: 'uuid' }, 'uuid', `${UUID}1`],
    mood: [mood, "enum('sad', 'glad')", 'sad'],
  };
}

const POSTGRES_TYPES = `
  CREATE EXTENSION citext;
  CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  CREATE DOMAIN address AS citext CHECK (VALUE LIKE '%@%');
  CREATE TYPE mood AS ENUM ('sad', 'glad')`;

// Nothing here depends on the adapter, which entities.test.ts varies.
describe.each(DRIVERS)('values and column types in %s', (driver) => {
  describe.skipIf(!hasServerFor(driver))('', () => {
    const isMysql = driver === 'mysql' || driver === 'mariadb';
    const columns = Object.entries(columnsFor(driver));
    const byField = (make) =>
      Object.fromEntries(columns.map(([field, column]) => [field, make(field, column)]));
    const Thing = new EntitySchema({
      name: 'Thing',
      columns: byField((field, [options]) => ({ ...options, name: `c_${field}` })),
      relations: { parent: { type: 'many-to-one', target: 'Thing', joinColumn: { name: 'parent' } } },
    });
    const lists = ($func, more) =>
      part(
        'body',
        byField((field) => ({ items: { $filters: { $func, $vars: { entity: 'Thing', field, ...more } } } })),
      );

    @Controller()
    class Things {
      @Post('exists') exists(@MapRequest(lists('exists')) _: ValidatedRequest) {}
      @Post('unique') unique(@MapRequest(lists('unique')) _: ValidatedRequest) {}
      @Post('except') except(@MapRequest(lists('unique', { except: 2 ** 40 })) _: ValidatedRequest) {}
      @Post('where') where(@MapEntity(Thing, { where: ({ body }) => body }) _thing) {}
    }
    const routes = columns.map(([field]) => {
      @Controller(field)
      class ByField {
        @Get(':value') show(@MapEntity(Thing, { param: 'value', field }) _thing) {}
      }
      return ByField;
    });

    const queries = [];
    let database;
    afterAll(() => database?.drop());
    const api = serve('express', async () => {
      database = await createDatabaseFor(driver);
      const logger = queryLogger(queries);
      return {
        kit: {
          filters: { exists: EntityExistsFilter, unique: EntityUniqueFilter },
        },
        imports: [
          TypeOrmModule.forRoot({
            type: driver,
            url: database?.url,
            entities: [Thing],
            retryAttempts: 0,
            logger,
          }),
        ],
        controllers: [Things, ...routes],
        before: async (app) => {
          const dataSource = app.get(DataSource);
          if (driver === 'postgres') await dataSource.query(POSTGRES_TYPES);
          const definitions = columns.map(([field, [, type]]) => `c_${field} ${type}`);
          await dataSource.query(`CREATE TABLE thing (${definitions}, parent integer)`);
          await dataSource.query(
            `INSERT INTO thing VALUES (${columns.map(([, [, , value]]) => `'${value}'`)}, 1)`,
          );
        },
      };
    });
    beforeEach(() => void queries.splice(0));

    /** The values that a filter refuses. */
    async function refused(filter, field, values) {
      const response = await api.post(`/${filter}`, { json: { [field]: values } });
      expect([201, 422], response.text).toContain(response.status);
      return response.violations.map(({ pointer }) => values[pointer.split('/').at(-1)]);
    }
    const has = ([field]) => columns.some(([name]) => name === field);

    it.each(
      [
        ['id', [1, '1'], ['1abc', '1.5', true, '']],
        ['amount', [0, '0'], ['abc', '', false]],
        ['name', ['emma'], [0, false, '0']],
        ['digits', [], ['7', '0', 'abc']],
        ['price', [0, '0.00'], ['abc', '0abc', '', false]],
        ['ratio', [0, '0e0'], ['abc', '0abc']],
        ['born', ['2020-01-31'], ['2020-01-31abc', '2020-02-31', 0]],
        ['opens', ['00:00:00'], ['abc', '00:00:00abc', '00:99:00']],
        ['big', ['9007199254740993'], ['9007199254740992', 9007199254740992, '18446744073709551615']],
        ['login', ['ann', 'ANN'], [0]],
        ['uuid', [`${UUID}1`], [0, `${UUID}1x`]],
        ['mood', ['sad'], [1, 0, '1', 'mad']],
        ['bytes', ['a@x'], [0]],
        ['mb3', ['?'], ['😀']],
        ['latin', ['?'], ['ж', '😀']],
        ['year', [2020, '2020'], ['2020abc', 20]],
        [
          'unsigned',
          ['9300000000000000001'],
          ['9300000000000000000', '9300000000000000002', -1, '9'.repeat(20)],
        ],
      ].filter(has),
    )('finds the row by its %s as %j, and not as %j', async (field, same, others) => {
      expect(await refused('exists', field, [...others, ...same])).toEqual(others);
      for (const value of [...same, ...others]) {
        const isSame = same.includes(value);
        expect(await refused('unique', field, [value])).toEqual(isSame ? [value] : []);
        if (typeof value === 'string' && value !== '')
          expect((await api.get(`/${field}/${encodeURIComponent(value)}`)).status, value).toBe(
            isSame ? 200 : 404,
          );
      }
    });

    it('compares the conditions of where by the type of their column, in relations and alternatives too', async () => {
      const status = async (json) => (await api.post('/where', { json })).status;
      for (const where of [
        { name: 0 },
        { name: false },
        { id: '1abc' },
        { price: 'abc' },
        { parent: { name: 0 } },
        { parent: { id: '1abc' } },
        [{ amount: 'abc' }, { name: 0 }],
        ...(isMysql ? [{ mb3: '😀' }, { digits: '7' }] : []),
      ])
        expect(await status(where), JSON.stringify(where)).toBe(404);
      for (const where of [
        { id: '1', login: 'ANN', amount: 0 },
        { parent: { id: 1, name: 'emma' } },
        [{ name: 0 }, { name: 'emma' }],
      ])
        expect(await status(where), JSON.stringify(where)).toBe(201);
    });

    it.each(
      [
        ['blind', ['N@x', 'o@x', 'n@x', 'A@x', 'N@X'], ['n@x', 'A@x', 'N@X']],
        ['blind', ['é', 'É', 'e', 'é '], { sqljs: [], postgres: [] }[driver] ?? ['É', 'e', 'é ']],
        ['blind', ['{a,"b\\', '{A,"B\\', 'NULL', 'null', "':values ?"], ['{A,"B\\', 'null']],
        ['exact', ['N@x', 'n@x', 'n@x ', 'long1', 'long2', 'A@x'], []],
        ['bytes', ['N@x', 'n@x', 'n@x '], []],
        ['collated', ['É', 'é', 'e'], ['é']],
        ['address', ['N@x', 'n@x', 'no address'], ['n@x']],
        ['mb3', ['😀', 'N', '😁', 'n'], ['n']],
        ['latin', ['É', 'ж', 'é', 'я'], ['é']],
        ['name', [5, '5', '05'], ['5']],
        ['amount', [5, '5', '05', 'abc', 'abd'], ['5', '05']],
        ['price', ['1.5', '1.50', 1.5, 'abc'], ['1.50', 1.5]],
        ['login', ['Bob', 'BOB'], ['BOB']],
        ['uuid', [`${UUID}2`, `${UUID}2`.toUpperCase()], [`${UUID}2`.toUpperCase()]],
        ['born', ['2021-01-02', 'soon', '2021-1-2', '2021-01-03'], driver === 'sqljs' ? [] : ['2021-1-2']],
      ].filter(has),
    )('takes for repeats in %s, of %j, these: %j', async (field, values, repeats) => {
      expect(await refused('unique', field, values)).toEqual(repeats);
    });

    const many = (length, make) => Array.from({ length }, (_, i) => make(i));

    it('finds a repeat among more values than one query takes, in few queries', async () => {
      expect(await refused('unique', 'blind', [...many(1200, (i) => `n${i}@x`), 'N0@x'])).toEqual(['N0@x']);
      expect(queries).toHaveLength(isMysql ? 3 + 2 + 3 : 3 + 1);
    });

    it('needs no more than one query for a single text, or for numbers', async () => {
      expect(await refused('unique', 'blind', ['n@x'])).toEqual([]);
      expect(
        await refused(
          'unique',
          'amount',
          many(500, (i) => i),
        ),
      ).toEqual([0]);
      expect(queries).toHaveLength(2);
    });

    it.each(
      [
        ['mb3', (i) => `😀${i}`, '?'],
        ['latin', (i) => `ж${i}`, '?'],
        ['amount', (i) => 2 ** 31 + i, 0],
        ['price', (i) => `x${i}`, 0],
        ['born', (i) => `${2000 + i}-02-30`, '2020-01-31'],
        ['mood', (i) => `mad${i}`, 'sad'],
      ].filter(has),
    )('spends no query on each value that %s cannot hold', async (field, make, taken) => {
      expect(await refused('unique', field, [...many(400, make), taken])).toEqual([taken]);
      expect(queries.length).toBeLessThanOrEqual(4);
    });

    it('spends no query on each value when the id to except is out of range', async () => {
      expect(
        await refused(
          'except',
          'amount',
          many(400, (i) => i),
        ),
      ).toEqual([0]);
      expect(queries.length).toBeLessThanOrEqual(3);
    });
  });
});
