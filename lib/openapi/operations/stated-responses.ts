import { StreamableFile, type Type } from '@nestjs/common';
import { ApiReply } from '../../response/api-reply.js';
import type { JsonObject } from '../../schema/json.js';
import { classIn, componentNameOf, propertiesOf } from '../models/model-classes.js';
import { envelope } from './responses.js';
import type { RouteContract } from '../route-contract.js';
import { type Operation, userMetadata, SWAGGER } from '../swagger-metadata.js';

const PRIMITIVES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
]);

/**
 * Whether a type tells no shape. The swagger CLI plugin writes these for an interface, a union or a `respond…`
 * result.
 */
const isVague = (type: unknown): boolean => type === Object || type === ApiReply;

const isSuccessWithBody = (status: string): boolean =>
  status.startsWith('2') && status !== '204' && status !== '205';

/**
 * Whether a class needs no envelope: it is a file, or has `success` and `data` and so describes the envelope itself.
 */
function isWholeBody(model: Type): boolean {
  const names = propertiesOf(model).map(([name]) => name);
  return model === StreamableFile || (names.includes('success') && names.includes('data'));
}

/**
 * The `type` of an `@ApiResponse`, which the CLI plugin adds to every handler, names what the handler returns.
 * Rewrites the responses whose body differs from that type, and gives the classes that they refer to.
 */
export function restateResponses(
  { route, response }: RouteContract,
  ours: Operation['responses'],
  timestamp: boolean,
): Pick<Operation, 'restated' | 'models'> {
  const restated: Operation['responses'] = {};
  const models: Type[] = [];
  const theirs = userMetadata<Operation['responses']>(SWAGGER.responses, route.handler) ?? {};
  for (const [status, { type, isArray, ...rest }] of Object.entries(theirs)) {
    if (['schema', 'content', 'standardSchema', 'example', 'examples'].some((key) => rest[key])) continue;
    if (isVague(type) && ours[status]?.content) restated[status] = rest;
    if (isVague(type) || !response.enveloped || !isSuccessWithBody(status)) continue;

    const model = classIn(type);
    if (model ? isWholeBody(model) : !PRIMITIVES.has(type)) continue;
    if (model) models.push(model);
    const item: JsonObject = model
      ? { $ref: `#/components/schemas/${componentNameOf(model)}` }
      : { type: PRIMITIVES.get(type) };
    const schema = envelope(isArray ? { type: 'array', items: item } : item, timestamp);
    restated[status] = { ...rest, content: { [response.contentType]: { schema } } };
  }
  return { restated, models };
}
