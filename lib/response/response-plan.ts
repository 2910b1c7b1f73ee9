import { StreamableFile } from '@nestjs/common';
import type { OpenApiSources } from '../contract/openapi-sources.js';
import { metadata, NEST, RESPONSE_ARGUMENT } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import { error, warning } from '../schema/schema-fault.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { forDirection } from '../shaping/directions.js';
import { isJsonType, mediaTypeOf } from '../http/media-type.js';
import { anInteger, aString, fields, listOf, oneOf } from '../options/option-checks.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { envelopeChoice, type MapResponseOptions, type ResponseBinding } from './response.decorators.js';
import { type WrittenResponses, writtenResponses } from './written-responses.js';

/** A `@MapResponse` with its schema loaded. */
export interface DeclaredResponse extends MapResponseOptions {
  readonly node: SchemaNode;
}

/** What a route sends when it succeeds. */
export interface ResponsePlan {
  readonly enveloped: boolean;
  readonly contentType: string;
  /** Whether a `@Header` sets that type. */
  readonly statesContentType: boolean;
  readonly declared: readonly DeclaredResponse[];
  /** Those of its `@MapResponse`s that name an operation or a Response object. */
  readonly written: readonly WrittenResponses[];
}

const optionsCheck = fields({
  status: anInteger(200, 599),
  description: aString,
  undeclared: oneOf('keep', 'drop'),
  validationGroups: listOf(aString),
  // Only the compiler reads this option.
  skipTypeCheck: () => [],
});

/** Whether Nest sends what the handler returns, and does not render, redirect, stream events or leave it to `@Res()`. */
function sendsReturnValue(route: Route): boolean {
  const takesResponse = Object.keys(route.arguments).some((key) => RESPONSE_ARGUMENT.test(key));
  if (takesResponse && !metadata(NEST.passthrough, route.controller, route.name)) return false;
  return [NEST.redirect, NEST.render, NEST.sse].every((key) => metadata(key, route.handler) === undefined);
}

/** Checks the options of a `@MapResponse` and loads its schema. */
export async function declareResponse(
  { schema, options }: ResponseBinding,
  route: Route,
  compiler: SchemaCompiler,
  sources: OpenApiSources,
): Promise<DeclaredResponse | WrittenResponses> {
  compiler.raise(
    optionsCheck(options, '').map((problem) =>
      error(undefined, problem, 'Correct the options of @MapResponse.'),
    ),
  );
  const { target, node } = await sources.load(schema, compiler, options.validationGroups);
  return target
    ? writtenResponses(target, options, route.defaultStatus, compiler)
    : { ...options, node: forDirection(node, 'response') };
}

/** Decides at boot whether a route is enveloped, and reports `@MapResponse`s that clash or cannot be checked. */
export function planResponse(
  route: Route,
  all: (DeclaredResponse | WrittenResponses)[],
  envelopeByDefault: boolean,
  compiler: SchemaCompiler,
): ResponsePlan {
  const declared = all.filter((response) => 'node' in response);
  const written = all.filter((response) => 'byStatus' in response);
  const statuses = [
    ...declared.map(({ status }) => String(status ?? route.defaultStatus)),
    ...written.flatMap(({ byStatus }) => [...byStatus.keys()]),
  ];
  const repeated = statuses.find((status, i) => statuses.indexOf(status) !== i);
  if (repeated)
    compiler.raise([
      error(
        undefined,
        `Two @MapResponse describe the status ${repeated}.`,
        'Join their schemas with "oneOf".',
      ),
    ]);
  const sends = sendsReturnValue(route);
  if (!sends && all.length > 0) {
    const fault = warning(
      undefined,
      'Its @MapResponse is documented but not checked, since the handler sends its own response.',
      'Return the value, with @Res({ passthrough: true }).',
    );
    compiler.raise([fault], route);
  }
  const header = metadata<{ name: string; value: unknown }[]>(NEST.headers, route.handler)?.find(
    ({ name }) => name.toLowerCase() === 'content-type',
  );
  const contentType = typeof header?.value === 'string' ? mediaTypeOf(header.value) : 'application/json';
  const sendsFile = metadata('design:returntype', route.prototype, route.name) === StreamableFile;
  return {
    enveloped: sends && !sendsFile && isJsonType(contentType) && (envelopeChoice(route) ?? envelopeByDefault),
    contentType,
    statesContentType: typeof header?.value === 'string',
    declared,
    written,
  };
}
