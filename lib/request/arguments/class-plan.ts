import type { JsonObject } from '../../schema/json.js';
import { classRules, type ClassRules, onlyTypes } from './transformer-metadata.js';

export type DtoClass = new () => object;

/** All that can be worked out once about filling the instances of a class. */
export interface ClassPlan extends ClassRules {
  readonly type: DtoClass;
  /** Whether an instance takes entries and not properties. */
  readonly isMap: boolean;
  /** The properties that no data may replace. */
  readonly fixed: ReadonlySet<string>;
  /** Whether `@Expose` or `@Exclude` has a say in which keys are read. */
  readonly picksKeys: boolean;
  /** Whether the class works on a copy of the data, since its decorators may change what they read. */
  readonly needsCopy: boolean;
}

/** The names of a class's methods and read-only accessors, which no data may replace. */
function fixedMembers(type: DtoClass): Set<string> {
  const writable = new Map<string, boolean>([['__proto__', false]]);
  for (let prototype: unknown = type.prototype; prototype; prototype = Object.getPrototypeOf(prototype)) {
    for (const [name, { get, set, value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype)) as [
      string,
      JsonObject,
    ][]) {
      if (!writable.has(name))
        writable.set(
          name,
          set !== undefined ||
            (get === undefined && typeof value !== 'function' && prototype !== type.prototype),
        );
    }
  }
  return new Set([...writable].filter(([, can]) => !can).map(([name]) => name));
}

function plan(type: DtoClass): ClassPlan {
  const rules = classRules(type);
  const types = onlyTypes(type);
  return {
    type,
    isMap: type === Map || type.prototype instanceof Map,
    ...rules,
    fixed: fixedMembers(type),
    picksKeys: rules.takesOnlyExposed || rules.exposedKeys.length > 0 || rules.excludedKeys.size > 0,
    needsCopy:
      !types ||
      [...types.values()].some(({ typeFunction, options }) => options?.discriminator ?? typeFunction?.length),
  };
}

const plans = new WeakMap<DtoClass, ClassPlan>();

/** The plan of a class, made on first use. */
export function planOf(type: DtoClass): ClassPlan {
  let known = plans.get(type);
  if (!known) plans.set(type, (known = plan(type)));
  return known;
}

/** The keys to read from `source`, in the order of `plainToInstance`. */
export function keysToRead(plan: ClassPlan, source: JsonObject): string[] {
  if (!plan.picksKeys) return Object.keys(source);
  const keys = new Set(plan.takesOnlyExposed ? [] : Object.keys(source));
  for (const key of plan.exposedKeys) keys.add(key);
  for (const key of plan.excludedKeys) keys.delete(key);
  return [...keys];
}
