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

/** Runs tasks as they are produced, so that a long list of them never exists at once. */
async function runBounded(tasks: Generator<Promise<void> | void>): Promise<void> {
  // A failure ends the loop, which closes the generator, so the other workers start nothing new.
  const work = async (): Promise<void> => {
    for (const task of tasks) if (task) await task;
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, work));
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

/** Wrapped, so that not even an HttpException can pass for a verdict on the client's data. */
const threw = (name: string, cause: unknown): Error => new Error(`The filter "${name}" threw.`, { cause });

function record(name: string, lookups: readonly Lookup[], answers: unknown): void {
  if (
    !isList(answers) ||
    answers.length !== lookups.length ||
    answers.some((answer) => typeof answer !== 'boolean')
  )
    throw new TypeError(`The filter "${name}" must give true or false for each value.`);
  lookups.forEach((lookup, i) => (lookup.answer = answers[i] as boolean));
}

/** Makes one call for some look-ups and records its answers; a promise only where the filter gives one. */
function ask(
  name: string,
  lookups: readonly Lookup[],
  call: () => unknown,
  isBatch: boolean,
): Promise<void> | void {
  const finish = (answer: unknown): void => record(name, lookups, isBatch ? answer : [answer]);
  let answer: unknown;
  try {
    answer = call();
  } catch (cause) {
    throw threw(name, cause);
  }
  if (typeof answer === 'boolean') return finish(answer);
  return Promise.resolve(answer).then(finish, (cause: unknown) => Promise.reject(threw(name, cause)));
}

const readsData = (vars: unknown): boolean =>
  isObject(vars)
    ? typeof vars.$ref === 'string' || Object.values(vars).some(readsData)
    : isList(vars) && vars.some(readsData);

/** The calls of one filter, each started when it is asked for. */
function* callsOf(
  name: string,
  filter: SchemaFilter,
  all: Lookup[],
  scope: FilterScope,
): Generator<Promise<void> | void> {
  const lookups = all.filter((lookup) => {
    if (filter.type && !hasType(lookup.at.value, filter.type)) lookup.answer = true;
    return lookup.answer === undefined;
  });
  const argsOf = ({ use, at }: Lookup): JsonObject =>
    resolveVars(use.vars, (pointer) => readData(pointer, at, scope)) as JsonObject;
  const contextOf = ({ at }: Lookup): FilterContext => ({ pointer: at.pointer(), ...scope });
  if (!filter.validateMany) {
    for (const lookup of lookups)
      yield ask(
        name,
        [lookup],
        () => filter.validate(lookup.at.value, argsOf(lookup), contextOf(lookup)),
        false,
      );
    return;
  }
  const ids = new ValueIds();
  const fixedArgs = new Set(
    [...new Set(lookups.map(({ use }) => use.vars))].filter((vars) => !readsData(vars)),
  );
  const batches = groupBy(lookups, (lookup) =>
    ids.of(fixedArgs.has(lookup.use.vars) ? lookup.use.vars : argsOf(lookup)),
  );
  for (const batch of batches.values()) {
    const context = {
      ...contextOf(batch[0]!),
      get pointers(): string[] {
        return batch.map(({ at }) => at.pointer());
      },
    };
    const values = batch.map(({ at }) => at.value);
    yield ask(name, batch, () => filter.validateMany!(values, argsOf(batch[0]!), context), true);
  }
}

/** Calls the user's filters for the values that an inspection has asked about. */
export class FilterRunner {
  constructor(
    private readonly definitions: Record<string, FilterDefinition>,
    private readonly injector: Injector,
  ) {}

  async answer(lookups: Iterable<Lookup>, scope: FilterScope): Promise<void> {
    const calls: Generator<Promise<void> | void>[] = [];
    for (const [name, group] of groupBy(lookups, ({ use }) => use.name))
      calls.push(callsOf(name, await this.filterNamed(name, scope), group, scope));
    await runBounded(
      (function* () {
        for (const ofFilter of calls) yield* ofFilter;
      })(),
    );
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
}
