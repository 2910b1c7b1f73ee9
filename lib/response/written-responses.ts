import { linkSchemas } from '../contract/openapi-sources.js';
import { type DocumentedResponse, documentedStatus } from '../contract/operation.js';
import type { SourceTarget } from '../contract/source-document.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { error, SchemaError } from '../schema/schema-fault.js';
import { forDirection } from '../shaping/directions.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import type { MapResponseOptions } from './response.decorators.js';

/** One media type of a response. Without a node, any body of that type passes. */
export interface WrittenBody {
  readonly range: string;
  readonly node: SchemaNode | undefined;
}

/** A `@MapResponse` that names an operation or a Response object, with its schemas loaded. */
export interface WrittenResponses extends MapResponseOptions {
  readonly target: SourceTarget;
  /** By `200`, `4XX` or `default`. */
  readonly byStatus: ReadonlyMap<string, readonly WrittenBody[]>;
  /** Set for a whole operation, whose route may answer with no other status. */
  readonly isComplete: boolean;
  /** Set where nothing states a status, so that the one response also describes any other 2xx. */
  readonly coversSuccess: boolean;
}

function responsesOf(
  target: SourceTarget,
  status: number | undefined,
  routeStatus: number,
): ReadonlyMap<string, DocumentedResponse> {
  const refuse = (message: string, remedy: string): never => {
    throw new SchemaError([error(target.place, message, remedy)]);
  };
  if (target.kind === 'Response')
    return new Map([[String(status ?? target.status ?? routeStatus), target.response]]);
  if (target.kind === 'Request Body')
    return refuse(
      'This is a Request Body object, which describes no response.',
      'Give it to @MapRequest. @MapResponse takes an operation, a Response or a schema.',
    );
  const { responses } = target.operation;
  if (responses.size === 0)
    refuse('This operation has no responses, so nothing would be checked.', 'Add them.');
  if (status === undefined) return responses;
  const key =
    documentedStatus(responses, status) ??
    refuse(`This operation has no response ${status}.`, `It has ${[...responses.keys()].join(', ')}.`);
  return new Map([[String(status), responses.get(key)!]]);
}

/** Links the responses that a target describes. Throws a `SchemaError` where it describes none. */
export async function writtenResponses(
  target: SourceTarget,
  options: MapResponseOptions,
  routeStatus: number,
  compiler: SchemaCompiler,
): Promise<WrittenResponses> {
  const responses = [...responsesOf(target, options.status, routeStatus)];
  const uses = responses.flatMap(([, { content }]) => content.flatMap(({ schema }) => schema ?? []));
  const nodes = await linkSchemas(uses, compiler, options.validationGroups);
  const bodiesOf = ({ content }: DocumentedResponse): WrittenBody[] =>
    content.map(({ range, schema }) => ({
      range,
      node: schema && forDirection(nodes.get(schema)!, 'response'),
    }));
  return {
    ...options,
    target,
    byStatus: new Map(responses.map(([key, response]) => [key, bodiesOf(response)])),
    isComplete: target.kind === 'Operation' && options.status === undefined,
    coversSuccess: target.kind === 'Response' && (options.status ?? target.status) === undefined,
  };
}
