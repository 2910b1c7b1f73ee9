import { type HttpServer, StreamableFile } from '@nestjs/common';
import { instanceToPlain } from 'class-transformer';
import { logWarning } from '../errors/error-log.js';
import { type HttpRequest, type HttpResponse, setHeader } from '../nest/http-objects.js';
import { type Route, RouteTable } from '../nest/routes.js';
import { isJsonType, mediaTypeOf } from '../http/media-type.js';
import { checkResponse } from '../shaping/one-way-findings.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import type { Violation, ViolationReport } from '../validation/violation.js';
import { ApiReply, notEnveloped } from './api-reply.js';
import { hookReplies, type ResponseMark, markRoute, type Send, unwrap } from './reply-hook.js';
import type { DeclaredResponse, ResponsePlan } from './response-plan.js';
import type { ResponseOptions } from './responses.options.js';

/** A response breaks its schema. This is not an `HttpException`, so the client gets a generic 500. */
export class InvalidResponseError extends Error {
  /** Written into the log line, like the `context` of any error. */
  readonly context: { violations: Violation[] };

  constructor(schema: string, violations: Violation[]) {
    super(`The response breaks ${schema}.`);
    this.context = { violations };
  }
}

/** A value as the client will read it: dates as strings, and nothing that JSON leaves out. */
export function asSent(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value) ?? 'null');
}

function isBytes(body: unknown): boolean {
  if (typeof body !== 'object' || body === null) return false;
  return (
    body instanceof StreamableFile ||
    ArrayBuffer.isView(body) ||
    Symbol.asyncIterator in body ||
    typeof (body as { pipe?: unknown }).pipe === 'function' ||
    body instanceof Response
  );
}

/** No serializer sees `meta`, so the instances in it lose their `@Exclude`d fields here. */
function withoutExcluded(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || 'toJSON' in value) return value;
  if (Array.isArray(value)) return value.map(withoutExcluded);
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== null && prototype !== Object.prototype) return instanceToPlain(value);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withoutExcluded(inner)]));
}

const hasBody = (status: number): boolean =>
  status !== 204 && status !== 205 && (status < 300 || status >= 400);

/** Wraps and checks what one app's routes return. */
export class ResponseSender {
  private readonly plans = new RouteTable<ResponsePlan & { defaultStatus: number }>();
  private readonly routes = new Map<Route, ResponsePlan>();

  constructor(
    private readonly settings: Required<ResponseOptions>,
    private readonly compiler: SchemaCompiler,
  ) {}

  add(route: Route, plan: ResponsePlan): void {
    const declared = this.settings.validate === 'off' ? [] : plan.declared;
    if (!plan.enveloped && declared.length === 0) return;
    for (const { node } of declared) this.compiler.compile(node);
    this.plans.set(route, { ...plan, declared, defaultStatus: route.defaultStatus });
    this.routes.set(route, plan);
  }

  /** To be called before Nest adds the routes. An app with no enveloped or checked route is left alone. */
  install(adapter: HttpServer, { hasGlobalInterceptors }: { hasGlobalInterceptors: boolean }): void {
    for (const [route, { enveloped }] of this.routes) markRoute(route, { enveloped, hasGlobalInterceptors });
    if (this.routes.size > 0) hookReplies(adapter, (...args) => this.send(...args));
  }

  private send(mark: ResponseMark, response: HttpResponse, returned: unknown, send: Send): unknown {
    const plan = this.plans.get(mark.context.getClass(), mark.method);
    const returnedReply = mark.reply !== undefined || returned instanceof ApiReply;
    if (returnedReply && !plan?.enveloped) throw notEnveloped();
    const data = unwrap(returned, response, mark);
    const status = response.statusCode;
    if (!plan || !hasBody(status) || isBytes(data)) return send(data);

    const type = response.getHeader('content-type');
    const wraps =
      plan.enveloped && status < 300 && (typeof type !== 'string' || isJsonType(mediaTypeOf(type)));
    const finish = (): unknown => send(wraps ? this.envelope(data, mark, response) : data);
    const declared =
      plan.declared.find((other) => (other.status ?? plan.defaultStatus) === status) ??
      (status < 300 ? plan.declared.find((other) => other.status === undefined) : undefined);
    // Express and Fastify send a string unchanged, so under a JSON content type the string is JSON text.
    const isJsonText =
      !wraps && typeof data === 'string' && typeof type === 'string' && isJsonType(mediaTypeOf(type));
    const sent = (): unknown => (isJsonText ? JSON.parse(data) : asSent(data));
    const checked = declared
      ? this.check(declared, sent, mark.context.getArgByIndex<HttpRequest>(0))
      : mark.check?.(data);
    return checked ? checked.then(finish) : finish();
  }

  private check({ node }: DeclaredResponse, sent: () => unknown, request: HttpRequest): Promise<void> | void {
    const judge = ({ violations }: ViolationReport): void => {
      if (violations.length > 0) throw new InvalidResponseError(node.place.source.name, violations);
    };
    const failed = (cause: unknown): void => {
      if (this.settings.validate === 'enforce') throw cause;
      logWarning(request, cause);
    };
    try {
      const report = checkResponse(this.compiler, node, sent(), request);
      return report instanceof Promise ? report.then(judge).catch(failed) : judge(report);
    } catch (cause) {
      failed(cause);
    }
  }

  private envelope(data: unknown, { reply }: ResponseMark, response: HttpResponse): unknown {
    const { timestamp, prettyPrint } = this.settings;
    const given = withoutExcluded(reply?.meta) as object | undefined;
    const meta = timestamp ? { timestamp: new Date().toISOString(), ...given } : given;
    const body = { success: true, data: data ?? null, meta };
    if (!prettyPrint) return body;
    if (!response.getHeader('content-type'))
      setHeader(response, 'content-type', 'application/json; charset=utf-8');
    return JSON.stringify(body, undefined, 2);
  }
}
