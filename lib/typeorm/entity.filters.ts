import { Inject, Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { splitPointer } from '../schema/json-pointer.js';
import { assertOptions, aString, fields } from '../options/option-checks.js';
import type { FilterContext, SchemaFilter } from '../validation/validation.options.js';
import { columnOf } from './columns.js';
import { dataSourceOf } from './data-sources.js';
import { type Search, valuesInUse } from './rows-with.js';

/** The `$vars` of both filters. */
interface EntityVars {
  /** The name of the entity's class, or its table. */
  entity: string;
  field?: string;
  /** @default 'default' */
  dataSource?: string;
  /** The id of a row that does not count: the one being updated. */
  except?: unknown;
}

const varsCheck = fields({ entity: aString, field: aString, dataSource: aString, except: () => [] }, [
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

/** Passes a value that a row has in `field`, by default its primary column. Soft-deleted rows do not count. */
@Injectable()
export class EntityExistsFilter implements SchemaFilter<unknown, EntityVars> {
  @Inject(ModuleRef) private readonly moduleRef!: ModuleRef;

  async validate(value: unknown, vars: EntityVars): Promise<boolean> {
    return (await this.validateMany([value], vars))[0]!;
  }

  async validateMany(values: unknown[], vars: EntityVars): Promise<boolean[]> {
    const found = await valuesInUse(searchOf(this.moduleRef, vars), values.flatMap(itemsOf));
    return values.map((value) => itemsOf(value).every((item) => found.has(item)));
  }
}

/**
 * Passes a value that no row has in `field`, by default the property's own name, and that the request has not
 * used before. Soft-deleted rows count, as they do for a unique index.
 */
@Injectable()
export class EntityUniqueFilter implements SchemaFilter<unknown, EntityVars> {
  @Inject(ModuleRef) private readonly moduleRef!: ModuleRef;

  async validate(value: unknown, vars: EntityVars, context: FilterContext): Promise<boolean> {
    return (await this.validateMany([value], vars, { pointers: [context.pointer] }))[0]!;
  }

  async validateMany(
    values: unknown[],
    vars: EntityVars,
    { pointers }: { pointers: readonly string[] },
  ): Promise<boolean[]> {
    const fieldNames = pointers.map(
      (pointer) => vars.field ?? splitPointer(pointer).findLast((key) => !/^\d+$/.test(key)),
    );
    // By pointer, since two schemas may ask about one value, which is then no repeat of itself.
    const answers = new Map<string, boolean>();
    for (const field of new Set(fieldNames)) {
      const asked = new Map(
        values.flatMap((value, i) => (fieldNames[i] === field ? [[pointers[i]!, itemsOf(value)]] : [])),
      );
      const taken = await valuesInUse(
        { ...searchOf(this.moduleRef, vars, field), withDeleted: true },
        [...asked.values()].flat(),
      );
      for (const [pointer, items] of asked)
        answers.set(
          pointer,
          items.every((item) => !taken.has(item) && taken.add(item)),
        );
    }
    return pointers.map((pointer) => answers.get(pointer)!);
  }
}
