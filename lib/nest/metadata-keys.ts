/** The metadata that Nest keeps on controllers. test/e2e/module/nest-assumptions.test.ts pins each key. */
export const NEST = {
  path: 'path',
  method: 'method',
  modulePath: '__module_path__',
  routeArguments: '__routeArguments__',
  httpCode: '__httpCode__',
  headers: '__headers__',
  redirect: '__redirect__',
  render: '__renderTemplate__',
  sse: '__sse__',
  guards: '__guards__',
  interceptors: '__interceptors__',
  pipes: '__pipes__',
  filters: '__exceptionFilters__',
  passthrough: '__responsePassthrough__',
  scope: 'scope:options',
  injected: 'self:paramtypes',
} as const;

/** How the keys of `routeArguments` start for `@Res()` and `@Next()`. */
export const RESPONSE_ARGUMENT = /^[12]:/;

/** And for `@Headers()`. */
export const HEADERS_ARGUMENT = /^6:/;

/** `Reflect.getMetadata` with a type. */
export function metadata<T>(key: string | symbol, target: object, property?: string): T | undefined {
  return (
    property === undefined ? Reflect.getMetadata(key, target) : Reflect.getMetadata(key, target, property)
  ) as T | undefined;
}

/** Adds to a list that a class or a method holds itself, so that an override starts its own. */
export function appendMetadata(
  key: symbol,
  values: readonly unknown[],
  target: object,
  property?: string | symbol,
): void {
  const own = Reflect.getOwnMetadata(key, target, property!) as unknown[] | undefined;
  Reflect.defineMetadata(key, [...values, ...(own ?? [])], target, property!);
}
