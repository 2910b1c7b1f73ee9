import type { ExecutionContext } from '@nestjs/common';
import type { HttpRequest, HttpResponse } from '../nest/http-objects.js';
import { type Route, RouteTable } from '../nest/routes.js';
import { allOf } from '../schema/graph/described-by.js';
import { error } from '../schema/schema-fault.js';
import { matchesMediaRange } from '../http/media-type.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { typeImportAdvice } from './arguments/argument-builder.js';
import { RefusedDto } from './arguments/dto-builder.js';
import { type PartArgument, partArgument } from './arguments/part-argument.js';
import { BodyReader } from './body/body-reader.js';
import { type Payload, validationFailure } from './payload-check.js';
import { bindingsOf, type MappedArgument, mappedArgumentsOf, PartBinding } from './request-binding.js';
import type { RequestPlan } from './request-plan.js';

/** The data of a parameter decorator that must wait for the handler's validation. */
export class AfterValidation {
  constructor(
    readonly method: string,
    /** A route parameter that the route must have. */
    readonly parameter?: string,
  ) {}
}

interface HandlerPlan {
  readonly plans: readonly RequestPlan[];
  /** The parameters that have a `@From…` decorator. */
  readonly parts: readonly PartArgument[];
  readonly body: BodyReader | undefined;
  /** Where several parameters need the validation, its one run per request, since Nest resolves them concurrently. */
  readonly runs: WeakMap<object, Promise<Map<number, unknown>>> | undefined;
}

/** The media types that all of a handler's `@MapRequest`s take. The default of one yields to the `consumes` of another. */
export function consumedBy(plans: readonly Pick<RequestPlan, 'consumes' | 'statesConsumes'>[]): string[] {
  const withBody = plans.filter(({ consumes }) => consumes.length > 0);
  const deciding = withBody.some((plan) => plan.statesConsumes)
    ? withBody.filter((plan) => plan.statesConsumes)
    : withBody;
  const all = new Set(deciding.flatMap(({ consumes }) => consumes));
  return [...all].filter((type) =>
    deciding.every(({ consumes }) => consumes.some((range) => matchesMediaRange(type, range))),
  );
}

/** Holds one app's request plans and runs them. */
export class RequestMapper {
  private readonly handlers = new RouteTable<HandlerPlan>();

  constructor(private readonly compiler: SchemaCompiler) {}

  /** Takes a route with the plans of its `@MapRequest`s, which may be none. Throws a `SchemaError` for its faults. */
  add(route: Route, plans: readonly RequestPlan[]): void {
    const parts = this.partArguments(route, plans);
    if (plans.length === 0) return;
    this.compiler.warn(
      plans.flatMap(({ binding }) => typeImportAdvice(binding)),
      route,
    );
    const bodies = plans.flatMap(({ schema }) => schema.parts.body?.withBranches ?? []);
    const consumes = consumedBy(plans);
    if (bodies.length > 0 && consumes.length === 0) {
      this.compiler.raise([
        error(
          undefined,
          'Its @MapRequest parameters have no media type in common.',
          'Give them the same "consumes".',
        ),
      ]);
    }
    const waiting = Object.values(route.arguments).filter(({ data }) => data instanceof AfterValidation);
    this.handlers.set(route, {
      plans,
      parts,
      body: bodies.length > 0 ? new BodyReader(allOf(bodies), consumes, this.compiler) : undefined,
      runs: plans.length + parts.length + waiting.length > 1 ? new WeakMap() : undefined,
    });
  }

  /** The value of one parameter; a promise only where something has to be waited for. */
  argument(context: ExecutionContext, { method, index }: MappedArgument): unknown {
    const handler = this.handlers.get(context.getClass(), method);
    if (!handler)
      throw new Error(
        `@MapRequest works on the HTTP routes of controllers, and ${context.getClass().name}.${method} is none.`,
      );
    if (handler.runs) return this.run(handler, context).then((values) => values.get(index));
    const request = context.getArgByIndex<HttpRequest>(0);
    const plan = handler.plans[0]!;
    const body = handler.body?.read(request, context.getArgByIndex<HttpResponse>(1));
    return body instanceof Promise ? body.then((late) => plan.map(request, late)) : plan.map(request, body);
  }

  /** Settles when every `@MapRequest` of the handler has passed. */
  async validated(context: ExecutionContext, { method }: AfterValidation): Promise<void> {
    const handler = this.handlers.get(context.getClass(), method);
    if (handler) await this.run(handler, context);
  }

  private partArguments(route: Route, plans: readonly RequestPlan[]): PartArgument[] {
    const bindings = mappedArgumentsOf(route).filter((argument) => argument instanceof PartBinding);
    // A schema that could not be loaded has stopped the boot already, and may be the one that declares the value.
    if (bindings.length === 0 || plans.length < bindingsOf(route).length) return [];
    const results = bindings
      .sort((a, b) => a.index - b.index)
      .map((binding) => partArgument(binding, plans, this.compiler.reporter.capacity));
    this.compiler.raise(
      results.flatMap(({ faults }) => faults),
      route,
    );
    return results.flatMap(({ argument }) => argument ?? []);
  }

  private readPart({ plan, read }: PartArgument, payload: Payload, request: HttpRequest): unknown {
    const value = read(payload);
    if (!(value instanceof RefusedDto)) return value;
    const { reporter, settings } = this.compiler;
    const scope = { root: plan.schema.root, request, hasParts: true };
    throw validationFailure(reporter.report(value.findings, scope), settings.status);
  }

  private run(
    { plans, parts, body: reader, runs }: HandlerPlan,
    context: ExecutionContext,
  ): Promise<Map<number, unknown>> {
    const request = context.getArgByIndex<HttpRequest>(0);
    const start = async (): Promise<Map<number, unknown>> => {
      const body = await reader?.read(request, context.getArgByIndex<HttpResponse>(1));
      const values = new Map<number, unknown>();
      const payloads = parts.length > 0 ? new Map<RequestPlan, Payload>() : undefined;
      for (const plan of plans) values.set(plan.binding.index, await plan.map(request, body, payloads));
      for (const part of parts)
        values.set(part.index, this.readPart(part, payloads!.get(part.plan)!, request));
      return values;
    };
    if (!runs!.has(request)) runs!.set(request, start());
    return runs!.get(request)!;
  }
}
