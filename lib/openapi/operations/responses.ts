import type { ErrorResponder } from '../../errors/error-responder.js';
import { safeJson } from '../../errors/safe-json.js';
import { statusTitle } from '../../errors/status-names.js';
import { withParameters } from '../../nest/routes.js';
import { certainKeyword, isRequired } from '../../schema/graph/applicators.js';
import { declaredNames } from '../../schema/graph/described-by.js';
import { appendPointer } from '../../schema/json-pointer.js';
import type { JsonObject } from '../../schema/json.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { RequestPart, Violation } from '../../validation/violation.js';
import { type ErrorExample, unexpectedExample, validationExample } from './error-examples.js';
import type { RouteContract } from '../route-contract.js';
import type { SchemaWriter } from '../schemas/schema-writer.js';

/** The app-wide settings that a route's documented responses depend on. */
export interface ResponseContext {
  readonly errors: ErrorResponder;
  /** The schema of the error format. */
  readonly errorSchema: SchemaNode;
  readonly timestamp: boolean;
}

/** Flags a success response that no `@MapResponse` declares, so that a 2xx or 3xx of the user's can replace it. */
export const ASSUMED_SUCCESS = 'x-plain-success';

/** The schema of `{ success, data, meta }` around the schema of `data`. */
export function envelope(data: JsonObject, timestamp: boolean): JsonObject {
  const stamp = timestamp && {
    required: ['timestamp'],
    properties: { timestamp: { type: 'string', format: 'date-time' } },
  };
  return {
    type: 'object',
    required: ['success', 'data', ...(timestamp ? ['meta'] : [])],
    properties: {
      success: { type: 'boolean', enum: [true] },
      data,
      meta: { type: 'object', ...stamp, additionalProperties: true },
    },
  };
}

/** A violation that this route could really give. */
function sampleViolation({ requests }: RouteContract): Violation {
  const parts = requests.flatMap((request) => Object.entries(request.parts).reverse());
  for (const [part, { node }] of parts.filter(([name]) => name !== 'params')) {
    const field = [...declaredNames(node)].find((name) => isRequired(node, name));
    if (field)
      return {
        in: part as RequestPart,
        field,
        pointer: appendPointer('', part, field),
        keyword: 'required',
        message: 'is required',
      };
  }
  const [part, { node }] = parts[0]!;
  const [field] = declaredNames(node);
  const pointer = field === undefined ? `/${part}` : appendPointer('', part, field);
  return {
    in: part as RequestPart,
    field: field ?? '',
    pointer,
    keyword: 'type',
    message: 'must be of the documented type',
  };
}

function errorResponse(
  examples: ErrorExample[],
  contract: RouteContract,
  writer: SchemaWriter,
  { errors, errorSchema }: ResponseContext,
): JsonObject {
  const url = withParameters(contract.route.paths[0]!, '1');
  const request = {
    method: contract.route.method,
    url,
    originalUrl: url,
    headers: {},
    params: {},
    query: {},
  };
  const rendered = examples.flatMap(({ name, summary, resolved }): [string, JsonObject][] => {
    try {
      const body = errors.format.render(resolved, request);
      if (!(body instanceof Promise))
        return [[name, { summary, value: JSON.parse(safeJson(body)) as unknown }]];
      body.catch(() => undefined);
    } catch {
      // A custom `render` that needs more than this stand-in request gives no example.
    }
    return [];
  });
  const headers = examples
    .flatMap(({ resolved }) => Object.keys(resolved.headers))
    .map((name) => [name, { schema: { type: 'string' } }]);
  return {
    description: [...new Set(examples.map(({ summary }) => summary))].join('; '),
    ...(headers.length > 0 && { headers: Object.fromEntries(headers) as JsonObject }),
    content: {
      [errors.format.contentType]: {
        schema: writer.reference(errorSchema),
        ...(rendered.length > 0 && { examples: Object.fromEntries(rendered) }),
      },
    },
  };
}

export function responsesOf(
  contract: RouteContract,
  writer: SchemaWriter,
  context: ResponseContext,
): Record<string, JsonObject> {
  const { route, response, refusesInvalid } = contract;
  const { resolver } = context.errors;
  const responses: Record<string, JsonObject> = {};

  // An operation that an author wrote gets only what the route's decorators add to it.
  const isWritten = contract.written?.operation !== undefined;
  const errors = [
    ...contract.errors,
    ...(refusesInvalid && !isWritten ? [validationExample(sampleViolation(contract), resolver)] : []),
  ];
  for (const status of new Set(errors.map(({ resolved }) => resolved.status))) {
    responses[status] = errorResponse(
      errors.filter(({ resolved }) => resolved.status === status),
      contract,
      writer,
      context,
    );
  }
  if (!isWritten) responses.default = errorResponse([unexpectedExample(resolver)], contract, writer, context);

  const success = (status: number, node?: SchemaNode, description?: string): JsonObject => {
    const wrapped = response.enveloped && status < 300;
    const described = {
      description: description ?? (node && certainKeyword(node, 'description')) ?? statusTitle(status),
    };
    if (status === 204 || status === 205) return described;
    if (!node && !wrapped)
      return response.statesContentType
        ? { ...described, content: { [response.contentType]: {} } }
        : described;
    const data = node ? writer.referenceOrInline(node) : {};
    return {
      ...described,
      content: { [response.contentType]: { schema: wrapped ? envelope(data, context.timestamp) : data } },
    };
  };
  for (const { status = route.defaultStatus, node, description } of response.declared)
    responses[status] = success(status, node, description);
  if (!isWritten)
    responses[route.defaultStatus] ??= { ...success(route.defaultStatus), [ASSUMED_SUCCESS]: true };
  return responses;
}
