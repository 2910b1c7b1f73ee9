export type Class<T = object> = new (...dependencies: never[]) => T;

/** Gives the instances of filter and format classes. */
export interface Injector {
  /** Settles once `get` can answer. */
  ready(): Promise<void>;
  get<T extends object>(type: Class<T>): T;
  /** The instance for one request, which for a request-scoped class is a new one. */
  resolve<T extends object>(type: Class<T>, request: unknown): Promise<T>;
}

/** Tells a filter or format class from a plain function. */
export function isClass(value: unknown): value is Class {
  if (typeof value !== 'function') return false;
  const prototype = value.prototype as { validate?: unknown } | undefined;
  return (
    typeof prototype?.validate === 'function' || /^class\b/.test(Function.prototype.toString.call(value))
  );
}

/** With no Nest app, a class is made once and with no arguments. */
export function plainInjector(): Injector {
  const instances = new Map<Class, object>();
  const get = <T extends object>(type: Class<T>): T => {
    if (!instances.has(type)) instances.set(type, new type());
    return instances.get(type) as T;
  };
  return { ready: () => Promise.resolve(), get, resolve: (type) => Promise.resolve(get(type)) };
}
