import { mediaFor } from '../contract/media-choice.js';
import type { OpenApiSources } from '../contract/openapi-sources.js';
import type { SourceTarget } from '../contract/source-document.js';
import type { HttpRequest } from '../nest/http-objects.js';
import type { Route } from '../nest/routes.js';
import { declaredNames, describeProperty } from '../schema/graph/described-by.js';
import { error, type Place } from '../schema/schema-fault.js';
import { mediaTypeOf } from '../http/media-type.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import type { Violation, ViolationReport } from '../validation/violation.js';
import { argumentBuilder, type BuildArgument } from './arguments/argument-builder.js';
import { RefusedDto } from './arguments/dto-builder.js';
import { defaultMediaTypes } from './body/media-types.js';
import { OperationParts } from './operation/operation-parts.js';
import { type OperationRequest, operationRequest } from './operation/operation-request.js';
import { type Payload, validationFailure } from './payload-check.js';
import { mapRequestOptionsCheck, type RequestBinding } from './request-binding.js';
import { RequestChecks } from './request-checks.js';
import { hasFiles, type RequestSchema, toRequestSchema, withObjectBody } from './request-schema.js';
import { type PartReaders, partReaders } from './text/text-parts.js';

/** A thenable that rejects when Nest awaits it. A `throw` costs far more, and so does `Promise.reject`. */
const rejection = (cause: Error): object => ({
  then: (_resolve: unknown, reject: (cause: Error) => void): void => reject(cause),
});

/** The name of a route's wildcard parameter. */
const wildcardOf = ({ paths }: Route): string => /\*(\w+)/.exec(paths.join())?.[1] ?? 'path';

/** A report with the parameters that are not written in their style, in place of what validation made of those. */
function withMiswritten(report: ViolationReport | undefined, miswritten: Violation[]): ViolationReport {
  const others = report?.violations.filter(
    ({ pointer }) => !miswritten.some((other) => other.pointer === pointer),
  );
  return { truncated: false, headers: {}, ...report, violations: [...miswritten, ...(others ?? [])] };
}

/** All that can be worked out at boot for one `@MapRequest` of one route. */
export class RequestPlan {
  /** The media types of the body; empty where the schema has none. */
  readonly consumes: readonly string[];
  /** Whether those come from the option or a `$file`, and are not just the default. */
  readonly statesConsumes: boolean;
  /** The operation or Request Body that the binding names, if it names no schema. */
  readonly target: SourceTarget | undefined;
  /** Made for the first request. */
  private readers: PartReaders | undefined;
  /** Reads the parameters of an operation, in place of the readers. */
  private readonly operationParts: OperationParts | undefined;
  /** One, or one for each media type of an operation. */
  private readonly checks: readonly RequestChecks[];

  private constructor(
    readonly binding: RequestBinding,
    readonly schema: RequestSchema,
    operation: OperationRequest | undefined,
    private readonly route: Route,
    private readonly compiler: SchemaCompiler,
    private readonly build: BuildArgument,
  ) {
    const { body } = schema.parts;
    const consumes = operation?.byMedia.map(({ range }) => range) ?? binding.options.consumes;
    this.consumes = !body
      ? []
      : consumes
        ? [...new Set([consumes].flat().map(mediaTypeOf))]
        : defaultMediaTypes(body.withBranches);
    this.statesConsumes = consumes !== undefined || (body !== undefined && hasFiles(body.withBranches));
    this.target = operation?.target;
    this.checks = operation?.byMedia.length
      ? operation.byMedia.map((media) => new RequestChecks(media.schema, compiler, media.range))
      : [new RequestChecks(schema, compiler)];
    this.operationParts = operation && new OperationParts(operation, route, wildcardOf(route), compiler);
  }

  /** Throws a `SchemaError` with all that is wrong. */
  static async create(
    binding: RequestBinding,
    route: Route,
    compiler: SchemaCompiler,
    sources: OpenApiSources,
  ): Promise<RequestPlan> {
    compiler.raise(
      mapRequestOptionsCheck(binding.options, '').map((problem) =>
        error(undefined, problem, 'Correct the options of @MapRequest.'),
      ),
    );
    const { part } = binding;
    const { consumes, validationGroups: groups } = binding.options;
    const { target, node } = await sources.load(binding.source, compiler, groups);
    const operation = target && (await operationRequest(target, { part, consumes, groups }, compiler));
    const schema = operation?.schema ?? toRequestSchema(node!, part);
    const { build, faults, needsObjectBody } = argumentBuilder(binding, schema, compiler.reporter.capacity);
    compiler.raise(faults, route);
    if (!needsObjectBody) return new RequestPlan(binding, schema, operation, route, compiler, build);
    const ofObjects = operation && {
      ...operation,
      byMedia: operation.byMedia.map((media) => ({ ...media, schema: withObjectBody(media.schema) })),
    };
    return new RequestPlan(binding, withObjectBody(schema), ofObjects, route, compiler, build);
  }

  /** The route parameters that the schema names. */
  parameters(): { name: string; place: Place }[] {
    const node = this.schema.parts.params?.withBranches;
    return node
      ? [...declaredNames(node)].map((name) => ({
          name: this.operationParts?.routeNameOf(name) ?? name,
          place: (describeProperty(node, name)?.node ?? node).place,
        }))
      : [];
  }

  /** Gives the argument; something to await only when a filter has to run or the request is refused. */
  map(request: HttpRequest, body: unknown, payloads?: Map<RequestPlan, Payload>): unknown {
    const readers = (this.readers ??= this.operationParts
      ? {}
      : partReaders(this.schema.parts, wildcardOf(this.route), this.compiler));
    const payload: Payload = {
      headers: readers.headers?.(request) ?? {},
      cookies: readers.cookies?.(request) ?? {},
      query: readers.query?.(request) ?? {},
      params: readers.params?.(request) ?? {},
      body: this.consumes.length > 0 ? body : {},
    };
    // For the route's `@From…` parameters. The check shapes the payload in place.
    payloads?.set(this, payload);
    const miswritten = this.operationParts?.read(request, payload);
    const { checks } = this;
    const chosen = checks.length > 1 ? mediaFor(checks, request.headers['content-type'] ?? '') : undefined;
    const report = (chosen ?? checks[0]!).checkFor(request, body).run(payload, request);
    return report instanceof Promise
      ? report.then((late) => this.finish(payload, late, request, miswritten))
      : this.finish(payload, report, request, miswritten);
  }

  private finish(
    payload: Payload,
    found: ViolationReport | undefined,
    request: HttpRequest,
    miswritten: Violation[] | undefined,
  ): unknown {
    const report = miswritten?.length ? withMiswritten(found, miswritten) : found;
    const { reporter, settings } = this.compiler;
    if (report && this.binding.options.throwOnInvalid !== false)
      return rejection(validationFailure(report, settings.status));
    const argument = this.build(payload, report?.violations ?? []);
    if (!(argument instanceof RefusedDto)) return argument;
    const scope = { root: this.schema.root, request, hasParts: true };
    return rejection(validationFailure(reporter.report(argument.findings, scope), settings.status));
  }
}
