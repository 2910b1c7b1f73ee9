import { parametersIn } from '../../nest/routes.js';
import type { RequestSchema } from '../../request/request-schema.js';
import { textPlan, type TextPlan } from '../../request/text/text-plan.js';
import { certainKeyword, certainNodes, isRequired } from '../../schema/graph/applicators.js';
import { allOf, declaredNames, describeProperty } from '../../schema/graph/described-by.js';
import type { JsonObject } from '../../schema/json.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { descriptionOf } from '../schemas/keyword-notes.js';
import type { RouteContract } from '../route-contract.js';
import type { SchemaWriter } from '../schemas/schema-writer.js';

export interface Parameter extends JsonObject {
  name: string;
  in: string;
}

const PLACES = { params: 'path', query: 'query', headers: 'header', cookies: 'cookie' } as const;
const LIST_STYLES = { comma: 'form', space: 'spaceDelimited', pipe: 'pipeDelimited' };

/** OpenAPI's `style` and `explode` for how the server reads a query or form value; 'json' where no style fits. */
export function formStyleOf(plan: TextPlan): JsonObject | 'json' {
  if (plan.types.has('object')) return { style: 'deepObject', explode: true };
  if (!plan.types.has('array')) return {};
  // No style of OpenAPI can write a list of objects or of lists.
  if (plan.item(0).types.has('object') || plan.item(0).types.has('array')) return 'json';
  return plan.style ? { style: LIST_STYLES[plan.style], explode: false } : { style: 'form', explode: true };
}

function styleOf(place: string, plan: TextPlan): JsonObject | 'json' {
  const style = formStyleOf(plan);
  if (place === 'query' || style === 'json') return style;
  if (plan.types.has('object')) return 'json';
  return plan.types.has('array') ? { style: place === 'cookie' ? 'form' : 'simple', explode: false } : {};
}

function examplesOf(node: SchemaNode): JsonObject {
  const example = certainKeyword(node, 'example');
  const examples = certainKeyword(node, 'examples') ?? (example === undefined ? [] : [example]);
  // Never as `example`, which @nestjs/swagger 11 drops from a parameter that has a schema.
  if (examples.length === 0) return {};
  return {
    examples: Object.fromEntries(
      examples.map((value) => [typeof value === 'string' ? value : JSON.stringify(value), { value }]),
    ),
  };
}

function parameter(
  name: string,
  place: string,
  node: SchemaNode,
  required: boolean,
  writer: SchemaWriter,
): Parameter {
  const plan = textPlan(node);
  const style = styleOf(place, plan);
  const separator =
    place !== 'query' && plan.style && plan.style !== 'comma'
      ? `Items are separated by a ${plan.style}.`
      : undefined;
  const $filters = certainNodes(node).flatMap(({ keywords }) => keywords.$filters ?? []);
  const description = [
    descriptionOf({
      description: certainKeyword(node, 'description'),
      $filters,
      $normalize: certainKeyword(node, '$normalize'),
    }),
    separator,
  ]
    .filter(Boolean)
    .join('\n\n');
  // OpenAPI knows only commas outside a query, so such a list is shown as the text that it is.
  const schema = separator ? { type: 'string' } : writer.write(node);
  delete schema.description;
  return {
    name,
    in: place,
    required,
    ...(description && { description }),
    ...(certainKeyword(node, 'deprecated') && { deprecated: true }),
    ...(style === 'json'
      ? { content: { 'application/json': { schema, ...examplesOf(node) } } }
      : { ...style, schema, ...(!separator && examplesOf(node)) }),
  };
}

export const plainPathParameter = (name: string): Parameter => ({
  name,
  in: 'path',
  required: true,
  schema: { type: 'string' },
});

/** The parameters of a route, each once, even where several of the route's schemas describe it. */
export function parametersOf({ route, requests }: RouteContract, writer: SchemaWriter): Parameter[] {
  const parameters = (Object.keys(PLACES) as (keyof typeof PLACES)[]).flatMap((part) => {
    const parts = requests.flatMap((request: RequestSchema) => request.parts[part] ?? []);
    const names = new Set(parts.flatMap(({ withBranches }) => [...declaredNames(withBranches)]));
    return [...names].flatMap((name) => {
      const described = parts.flatMap(({ withBranches }) => describeProperty(withBranches, name)?.node ?? []);
      const node =
        described.length > 0
          ? allOf(described)
          : { place: parts[0]!.node.place, keywords: { type: ['string' as const] } };
      if (node.never ?? certainKeyword(node, 'readOnly')) return [];
      const required =
        part === 'params' || parts.some((other) => other.certain && isRequired(other.node, name));
      const written =
        part === 'headers' ? requests.map(({ headerNames }) => headerNames.get(name)).find(Boolean) : name;
      return parameter(written ?? name, PLACES[part], node, required, writer);
    });
  });
  const [first = [], ...others] = route.paths.map(parametersIn);
  const undeclared = first.filter(
    (name) =>
      others.every((names) => names.includes(name)) &&
      !parameters.some((other) => other.in === 'path' && other.name === name),
  );
  return [...undeclared.map(plainPathParameter), ...parameters];
}
