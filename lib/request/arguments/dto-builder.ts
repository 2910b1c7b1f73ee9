import { possibleNodes, speaksOfExtras, typesOf } from '../../schema/graph/applicators.js';
import { declaredNames } from '../../schema/graph/described-by.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { getOwn, isList, isObject, type JsonObject, setOwn } from '../../schema/json.js';
import { error, type SchemaFault, warning } from '../../schema/schema-fault.js';
import { Location } from '../../validation/explanation/location.js';
import type { Finding } from '../../validation/explanation/outcome.js';
import type { RequestPart } from '../../validation/violation.js';
import type { Payload } from '../payload-check.js';
import type { RequestSchema } from '../request-schema.js';
import { type DtoClass, planOf } from './class-plan.js';
import { type PropertySource, propertySourcesOf } from './property-sources.js';
import { instantiator } from './instantiate.js';
import { recordBody } from './map-into.js';
import { exposedNames } from './transformer-metadata.js';
import { type Key, UnfitValues } from './unfit-values.js';

/** Given in place of a DTO that could not hold what was sent. */
export class RefusedDto {
  constructor(readonly findings: readonly Finding[]) {}
}

/** A body of bytes is one value, and has no properties to take. */
export const isRecord = (value: unknown): value is JsonObject => isObject(value) && !(value instanceof Uint8Array);

/** Whether a schema names properties, but forgot `"type": "object"`. */
export const lacksObjectType = (node: SchemaNode): boolean =>
  typesOf(node) === undefined && declaredNames(node).size > 0;

/** The place in a request to which some keys lead. */
export const locationOf = (keys: readonly Key[], payload: Payload): Location =>
  keys.reduce(
    // A `@Transform` may have added keys to its `obj` that the request lacks.
    (at, key) => (typeof at.value === 'object' && at.value !== null ? at.child(key) : at),
    new Location(payload),
  );

/** class-validator keeps its rules in a global, so they can be seen without loading it. */
function hasValidatorRules(type: DtoClass): boolean {
  const { classValidatorMetadataStorage: storage } = globalThis as {
    classValidatorMetadataStorage?: {
      getTargetValidationMetadatas(
        type: unknown,
        schema: string,
        always: boolean,
        strict: boolean,
      ): unknown[];
    };
  };
  return (storage?.getTargetValidationMetadatas(type, '', true, false).length ?? 0) > 0;
}

/** Builds a DTO from the route parameters and the body, or the query where there is no body, or one part alone. */
export class DtoBuilder {
  readonly faults: SchemaFault[] = [];
  /** Set where the schema forgot `"type": "object"`, so that `5` would pass `required` and give an empty DTO. */
  readonly needsObjectBody: boolean;
  private readonly main: RequestPart;
  private readonly propertySources: (PropertySource & { name: string })[];
  private readonly aliases: Map<string, string>;
  /** The property behind each `@Expose({ name })`, including the names that a subclass has replaced. */
  private readonly renamed: ReadonlyMap<string, string>;
  private readonly instantiate: ReturnType<typeof instantiator>;

  constructor(
    type: DtoClass,
    private readonly schema: RequestSchema,
    private readonly part: RequestPart | undefined,
    /** How many findings are worth collecting. */
    private readonly capacity: number,
  ) {
    this.main = part ?? (schema.parts.body ? 'body' : 'query');
    this.propertySources = propertySourcesOf(type.prototype as object).map((from) => ({
      ...from,
      name: this.nameOf(from),
    }));
    this.aliases = exposedNames(type);
    this.renamed = planOf(type).renamed;
    this.instantiate = instantiator(type);
    const body = this.main === 'body' ? schema.parts.body?.node : undefined;
    this.needsObjectBody = body !== undefined && lacksObjectType(body);
    this.inspect(type);
  }

  /** Gives the argument, or a `RefusedDto`. */
  build(payload: Payload): unknown {
    const unfit = new UnfitValues(this.capacity);
    try {
      const built = this.convert(payload, unfit);
      if (unfit.found.length === 0) return built;
    } catch (cause) {
      // A setter or a `@Transform` may trip over a value that is already refused.
      if (unfit.found.length === 0) throw cause;
    }
    return new RefusedDto(unfit.found.map(({ path, rule }) => ({ at: this.locate(path, payload), rule })));
  }

  private convert(payload: Payload, unfit: UnfitValues): unknown {
    const data = payload[this.main];
    if (this.part && !isRecord(data)) {
      if (!isList(data)) return data;
      return data.map((item, index) => {
        unfit.path[0] = index;
        return isObject(item) ? this.instantiate(item, unfit) : item;
      });
    }
    const own = isRecord(data) ? data : {};
    const dto = this.instantiate(this.source(own, payload), unfit);
    recordBody(dto, () => this.bodyOf(payload));
    return dto;
  }

  /** Where in the request the client put the value that stands at `path` in the DTO's source. */
  private locate([first, ...rest]: readonly Key[], payload: Payload): Location {
    const fills = (property: string): boolean => (this.aliases.get(property) ?? property) === first;
    const from = this.propertySources.filter(({ property }) => fills(property)).at(-1);
    const parameter = this.part ? undefined : Object.keys(payload.params).find(fills);
    let start: Key[] = parameter === undefined ? [this.main, first!] : ['params', parameter];
    if (from) start = isRecord(payload[from.part]) ? [from.part, from.name] : [from.part];
    return locationOf([...start, ...rest], payload);
  }

  private source(own: JsonObject, payload: Payload): JsonObject {
    let source = own;
    // Overrides the property's own name and its `@Expose({ name })`, so that the body can fill it by neither.
    const override = (property: string, value: unknown): void => {
      if (source === own) source = { ...own };
      const key = this.aliases.get(property) ?? property;
      for (const [alias, filled] of this.renamed)
        if (filled === property && alias !== key) delete source[alias];
      if (key !== property || value === undefined) delete source[property];
      if (value === undefined) delete source[key];
      else setOwn(source, key, value);
    };
    if (!this.part) for (const name in payload.params) override(name, payload.params[name]);
    for (const from of this.propertySources) override(from.property, valueFrom(from, payload));
    return source;
  }

  private bodyOf(payload: Payload): JsonObject {
    const body: JsonObject = this.main === 'body' && isRecord(payload.body) ? { ...payload.body } : {};
    const others = [
      ...(this.part ? [] : Object.keys(payload.params)),
      ...this.propertySources.map(({ property }) => property),
    ];
    for (const name of others) for (const key of [name, this.aliases.get(name) ?? name]) delete body[key];
    for (const from of this.propertySources) {
      const value = from.part === 'body' ? valueFrom(from, payload) : undefined;
      if (value === undefined) continue;
      if (!this.propertySources.some(({ property }) => property === from.name)) delete body[from.name];
      setOwn(body, from.property, value);
    }
    return body;
  }

  private nameOf({ name, part, property }: PropertySource): string {
    if (name !== undefined || part !== 'headers') return name ?? property;
    const dashed = property.replace(/(?<=[a-z\d])[A-Z]/g, '-$&').toLowerCase();
    return this.schema.headerNames.has(dashed) ? dashed : property.toLowerCase();
  }

  private inspect(type: DtoClass): void {
    const { root, parts } = this.schema;
    if (hasValidatorRules(type)) {
      this.faults.push(
        warning(
          undefined,
          `The class-validator rules of ${type.name} do not run.`,
          'Move them into the schema file.',
        ),
      );
    }
    const isObjectBody = !parts.body || (typesOf(parts.body.node)?.includes('object') ?? true);
    if (!isObjectBody && !this.part && !this.propertySources.some(({ part }) => part === 'body')) {
      const remedy = 'Take it whole with a @FromBody() property, or use ValidatedRequest.';
      this.faults.push(error(root.place, `The body is no object, so ${type.name} would lose it.`, remedy));
    }
    for (const { part, name, property } of this.propertySources) {
      const node = parts[part]?.withBranches;
      const open = node && (part === 'body' || part === 'query' ? declaredNames(node).size === 0 : false);
      if (
        part === 'params' ||
        open ||
        (node && (declaredNames(node).has(name) || possibleNodes(node).some(speaksOfExtras)))
      )
        continue;
      this.faults.push(
        warning(
          root.place,
          `${type.name}.${property} reads "${name}" from ${part}, where the schema does not declare it.`,
          'Declare it, or it stays empty.',
        ),
      );
    }
  }
}

function valueFrom({ part, name }: PropertySource & { name: string }, payload: Payload): unknown {
  const data = payload[part];
  return isRecord(data) ? getOwn(data, name) : (data ?? undefined);
}
