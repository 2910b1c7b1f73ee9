import { Controller, Get, Post, Put } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ApiKitSwagger, MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { EntityExistsFilter, EntityUniqueFilter, MapEntity } from 'nestjs-api-kit/typeorm';
import { Column, DataSource, DeleteDateColumn, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { ADAPTERS, bootError, part, serve } from '../../support/app.js';
import { createDatabaseFor, DRIVERS, hasServerFor, queryLogger } from '../../support/databases.js';

@Entity()
class Writer {
  @PrimaryColumn('integer') id;
  @Column('uuid') uuid;
  @Column('varchar') email;
  @Column('date') born;
  @DeleteDateColumn() deletedAt: Date;
}

@Entity()
class Novel {
  @PrimaryColumn('integer') id;
  @Column('varchar') slug;
  @Column('varchar') tenant;
  @Column('boolean', { default: false }) inPrint;
  @Column('varchar', {
    nullable: true,
    transformer: { to: (code) => code && BigInt(code).toString(16), from: (code) => code },
  })
  code;
  @ManyToOne(() => Writer) writer;
}

const uuidOf = (n) => `abcdef00-0000-4000-8000-${String(n).padStart(12, '0')}`;
const filter = ($func, $vars) => ({ $filters: { $func, $vars: { entity: 'Writer', ...$vars } } });
const checked = part('body', {
  ids: { items: filter('exists') },
  all: filter('exists'),
  uuid: filter('exists', { field: 'uuid' }),
  days: { items: filter('exists', { field: 'born' }) },
  email: filter('unique', { except: { $ref: '/params/id' } }),
  emails: { items: filter('unique', { field: 'email' }) },
  elsewhere: filter('exists', { dataSource: 'other' }),
  wrong: filter('exists', { field: 'nope' }),
  both: { properties: { email: { allOf: [filter('unique'), filter('unique')] }, id: filter('unique') } },
});

@Controller()
class Library {
  @Post(['check', 'check/:id']) check(@MapRequest(checked) _: ValidatedRequest) {}
  @Get('novels/:id') byId(@MapEntity(Novel, { relations: ['writer'] }) novel: Novel) {
    return [novel instanceof Novel, novel.slug, novel.writer.email];
  }
  @Get('slugs/:slug') bySlug(
    @MapEntity(Novel, {
      param: 'slug',
      message: 'No such novel',
      where: ({ headers }) => ({ tenant: headers.tenant }),
    })
    novel: Novel,
  ) {
    return [novel.id];
  }
  @Get('writers/:key') byUuid(@MapEntity(Writer, { param: 'key', field: 'uuid' }) writer: Writer) {
    return [writer.id];
  }
  @Get('born/:born') byDate(@MapEntity(Writer, { param: 'born' }) _writer: Writer) {}
  @Get('in-print/:inPrint') byFlag(@MapEntity(Novel, { param: 'inPrint' }) _novel: Novel) {}
  @Get('codes/:code') byCode(@MapEntity(Novel, { param: 'code' }) _novel: Novel) {}
  @Get('own/:id') own(
    @MapEntity(Novel, { where: ({ headers }) => headers.where && JSON.parse(headers.where) }) _novel: Novel,
  ) {}
  @Get('elsewhere/:id') elsewhere(@MapEntity(Novel, { dataSource: 'other' }) _novel: Novel) {}
  @Get('mine') mine(
    @MapEntity(Novel, { where: ({ headers }) => ({ tenant: headers.tenant }), relations: { writer: true } })
    novel: Novel,
  ) {
    return [novel.slug, novel.writer.email];
  }
  @Get('latest/:tenant') latest(
    @MapEntity(Novel, {
      find: (novels, { params }) =>
        novels.findOne({ where: { tenant: params.tenant }, order: { id: 'DESC' } }),
    })
    novel: Novel,
  ) {
    return [novel instanceof Novel, novel.slug];
  }
  @Put('found/:key') found(
    @MapEntity(Novel, {
      message: 'No such novel',
      find: (novels, { params, headers }) =>
        headers.broken ? novels.query('SELECT * FROM nowhere') : novels.findOneBy({ id: params.key }),
    })
    _novel: Novel,
    @MapRequest(part('body', {}, { required: ['a'] })) _: ValidatedRequest,
  ) {}
  @Get('found-elsewhere') foundElsewhere(
    @MapEntity(Novel, { dataSource: 'other', find: (novels) => novels.findOneBy({ id: 1 }) }) _novel: Novel,
  ) {}
  @Put('novels/:id') update(
    @MapEntity(Novel) _novel: Novel,
    @MapRequest(part('body', {}, { required: ['a'] })) _: ValidatedRequest,
  ) {}
}

describe.each(DRIVERS.flatMap((type) => ADAPTERS.map((adapter) => [type, adapter])))(
  'entities in %s on %s',
  (type, adapter) => {
    describe.skipIf(!hasServerFor(type))('', () => {
      const queries = [];
      const logger = queryLogger(queries);
      let database;
      afterAll(() => database?.drop());
      const api = serve(adapter, async () => {
        database = await createDatabaseFor(type);
        const common = { entities: [Writer, Novel], synchronize: true, retryAttempts: 0 };
        return {
          kit: { filters: { exists: EntityExistsFilter, unique: EntityUniqueFilter } },
          imports: [
            TypeOrmModule.forRoot({ ...common, type, url: database?.url, logger }),
            TypeOrmModule.forRoot({ ...common, type: 'sqljs', name: 'other' }),
          ],
          controllers: [Library],
          before: async (app) => {
            const { manager } = app.get(DataSource);
            await manager.insert(
              Writer,
              Array.from({ length: 101 }, (_, i) => ({
                id: i + 1,
                uuid: uuidOf(i + 1),
                email: `w${i + 1}@x`,
                born: '1775-12-16',
              })),
            );
            await manager.softDelete(Writer, 101);
            await manager.insert(Novel, { id: 1, slug: 'emma', tenant: 'a', code: '255', writer: { id: 2 } });
          },
        };
      });
      beforeEach(() => void queries.splice(0));
      const faults = async (json, path = '/check') => {
        const response = await api.post(path, { json });
        expect([201, 422], response.text).toContain(response.status);
        return response.faults;
      };

      it('checks a hundred ids in one query', async () => {
        expect(await faults({ ids: Array.from({ length: 100 }, (_, i) => i + 2) })).toEqual([
          '/body/ids/99 exists',
        ]);
        expect(queries).toHaveLength(1);
      });

      it('takes a value that its column cannot hold for one that does not exist', async () => {
        const ids = [1, '2', 'abc', '1abc', 1.5, 2 ** 31, 1e30, {}, "1' OR '1'='1", null];
        expect(await faults({ ids })).toEqual([2, 3, 4, 5, 6, 7, 8].map((i) => `/body/ids/${i} exists`));
        expect(await faults({ uuid: 'x', days: ['1775-12-16', 'soon'], email: 'a\u0000b' })).toEqual([
          '/body/uuid exists',
          '/body/days/1 exists',
        ]);
      });

      it('checks each item of a list, another field and another data source', async () => {
        expect(
          await faults({ all: [1, 2], uuid: type === 'postgres' ? uuidOf(1).toUpperCase() : uuidOf(1) }),
        ).toEqual([]);
        expect(await faults({ all: [1, 999], elsewhere: 1 })).toEqual([
          '/body/all exists',
          '/body/elsewhere exists',
        ]);
        expect((await api.post('/check', { json: { wrong: 1 } })).status).toBe(500);
      });

      it('finds a value taken, except by the row being updated', async () => {
        for (const path of ['/check', '/check/2', '/check/abc', '/check/99999999999'])
          expect(await faults({ email: 'w1@x' }, path)).toEqual(['/body/email unique']);
        expect(await faults({ email: 'w1@x' }, '/check/1')).toEqual([]);
        expect(await faults({ emails: ['new', 'w101@x', 'new'] })).toEqual([
          '/body/emails/1 unique',
          '/body/emails/2 unique',
        ]);
      });

      it('checks each property against its own column, and a value only once', async () => {
        expect(await faults({ both: { email: 'new', id: 1 } })).toEqual(['/body/both/id unique']);
        expect(await faults({ both: { email: '999', id: '999' } })).toEqual([]);
      });

      it('loads an entity with its relations', async () => {
        expect((await api.get('/novels/1')).body).toEqual([true, 'emma', 'w2@x']);
        expect((await api.get(`/writers/${uuidOf(3)}`)).body).toEqual([3]);
      });

      it.each([
        'novels/2',
        'novels/abc',
        'novels/1.5',
        'novels/99999999999',
        `novels/${'9'.repeat(30)}`,
        'novels/%00',
        'writers/x',
        `writers/${uuidOf(101)}`,
        'born/soon',
        'in-print/true',
        'in-print/banana',
        'codes/abc',
      ])('answers /%s with a 404', async (path) => {
        expect(await api.get(`/${path}`)).toMatchObject({
          status: 404,
          error: { message: expect.stringMatching(/^(Novel|Writer) not found$/) },
        });
      });

      it('adds the conditions of where, and finds nothing when one is undefined', async () => {
        expect((await api.get('/slugs/emma', { headers: { tenant: 'a' } })).body).toEqual([1]);
        for (const headers of [{ tenant: 'b' }, {}])
          expect((await api.get('/slugs/emma', { headers })).error.message).toBe('No such novel');
      });

      it('finds a row by where alone, and looks in the data source that is named', async () => {
        expect((await api.get('/mine', { headers: { tenant: 'a' } })).body).toEqual(['emma', 'w2@x']);
        expect((await api.get('/mine', { headers: { tenant: 'b' } })).error.message).toBe('Novel not found');
        expect((await api.get('/elsewhere/1')).error.message).toBe('Novel not found');
      });

      it('finds a row by a boolean and through a transformer', async () => {
        for (const path of ['/in-print/false', '/codes/255']) expect((await api.get(path)).status).toBe(200);
      });

      it('finds nothing when where gives nothing, or alternatives with a gap', async () => {
        const status = async (where) => (await api.get('/own/1', { headers: where && { where } })).status;
        for (const where of [undefined, 'null', 'false', '[]', '[{"tenant":null}]'])
          expect(await status(where), where).toBe(404);
        for (const where of ['{}', '[{"tenant":"b"},{"tenant":"a"}]'])
          expect(await status(where), where).toBe(200);
      });

      it('validates before it looks up', async () => {
        expect([(await api.put('/novels/9', { json: {} })).status, queries]).toEqual([422, []]);
        expect((await api.put('/novels/9', { json: { a: 1 } })).status).toBe(404);
      });

      it('hands the look-up to find, on a route with no id', async () => {
        expect((await api.get('/latest/a')).body).toEqual([true, 'emma']);
        for (const path of ['/latest/b', '/found-elsewhere'])
          expect(await api.get(path)).toMatchObject({ status: 404, error: { message: 'Novel not found' } });
      });

      it('calls find after validation, and takes only a refused value for a 404', async () => {
        const json = { a: 1 };
        expect([(await api.put('/found/1', { json: {} })).status, queries]).toEqual([422, []]);
        expect((await api.put('/found/1', { json })).status).toBe(200);
        expect((await api.put('/found/abc', { json })).error.message).toBe('No such novel');
        expect((await api.put('/found/1', { json, headers: { broken: 'yes' } })).status).toBe(500);
      });

      it('documents the 404', () => {
        expect(
          ApiKitSwagger.createDocument(api.app).paths['/novels/{id}'].get.responses[404].description,
        ).toBe('Novel not found');
      });
    });
  },
);

it('stops the boot when the route lacks the parameter of @MapEntity', async () => {
  @Controller()
  class Wrong {
    @Get(':novelId') show(@MapEntity(Novel) _: Novel) {}
  }
  expect(await bootError({ controllers: [Wrong] })).toMatch(/Wrong\.show[^]*no parameter "id"/);
});

it.each([{ param: 'id' }, { field: 'id' }, { relations: [] }, { where: () => ({}) }])(
  'refuses %o beside find, which would ignore it',
  (option) => {
    expect(() => MapEntity(Novel, { find: () => null, ...option })).toThrow(
      `cannot use "${Object.keys(option)}" beside "find"`,
    );
  },
);
