import {
  type ArgumentMetadata,
  Inject,
  Injectable,
  type OnModuleInit,
  Optional,
  type PipeTransform,
} from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type { EntityTarget, FindOneOptions, FindOptionsWhere, ObjectLiteral } from 'typeorm';
import { Marked, NotFound } from '../markers/index.js';
import { contextOf, ContextParameter, required } from '../nest/context-parameter.js';
import type { HttpRequest } from '../nest/http-objects.js';
import { AfterValidation, RequestMapper } from '../request/request-mapper.js';
import { Throws } from '../response/response.decorators.js';
import { isList, isObject } from '../schema/json.js';
import { aFunction, assertOptions, aString, fields, is } from '../options/option-checks.js';
import type { AdapterRequest } from '../validation/validation.options.js';
import { columnOf, isDataException, storedValue } from './columns.js';
import { dataSourceOf } from './data-sources.js';

/** The options of `@MapEntity`. */
export interface MapEntityOptions<Entity> {
  /**
   * The route parameter with the value to look for.
   * @default 'id'; with `where`, only if the route has it
   */
  param?: string;
  /**
   * The property to look in.
   * @default the property named like the parameter, else the primary column
   */
  field?: string;
  /**
   * The message of the 404.
   * @default 'Book not found', with the entity's name
   */
  message?: string;
  /** The relations to load: TypeORM's object form, or paths such as `'author.country'`. */
  relations?: FindOneOptions<Entity>['relations'] | readonly string[];
  /** Further conditions, such as the tenant. A condition that is `undefined` finds nothing; `{}` adds no condition. */
  where?: (request: AdapterRequest) => FindOptionsWhere<Entity> | Promise<FindOptionsWhere<Entity>>;
  /**
   * The name of the TypeORM data source.
   * @default 'default'
   */
  dataSource?: string;
}

const optionsCheck = fields({
  param: aString,
  field: aString,
  message: aString,
  relations: is('an object or a list', (value) => typeof value === 'object' && value !== null),
  where: aFunction,
  dataSource: aString,
});

@Marked(NotFound)
class EntityNotFound extends Error {}

/** A class whose name the documentation can spell out as "Book not found". */
function notFoundClassOf(entity: EntityTarget<ObjectLiteral>): typeof EntityNotFound {
  const name = typeof entity === 'string' ? entity : 'options' in entity ? entity.options.name : entity.name;
  return Object.defineProperty(class extends EntityNotFound {}, 'name', { value: `${name}NotFound` });
}

class EntityBinding extends AfterValidation {
  constructor(
    method: string,
    readonly entity: EntityTarget<ObjectLiteral>,
    readonly options: MapEntityOptions<ObjectLiteral>,
  ) {
    super(method, options.param ?? (options.where ? undefined : 'id'));
  }
}

function relationTree(paths: readonly string[]): ObjectLiteral {
  const heads = new Set(paths.map((path) => path.split('.')[0]!));
  const below = (head: string): string[] =>
    paths.filter((path) => path.startsWith(`${head}.`)).map((path) => path.slice(head.length + 1));
  return Object.fromEntries(
    [...heads].map((head) => [head, below(head).length > 0 ? relationTree(below(head)) : true]),
  );
}

/** Whether a condition is or holds `undefined`, `null` or `[]`. TypeORM may skip those, and find anyone's row. */
const hasMissingValue = (condition: unknown): boolean =>
  condition === undefined ||
  condition === null ||
  (isList(condition) && (condition.length === 0 || condition.some(hasMissingValue))) ||
  (isObject(condition) && condition.constructor === Object && Object.values(condition).some(hasMissingValue));

@Injectable()
class MapEntityPipe implements PipeTransform, OnModuleInit {
  constructor(
    @Inject(ModuleRef) private readonly moduleRef: ModuleRef,
    @Optional() @Inject(RequestMapper) private readonly mapper: RequestMapper,
  ) {}

  onModuleInit(): void {
    required(this.mapper, '@MapEntity');
  }

  async transform(value: unknown, { data }: ArgumentMetadata): Promise<ObjectLiteral> {
    const binding = data as unknown as EntityBinding;
    const context = contextOf(value);
    await this.mapper.validated(context, binding);
    const dataSource = dataSourceOf(this.moduleRef, binding.options.dataSource);
    const entity = dataSource.getMetadata(binding.entity);
    const request = context.getArgByIndex<HttpRequest>(0);
    const { param = 'id', field, where, relations, message } = binding.options;
    const notFound = (): Error => new EntityNotFound(message ?? `${entity.name} not found`);

    const conditions = where ? await where(request) : {};
    if (typeof conditions !== 'object' || hasMissingValue(conditions)) throw notFound();
    const builder = dataSource.createQueryBuilder(entity.target, 'row');
    builder.setFindOptions({
      where: conditions,
      relations: Array.isArray(relations)
        ? relationTree(relations as string[])
        : (relations as ObjectLiteral),
    });

    const id = request.params?.[param];
    if (id !== undefined || binding.parameter) {
      const column = columnOf(
        entity,
        field ?? (entity.findColumnWithPropertyPathStrict(param) ? param : undefined),
      );
      const routeValue = storedValue(dataSource, column, id);
      if (routeValue === undefined) throw notFound();
      builder.andWhere(`row.${column.propertyPath} = :routeValue`, { routeValue });
    } else if (Object.keys(conditions).length === 0) throw notFound();

    const found = await builder
      .take(1)
      .getOne()
      .catch((cause: unknown) => {
        if (!isDataException(cause)) throw cause;
      });
    if (!found) throw notFound();
    return found;
  }
}

/**
 * Loads the entity that a route parameter names, after the request has passed validation. Answers 404 where no row
 * matches.
 *
 * @example
 * ```ts
 * @Get(':id')
 * show(@MapEntity(Book, { relations: ['author'] }) book: Book) { return book; }
 * ```
 */
export function MapEntity<Entity extends ObjectLiteral>(
  entity: EntityTarget<Entity>,
  options: MapEntityOptions<Entity> = {},
): ParameterDecorator {
  if (!entity) throw new TypeError('@MapEntity needs an entity; a circular import can leave it undefined.');
  assertOptions('@MapEntity', optionsCheck, options);
  return (target, key, index) => {
    ContextParameter(new EntityBinding(String(key), entity, options), MapEntityPipe)(target, key, index);
    Throws(notFoundClassOf(entity))(target, key!, {});
  };
}
