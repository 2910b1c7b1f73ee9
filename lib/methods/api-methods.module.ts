import {
  type CanActivate,
  Controller,
  type DynamicModule,
  HttpCode,
  Inject,
  Module,
  type ModuleMetadata,
  Post,
  type Type,
  UseGuards,
} from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import { ApiOperation } from '@nestjs/swagger';

import { ApiKitApp } from '../module/api-kit-app.js';
import { ClassInstances } from '../nest/class-instances.js';
import { contextOf, ContextParameter, required } from '../nest/context-parameter.js';
import { MapRequest } from '../request/map-request.decorator.js';
import { Enveloped, Throws } from '../response/response.decorators.js';
import { isObject } from '../schema/json.js';
import { aFunction, assertOptions, aString, fields, is, listOf } from '../options/option-checks.js';
import type { MethodProvider } from './api-method.js';
import { withMethods } from './method-docs.js';
import { MethodTable, UnknownMethod } from './method-table.js';

/** The options of `ApiMethodsModule.register`. */
export interface ApiMethodsOptions {
  /** The path of the one POST route. */
  path: string;
  /**
   * Guards for every method.
   * @default []
   */
  guards?: readonly (CanActivate | Type<CanActivate>)[];
  /** Lists methods beside the discovered ones: an object, or an injectable class. */
  provider?: MethodProvider | Type<MethodProvider>;
  /**
   * Modules whose exports the guards and the provider inject.
   * @default []
   */
  imports?: ModuleMetadata['imports'];
  /**
   * Applied to the endpoint's controller, such as `ApiBearerAuth()` or `Throws(NotFound)`.
   * @default []
   */
  decorators?: readonly ClassDecorator[];
}

const classOrHas = (method: string): ReturnType<typeof is> =>
  is(
    `a class or an object with ${method}()`,
    (value) => typeof value === 'function' || (isObject(value) && typeof value[method] === 'function'),
  );

const optionsCheck = fields(
  {
    path: aString,
    guards: listOf(classOrHas('canActivate')),
    provider: classOrHas('list'),
    imports: is('a list', Array.isArray),
    decorators: listOf(aFunction),
  },
  ['path'],
);

const CALL_SCHEMA = {
  type: 'object',
  required: ['method'],
  properties: { method: { type: 'string' }, parameter: {} },
};

function createController({ path, guards = [], decorators = [] }: ApiMethodsOptions): Type {
  @Controller(path)
  @UseGuards(...guards)
  class MethodsController {
    constructor(@Inject(MethodTable) private readonly table: MethodTable) {}

    @Post()
    @HttpCode(200)
    @Enveloped()
    @Throws(UnknownMethod)
    @ApiOperation({
      summary: 'Call a method',
      operationId: `call_${path.replace(/\W+/g, '_').replace(/^_|_$/g, '')}`,
    })
    call(
      @MapRequest(CALL_SCHEMA, { part: 'body' }) body: { method: string },
      @ContextParameter() context: unknown,
    ): Promise<unknown> {
      return this.table.call(body, contextOf(context));
    }
  }
  for (const decorate of decorators) decorate(MethodsController);
  return MethodsController;
}

/** Serves many methods on one POST route, called as `{ "method": …, "parameter": … }`. */
@Module({})
export class ApiMethodsModule {
  /** @internal */
  constructor(@Inject(MethodTable) private readonly table: MethodTable) {}

  /**
   * Adds a POST route that serves every `@ApiMethod` provider of the app. Needs `ApiKitModule`.
   *
   * @example
   * ```ts
   * @Module({
   *   imports: [ApiKitModule.forRoot(), ApiMethodsModule.register({ path: 'rpc' })],
   *   providers: [AddMethod],
   * })
   * export class AppModule {}
   * ```
   */
  static register(options: ApiMethodsOptions): DynamicModule {
    assertOptions('ApiMethodsModule', optionsCheck, options);
    const controller = createController(options);
    const useFactory = async (
      modules: ModulesContainer,
      moduleRef: ModuleRef,
      app?: ApiKitApp,
    ): Promise<MethodTable> => {
      const { compiler, publisher, sender } = required(app, 'ApiMethodsModule');
      const { provider } = options;
      const table = new MethodTable(compiler, sender, modules, moduleRef);
      await table.load(
        typeof provider === 'function'
          ? await new ClassInstances([provider], modules, moduleRef).resolve(provider, undefined)
          : provider,
      );
      for (const [route, contract] of publisher.contracts) {
        if (route.controller === controller)
          publisher.contracts.set(route, withMethods(contract, table.methods));
      }
      publisher.publishDefault();
      return table;
    };
    return {
      module: ApiMethodsModule,
      imports: options.imports ?? [],
      controllers: [controller],
      providers: [
        {
          provide: MethodTable,
          inject: [ModulesContainer, ModuleRef, { token: ApiKitApp, optional: true }],
          useFactory,
        },
      ],
    };
  }

  /** @internal */
  onModuleInit(): Promise<void> {
    return this.table.ready();
  }
}
