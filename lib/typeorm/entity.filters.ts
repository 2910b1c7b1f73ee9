import { Inject, Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { splitPointer } from '../schema/json-pointer.js';
import { assertOptions, aString, fields } from '../options/option-checks.js';
import type { FilterContext, SchemaFilter } from '../validation/validation.options.js';
import { columnOf } from './columns.js';
import { dataSourceOf } from './data-sources.js';
import { equalityKeys } from './equal-values.js';
import { findValues, type Search } from './rows-with.js';

/** The `$vars` of both filters. */
interface EntityVars {
  /** The name of the entity's class, or its table. */
  entity: string;
  /**
   * The property to look in. By default the primary column for `EntityExistsFilter`, and the name of the validated
   * property for `EntityUniqueFilter`.
   */
  field?: string;
  /**
   * The name of the TypeORM data source.
   * @default 'default'
   */
  dataSource?: string;
  /** The id of a row that does not count: the one being updated. */
  except?: unknown;
}

const anyValue = (): string[] => [];
const varsCheck = fields({ entity: aString, field: aString, dataSource: aString, except: anyValue }, [
  'entity',
]);

function searchOf(moduleRef: ModuleRef, vars: EntityVars, defaultField?: string): Search {
  assertOptions('the $vars of an entity filter', varsCheck, vars);
  const dataSource = dataSourceOf(moduleRef, vars.dataSource);
  const entity = dataSource.getMetadata(vars.entity);
  return { dataSource, entity, column: columnOf(entity, vars.field ?? defaultField), except: vars.except };
}

/** A filter on a list means each item, and `null` refers to nothing. */
const itemsOf = (value: unknown): unknown[] => [value].flat().filter((item) => item !== null);

/** Gives a function that takes one of the items, and tells whether it was free: in no row, and not taken before. */
async function claimsOn(search: Search, items: unknown[]): Promise<(item: unknown) => boolean> {
  const findings = await findValues(search, items);
  const free = [...findings].filter(([, { inUse }]) => !inUse);
  const keys = await equalityKeys(
    search,
    free.map(([, { stored }]) => stored),
  );
  const keyOf = new Map(free.map(([item], i) => [item, keys[i]]));
  const claimedKeys = new Set<unknown>();
  /** Items that the column cannot hold have no key, and repeat only themselves. */
  const claimedItems = new Set<unknown>();
  return (item) => {
    if (findings.get(item)?.inUse) return false;
    const [claimed, key] = keyOf.has(item) ? [claimedKeys, keyOf.get(item)] : [claimedItems, item];
    if (claimed.has(key)) return false;
    claimed.add(key);
    return true;
  };
}

/** Passes a value that a row has in `field`, by default its primary column. Soft-deleted rows do not count. */
@Injectable()
export class EntityExistsFilter implements SchemaFilter<unknown, EntityVars> {
  @Inject(ModuleRef) private readonly moduleRef!: ModuleRef;

  /** Whether a row has the value; for a list, whether rows have all its items. */
  async validate(value: unknown, vars: EntityVars): Promise<boolean> {
    return (await this.validateMany([value], vars))[0]!;
  }

  /** Answers as `validate` does for each value, with the look-ups batched. */
  async validateMany(values: unknown[], vars: EntityVars): Promise<boolean[]> {
    const findings = await findValues(searchOf(this.moduleRef, vars), values.flatMap(itemsOf));
    return values.map((value) => itemsOf(value).every((item) => findings.get(item)?.inUse));
  }
}

/**
 * Passes a value that no row has in `field`, by default the property's own name, and that the request has not
 * used before, by the column's collation. Soft-deleted rows count, as they do for a unique index.
 */
@Injectable()
export class EntityUniqueFilter implements SchemaFilter<unknown, EntityVars> {
  @Inject(ModuleRef) private readonly moduleRef!: ModuleRef;

  /** Whether no row has the value; for a list, whether its items are unused and differ from each other. */
  async validate(value: unknown, vars: EntityVars, context: FilterContext): Promise<boolean> {
    return (await this.validateMany([value], vars, { pointers: [context.pointer] }))[0]!;
  }

  /** Answers as `validate` does for each value, with the look-ups batched. A repeat of an earlier value fails. */
  async validateMany(
    values: unknown[],
    vars: EntityVars,
    { pointers }: { pointers: readonly string[] },
  ): Promise<boolean[]> {
    const fieldNames = pointers.map(
      (pointer) => vars.field ?? splitPointer(pointer).findLast((key) => !/^\d+$/.test(key)),
    );
    // Keyed by pointer: when two schemas ask about the same place in the request, the value is no repeat of itself.
    const answers = new Map<string, boolean>();
    for (const field of new Set(fieldNames)) {
      const asked = new Map(
        values.flatMap((value, i) => (fieldNames[i] === field ? [[pointers[i]!, itemsOf(value)]] : [])),
      );
      const claim = await claimsOn(
        { ...searchOf(this.moduleRef, vars, field), withDeleted: true },
        [...asked.values()].flat(),
      );
      for (const [pointer, items] of asked) answers.set(pointer, items.every(claim));
    }
    return pointers.map((pointer) => answers.get(pointer)!);
  }
}
