// The argument of a handler's parameter that has `@FromQuery` or one of its like.
import { suggest } from '../../options/nearest.js';
import { possibleNodes, typesOf } from '../../schema/graph/applicators.js';
import { declaredNames, describeProperty } from '../../schema/graph/described-by.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { getOwn, isObject, type JsonType } from '../../schema/json.js';
import { error, type SchemaFault } from '../../schema/schema-fault.js';
import { ONE_WAY } from '../../shaping/one-way.js';
import { rule } from '../../validation/engine/rule.js';
import type { Payload } from '../payload-check.js';
import { type PartBinding, RequestBinding } from '../request-binding.js';
import type { RequestPlan } from '../request-plan.js';
import { argumentBuilder, NO_CLASS } from './argument-builder.js';
import type { DtoClass } from './class-plan.js';
import { isRecord, lacksObjectType, locationOf, RefusedDto } from './dto-builder.js';
import { instantiator } from './instantiate.js';
import { SCALAR_TYPES } from './scalar-types.js';
import { UnfitValues } from './unfit-values.js';

/** How one parameter gets its value. */
export interface PartArgument {
  readonly index: number;
  /** The `@MapRequest` whose validated payload has the value. */
  readonly plan: RequestPlan;
  /** Gives the argument, or a `RefusedDto`. */
  readonly read: (payload: Payload) => unknown;
}

const DECORATORS = {
  params: '@FromParam',
  query: '@FromQuery',
  headers: '@FromHeader',
  cookies: '@FromCookie',
  body: '@FromBody',
};

/** For the types that the compiler records: how the source spells each, and the JSON types that it can hold. */
const RECORDED_TYPES = new Map<unknown, { spelt: string; holds: readonly JsonType[] }>([
  [String, { spelt: 'string', holds: ['string'] }],
  [Number, { spelt: 'number', holds: ['number', 'integer'] }],
  [Boolean, { spelt: 'boolean', holds: ['boolean'] }],
  [Array, { spelt: 'list', holds: ['array'] }],
]);

const labelOf = ({ part, name, index }: PartBinding): string =>
  `${DECORATORS[part]}(${name === undefined ? '' : `'${name}'`}) on parameter ${index + 1}`;

/** The schema of the parameter's value, if this `@MapRequest` declares it. */
function schemaIn({ schema }: RequestPlan, { part, name }: PartBinding): SchemaNode | undefined {
  const described = schema.parts[part];
  if (!described || name === undefined) return described?.node;
  const { withBranches } = described;
  if (!declaredNames(withBranches).has(name)) return undefined;
  return describeProperty(withBranches, name)?.node ?? { place: withBranches.place, keywords: {} };
}

/** Why no `@MapRequest` of the route can give the value. */
function unavailable(binding: PartBinding, plans: readonly RequestPlan[]): SchemaFault {
  const { part, name } = binding;
  const label = labelOf(binding);
  if (plans.length === 0)
    return error(undefined, `${label} has no schema to read by.`, 'Put a @MapRequest on the method.');
  if (plans.some((plan) => schemaIn(plan, binding)))
    return error(
      undefined,
      `${label} would get a value that may be invalid, since throwOnInvalid is false.`,
      'Read the value from the argument that carries the violations.',
    );
  const nodes = plans.flatMap(({ schema }) => schema.parts[part]?.withBranches ?? []);
  const names = nodes.flatMap((node) => [...declaredNames(node)]);
  const remedy = `Declare it in the schema's "${part}".`;
  return error(
    (nodes[0] ?? plans[0]!.schema.root).place,
    `${label} reads what the schema does not declare.`,
    name === undefined ? `Add "${part}" to the schema.` : suggest(name, names, remedy),
  );
}

/** What reaches a handler for a schema, by the names of JSON types; `undefined` where that may be anything. */
function arrivingTypes(node: SchemaNode, { part, name }: PartBinding): readonly string[] | undefined {
  if (possibleNodes(node).some(({ keywords }) => keywords.$file)) return ['file'];
  if (part === 'body') return typesOf(node) ?? (lacksObjectType(node) ? ['object'] : undefined);
  // Text that has no type is not decoded.
  return name === undefined ? ['object'] : (typesOf(node) ?? ['string']);
}

function typeFaults(node: SchemaNode, binding: PartBinding): SchemaFault[] {
  const { part, name, type } = binding;
  const label = labelOf(binding);
  if (part !== 'params' && (node.never || ONE_WAY.request.isBarred(node)))
    return [error(node.place, `${label} reads what no request may give.`, 'Take the parameter out.')];
  const recorded = RECORDED_TYPES.get(type);
  const arriving = arrivingTypes(node, binding);
  // Without `strictNullChecks`, the compiler records `string | null` as a string.
  if (!recorded || !arriving?.some((each) => each !== 'null' && !recorded.holds.includes(each as JsonType)))
    return [];
  return [
    error(
      node.place,
      `${label} is declared as a ${recorded.spelt}, but the schema gives ${arriving.join(' or ')}.`,
      name === undefined && arriving.includes('object')
        ? `With no name it takes the whole part. For one value, write ${DECORATORS[part]}('name').`
        : 'Change the type of the parameter, or the "type" in the schema.',
    ),
  ];
}

/** Turns one value into the `Date` or the class that its parameter declares. */
function converterTo(type: unknown): ((value: unknown, unfit: UnfitValues) => unknown) | undefined {
  if (NO_CLASS.has(type)) return undefined;
  if (type === Date)
    return (sent, unfit) => {
      const { value, broken } = SCALAR_TYPES.get(Date)!.convert(sent);
      if (broken) unfit.add(broken);
      return value;
    };
  const instantiate = instantiator(type as DtoClass);
  return (value, unfit) =>
    isRecord(value) && !(value instanceof (type as DtoClass)) ? instantiate(value, unfit) : value;
}

function valueReader({ part, name, type }: PartBinding, capacity: number): PartArgument['read'] {
  const convert = converterTo(type);
  return (payload) => {
    const data = payload[part];
    const value = name === undefined ? data : isRecord(data) ? getOwn(data, name) : undefined;
    if (!convert || value === undefined || value === null) return value;
    const unfit = new UnfitValues(capacity);
    const converted = convert(value, unfit);
    if (unfit.found.length === 0) return converted;
    const start = name === undefined ? [part] : [part, name];
    return new RefusedDto(
      unfit.found.map(({ path, rule }) => ({ at: locationOf([...start, ...path], payload), rule })),
    );
  };
}

/** `properties` and `required` let a body of `5` pass, in which a required property would be missing. */
function demandingObjectBody(read: PartArgument['read']): PartArgument['read'] {
  const broken = rule('type', { types: ['object'] });
  return (payload) =>
    payload.body === undefined || isObject(payload.body)
      ? read(payload)
      : new RefusedDto([{ at: locationOf(['body'], payload), rule: broken }]);
}

/** Finds the first `@MapRequest` that declares a parameter's value. With an error among the faults there is no argument. */
export function partArgument(
  binding: PartBinding,
  plans: readonly RequestPlan[],
  capacity: number,
): { argument?: PartArgument; faults: SchemaFault[] } {
  const plan = plans.find((each) => each.binding.options.throwOnInvalid !== false && schemaIn(each, binding));
  if (!plan) return { faults: [unavailable(binding, plans)] };
  const { part, name, method, index, type } = binding;
  const faults = typeFaults(schemaIn(plan, binding)!, binding);
  let read: PartArgument['read'];
  if (name === undefined && type !== Date) {
    const whole = new RequestBinding(plan.binding.source, { part }, method, index, type);
    const builder = argumentBuilder(whole, plan.schema, capacity);
    faults.push(...builder.faults);
    read = (payload) => builder.build(payload, []);
  } else read = valueReader(binding, capacity);
  if (part === 'body' && lacksObjectType(plan.schema.parts.body!.node)) read = demandingObjectBody(read);
  return { argument: { index, plan, read }, faults };
}
