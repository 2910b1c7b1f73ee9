import { ensureInjectable, type FoundProvider } from '../../nest/providers.js';
import { isObject } from '../../schema/json.js';
import type { JsonSchemaValue } from '../../schema/schema.options.js';
import type { CheckResult } from '../../validation/violation.js';

const UNIONS = Symbol('unions that a provider belongs to');

/** What the registry needs of the app's `SchemaValidator`. */
interface Validator {
  check(schema: object, data: unknown): Promise<CheckResult>;
  validate<T>(schema: object, data: unknown): Promise<T>;
}

/** Gives one member of a union: a schema, or the path of one. */
export interface SchemaProvider {
  /** Gives the member's schema, or its path. Called each time that the union is built. */
  getSchema(): string | JsonSchemaValue | Promise<string | JsonSchemaValue>;
}

/**
 * Makes a provider a member of the union with this name. Repeat the decorator to join several unions.
 *
 * @example
 * ```ts
 * @SchemaProvider('widget')
 * class ClockWidget implements SchemaProvider {
 *   getSchema() { return 'widgets/clock.json'; }
 * }
 * ```
 */
export function SchemaProvider(union: string): ClassDecorator {
  return (target) => {
    Reflect.defineMetadata(UNIONS, [...unionsOf(target), union], target);
    ensureInjectable(target);
  };
}

/** The names of the unions that `@SchemaProvider` has put a class in. */
export function unionsOf(type: object): string[] {
  return (Reflect.getMetadata(UNIONS, type) as string[] | undefined) ?? [];
}

/** A provider's schema as a branch of the union. An `$id` keeps its `#/…` references from meaning the union. */
function asMember(schema: string | JsonSchemaValue, id: string): JsonSchemaValue {
  if (typeof schema === 'string') return { $ref: schema };
  return isObject(schema) && !schema.$id && JSON.stringify(schema).includes('"$ref":"#')
    ? { $id: id, ...schema }
    : schema;
}

/** The unions that `@SchemaProvider`s make up, for data whose shape the installed modules decide. */
export class SchemaRegistry {
  private readonly cache = new Map<string, { union: Promise<object>; expires: number }>();

  /** @internal */
  constructor(
    private readonly providers: () => FoundProvider<SchemaProvider>[],
    private readonly validator: Validator,
    private readonly ttl: number,
    /** Told of each union that is built, so that the documentation follows. */
    private readonly onBuilt: (name: string, union: object) => Promise<void>,
  ) {}

  /** The `anyOf` of all providers of a name, kept for `schemaRegistry.ttl`. With none, a schema that nothing meets. */
  getUnion(name: string): Promise<object> {
    const cached = this.cache.get(name);
    if (cached && Date.now() < cached.expires) return cached.union;
    const entry = { union: this.build(name), expires: Date.now() + this.ttl };
    this.cache.set(name, entry);
    entry.union.catch(() => {
      // A failed build is not cached.
      if (this.cache.get(name) === entry) this.cache.delete(name);
    });
    return entry.union;
  }

  /** Forgets one union, or all of them, so that the next use asks the providers again. */
  invalidate(name?: string): void {
    if (name === undefined) this.cache.clear();
    else this.cache.delete(name);
  }

  /** Tells whether data meets a union. */
  async check(name: string, data: unknown): Promise<CheckResult> {
    return this.validator.check(await this.getUnion(name), data);
  }

  /** Gives the data back, or throws a `ValidationException`. */
  async validate<T = unknown>(name: string, data: unknown): Promise<T> {
    return this.validator.validate<T>(await this.getUnion(name), data);
  }

  private async build(name: string): Promise<object> {
    const members = this.providers().filter(({ type }) => unionsOf(type).includes(name));
    const anyOf = await Promise.all(
      members.map(async (member, i) => {
        await member.settled();
        const provider = await member.instanceFor(undefined);
        if (typeof provider.getSchema !== 'function')
          throw new TypeError(`${member.type.name} is a @SchemaProvider, so it needs a getSchema() method.`);
        return asMember(await provider.getSchema(), `union-member-${i}`);
      }),
    );
    const union = anyOf.length > 0 ? { anyOf } : { not: {} };
    await this.onBuilt(name, union);
    return union;
  }
}
