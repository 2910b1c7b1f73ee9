// Metadata belongs to the process, and the first app takes @MapRequest's pipe out of it.
import { Controller, Post, Scope, UsePipes } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { NEST } from '../../../lib/nest/metadata-keys.js';
import { ADAPTERS, bootError, part, start } from '../../support/app.js';

/** Spoils any argument that it gets to see. */
const spoiling = { transform: (value) => (typeof value === 'object' ? { body: 'spoilt' } : value) };

function controllerOf(scope = Scope.DEFAULT) {
  @Controller({ scope })
  class Shared {
    @Post() handle(@MapRequest('a.json') { body }: ValidatedRequest) {
      return { body };
    }
  }
  return Shared;
}

const pipeCount = (controller) =>
  Object.values(Reflect.getMetadata(NEST.routeArguments, controller, 'handle'))[0].pipes.length;

describe.each(ADAPTERS)('a controller in several apps, on %s', (adapter) => {
  /** An app whose schema takes only its own name. */
  const startNamed = async (name, controllers, definition = {}) => ({
    name,
    ...(await start(adapter, {
      kit: { schemas: { 'a.json': part('body', { name: { const: name } }) } },
      controllers,
      ...definition,
    })),
  });
  const withPipe = { before: (app) => app.useGlobalPipes(spoiling) };

  async function expectOwnRules(apps, path = '/') {
    for (const { name, post } of apps) {
      expect((await post(path, { json: { name } })).body).toEqual({ body: { name } });
      expect((await post(path, { json: { name: 'other' } })).faults).toEqual(['/body/name const']);
    }
  }

  it.each([Scope.DEFAULT, Scope.REQUEST])(
    'has no pipe until the second app comes (scope %i)',
    async (scope) => {
      const Shared = controllerOf(scope);
      const first = await startNamed('a', [Shared]);
      expect(pipeCount(Shared)).toBe(0);
      await expectOwnRules([first]);
      const later = [await startNamed('b', [Shared], withPipe), await startNamed('c', [Shared])];
      expect(pipeCount(Shared)).toBe(1);
      await expectOwnRules([first, ...later]);
    },
  );

  it("keeps the apps' rules apart however their boots overlap", async () => {
    for (const delay of [0, 1, 3, 10, 30, 100, 300, 1000, 3000]) {
      const controllers = [controllerOf()];
      const delayed = async () => {
        for (let tick = 0; tick < delay; tick++) await undefined;
        return startNamed('b', controllers, withPipe);
      };
      await expectOwnRules(await Promise.all([startNamed('a', controllers), delayed()]));
    }
  });

  it('serves an heir in a second app', async () => {
    const Base = controllerOf();
    @Controller()
    class Heir extends Base {}
    await expectOwnRules([await startNamed('a', [Base]), await startNamed('b', [Heir])]);
  });

  it('keeps the pipe for an heir that has pipes', async () => {
    const Base = controllerOf();
    @Controller('heir')
    @UsePipes(spoiling)
    class Heir extends Base {}
    await expectOwnRules([await startNamed('a', [Base, Heir])], '/heir');
  });

  it.each([Scope.DEFAULT, Scope.REQUEST])('keeps the pipe behind an APP_PIPE (scope %i)', async (scope) => {
    const providers = [{ provide: APP_PIPE, useFactory: () => spoiling, scope }];
    await expectOwnRules([await startNamed('a', [controllerOf()], { providers })]);
  });

  it('still notices a second app that lacks the module', async () => {
    const controllers = [controllerOf()];
    await startNamed('a', controllers);
    expect(await bootError({ kit: false, controllers }, adapter)).toContain('needs ApiKitModule');
  });
});
