import {
  type ArgumentMetadata,
  Inject,
  Injectable,
  type OnModuleInit,
  Optional,
  type PipeTransform,
} from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import type {
  DataSource,
  EntityTarget,
  FindOneOptions,
  FindOptionsWhere,
  ObjectLiteral,
  Repository,
} from 'typeorm';
import { Marked, NotFound } from '../markers/index.js';
import { contextOf, ContextParameter, required } from '../nest/context-parameter.js';
import type { HttpRequest } from '../nest/http-objects.js';
import { AfterValidation, RequestMapper } from '../request/request-mapper.js';
import { Throws } from '../response/response.decorators.js';
import { aFunction, assertOptions, aString, fields, is } from '../options/option-checks.js';
import type { AdapterRequest } from '../validation/validation.options.js';
import { columnOf } from './columns.js';
import { hasMissingValue, strictConditions } from './conditions.js';
import { dataSourceOf } from './data-sources.js';
import { isRefusedValue } from './refused-values.js';
import { storedValue } from './stored-value.js';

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
   * The whole look-up, for one that `where` cannot state: gives the row, or `null` for a 404. It takes the place of
   * `param`, `field`, `relations` and `where`.
   */
  find?: (
    repository: Repository<Entity & ObjectLiteral>,
    request: AdapterRequest,
  ) => Entity | null | undefined | Promise<Entity | null | undefined>;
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
  find: aFunction,
  dataSource: aString,
});

const REPLACED_BY_FIND = ['param', 'field', 'relations', 'where'] as const;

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
    super(method, options.param ?? (options.where || options.find ? undefined : 'id'));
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

/** The row that the route parameter and `where` name. */
async function findByOptions(
  dataSource: DataSource,
  { entity: target, options, parameter }: EntityBinding,
  request: HttpRequest,
): Promise<ObjectLiteral | null> {
  const entity = dataSource.getMetadata(target);
  const { param = 'id', field, where, relations } = options;
  const conditions = where ? await where(request) : {};
  if (typeof conditions !== 'object' || hasMissingValue(conditions)) return null;
  const builder = dataSource.createQueryBuilder(entity.target, 'row');
  builder.setFindOptions({
    where: strictConditions(dataSource, entity, conditions),
    relations: Array.isArray(relations) ? relationTree(relations as string[]) : (relations as ObjectLiteral),
  });

  const id = request.params?.[param];
  if (id !== undefined || parameter) {
    const column = columnOf(
      entity,
      field ?? (entity.findColumnWithPropertyPathStrict(param) ? param : undefined),
    );
    const routeValue = storedValue(dataSource, column, id);
    if (routeValue === undefined) return null;
    builder.andWhere(`row.${column.propertyPath} = :routeValue`, { routeValue });
  } else if (Object.keys(conditions).length === 0) return null;
  return builder.take(1).getOne().catch(nullIfRefused);
}

/** No row has a value that the database refuses for its column. */
function nullIfRefused(error: unknown): null {
  if (isRefusedValue(error)) return null;
  throw error;
}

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
    const request = context.getArgByIndex<HttpRequest>(0);
    const { find, message } = binding.options;
    const found = find
      ? await Promise.resolve(find(dataSource.getRepository(binding.entity), request)).catch(nullIfRefused)
      : await findByOptions(dataSource, binding, request);
    if (!found)
      throw new EntityNotFound(message ?? `${dataSource.getMetadata(binding.entity).name} not found`);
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
  const unused = options.find && REPLACED_BY_FIND.find((name) => options[name] !== undefined);
  if (unused)
    throw new TypeError(
      `@MapEntity cannot use "${unused}" beside "find", which does the whole look-up. Move it into "find".`,
    );
  return (target, key, index) => {
    ContextParameter(
      new EntityBinding(String(key), entity, options as MapEntityOptions<ObjectLiteral>),
      MapEntityPipe,
    )(target, key, index);
    Throws(notFoundClassOf(entity))(target, key!, {});
  };
}
