import {
  type DynamicModule,
  Inject,
  Module,
  type NestModule,
  type OnApplicationBootstrap,
  type OnModuleInit,
  type Provider,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { ApiExceptionFilter } from '../errors/api-exception.filter.js';
import { ErrorResponder } from '../errors/error-responder.js';
import { trackRequestStages } from '../nest/fastify-plugins.js';
import { ApiVersions } from '../openapi/api-versions.js';
import { OpenApiPublisher } from '../openapi/openapi-publisher.js';
import { SchemaRegistry } from '../openapi/models/schema-registry.js';
import { RequestMapper } from '../request/request-mapper.js';
import { ResponseFactory } from '../response/response.factory.js';
import { aFunction, assertOptions, fields, is } from '../options/option-checks.js';
import { SchemaValidator } from './schema-validator.js';
import { ApiKitApp } from './api-kit-app.js';
import {
  type ApiKitAsyncOptions,
  type ApiKitOptions,
  type ApiKitOptionsFactory,
  settingsOf,
} from './api-kit.options.js';
import { adviseOnCatchAll } from './catch-all-advice.js';
import { refuseQuotedParameters } from './quoted-parameters.js';

const OPTIONS = Symbol('ApiKitOptions');

const aList = is('a list', Array.isArray);
const asyncOptionsCheck = fields({
  imports: aList,
  inject: aList,
  useFactory: aFunction,
  useClass: aFunction,
  useExisting: aFunction,
});

/** The members of `ApiKitApp` that can be injected, each with its token. */
const INJECTABLE_MEMBERS = [
  [SchemaValidator, 'validator'],
  [SchemaRegistry, 'registry'],
  [ErrorResponder, 'errors'],
  [RequestMapper, 'mapper'],
  [OpenApiPublisher, 'publisher'],
] as const;

function moduleWith(optionProviders: Provider[], imports: DynamicModule['imports'] = []): DynamicModule {
  const exported: Provider[] = [
    {
      provide: ApiKitApp,
      inject: [OPTIONS, ApplicationConfig, ModulesContainer, ModuleRef],
      useFactory: (
        options: ApiKitOptions,
        config: ApplicationConfig,
        modules: ModulesContainer,
        moduleRef: ModuleRef,
      ) => new ApiKitApp(settingsOf(options), config, modules, moduleRef).prepare(),
    },
    ...INJECTABLE_MEMBERS.map(([provide, member]) => ({
      provide,
      inject: [ApiKitApp],
      useFactory: (app: ApiKitApp) => app[member],
    })),
    ApiExceptionFilter,
    ResponseFactory,
  ];
  // Builds the unions for a `createDocument` before `app.init()`. Nothing injects this provider, so it can wait for
  // the user's. A schema provider that needs its onModuleInit first fails here, and is asked again at bootstrap.
  const earlyUnions = {
    provide: Symbol('unions'),
    inject: [ApiKitApp],
    useFactory: (app: ApiKitApp) => app.loadUnions().catch(() => undefined),
  };
  return {
    module: ApiKitModule,
    global: true,
    imports,
    providers: [...optionProviders, ...exported, earlyUnions],
    exports: exported,
  };
}

/** Installs the exception filter and prepares every route's schemas. Import it once, in the root module. */
@Module({})
export class ApiKitModule implements NestModule, OnModuleInit, OnApplicationBootstrap {
  /** @internal */
  constructor(
    @Inject(ApiKitApp) private readonly app: ApiKitApp,
    @Inject(HttpAdapterHost) private readonly host: HttpAdapterHost,
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
    @Inject(ApiExceptionFilter) filter: ApiExceptionFilter,
  ) {
    const filters = config.getGlobalFilters();
    if (filters.some((other) => other instanceof ApiExceptionFilter)) {
      throw new Error(
        'ApiKitModule is imported twice. It is global: call forRoot() once, in the root module.',
      );
    }
    // The last matching filter wins, so as an APP_FILTER this catch-all could shadow the user's own.
    filters.unshift(filter);
    trackRequestStages(host.httpAdapter);
  }

  /**
   * Sets the kit up for the whole app. An unknown or ill-typed option stops the boot.
   *
   * @example
   * ```ts
   * @Module({ imports: [ApiKitModule.forRoot({ schemasPath: 'schemas' })] })
   * export class AppModule {}
   * ```
   */
  static forRoot(options: ApiKitOptions = {}): DynamicModule {
    return moduleWith([{ provide: OPTIONS, useFactory: () => options }]);
  }

  /**
   * Sets the kit up like `forRoot`, with options that come from other providers.
   *
   * @example
   * ```ts
   * ApiKitModule.forRootAsync({
   *   imports: [ConfigModule],
   *   inject: [ConfigService],
   *   useFactory: (config: ConfigService) => ({ debug: config.get('DEBUG') === 'true' }),
   * });
   * ```
   */
  static forRootAsync(options: ApiKitAsyncOptions): DynamicModule {
    assertOptions('ApiKitModule.forRootAsync', asyncOptionsCheck, options);
    const { imports, inject, useFactory, useClass, useExisting } = options;
    if ([useFactory, useClass, useExisting].filter(Boolean).length !== 1) {
      throw new TypeError(
        'ApiKitModule.forRootAsync needs exactly one of useFactory, useClass and useExisting.',
      );
    }
    if (useFactory) return moduleWith([{ provide: OPTIONS, inject, useFactory }], imports);
    const fromClass = {
      provide: OPTIONS,
      inject: [(useClass ?? useExisting)!],
      useFactory: (factory: ApiKitOptionsFactory) => factory.createApiKitOptions(),
    };
    return moduleWith(useClass ? [useClass, fromClass] : [fromClass], imports);
  }

  /** Called by Nest before it adds the routes: checks route parameters and hooks into the HTTP adapter. */
  configure(): void {
    // A testing module gets its adapter only after the constructor has run.
    trackRequestStages(this.host.httpAdapter);
    if (this.host.httpAdapter.getType() === 'fastify')
      refuseQuotedParameters(this.app.publisher.contracts.values(), this.config.getGlobalPrefix());
    this.app.attach(this.host.httpAdapter);
  }

  /** Called by Nest: instantiates the filter and format classes. */
  onModuleInit(): Promise<void> {
    return this.app.instantiateClasses();
  }

  /** Called by Nest: logs advice on the app's set-up, and builds the unions that `@JsonSchema` properties name. */
  onApplicationBootstrap(): Promise<void> {
    if (this.host.httpAdapter) {
      adviseOnCatchAll(this.config);
      const versions = ApiVersions.of(this.config, this.app.publisher.contracts.keys());
      if (!versions.hasKitDocument) versions.advise();
    }
    return this.app.loadUnions();
  }
}
