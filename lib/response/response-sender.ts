import { type HttpServer, StreamableFile } from '@nestjs/common';
import { logWarning } from '../errors/error-log.js';
import { indentJson } from '../http/json-text.js';
import { isJsonType, mediaTypeOf } from '../http/media-type.js';
import { type HttpRequest, type HttpResponse, setHeader } from '../nest/http-objects.js';
import { ownSerializationOf } from '../nest/own-serializer.js';
import { type Route, RouteTable } from '../nest/routes.js';
import { typesOf } from '../schema/graph/applicators.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { Cutters } from '../shaping/cutting/cutter.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { ApiReply, notEnveloped } from './api-reply.js';
import { envelopeOf } from './envelope.js';
import { hookReplies, markRoute, type ResponseMark, unwrap } from './reply-hook.js';
import { type CheckSettings, ResponseCheck } from './response-check.js';
import type { DeclaredResponse, ResponsePlan } from './response-plan.js';
import type { ResponseOptions, ResponseSettings } from './responses.options.js';
import { type Ruling, WrittenChecks } from './written-checks.js';

function isBytes(body: unknown): boolean {
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return false;
  return (
    body instanceof StreamableFile ||
    ArrayBuffer.isView(body) ||
    Symbol.asyncIterator in body ||
    typeof (body as { pipe?: unknown }).pipe === 'function' ||
    (Object.getPrototypeOf(body) !== Object.prototype && body instanceof Response)
  );
}

const hasBody = (status: number): boolean =>
  status !== 204 && status !== 205 && (status < 300 || status >= 400);

/** The adapters write an object or a list as JSON by themselves, and any other value as text or not at all. */
const allowsScalars = ({ node }: DeclaredResponse): boolean =>
  typesOf(node)?.some((type) => type !== 'object' && type !== 'array') ?? true;

function asJsonText(text: string, response: HttpResponse): string {
  if (!response.getHeader('content-type'))
    setHeader(response, 'content-type', 'application/json; charset=utf-8');
  return text;
}

/** What is done to the results of one route. */
interface SendingPlan {
  readonly enveloped: boolean;
  readonly byStatus: ReadonlyMap<number, ResponseCheck>;
  /** For any 2xx that has no schema of its own. */
  readonly forSuccess: ResponseCheck | undefined;
  readonly written: WrittenChecks | undefined;
}

/** Cuts, checks and wraps what one app's routes return. */
export class ResponseSender {
  private readonly plans = new RouteTable<SendingPlan>();
  private readonly routes = new Map<Route, ResponsePlan>();
  private readonly cutters = { drop: new Cutters(true), keep: new Cutters(false) };

  constructor(
    private readonly settings: ResponseSettings,
    private readonly compiler: SchemaCompiler,
  ) {}

  add(route: Route, plan: ResponsePlan): void {
    const { validate, undeclared } = this.settings;
    const needsHook = (response: DeclaredResponse): boolean =>
      validate !== 'off' || (response.undeclared ?? undeclared) === 'drop' || allowsScalars(response);
    if (!plan.enveloped && !plan.declared.some(needsHook) && plan.written.length === 0) return;
    const byStatus = new Map<number, ResponseCheck>();
    let forSuccess: ResponseCheck | undefined;
    for (const response of plan.declared) {
      const names = { schemaName: response.node.place.source.name, subject: String(route) };
      const check = this.checkOf(response.node, { ...names, validate }, response.undeclared);
      byStatus.set(response.status ?? route.defaultStatus, check);
      if (response.status === undefined) forSuccess = check;
    }
    const written =
      plan.written.length === 0
        ? undefined
        : new WrittenChecks(plan.written, (node, owner) =>
            this.checkOf(
              node,
              { schemaName: owner.target.document.files.root.name, subject: String(route), validate },
              owner.undeclared,
            ),
          );
    this.plans.set(route, { enveloped: plan.enveloped, byStatus, forSuccess, written });
    this.routes.set(route, plan);
  }

  /** The check of one response schema. `undeclared` falls back on the app's option. */
  checkOf(
    node: SchemaNode,
    settings: Omit<CheckSettings, 'advises'>,
    undeclared: ResponseOptions['undeclared'] = this.settings.undeclared,
  ): ResponseCheck {
    const advises = undeclared === undefined;
    return new ResponseCheck(node, this.cutters[undeclared ?? 'keep'], this.compiler, {
      ...settings,
      advises,
    });
  }

  /** To be called before Nest adds the routes. An app with no enveloped or checked route is left alone. */
  install(adapter: HttpServer, { hasGlobalInterceptors }: { hasGlobalInterceptors: boolean }): void {
    for (const [route, { enveloped }] of this.routes) markRoute(route, { enveloped, hasGlobalInterceptors });
    if (this.routes.size > 0)
      hookReplies(adapter, (mark, response, returned) => this.bodyOf(mark, response, returned));
  }

  /** What the adapter is to send; a promise only when a filter has to run. */
  private bodyOf(mark: ResponseMark, response: HttpResponse, returned: unknown): unknown {
    const plan = this.plans.get(mark.context.getClass(), mark.method);
    const returnedReply = mark.reply !== undefined || returned instanceof ApiReply;
    if (returnedReply && !plan?.enveloped) throw notEnveloped();
    const data = unwrap(returned, response, mark);
    const status = response.statusCode;
    if (!plan) return data;
    const isOpaque = !hasBody(status) || isBytes(data);
    const header = response.getHeader('content-type');
    const type = typeof header === 'string' ? header : undefined;
    const wraps = plan.enveloped && status < 300 && (type === undefined || isJsonType(mediaTypeOf(type)));
    const own = plan.byStatus.get(status);
    if (plan.written && !own) {
      // An OpenAPI file describes what is on the wire, so there the envelope is checked too.
      const whole = wraps && !isOpaque ? envelopeOf(data, mark.reply?.meta, this.settings.timestamp) : data;
      const ruling = plan.written.rulingOn(status, type, whole, isOpaque);
      if (ruling) return this.ruled(ruling, whole, type, mark, response);
    }
    if (isOpaque) return data;
    const check = own ?? (status < 300 ? plan.forSuccess : undefined) ?? mark.check;
    if (!check) return wraps ? this.wrapped(data, mark, response) : data;
    return this.checked(check, data, type, wraps, mark, response);
  }

  /** What is sent of an answer that an OpenAPI file rules on. `type` is the content type that the handler has set. */
  private ruled(
    ruling: Ruling,
    data: unknown,
    type: string | undefined,
    mark: ResponseMark,
    response: HttpResponse,
  ): unknown {
    const { validate, undeclared } = this.settings;
    if (ruling.breach !== undefined) {
      const drops = (ruling.owner.undeclared ?? undeclared) === 'drop';
      if (drops && ruling.wantsNoBody) return undefined;
      const { name } = ruling.owner.target.document.files.root;
      const cause = new Error(`The response has ${ruling.breach}, which ${name} does not document.`);
      // What cannot be cut must not be sent, in any mode.
      if (validate === 'enforce' || (drops && typeof data === 'object' && data !== null && !isBytes(data)))
        throw cause;
      if (validate === 'log') logWarning(mark.context.getArgByIndex<HttpRequest>(0), cause);
      return data;
    }
    const { check, contentType } = ruling;
    if (contentType) setHeader(response, 'content-type', contentType);
    const isText = contentType !== undefined && !isJsonType(mediaTypeOf(contentType));
    const body = check ? this.checked(check, data, isText ? contentType : type, false, mark, response) : data;
    if (!isText) return body;
    const asText = (value: unknown): unknown =>
      typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
    return body instanceof Promise ? body.then(asText) : asText(body);
  }

  private checked(
    check: ResponseCheck,
    data: unknown,
    type: string | undefined,
    wraps: boolean,
    mark: ResponseMark,
    response: HttpResponse,
  ): unknown {
    const isJson = type === undefined || isJsonType(mediaTypeOf(type));
    const request = mark.context.getArgByIndex<HttpRequest>(0);
    // Express and Fastify send a string unchanged, so under a JSON content type the string is JSON text.
    if (!wraps && isJson && type && typeof data === 'string') return check.bodyOfText(data, request);
    const body = check.bodyOf(data, isJson ? ownSerializationOf(response) : {}, request);
    if (!isJson) return data === undefined && body === null ? undefined : body;
    return body instanceof Promise
      ? body.then((late) => this.finished(late, wraps, mark, response))
      : this.finished(body, wraps, mark, response);
  }

  private finished(body: unknown, wraps: boolean, mark: ResponseMark, response: HttpResponse): unknown {
    if (wraps) return this.wrapped(body, mark, response);
    if (typeof body === 'object' && body !== null) return body;
    const { serialize } = ownSerializationOf(response);
    return asJsonText(serialize?.(body ?? null) ?? JSON.stringify(body ?? null), response);
  }

  private wrapped(data: unknown, { reply }: ResponseMark, response: HttpResponse): unknown {
    const { timestamp, prettyPrint } = this.settings;
    const body = envelopeOf(data, reply?.meta, timestamp);
    if (!prettyPrint) return body;
    const { serialize } = ownSerializationOf(response);
    const text = serialize ? serialize(body) : JSON.stringify(body);
    return text === undefined ? body : asJsonText(indentJson(text), response);
  }
}
