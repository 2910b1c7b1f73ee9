import { Catch, Inject, Injectable, NotFoundException, Scope } from '@nestjs/common';
import { APP_FILTER, BaseExceptionFilter } from '@nestjs/core';
import { ApiExceptionFilter } from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, start } from '../../support/app.js';
import { logged } from '../../support/logs.js';

@Catch()
class Everything extends BaseExceptionFilter {}
@Catch(Error)
class EveryError extends BaseExceptionFilter {}
@Catch(NotFoundException)
class Narrow extends BaseExceptionFilter {}
@Catch()
@Injectable({ scope: Scope.REQUEST })
class PerRequest extends BaseExceptionFilter {}
@Catch()
class Heir extends ApiExceptionFilter {}
@Catch()
class HandsOver {
  #kit;
  constructor(kit: ApiExceptionFilter) {
    this.#kit = kit;
  }
  catch(error, host) {
    this.#kit.catch(error, host);
  }
}
@Catch()
@Injectable({ scope: Scope.REQUEST })
class HandsOverPerRequest {
  @Inject(ApiExceptionFilter) kit;
  catch(error, host) {
    this.kit.catch(error, host);
  }
}

const provided = (...classes) => ({
  providers: classes.map((useClass) => ({ provide: APP_FILTER, useClass })),
});
const used = (filterOf) => ({ before: (app) => app.useGlobalFilters(filterOf(app)) });

describe.each(ADAPTERS)('the advice on a global catch-all on %s', (adapter) => {
  async function adviceFor(definition) {
    await start(adapter, { kit: { strict: true }, ...definition });
    return logged('warn').filter((text) => text.includes('ApiExceptionFilter'));
  }

  it.each([
    ['The global filter Everything', provided(Everything)],
    ['The global filter EveryError', provided(EveryError, Narrow)],
    ['The global filter PerRequest', provided(PerRequest)],
    ['The global filter Everything', provided(HandsOver, Everything)],
    ['A global filter', used(() => ({ catch() {} }))],
  ])('names it once: %s', async (subject, definition) => {
    expect(await adviceFor(definition)).toEqual([expect.stringContaining(`${subject} catches every error`)]);
  });

  it.each([
    ['no filter', {}],
    ['a narrow filter', provided(Narrow)],
    ['a subclass', provided(Heir)],
    ['a filter that injects the kit, and hides an earlier catch-all', provided(Everything, HandsOver)],
    ['a request-scoped filter that injects the kit', provided(HandsOverPerRequest)],
    ['an object that holds the kit', used((app) => ({ kit: app.get(ApiExceptionFilter), catch() {} }))],
  ])('is silent for %s', async (_, definition) => {
    expect(await adviceFor(definition)).toEqual([]);
  });
});
