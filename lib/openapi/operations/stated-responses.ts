import { StreamableFile, type Type } from '@nestjs/common';
import { getSchemaPath } from '@nestjs/swagger';
import { ApiReply } from '../../response/api-reply.js';
import type { JsonObject } from '../../schema/json.js';
import { classIn, propertiesOf } from '../models/model-classes.js';
import { envelope } from './responses.js';
import type { RouteContract } from '../route-contract.js';
import { type Operation, statedMetadata, SWAGGER } from '../swagger-metadata.js';

const PRIMITIVES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
]);

/** What the swagger CLI plugin writes for an interface, a union or a `respond…` result. It tells no shape. */
const isVague = (type: unknown): boolean => type === Object || type === ApiReply;

/** A file is never wrapped, and a class with `success` and `data` is the user's own picture of the envelope. */
function isWholeBody(model: Type): boolean {
  const names = propertiesOf(model).map(([name]) => name);
  return model === StreamableFile || (names.includes('success') && names.includes('data'));
}

/**
 * The `type` of an `@ApiResponse`, which the CLI plugin adds to every handler, names what the handler returns.
 * Gives the entries for which that is not the body, rewritten, and the classes that they refer to.
 */
export function restateResponses(
  { route, response }: RouteContract,
  ours: Operation['responses'],
  timestamp: boolean,
): Pick<Operation, 'restated' | 'models'> {
  const restated: Operation['responses'] = {};
  const models: Type[] = [];
  const theirs = statedMetadata<Operation['responses']>(SWAGGER.responses, route.handler) ?? {};
  for (const [status, { type, isArray, ...words }] of Object.entries(theirs)) {
    if (['schema', 'content', 'standardSchema', 'example', 'examples'].some((key) => words[key])) continue;
    if (isVague(type) && ours[status]?.content) restated[status] = words;
    if (isVague(type) || !response.enveloped || !/^2(?!04|05)/.test(status)) continue;

    const model = classIn(type);
    if (model ? isWholeBody(model) : !PRIMITIVES.has(type)) continue;
    if (model) models.push(model);
    const item: JsonObject = model ? { $ref: getSchemaPath(model) } : { type: PRIMITIVES.get(type) };
    const schema = envelope(isArray ? { type: 'array', items: item } : item, timestamp);
    restated[status] = { ...words, content: { [response.contentType]: { schema } } };
  }
  return { restated, models };
}
