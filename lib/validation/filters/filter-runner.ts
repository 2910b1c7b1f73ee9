import { splitPointer, valueAt } from '../../schema/json-pointer.js';
import { hasType, isList, isObject, type JsonObject } from '../../schema/json.js';
import { type Injector, isClass } from './injector.js';
import type { Location, Lookup } from '../explanation/location.js';
import type { FilterContext, FilterDefinition, SchemaFilter } from '../validation.options.js';
import { ValueIds } from '../engine/value-ids.js';

/** The most filter calls in flight for one validation: about a database pool. */
const CONCURRENCY = 10;

/** An absolute or a relative JSON pointer. */
export const DATA_POINTER = /^(?:(0|[1-9]\d*)(?:(#)|(\/.*)?)|(\/.*)?)$/s;

export interface FilterScope {
  readonly root: unknown;
  readonly request?: unknown;
}

function readData(pointer: string, at: Location, { root, request }: FilterScope): unknown {
  const [, up, wantsKey, below = '', absolute = ''] = DATA_POINTER.exec(pointer) ?? [];
  if (up === undefined)
    return valueAt(root, splitPointer(request ? absolute.replace(/^\/path(?=\/|$)/, '/params') : absolute));
  let from: Location | undefined = at;
  for (let steps = Number(up); steps > 0 && from; steps--) from = from.parent;
  return wantsKey ? from?.key : valueAt(from && !from.parent ? root : from?.value, splitPointer(below));
}

/** `$vars` with each `{ "$ref": pointer }` replaced by what `read` gives for it. */
export function resolveVars(value: unknown, read: (pointer: string) => unknown): unknown {
  if (isList(value)) return value.map((item) => resolveVars(item, read));
  if (!isObject(value)) return value;
  if (typeof value.$ref === 'string') return read(value.$ref);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, resolveVars(inner, read)]));
}

async function runBounded(tasks: (() => Promise<void>)[]): Promise<void> {
  let next = 0;
  const work = async (): Promise<void> => {
    try {
      while (next < tasks.length) await tasks[next++]!();
    } finally {
      // After a failure the request is lost, so the other workers start nothing new.
      next = Math.max(next, tasks.length);
    }
  };
  await Promise.all(Array.from({ length: Math.min(CONCURRENCY, tasks.length) }, work));
}

function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}

/** Calls the user's filters for the values that an inspection has asked about. */
export class FilterRunner {
  constructor(
    private readonly definitions: Record<string, FilterDefinition>,
    private readonly injector: Injector,
  ) {}

  async answer(lookups: Iterable<Lookup>, scope: FilterScope): Promise<void> {
    const tasks: (() => Promise<void>)[][] = [];
    for (const [name, group] of groupBy(lookups, ({ use }) => use.name)) {
      tasks.push(this.tasksOf(name, await this.filterNamed(name, scope), group, scope));
    }
    await runBounded(tasks.flat());
  }

  private async filterNamed(name: string, { request }: FilterScope): Promise<SchemaFilter> {
    const definition = this.definitions[name]!;
    if (isClass(definition)) return (await this.injector.resolve(definition, request)) as SchemaFilter;
    if (typeof definition !== 'function') return definition;
    return {
      validate: definition as SchemaFilter['validate'],
      validateMany: (definition as Partial<SchemaFilter>).validateMany?.bind(definition),
    };
  }

  private tasksOf(
    name: string,
    filter: SchemaFilter,
    lookups: Lookup[],
    scope: FilterScope,
  ): (() => Promise<void>)[] {
    const calls = lookups.flatMap((lookup) => {
      if (filter.type && !hasType(lookup.at.value, filter.type)) {
        lookup.answer = true;
        return [];
      }
      return {
        lookup,
        args: resolveVars(lookup.use.vars, (pointer) => readData(pointer, lookup.at, scope)) as JsonObject,
      };
    });
    const ids = new ValueIds();
    const batches = filter.validateMany
      ? [...groupBy(calls, ({ args }) => ids.of(args)).values()]
      : calls.map((call) => [call]);

    return batches.map((batch) => async () => {
      const { lookup, args } = batch[0]!;
      const context: FilterContext = { pointer: lookup.at.pointer(), ...scope };
      const pointers = (): string[] => batch.map((call) => call.lookup.at.pointer());
      const values = batch.map((call) => call.lookup.at.value);
      let answers: unknown;
      try {
        answers = filter.validateMany
          ? await filter.validateMany(values, args, {
              ...context,
              get pointers() {
                return pointers();
              },
            })
          : [await filter.validate(values[0], args, context)];
      } catch (cause) {
        // Wrapped, so that not even an HttpException can pass for a verdict on the client's data.
        throw new Error(`The filter "${name}" threw.`, { cause });
      }
      if (
        !isList(answers) ||
        answers.length !== batch.length ||
        answers.some((answer) => typeof answer !== 'boolean')
      ) {
        throw new TypeError(`The filter "${name}" must give true or false for each value.`);
      }
      for (const [i, call] of batch.entries()) call.lookup.answer = answers[i] as boolean;
    });
  }
}
