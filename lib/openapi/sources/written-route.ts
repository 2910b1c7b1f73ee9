import { linkSchemas } from '../../contract/openapi-sources.js';
import { schemasOf } from '../../contract/operation.js';
import type { OperationTarget, SourceDocument, SourceTarget } from '../../contract/source-document.js';
import type { RequestSchema } from '../../request/request-schema.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { addressOf, error, type Place } from '../../schema/schema-fault.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import { WrittenParts } from './written-parts.js';

/** What one `@MapRequest` or `@MapResponse` takes from an OpenAPI file. */
export interface WrittenUse {
  readonly target: SourceTarget;
  readonly groups: readonly string[];
  /** The places of the schemas that those groups apply to. */
  readonly schemas: readonly Place[];
  /** Set for a `@MapRequest`. */
  readonly request?: RequestSchema;
}

/** All that a route takes from OpenAPI files. */
export interface WrittenRoute {
  readonly uses: readonly WrittenUse[];
  /** The operation that the route implements, if it names one. */
  readonly operation: OperationTarget | undefined;
  /** By its address, each schema that the documentation of the route shows. */
  readonly nodes: ReadonlyMap<string, SchemaNode>;
}

/** The use of a target by a `@MapRequest`, where `request` is given, or else by a `@MapResponse`. */
export function useOf(
  target: SourceTarget,
  groups: readonly string[] = [],
  request?: RequestSchema,
): WrittenUse {
  const described =
    target.kind !== 'Operation'
      ? [target.kind === 'Response' ? target.response : target.body]
      : request
        ? [...target.operation.parameters, target.operation.body]
        : [...target.operation.responses.values()];
  return { target, groups, schemas: schemasOf(described), request };
}

/** The places of all schemas in a target, also those that no check needs, as in headers and callbacks. */
function schemaPlaces(target: SourceTarget): Place[] {
  const places: Place[] = [];
  const parts = new WrittenParts(
    target.document,
    (place) => places.push(place),
    () => false,
  );
  parts.inline(target.place, target.kind);
  if (target.kind === 'Operation')
    for (const { place } of target.operation.parameters) parts.inline(place, 'Parameter');
  return places;
}

/** Links what a route's decorators name. Throws a `SchemaError` where they name different operations. */
export async function writtenRoute(
  uses: readonly WrittenUse[],
  compiler: SchemaCompiler,
): Promise<WrittenRoute | undefined> {
  if (uses.length === 0) return undefined;
  const targets = [...new Set(uses.map(({ target }) => target))];
  const [operation, other] = targets.filter((target) => target.kind === 'Operation');
  if (other) {
    const message = `The route also implements ${operation!.operation.method} ${operation!.operation.path}.`;
    compiler.raise([error(other.place, message, 'Name one operation in all of its decorators.')]);
  }
  const nodes = await linkSchemas(targets.flatMap(schemaPlaces), compiler);
  return { uses, operation, nodes: new Map([...nodes].map(([place, node]) => [addressOf(place), node])) };
}

/** The documents that routes take something from. */
export const documentsOf = (routes: Iterable<{ readonly written?: WrittenRoute }>): Set<SourceDocument> =>
  new Set([...routes].flatMap(({ written }) => written?.uses.map(({ target }) => target.document) ?? []));
