import { type CanActivate, type ExecutionContext, ForbiddenException, type Type } from '@nestjs/common';
import type { ModuleRef, ModulesContainer } from '@nestjs/core';
import { isObservable, lastValueFrom } from 'rxjs';
import { ApiException } from '../errors/api.exception.js';
import { BootFaults } from '../module/boot-faults.js';
import { ClassInstances } from '../nest/class-instances.js';
import type { HttpRequest } from '../nest/http-objects.js';
import { metadata, NEST } from '../nest/metadata-keys.js';
import { findProviders, type FoundProvider } from '../nest/providers.js';
import { type Payload, PayloadCheck, validationFailure } from '../request/payload-check.js';
import { checkBeforeSending } from '../response/reply-hook.js';
import type { ResponseCheck } from '../response/response-check.js';
import type { ResponseSender } from '../response/response-sender.js';
import { error } from '../schema/schema-fault.js';
import { shorten } from '../validation/messages/echo.js';
import { unusableDefaults } from '../shaping/default-advice.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { type ApiMethod, type MethodDefinition, methodOf, type MethodProvider } from './api-method.js';
import { type MethodSchema, toMethodSchema } from '../request/method-schema.js';

type Guard = CanActivate | Type<CanActivate>;

/** A method before its schema is loaded: from an `@ApiMethod` class, or from a `MethodProvider`'s list. */
interface MethodSource extends Omit<MethodDefinition, 'handle'> {
  /** Where the method comes from, for messages. */
  readonly origin: string;
  /** The provider of an `@ApiMethod` class; absent for a listed method. */
  readonly found?: FoundProvider<ApiMethod>;
  readonly handle: unknown;
  instanceFor(request: HttpRequest): ApiMethod | Promise<ApiMethod>;
}

interface Method extends MethodSchema {
  readonly source: MethodSource;
  readonly guards: Guard[];
  readonly check: PayloadCheck;
  readonly responseCheck: ResponseCheck | undefined;
}

export class UnknownMethod extends ApiException {
  constructor(name = 'name') {
    super(400, `Unknown method "${shorten(name)}".`, undefined, { code: 'UNKNOWN_METHOD' });
  }
}

/** The methods of one endpoint. Takes each call through guards, validation, the method and the response check. */
export class MethodTable {
  readonly methods = new Map<string, Method>();
  private guardInstances!: ClassInstances;

  constructor(
    private readonly compiler: SchemaCompiler,
    private readonly sender: ResponseSender,
    private readonly modules: ModulesContainer,
    private readonly moduleRef: ModuleRef,
  ) {}

  async load(provider: MethodProvider | undefined): Promise<void> {
    const discovered = findProviders<ApiMethod>(
      this.modules,
      this.moduleRef,
      (type) => methodOf(type) !== undefined,
    ).map((found): MethodSource => ({
      ...methodOf(found.type)!,
      origin: found.type.name,
      found,
      handle: (found.type.prototype as Partial<ApiMethod>).handle,
      instanceFor: (request) => found.instanceFor(request),
    }));
    const listed = [...((await provider?.list()) ?? [])].map((entry): MethodSource => ({
      name: entry.name,
      schema: entry.schema,
      origin: "the provider's list",
      handle: Reflect.get(entry, 'handle'),
      instanceFor: () => entry,
    }));
    const faults = new BootFaults();
    for (const source of [...discovered, ...listed])
      await faults.attempt(`Method "${source.name}" (${source.origin})`, () => this.add(source));
    faults.throwIfAny();
    const guardClasses = [...this.methods.values()].flatMap(({ guards, source }) =>
      guards.filter((guard) => typeof guard === 'function').filter((guard) => !source.found?.enhancer(guard)),
    );
    this.guardInstances = new ClassInstances(guardClasses, this.modules, this.moduleRef);
  }

  async ready(): Promise<void> {
    await Promise.all([this.guardInstances.ready(), this.compiler.injector.ready()]);
    const calls = [...this.methods.values()].map(({ call }) => call);
    this.compiler.warn(unusableDefaults(calls, this.compiler.engine));
  }

  async call(body: { method: string }, context: ExecutionContext): Promise<unknown> {
    const request = context.getArgByIndex<HttpRequest>(0);
    const method = this.methods.get(body.method);
    if (!method) throw new UnknownMethod(body.method);
    await this.authorize(method, context);

    const payload: Payload = { headers: {}, cookies: {}, query: {}, params: { ...request.params }, body };
    const report = await method.check.run(payload, request);
    if (report) throw validationFailure(report, this.compiler.settings.status);
    const instance = await method.source.instanceFor(request);
    const result = await instance.handle((payload.body as { parameter: unknown }).parameter, { request });
    if (method.responseCheck) checkBeforeSending(context, method.responseCheck);
    return result;
  }

  private async add(source: MethodSource): Promise<void> {
    const { name, found, handle } = source;
    const sameNameOrigin = this.methods.get(name)?.source.origin;
    const schemaGiven = typeof source.schema === 'string' || typeof source.schema === 'object';
    this.compiler.raise([
      ...(sameNameOrigin
        ? [error(undefined, `${sameNameOrigin} has a method of that name too.`, 'Rename one of them.')]
        : []),
      ...(typeof name !== 'string' || name === '' || !schemaGiven
        ? [error(undefined, 'A method needs a name and a schema.', 'Give it both.')]
        : []),
      ...(typeof handle === 'function'
        ? []
        : [error(undefined, 'It has no handle().', 'Add the method handle(parameter, context).')]),
    ]);
    const schema = toMethodSchema(await this.compiler.load(source.schema), name);
    const root = { place: schema.call.place, keywords: {}, properties: new Map([['body', schema.call]]) };
    const names = { schemaName: `the schema of the method "${name}"`, subject: `The method "${name}"` };
    const guards = found
      ? [found.type, handle as object].flatMap((target) => metadata<Guard[]>(NEST.guards, target) ?? [])
      : [];
    this.methods.set(name, {
      ...schema,
      source,
      guards,
      check: new PayloadCheck(root, ['body'], this.compiler),
      responseCheck:
        schema.response && this.sender.checkOf(schema.response, { ...names, validate: 'enforce' }),
    });
  }

  private async authorize({ guards, source }: Method, routeContext: ExecutionContext): Promise<void> {
    // The context names the method's class and handler instead of the route's, so that a guard finds their metadata.
    const context = Object.assign(Object.create(routeContext) as ExecutionContext, {
      getClass: () => source.found?.type,
      getHandler: () => source.handle,
    });
    const request = context.getArgByIndex<HttpRequest>(0);
    for (const guard of guards) {
      const instance =
        typeof guard === 'function'
          ? await (source.found?.enhancer(guard)?.instanceFor(request) ??
              this.guardInstances.resolve(guard, request))
          : guard;
      const verdict = await instance.canActivate(context);
      if (!(isObservable(verdict) ? await lastValueFrom(verdict) : verdict))
        throw new ForbiddenException('Forbidden resource');
    }
  }
}
