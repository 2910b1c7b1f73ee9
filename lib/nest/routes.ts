import { RequestMethod, type Type } from '@nestjs/common';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { metadata, NEST } from './metadata-keys.js';

/** What Nest records of one parameter decorator. */
export interface RouteArgument {
  readonly index: number;
  readonly data?: unknown;
  readonly factory?: unknown;
}

/** One handler of one controller. An inherited handler makes a separate route in each controller that inherits it. */
export class Route {
  constructor(
    readonly controller: Type<object>,
    readonly name: string,
    private readonly modulePath: () => string,
  ) {}

  get prototype(): object {
    return this.controller.prototype as object;
  }

  get handler(): (...args: unknown[]) => unknown {
    return Reflect.get(this.prototype, this.name) as (...args: unknown[]) => unknown;
  }

  get method(): string {
    return RequestMethod[metadata<RequestMethod>(NEST.method, this.handler) ?? RequestMethod.GET];
  }

  /** The route's paths, without the global prefix and the version. */
  get paths(): string[] {
    const of = (target: object): string[] => [metadata<string | string[]>(NEST.path, target) ?? ''].flat();
    const joined = of(this.controller).flatMap((outer) =>
      of(this.handler).map((inner) => `/${this.modulePath()}/${outer}/${inner}`),
    );
    return joined.map((path) => path.replace(/\/+/g, '/').replace(/(.)\/$/, '$1'));
  }

  /** The status that Nest sends unless the handler sets another. */
  get defaultStatus(): number {
    const redirect = metadata<{ statusCode?: number }>(NEST.redirect, this.handler);
    if (redirect) return redirect.statusCode ?? 302;
    return metadata<number>(NEST.httpCode, this.handler) ?? (this.method === 'POST' ? 201 : 200);
  }

  /** What Nest recorded for the handler's parameter decorators, under keys such as `3:0` (see metadata-keys.ts). */
  get arguments(): Record<string, RouteArgument> {
    return metadata(NEST.routeArguments, this.controller, this.name) ?? {};
  }

  toString(): string {
    return `${this.method} ${this.paths.join(', ')} (${this.controller.name}.${this.name})`;
  }
}

/** `:name` or `*name`. Express also takes a name in quotes, such as `:"user-id"`. A colon may be escaped or doubled. */
const PARAMETER = /(?:(?<![:\\]):(?=["$\p{ID_Continue}])|\*)(?:"((?:[^"\\]|\\.)+)"|([$\p{ID_Continue}]*))/gu;

/** The names of a path's parameters. A bare `*` is called `path`, as Nest calls it on Express. */
export function parametersIn(path: string): string[] {
  return [...path.matchAll(PARAMETER)].map(
    ([, quoted, plain]) => quoted?.replace(/\\(.)/g, '$1') ?? (plain || 'path'),
  );
}

/** The names of the parameters that a path writes as `:"name"`. */
export const quotedParametersIn = (path: string): string[] =>
  path.includes(':"')
    ? (path.match(PARAMETER) ?? []).filter((parameter) => parameter.startsWith(':"')).flatMap(parametersIn)
    : [];

/** A path with a value in place of each `:parameter`. */
export const withParameters = (path: string, value: string): string =>
  path.replace(PARAMETER, (parameter) => (parameter.startsWith(':') ? value : parameter));

export function discoverRoutes(modules: ModulesContainer): Route[] {
  const scanner = new MetadataScanner();
  return [...modules.values()].flatMap(({ controllers, metatype }) => {
    // Read on demand, since RouterModule writes the module's path while the providers are being made.
    const modulePath = (): string =>
      metadata<string>(NEST.modulePath + modules.applicationId, metatype) ??
      metadata<string>(NEST.modulePath, metatype) ??
      '';
    return [...controllers.values()].flatMap((wrapper) => {
      const controller = wrapper.metatype as Type<object> | null;
      if (!controller?.prototype) return [];
      const routes = scanner
        .getAllMethodNames(controller.prototype as object)
        .map((name) => new Route(controller, name, modulePath));
      return routes.filter(({ handler }) => metadata(NEST.path, handler) !== undefined);
    });
  });
}

/** Values by route, found from what a request knows: the controller's class and the handler's name. */
export class RouteTable<T> {
  private readonly byController = new Map<unknown, Map<string, T>>();

  set({ controller, name }: Route, value: T): void {
    this.byController.set(
      controller,
      (this.byController.get(controller) ?? new Map<string, T>()).set(name, value),
    );
  }

  get(controller: unknown, name: string): T | undefined {
    return this.byController.get(controller)?.get(name);
  }
}
