// Tells the kit's routes from the others before a request is routed. It leans on Nest copying a handler's metadata
// to the function that it registers, and on the layers of Express's router.
import type { HttpServer } from '@nestjs/common';
import type { HttpRequest } from '../../nest/http-objects.js';
import { metadata, NEST } from '../../nest/metadata-keys.js';

/** Where `@RouteConfig` keeps its value. It reaches Fastify even where Nest wraps the handler, as for `:id`. */
const ROUTE_CONFIG = '__fastify_route_config__';
const MAPPED = 'nestjsApiKit';
const configOf = (handler: object): object | undefined => metadata(ROUTE_CONFIG, handler);

/** Whether a route's config is that of a handler with `@MapRequest`. */
export const isMapped = (config: object | undefined): boolean => config !== undefined && MAPPED in config;

/** Marks a handler as the kit's. */
export function markMapped(handler: object): void {
  Reflect.defineMetadata(ROUTE_CONFIG, { ...configOf(handler), [MAPPED]: true }, handler);
}

/** Goes on to the next step of a request, or with an error to the error handlers. */
export type Next = (error?: unknown) => void;

interface ExpressRoute {
  path: unknown;
  stack: { method?: string; handle: object }[];
}

/** A request on Express. `route` is the last route that it has entered. */
export type ExpressRequest = HttpRequest & { route?: ExpressRoute };

/** A middleware of Express. */
export type Middleware = (request: ExpressRequest, response: unknown, next: Next) => void;

/** The router of an Express app, whose layers are its middleware and routes in order. */
export interface ExpressRouter {
  stack: {
    name: string;
    /** Whether the layer is a middleware for every path. */
    slash: boolean;
    handle: Middleware;
    handleRequest: Middleware;
    handleError(error: unknown, ...rest: Parameters<Middleware>): void;
    match(path: string): boolean;
    route?: ExpressRoute;
  }[];
}

type VersionFilter = (request: unknown, response: unknown, next: () => boolean) => unknown;

/** Whether an Express request has got as far as the handler of a controller. */
export const isInController = ({ route }: ExpressRequest): boolean =>
  route !== undefined && route.stack.some(({ handle }) => metadata(NEST.path, handle) !== undefined);

/** A pattern for at least the paths that a route matches. It is loose from the first wildcard or optional part on. */
function loosePattern(path: string): string {
  const [fixed, ...rest] = path.split(/[*{\\"]/);
  const segments = fixed!
    .replace(/\/+$/, '')
    .split('/')
    .map((segment) => (segment.includes(':') ? '[^/?]+' : segment.replace(/\W/g, '\\$&')));
  return segments.join('/') + (rest.length > 0 ? '' : '/*(?:[?#]|$)');
}

/** The kit's routes in an Express app. To be made before Nest adds the routes. */
export class ExpressRoutes {
  private readonly patterns = new Map<string, RegExp>();
  /** For each handler that Nest has put behind a check of the version, that check alone. */
  private readonly versionFilters = new WeakMap<object, VersionFilter>();

  constructor(
    private readonly router: ExpressRouter,
    adapter: HttpServer,
  ) {
    const applyFilter = adapter.applyVersionFilter.bind(adapter);
    adapter.applyVersionFilter = (handler, version, options) => {
      const filtered = applyFilter(handler, version, options);
      this.versionFilters.set(filtered, applyFilter(() => true, version, options) as VersionFilter);
      return filtered;
    };
  }

  /** Whether a request may be for the kit. It costs one match, however many routes there are. */
  mayReach({ method, url }: ExpressRequest): boolean {
    let pattern = this.patterns.get(method);
    if (!pattern) this.patterns.set(method, (pattern = this.patternFor(method)));
    return pattern.test(url);
  }

  /** Whether the first handler for a request's path, method and version is the kit's. */
  reaches(request: ExpressRequest): boolean {
    const path = request.url.replace(/^\w+:\/\/[^/]*|[?#].*/gs, '');
    try {
      const first = this.router.stack
        .flatMap((layer) => (layer.route && layer.match(path) ? handlersOf(layer.route, request.method) : []))
        .find((handler) => this.versionFilters.get(handler)?.(request, undefined, () => false) ?? true);
      return first !== undefined && isMapped(configOf(first));
    } catch {
      // A malformed path, or an error in the app's version extractor: routing will meet it again, and report it.
      return false;
    }
  }

  private patternFor(method: string): RegExp {
    const paths = this.router.stack.flatMap(({ route }) =>
      route && handlersOf(route, method).some((handler) => isMapped(configOf(handler)))
        ? loosePattern(String(route.path))
        : [],
    );
    return new RegExp(`^(?:\\w+://[^/]*)?(?:${paths.length > 0 ? paths.join('|') : '(?!)'})`, 'i');
  }
}

function handlersOf({ stack }: ExpressRoute, method: string): object[] {
  return stack.flatMap((layer) => ((layer.method?.toUpperCase() ?? method) === method ? layer.handle : []));
}
