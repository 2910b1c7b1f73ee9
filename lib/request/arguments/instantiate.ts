// Builds what `plainToInstance` would, from the same decorators. That function itself takes quadratic time in an
// object's keys, drops keys such as `valueOf` from free-form data, and cannot tell where a conversion went wrong.
import { getProperty, isList, isObject, type JsonObject } from '../../schema/json.js';
import { type ClassPlan, type DtoClass, keysToRead, planOf } from './class-plan.js';
import { copyData } from './copy-data.js';
import { invalidity, SCALAR_TYPES, type ScalarType, showsInvalid } from './scalar-types.js';
import { throughTransformer } from './through-transformer.js';
import { isSameStorage, type PropertyRules, type TypeMetadata } from './transformer-metadata.js';
import { type Key, UnfitValues } from './unfit-values.js';

/** How the values of one property are converted. */
interface Target {
  /** What `@Type` names. */
  readonly type: unknown;
  /** Set where that is `Date`, `Number` or the like. */
  readonly scalar: ScalarType | undefined;
  /** Set where that is a class to build. */
  readonly plan: ClassPlan | undefined;
  /** The options of `@Type`, where a discriminator may pick another type for each object. */
  readonly options: TypeMetadata['options'];
  /** Whether a `@Transform` gets the result. */
  readonly isTransformed: boolean;
}

function targetOf(type: unknown, isTransformed: boolean, options?: Target['options']): Target {
  const scalar = SCALAR_TYPES.get(type);
  const plan =
    !scalar && typeof type === 'function' && type !== Object ? planOf(type as DtoClass) : undefined;
  return { type, scalar, plan, options, isTransformed };
}

/** A property that is declared as a `Set`, or as a kind of list, gets one. */
function collectionOf(declared: unknown, items: unknown[]): unknown {
  const prototype: unknown = typeof declared === 'function' && declared !== Array && declared.prototype;
  if (!isObject(prototype) && !isList(prototype)) return items;
  if (declared !== Set && !(prototype instanceof Set) && !('push' in prototype)) return items;
  const collection = new (declared as new () => Set<unknown> | unknown[])();
  for (const item of items) {
    if (collection instanceof Set) collection.add(item);
    else collection.push(item);
  }
  return collection;
}

/** The target that a discriminator picks for an object. The tag is taken off the object, unless it is to be kept. */
function discriminated(target: Target, object: JsonObject): Target {
  const { options } = target;
  if (!options?.discriminator) return target;
  const { property, subTypes } = options.discriminator;
  const tag = object[property];
  if (!options.keepDiscriminatorProperty) delete object[property];
  return targetOf(subTypes.find(({ name }) => name === tag)?.value ?? target.type, target.isTransformed);
}

/** The building of one DTO. */
class Instantiation {
  /** Whether the data in hand is a copy, which decorators may change without changing the request. */
  private isInCopy = false;

  constructor(private readonly unfit: UnfitValues) {}

  instance(plan: ClassPlan, data: JsonObject): object {
    const wasInCopy = this.isInCopy;
    const source = plan.needsCopy && !wasInCopy ? (copyData(data) as JsonObject) : data;
    this.isInCopy ||= plan.needsCopy;
    const dto = new plan.type() as JsonObject;
    const map = plan.isMap ? (dto as unknown as Map<string, unknown>) : undefined;
    for (const key of keysToRead(plan, source)) {
      const name = plan.renamed.size > 0 ? (plan.renamed.get(key) ?? key) : key;
      if (!map && (plan.fixed.has(name) || typeof dto[name] === 'function')) continue;
      const rules = plan.properties.size > 0 ? plan.properties.get(name) : undefined;
      const sent = plan.picksKeys ? getProperty(source, key) : source[key];
      let value: unknown;
      if (rules) {
        this.unfit.path.push(key);
        value = this.decorated(rules, sent, { newObject: dto, object: source, property: name });
        this.unfit.path.pop();
      } else value = this.untyped(sent);
      if (map) map.set(name, value);
      else dto[name] = value;
    }
    this.isInCopy = wasInCopy;
    return dto;
  }

  /** Inside a copy it is copied again, so that a `@Transform` that changes its `value` leaves `obj` as it was. */
  private untyped(sent: unknown): unknown {
    return this.isInCopy ? copyData(sent) : sent;
  }

  /** The value of a property that has a `@Type`, a `@Transform`, or both. */
  private decorated(
    { type: metadata, transform }: PropertyRules,
    sent: unknown,
    help: { newObject: object; object: JsonObject; property: string },
  ): unknown {
    const { found } = this.unfit;
    const foundBefore = found.length;
    const declared = metadata?.reflectedType;
    const type = metadata?.typeFunction ? metadata.typeFunction(help) : declared;
    const target = targetOf(type, transform !== undefined, metadata?.options);
    let value: unknown;
    if (isList(sent)) value = collectionOf(declared, this.converted(target, sent) as unknown[]);
    else value = declared === Map ? this.map(target, sent) : this.converted(target, sent);
    if (!transform) return value;

    const result = transform(value, help.object);
    if (found.length > foundBefore) {
      // The function may have made good what its own `@Type` could not read, from `obj` or with a fallback.
      if (target.scalar && !showsInvalid(result)) found.length = foundBefore;
    } else if (sent !== undefined && sent !== null) {
      const broken = invalidity(result);
      if (broken) this.unfit.add(broken);
    }
    return result;
  }

  private map(target: Target, sent: unknown): unknown {
    if (!isObject(sent)) return sent;
    const ofEntries = discriminated(target, sent);
    const map = new Map<string, unknown>();
    for (const key of Object.keys(sent)) map.set(key, this.convertedAt(key, ofEntries, sent[key]));
    return map;
  }

  private convertedAt(key: Key, target: Target, sent: unknown): unknown {
    this.unfit.path.push(key);
    const value = this.converted(target, sent);
    this.unfit.path.pop();
    return value;
  }

  private converted(target: Target, sent: unknown): unknown {
    if (sent === null || sent === undefined) return sent;
    if (isList(sent)) return sent.map((item, index) => this.convertedAt(index, target, item));
    const { scalar, plan } = isObject(sent) ? discriminated(target, sent) : target;
    if (scalar) {
      const { value, broken } = scalar.convert(sent);
      if (!broken) return value;
      this.unfit.add(broken);
      return target.isTransformed && scalar.invalid ? scalar.invalid() : value;
    }
    return plan && isObject(sent) ? this.instance(plan, sent) : this.untyped(sent);
  }
}

/** Gives the function that builds instances of a class. An instance is sound only if `unfit` gained nothing. */
export function instantiator(type: DtoClass): (source: JsonObject, unfit?: UnfitValues) => object {
  const plan = planOf(type);
  return (source, unfit = new UnfitValues()) =>
    isSameStorage ? new Instantiation(unfit).instance(plan, source) : throughTransformer(type, source, unfit);
}
