// The envelope and the response check must come after every interceptor, the global ones too, and Nest has no
// place for that. So a guard marks the response, and the adapter's `reply` hands marked ones to the kit.
import type { CallHandler, CanActivate, ExecutionContext, HttpServer, NestInterceptor } from '@nestjs/common';
import { map, type Observable } from 'rxjs';
import { type HttpResponse, setStatus } from '../nest/http-objects.js';
import { metadata, NEST } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import { ApiReply } from './api-reply.js';
import type { Meta } from './respond.js';

const MARK = Symbol('route of this response');

export interface Mark {
  readonly context: ExecutionContext;
  readonly method: string;
  /** Set once an `ApiReply` has been taken apart. */
  reply?: { readonly meta: Meta | undefined };
  /** A check that only the handler could pick. */
  check?: (data: unknown) => Promise<void>;
}

type Marked = HttpResponse & { [MARK]?: Mark };

/** Metadata is process-wide, so this and the interceptor hold nothing of any app. */
class MarkingGuard implements CanActivate {
  constructor(private readonly method: string) {}

  canActivate(context: ExecutionContext): boolean {
    context.getArgByIndex<Marked>(1)[MARK] = { context, method: this.method };
    return true;
  }
}

/** Has an enveloped route's data checked once every interceptor has had its turn. */
export function checkBeforeSending(context: ExecutionContext, check: Mark['check']): void {
  context.getArgByIndex<Marked>(1)[MARK]!.check = check;
}

/** Moves an `ApiReply`'s status and meta to the response, and gives the data. */
export function unwrap(value: unknown, response: Marked, mark = response[MARK]): unknown {
  if (!(value instanceof ApiReply) || !mark) return value;
  if (value.status !== undefined) setStatus(response, value.status);
  mark.reply = { meta: value.meta };
  return value.data;
}

/** The innermost interceptor, so that a serializer sees the data as if the handler had returned it plainly. */
const UNWRAPPING: NestInterceptor = {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle().pipe(map((value) => unwrap(value, context.getArgByIndex<Marked>(1))));
  },
};

export function markRoute(route: Route, unwraps: boolean, hasGlobalInterceptors: boolean): void {
  const { handler, controller, name } = route;
  const guards = metadata<unknown[]>(NEST.guards, handler) ?? [];
  if (!guards.some((guard) => guard instanceof MarkingGuard))
    Reflect.defineMetadata(NEST.guards, [...guards, new MarkingGuard(name)], handler);

  // An interceptor costs up to half of a small request, so a route that has none gets none.
  const own = metadata<unknown[]>(NEST.interceptors, handler) ?? [];
  const intercepted =
    hasGlobalInterceptors || own.length > 0 || metadata(NEST.interceptors, controller) !== undefined;
  if (unwraps && intercepted && !own.includes(UNWRAPPING))
    Reflect.defineMetadata(NEST.interceptors, [...own, UNWRAPPING], handler);
}

export type Send = (body: unknown) => unknown;

export function hookReplies(
  adapter: HttpServer,
  handle: (mark: Mark, response: HttpResponse, body: unknown, send: Send) => unknown,
): void {
  const reply = adapter.reply.bind(adapter) as (response: unknown, body: unknown, status?: number) => unknown;
  adapter.reply = (response: Marked, body: unknown, status?: number): unknown => {
    const mark = response[MARK];
    // Nest sets a route's status beforehand, so a status here comes from an exception filter.
    if (!mark || status !== undefined) return reply(response, body, status);
    response[MARK] = undefined;
    return handle(mark, response, body, (final) => reply(response, final));
  };
}
