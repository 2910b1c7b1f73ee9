import {
  ClassSerializerInterceptor,
  Inject,
  Injectable,
  Module,
  Scope,
  SetMetadata,
  UseGuards,
} from '@nestjs/common';
import { APP_INTERCEPTOR, Reflector, REQUEST } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import { ApiKitSwagger, NotFound, respondNotFound, Throws } from 'nestjs-api-kit';
import { ApiMethod, ApiMethodsModule } from 'nestjs-api-kit/methods';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, bootError, serve, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

const optional = { properties: { parameter: { type: 'null' } } };
const files = {
  'add.json': {
    properties: {
      parameter: {
        type: 'object',
        required: ['a'],
        properties: { a: { type: 'integer' }, b: { type: 'integer', default: 1 } },
      },
      response: { type: 'integer', maximum: 100 },
    },
  },
};

@ApiMethod('add', 'add.json')
class Add {
  handle(parameter) {
    return Object.values(parameter).reduce((a, b) => a + b);
  }
}

@Injectable()
class RoleGuard {
  constructor(@Inject(Reflector) private reflector) {}
  canActivate(context) {
    return (
      context.switchToHttp().getRequest().headers.role === this.reflector.get('role', context.getClass())
    );
  }
}

class Account {
  @Exclude() password = 'secret';
  constructor(public user) {}
}

@ApiMethod('me', {
  properties: { ...optional.properties, response: { properties: { password: { writeOnly: true } } } },
})
@Injectable({ scope: Scope.REQUEST })
@UseGuards(RoleGuard)
@SetMetadata('role', 'admin')
class Me {
  constructor(@Inject(REQUEST) private request) {}
  handle(_parameter, { request }) {
    return new Account([this.request.headers.user, request.method]);
  }
}

@Module({ providers: [Add, Me] })
class Feature {}

@Injectable()
class Listed {
  list = async () => [{ name: 'missing', schema: optional, handle: () => respondNotFound('Gone') }];
}

describe.each(ADAPTERS)('the method endpoint on %s', (adapter) => {
  const guards = [{ canActivate: (context) => !context.getArgByIndex(0).headers.deny }];
  const api = serve(adapter, {
    files,
    kit: { responses: { timestamp: false, validate: 'off' } },
    imports: [Feature, ApiMethodsModule.register({ path: 'rpc', provider: Listed, guards })],
    providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }],
  });
  const call = (method, parameter, headers) => api.post('/rpc', { json: { method, parameter }, headers });

  it('calls a discovered method with its parameter shaped', async () => {
    expect(await call('add', { a: 2, undeclared: 50 })).toMatchObject({
      status: 200,
      text: '{"success":true,"data":3}',
    });
  });

  it('answers an unknown method with a 400 and a bad parameter with violations', async () => {
    expect(await call('constructor')).toMatchObject({
      status: 400,
      error: { code: 'UNKNOWN_METHOD', message: 'Unknown method "constructor".' },
    });
    expect((await call('add', { a: 'x' })).violations).toMatchObject([
      { in: 'body', field: 'parameter.a', pointer: '/body/parameter/a' },
    ]);
    expect((await call('add')).faults).toEqual(['/body/parameter required']);
    expect((await call()).faults).toEqual(['/body/method required']);
  });

  it('makes a response that breaks its schema a logged 500, even with response checks off', async () => {
    const { status, error } = await call('add', { a: 100 });
    expect(status).toBe(500);
    expect(logged('error')).toEqual([expect.stringMatching(new RegExp(`${error.id}.*"add".*maximum`))]);
  });

  it("honours the endpoint's guards and a method's own, before validation", async () => {
    expect((await call('add', { a: 1 }, { deny: '1' })).status).toBe(403);
    expect((await call('me', 'invalid')).status).toBe(403);
    expect((await call('me', undefined, { role: 'admin', user: 'ann' })).body.data).toEqual({
      user: ['ann', 'POST'],
    });
  });

  it("calls a provider's method, whose error takes the usual path", async () => {
    expect((await call('missing')).error).toEqual({ code: 'NOT_FOUND', message: 'Gone' });
  });

  it('injects its imports into guards and provider, takes decorators, and honours a guard on handle', async () => {
    @Module({ providers: [{ provide: 'key', useValue: 'k' }], exports: ['key'] })
    class Keys {}
    @Injectable()
    class Keyed {
      constructor(@Inject('key') private key) {}
      canActivate = (context) => context.getArgByIndex(0).headers.key === this.key;
      list = () => [{ name: 'key', schema: optional, handle: () => this.key }];
    }
    @ApiMethod('shut', optional)
    class Shut {
      @UseGuards({ canActivate: () => false }) handle() {}
    }
    const options = {
      path: 'rpc',
      imports: [Keys],
      guards: [Keyed],
      provider: Keyed,
      decorators: [Throws(NotFound)],
    };
    const own = await start(adapter, { providers: [Shut], imports: [ApiMethodsModule.register(options)] });
    const ask = (method, key) => own.post('/rpc', { json: { method }, headers: { key } });
    expect((await ask('key', 'k')).body.data).toBe('k');
    expect([(await ask('key', 'x')).status, (await ask('shut', 'k')).status]).toEqual([403, 403]);
    expect(Object.keys(ApiKitSwagger.createDocument(own.app).paths['/rpc'].post.responses)).toEqual([
      '200',
      '400',
      '404',
      '422',
      'default',
    ]);
  });

  it('lists each method in the document', () => {
    const { requestBody, responses } = ApiKitSwagger.createDocument(api.app).paths['/rpc'].post;
    const { schema, examples } = requestBody.content['application/json'];
    expect(schema.oneOf.map(({ properties }) => properties.method.const)).toEqual(['add', 'me', 'missing']);
    expect(examples.add.value).toEqual({ method: 'add', parameter: { a: 0 } });
    expect(Object.keys(responses)).toEqual(['200', '400', '422', 'default']);
  });
});

it('stops the boot for a duplicate name and for broken schemas, all at once', async () => {
  const handle = () => {};
  const list = () => [
    { name: 'add', schema: optional, handle },
    { name: 'a', schema: 'gone.json', handle },
    { name: 'b', schema: { properties: { paramter: {} } }, handle },
  ];
  const message = await bootError({
    files,
    providers: [Add],
    imports: [ApiMethodsModule.register({ path: 'rpc', provider: { list } })],
  });
  expect(message).toMatch(
    /Method "add".*\n.*Add has a method of that name too[^]*"gone\.json" was not found[^]*Did you mean "parameter"/,
  );
});

it.each([Scope.DEFAULT, Scope.REQUEST])(
  "gives a method's guard what the method's own module provides (scope %i)",
  async (scope) => {
    @Injectable({ scope })
    class KeyGuard {
      constructor(@Inject('key') private key) {}
      canActivate(context) {
        return context.switchToHttp().getRequest().headers.key === this.key;
      }
    }
    const feature = (name) => {
      @ApiMethod(name, optional)
      @UseGuards(KeyGuard)
      class Guarded {
        handle() {}
      }
      @Module({ providers: [Guarded, { provide: 'key', useValue: name }] })
      class Feature {}
      return Feature;
    };
    const api = await start('fastify', {
      imports: [feature('a'), feature('b'), ApiMethodsModule.register({ path: 'rpc' })],
    });
    const statuses = [];
    for (const [method, key] of ['aa', 'ab', 'bb', 'ba'])
      statuses.push((await api.post('/rpc', { json: { method }, headers: { key } })).status);
    expect(statuses).toEqual([200, 403, 200, 403]);
  },
);
