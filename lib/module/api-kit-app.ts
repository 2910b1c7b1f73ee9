import { type HttpServer, Logger } from '@nestjs/common';
import type { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import { OpenApiSources } from '../contract/openapi-sources.js';
import { ErrorResponder } from '../errors/error-responder.js';
import { ClassInstances } from '../nest/class-instances.js';
import { hideDeclaredTypes } from '../nest/context-parameter.js';
import { findProviders } from '../nest/providers.js';
import { discoverRoutes, parametersIn, type Route } from '../nest/routes.js';
import { examplesOf } from '../openapi/operations/error-examples.js';
import { schemaProperties } from '../openapi/models/json-schema.decorator.js';
import { modelClasses } from '../openapi/models/model-classes.js';
import { OpenApiPublisher } from '../openapi/openapi-publisher.js';
import { isUsedBy, loadProperty } from '../openapi/models/property-schemas.js';
import { type SchemaProvider, SchemaRegistry, unionsOf } from '../openapi/models/schema-registry.js';
import { useOf, writtenRoute } from '../openapi/sources/written-route.js';
import { alignBodyParsers } from '../request/body/adapter-parsers.js';
import { DirectArguments } from '../request/direct-arguments.js';
import { bindingsOf } from '../request/request-binding.js';
import { AfterValidation, consumedBy, RequestMapper } from '../request/request-mapper.js';
import { RequestPlan } from '../request/request-plan.js';
import { declareResponse, planResponse } from '../response/response-plan.js';
import { ResponseSender } from '../response/response-sender.js';
import { responseBindings, thrownKinds } from '../response/response.decorators.js';
import { suggest } from '../options/nearest.js';
import { error } from '../schema/schema-fault.js';
import { unusableDefaults } from '../shaping/default-advice.js';
import { isClass } from '../validation/filters/injector.js';
import { SchemaCompiler } from '../validation/schema-compiler.js';
import { SchemaValidator } from './schema-validator.js';
import type { ApiKitSettings } from './api-kit.options.js';
import { BootFaults } from './boot-faults.js';
import { methodAndStatusFaults, pathFaults, unimplementedFaults } from './implemented-operations.js';

/** Everything that the kit holds for one app, and the order in which it is set up. */
export class ApiKitApp {
  readonly compiler: SchemaCompiler;
  readonly validator: SchemaValidator;
  readonly errors: ErrorResponder;
  readonly mapper: RequestMapper;
  readonly publisher: OpenApiPublisher;
  readonly registry: SchemaRegistry;
  readonly sender: ResponseSender;
  private readonly sources: OpenApiSources;
  private readonly routes: Route[];
  private readonly directArguments: DirectArguments;
  private readonly plans = new Map<Route, RequestPlan[]>();

  constructor(
    private readonly settings: ApiKitSettings,
    private readonly config: ApplicationConfig,
    modules: ModulesContainer,
    moduleRef: ModuleRef,
  ) {
    const { debug, statusMap, responses, filters, formats } = settings;
    const logger = new Logger('ApiKit');
    const classes = [...Object.values(filters ?? {}), ...Object.values(formats ?? {})].filter((value) =>
      isClass(value),
    );
    const injector = new ClassInstances(classes, modules, moduleRef);
    this.compiler = new SchemaCompiler(settings, { injector, warn: (message) => logger.warn(message) });
    this.sources = new OpenApiSources(this.compiler.graph);
    this.validator = new SchemaValidator(this.compiler);
    const validationStatus = this.compiler.settings.status;
    this.errors = new ErrorResponder({
      ...settings.errors,
      debug,
      statusMap,
      prettyPrint: responses.prettyPrint,
      validationStatus,
    });
    this.mapper = new RequestMapper(this.compiler);
    this.sender = new ResponseSender(responses, this.compiler);
    this.publisher = new OpenApiPublisher(this.compiler, settings.openapi?.version);
    this.registry = new SchemaRegistry(
      () => findProviders<SchemaProvider>(modules, moduleRef, (type) => unionsOf(type).length > 0),
      this.validator,
      settings.schemaRegistry?.ttl ?? 60_000,
      (name, union) => this.documentUnion(name, union),
    );
    this.routes = discoverRoutes(modules);
    this.directArguments = new DirectArguments(this.routes);
  }

  /** Runs while Nest makes the providers, since `createDocument` is usually called before `app.init()`. */
  async prepare(): Promise<this> {
    const faults = new BootFaults();
    await this.compiler.foldingWarnings(async () => {
      for (const route of this.routes) await this.prepareRoute(route, faults);
      // A route that failed has named no operation, so the list of what is missing would be wrong.
      for (const name of faults.hasAny ? [] : [this.settings.openapi?.implements ?? []].flat()) {
        const found = await unimplementedFaults(name, this.sources, this.publisher.contracts.values());
        await faults.attempt('openapi.implements', () => this.compiler.raise(found));
      }
      await this.prepareProperties(faults);
    });
    const { format } = this.errors;
    const name = this.settings.errors?.format === 'problem' ? 'problem-details' : 'api-error';
    const errorSchema = await faults.attempt('errors.format.schema', () =>
      this.compiler.load(format.schema, { name }),
    );
    // Route parameters are checked in attach(), once the global prefix is known. If the boot fails anyway, report them
    // now.
    if (faults.hasAny) this.checkParameters(faults);
    faults.throwIfAny();
    this.publisher.context = {
      errors: this.errors,
      errorSchema: errorSchema!,
      timestamp: this.settings.responses.timestamp,
    };
    this.publisher.publishDefault();
    return this;
  }

  /** Runs after Nest has added the body parsers and before it adds the routes. */
  attach(adapter: HttpServer): void {
    const faults = new BootFaults();
    this.checkPaths(faults);
    this.checkParameters(faults, this.config.getGlobalPrefix());
    faults.throwIfAny();
    if (this.plans.size > 0) this.compiler.engine.warmUp();
    if (this.config.getGlobalPipes().length + this.config.getGlobalRequestPipes().length === 0)
      this.directArguments.dropPipes(this.mapper);
    alignBodyParsers(adapter, [...this.plans.keys()]);
    this.sender.install(adapter, {
      hasGlobalInterceptors:
        this.config.getGlobalInterceptors().length + this.config.getGlobalRequestInterceptors().length > 0,
    });
    const { preview } = this.errors;
    if (preview) adapter.get('/_error/:status', preview);
  }

  /**
   * Instantiates the filter and format classes, so that a class that cannot be used fails the boot and not a
   * request.
   */
  async instantiateClasses(): Promise<void> {
    const { injector } = this.compiler;
    await injector.ready();
    for (const format of Object.values(this.settings.formats ?? {}))
      if (isClass(format)) injector.get(format);
    // Only now, since checking a default may need a format class.
    const requests = [...this.plans.values()].flat().map(({ schema }) => schema.root);
    this.compiler.warn(unusableDefaults(requests, this.compiler.engine));
  }

  /** Rebuilds every union that a `@JsonSchema` property names. */
  async loadUnions(): Promise<void> {
    for (const name of new Set(
      schemaProperties.flatMap(({ source }) => (typeof source === 'object' ? source.union : [])),
    )) {
      this.registry.invalidate(name);
      await this.registry.getUnion(name);
    }
  }

  private async prepareRoute(route: Route, faults: BootFaults): Promise<void> {
    const attemptEach = async <T, R>(items: T[], step: (item: T) => R | Promise<R>): Promise<R[]> => {
      const results: (R | undefined)[] = [];
      for (const item of items) results.push(await faults.attempt(route, () => step(item)));
      return results.filter((result) => result !== undefined);
    };
    hideDeclaredTypes(route);
    const plans = await attemptEach(bindingsOf(route), (binding) =>
      RequestPlan.create(binding, route, this.compiler, this.sources),
    );
    const declared = await attemptEach(responseBindings(route), (binding) =>
      declareResponse(binding, route, this.compiler, this.sources),
    );
    const errors = await attemptEach(thrownKinds(route), (kind) => examplesOf(kind, this.errors.resolver));
    const uses = [
      ...plans.flatMap(({ target, binding, schema }) =>
        target ? useOf(target, binding.options.validationGroups, schema) : [],
      ),
      ...declared.flatMap((response) =>
        'target' in response ? useOf(response.target, response.validationGroups) : [],
      ),
    ];
    const written = await faults.attempt(route, () => writtenRoute(uses, this.compiler));
    if (written?.operation) faults.add(route, methodAndStatusFaults(route, written.operation.operation));
    await faults.attempt(route, () => {
      if (plans.length > 0) this.plans.set(route, plans);
      this.mapper.add(route, plans);
      const response = planResponse(route, declared, this.settings.responses.envelope, this.compiler);
      this.sender.add(route, response);
      this.publisher.contracts.set(route, {
        route,
        requests: plans.map(({ schema }) => schema),
        consumes: consumedBy(plans),
        refusesInvalid: plans.some(({ binding }) => binding.options.throwOnInvalid !== false),
        response,
        errors: errors.flat(),
        written,
      });
    });
  }

  private async prepareProperties(faults: BootFaults): Promise<void> {
    const documented = modelClasses(this.routes);
    for (const entry of schemaProperties.filter(({ source }) => typeof source !== 'object')) {
      // A class that no route of this app uses may belong to another app, with other schema folders: its faults are
      // ignored.
      const collector = isUsedBy(entry, documented) ? faults : new BootFaults();
      const subject = `@JsonSchema on ${entry.prototype.constructor.name}.${entry.property}`;
      const node = await collector.attempt(subject, () => loadProperty(entry, this.compiler));
      if (node) this.publisher.properties.set(entry, node);
    }
  }

  private async documentUnion(name: string, union: object): Promise<void> {
    const properties = schemaProperties.filter(
      ({ source }) => typeof source === 'object' && source.union === name,
    );
    if (properties.length === 0) return;
    const node = await this.compiler.load(union, { name });
    for (const entry of properties) this.publisher.properties.set(entry, node);
    this.publisher.publishDefault();
  }

  private checkPaths(faults: BootFaults): void {
    for (const { route, written } of this.publisher.contracts.values()) {
      const found = written?.operation ? pathFaults(route, written.operation.operation, this.config) : [];
      if (found[0]?.severity === 'error') faults.add(route, found);
      else this.compiler.warn(found, route);
    }
  }

  private checkParameters(faults: BootFaults, globalPrefix = ''): void {
    for (const route of this.routes) {
      const wanted = [
        ...(this.plans.get(route) ?? []).flatMap((plan) => plan.parameters()),
        ...Object.values(route.arguments).flatMap(({ data }) =>
          data instanceof AfterValidation && data.parameter ? { name: data.parameter, place: undefined } : [],
        ),
      ];
      if (wanted.length === 0) continue;
      const known = [globalPrefix, ...route.paths].flatMap(parametersIn);
      for (const { name, place } of wanted.filter((parameter) => !known.includes(parameter.name))) {
        const remedy = suggest(name, known, `Add ":${name}" to its path, or name a parameter that it has.`);
        faults.add(route, [error(place, `The route has no parameter "${name}".`, remedy)]);
      }
    }
  }
}
