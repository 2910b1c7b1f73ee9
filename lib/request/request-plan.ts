import type { HttpRequest } from '../nest/http-objects.js';
import type { Route } from '../nest/routes.js';
import { possibleNodes } from '../schema/graph/applicators.js';
import { declaredNames, describeProperty } from '../schema/graph/described-by.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { error, type Place } from '../schema/schema-fault.js';
import { mediaTypeOf } from '../http/media-type.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import type { ViolationReport } from '../validation/violation.js';
import { argumentBuilder, type BuildArgument } from './arguments/argument-builder.js';
import { RefusedDto } from './arguments/dto-builder.js';
import { hasBinaryFields, mayBeBinary, withBinaryFiles, withBytesBody } from './binary-strings.js';
import { defaultMediaTypes, MULTIPART } from './body/media-types.js';
import { type Payload, PayloadCheck, validationFailure } from './payload-check.js';
import { mapRequestOptionsCheck, type RequestBinding } from './request-binding.js';
import { hasFiles, PARTS, type RequestSchema, toRequestSchema, withObjectBody } from './request-schema.js';
import {
  cookiesReader,
  headersReader,
  paramsReader,
  type PartReader,
  queryReader,
} from './text/text-parts.js';

/** A thenable that rejects when Nest awaits it. A `throw` costs far more, and so does `Promise.reject`. */
const rejection = (cause: Error): object => ({
  then: (_resolve: unknown, reject: (cause: Error) => void): void => reject(cause),
});

/** All that can be worked out at boot for one `@MapRequest` of one route. */
export class RequestPlan {
  /** The media types of the body; empty where the schema has none. */
  readonly consumes: readonly string[];
  /** Whether those come from the option or a `$file`, and are not just the default. */
  readonly statesConsumes: boolean;
  private readonly readHeaders: PartReader | undefined;
  private readonly readCookies: PartReader | undefined;
  private readonly readQuery: PartReader | undefined;
  private readonly readParams: PartReader;
  private readonly check: PayloadCheck;
  /** Where the whole body may be a binary string, the check of one that came as bytes. */
  private readonly bytesCheck: PayloadCheck | undefined;
  /** Where the body has binary strings, the check of a multipart form, in which they are files. */
  private readonly filesCheck: PayloadCheck | undefined;

  private constructor(
    readonly binding: RequestBinding,
    readonly schema: RequestSchema,
    route: Route,
    private readonly compiler: SchemaCompiler,
    private readonly build: BuildArgument,
  ) {
    const { headers, cookies, query, params, body } = schema.parts;
    const { consumes } = binding.options;
    this.consumes = !body
      ? []
      : consumes
        ? [consumes].flat().map(mediaTypeOf)
        : defaultMediaTypes(body.withBranches);
    this.statesConsumes = consumes !== undefined || (body !== undefined && hasFiles(body.withBranches));
    this.readHeaders = headers && headersReader(headers.withBranches, compiler);
    this.readCookies = cookies && cookiesReader(cookies.withBranches, compiler);
    this.readQuery = query && queryReader(query.withBranches, compiler);
    this.readParams = paramsReader(
      params?.withBranches,
      /\*(\w+)/.exec(route.paths.join())?.[1] ?? 'path',
      compiler,
    );
    const closed =
      params &&
      possibleNodes(params.withBranches).some(
        (node) => (node.additionalProperties ?? node.unevaluatedProperties)?.never,
      );
    const declared = PARTS.filter((part) => schema.parts[part]);
    const checkOf = (root: SchemaNode): PayloadCheck =>
      new PayloadCheck(root, declared, compiler, closed ? declaredNames(params.withBranches) : undefined);
    const checksContent = compiler.engine.content !== undefined;
    this.check = checkOf(schema.root);
    if (body && mayBeBinary(body.withBranches))
      this.bytesCheck = checkOf(withBytesBody(schema.root, checksContent));
    if (body && hasBinaryFields(body.withBranches))
      this.filesCheck = checkOf(withBinaryFiles(schema.root, 'request', checksContent));
  }

  /** Throws a `SchemaError` with all that is wrong. */
  static async create(binding: RequestBinding, route: Route, compiler: SchemaCompiler): Promise<RequestPlan> {
    compiler.raise(
      mapRequestOptionsCheck(binding.options, '').map((problem) =>
        error(undefined, problem, 'Correct the options of @MapRequest.'),
      ),
    );
    const schema = toRequestSchema(
      await compiler.load(binding.source, { groups: binding.options.validationGroups }),
      binding.part,
    );
    const { build, faults, needsObjectBody } = argumentBuilder(binding, schema, compiler.reporter.capacity);
    compiler.raise(faults, String(route));
    return new RequestPlan(
      binding,
      needsObjectBody ? withObjectBody(schema) : schema,
      route,
      compiler,
      build,
    );
  }

  /** The route parameters that the schema names. */
  parameters(): { name: string; place: Place }[] {
    const node = this.schema.parts.params?.withBranches;
    return node
      ? [...declaredNames(node)].map((name) => ({
          name,
          place: (describeProperty(node, name)?.node ?? node).place,
        }))
      : [];
  }

  /** Gives the argument; something to await only when a filter has to run or the request is refused. */
  map(request: HttpRequest, body: unknown, payloads?: Map<RequestPlan, Payload>): unknown {
    const payload: Payload = {
      headers: this.readHeaders?.(request) ?? {},
      cookies: this.readCookies?.(request) ?? {},
      query: this.readQuery?.(request) ?? {},
      params: this.readParams(request),
      body: this.consumes.length > 0 ? body : {},
    };
    // For the route's `@From…` parameters. The check shapes the payload in place.
    payloads?.set(this, payload);
    const report = this.checkFor(request, body).run(payload, request);
    return report instanceof Promise
      ? report.then((late) => this.finish(payload, late, request))
      : this.finish(payload, report, request);
  }

  private checkFor({ headers }: HttpRequest, body: unknown): PayloadCheck {
    if (this.bytesCheck && body instanceof Buffer) return this.bytesCheck;
    return this.filesCheck && mediaTypeOf(headers['content-type'] ?? '') === MULTIPART
      ? this.filesCheck
      : this.check;
  }

  private finish(payload: Payload, report: ViolationReport | undefined, request: HttpRequest): unknown {
    const { reporter, settings } = this.compiler;
    if (report && this.binding.options.throwOnInvalid !== false)
      return rejection(validationFailure(report, settings.status));
    const argument = this.build(payload, report?.violations ?? []);
    if (!(argument instanceof RefusedDto)) return argument;
    const scope = { root: this.schema.root, request, hasParts: true };
    return rejection(validationFailure(reporter.report(argument.findings, scope), settings.status));
  }
}
