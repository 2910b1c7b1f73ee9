// The envelope and the response check must come after every interceptor, the global ones too, and Nest has no
// place for that. So a guard marks the response, and the adapter's `reply` hands marked ones to the kit.
import type { CallHandler, CanActivate, ExecutionContext, HttpServer, NestInterceptor } from '@nestjs/common';
import type { Observable } from 'rxjs';
import { map } from 'rxjs/operators';
import { type HttpResponse, setStatus } from '../nest/http-objects.js';
import { metadata, NEST } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import { ApiReply } from './api-reply.js';
import type { Meta } from './respond.js';
import type { ResponseCheck } from './response-check.js';

const MARK = Symbol('route of this response');

/** What the guard notes on a response, so that the adapter's `reply` knows which route is answering. */
export interface ResponseMark {
  readonly context: ExecutionContext;
  /** The name of the controller's method. */
  readonly method: string;
  /** Set once `unwrap` has taken the data out of an `ApiReply`. */
  reply?: { readonly meta: Meta | undefined };
  /** A response check that is chosen per request, as for the method that an `ApiMethodsModule` route called. */
  check?: ResponseCheck;
}

type MarkedResponse = HttpResponse & { [MARK]?: ResponseMark };

/** Marks the response and lets every request pass. Route metadata is shared by all apps, so it holds no app's state. */
class MarkingGuard implements CanActivate {
  constructor(private readonly method: string) {}

  canActivate(context: ExecutionContext): boolean {
    context.getArgByIndex<MarkedResponse>(1)[MARK] = { context, method: this.method };
    return true;
  }
}

/** Registers a check of an enveloped route's data, to run after every interceptor. */
export function checkBeforeSending(context: ExecutionContext, check: ResponseCheck): void {
  context.getArgByIndex<MarkedResponse>(1)[MARK]!.check = check;
}

/** Moves an `ApiReply`'s status and meta to the response, and gives the data. */
export function unwrap(value: unknown, response: MarkedResponse, mark = response[MARK]): unknown {
  if (!(value instanceof ApiReply) || !mark) return value;
  if (value.status !== undefined) setStatus(response, value.status);
  mark.reply = { meta: value.meta };
  return value.data;
}

/** The innermost interceptor, so that a serializer sees the data as if the handler had returned it plainly. */
const UNWRAPPING_INTERCEPTOR: NestInterceptor = {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle().pipe(map((value) => unwrap(value, context.getArgByIndex<MarkedResponse>(1))));
  },
};

/**
 * Adds the marking guard to a route, and the unwrapping interceptor where other interceptors would see an
 * `ApiReply`.
 */
export function markRoute(
  route: Route,
  { enveloped, hasGlobalInterceptors }: { enveloped: boolean; hasGlobalInterceptors: boolean },
): void {
  const { handler, controller, name } = route;
  const guards = metadata<unknown[]>(NEST.guards, handler) ?? [];
  if (!guards.some((guard) => guard instanceof MarkingGuard))
    Reflect.defineMetadata(NEST.guards, [...guards, new MarkingGuard(name)], handler);

  // An interceptor costs up to half of a small request's time, so the kit's is never a route's only interceptor.
  const own = metadata<unknown[]>(NEST.interceptors, handler) ?? [];
  const intercepted =
    hasGlobalInterceptors || own.length > 0 || metadata(NEST.interceptors, controller) !== undefined;
  if (enveloped && intercepted && !own.includes(UNWRAPPING_INTERCEPTOR))
    Reflect.defineMetadata(NEST.interceptors, [...own, UNWRAPPING_INTERCEPTOR], handler);
}

/** Wraps the adapter's `reply`, so that the body of a marked response goes through `handle`, which may give a promise. */
export function hookReplies(
  adapter: HttpServer,
  handle: (mark: ResponseMark, response: HttpResponse, body: unknown) => unknown,
): void {
  const reply = adapter.reply.bind(adapter) as (response: unknown, body: unknown, status?: number) => unknown;
  adapter.reply = (response: MarkedResponse, body: unknown, status?: number): unknown => {
    const mark = response[MARK];
    // Nest sets a route's status beforehand, so a status here comes from an exception filter.
    if (!mark || status !== undefined) return reply(response, body, status);
    response[MARK] = undefined;
    const final = handle(mark, response, body);
    return final instanceof Promise ? final.then((late) => reply(response, late)) : reply(response, final);
  };
}
