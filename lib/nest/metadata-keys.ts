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
  injectable: '__injectable__',
  scope: 'scope:options',
  injected: 'self:paramtypes',
} as const;

// A key of `routeArguments` is `<kind of decorator>:<parameter index>`, with the kinds of Nest's RouteParamtypes.
/** Matches the key of a `@Res()` or `@Next()` parameter. */
export const RESPONSE_ARGUMENT = /^[12]:/;

/** Matches the key of a `@Body()` parameter. */
export const BODY_ARGUMENT = /^3:/;
/** Matches the key of a `@Query()` parameter. */
export const QUERY_ARGUMENT = /^4:/;
/** Matches the key of a `@Param()` parameter. */
export const PARAM_ARGUMENT = /^5:/;
/** Matches the key of a `@Headers()` parameter. */
export const HEADERS_ARGUMENT = /^6:/;

/** `Reflect.getMetadata` with a type. */
export function metadata<T>(key: string | symbol, target: object, property?: string): T | undefined {
  return (
    property === undefined ? Reflect.getMetadata(key, target) : Reflect.getMetadata(key, target, property)
  ) as T | undefined;
}

/** Adds to the metadata list of a class or a method. An inherited list is not extended: an override starts afresh. */
export function appendMetadata(
  key: symbol,
  values: readonly unknown[],
  target: object,
  property?: string | symbol,
): void {
  const own = Reflect.getOwnMetadata(key, target, property!) as unknown[] | undefined;
  Reflect.defineMetadata(key, [...values, ...(own ?? [])], target, property!);
}
