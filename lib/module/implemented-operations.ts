import type { ApplicationConfig } from '@nestjs/core';
import type { OpenApiSources } from '../contract/openapi-sources.js';
import type { Operation, OperationSite } from '../contract/operation.js';
import { comparePaths } from '../contract/route-paths.js';
import { metadata, NEST, RESPONSE_ARGUMENT } from '../nest/metadata-keys.js';
import type { Route } from '../nest/routes.js';
import type { RouteContract } from '../openapi/route-contract.js';
import { advice } from '../schema/findings.js';
import { error, type SchemaFault, warning } from '../schema/schema-fault.js';
import { servedPaths } from './served-paths.js';

const labelOf = ({ method, path, operationId }: OperationSite): string =>
  `${method} ${path}${operationId === undefined ? '' : ` (${operationId})`}`;

function statusFaults(route: Route, { responses, place }: Operation): SchemaFault[] {
  const setsOwnStatus =
    Object.keys(route.arguments).some((key) => RESPONSE_ARGUMENT.test(key)) &&
    !metadata(NEST.passthrough, route.controller, route.name);
  const status = String(route.defaultStatus);
  const successes = [...responses.keys()].filter((key) => /^[23]/.test(key));
  if (setsOwnStatus || responses.has(status) || responses.has(`${status[0]}XX`)) return [];
  // An operation with only errors, such as a 410, has no success to disagree with. Beside one, `default` is for errors.
  const [first] = successes;
  if (!first) return [];
  const message = `The route answers with ${status}, but the operation has ${successes.join(', ')}.`;
  const remedy = `Add @HttpCode(${first.replace('XX', '00')}), or correct the file.`;
  return [error(place, message, remedy)];
}

/** Where a route's method or success status disagrees with the operation that it names. */
export function methodAndStatusFaults(route: Route, operation: Operation): SchemaFault[] {
  if (route.method === operation.method) return statusFaults(route, operation);
  const message = `The route's method is ${route.method}, but the operation is ${labelOf(operation)}.`;
  return [error(operation.place, message, 'Correct the route, or name another operation.')];
}

/** Where none of a route's paths is that of the operation that it names. Needs the global prefix and versioning. */
export function pathFaults(route: Route, operation: Operation, config: ApplicationConfig): SchemaFault[] {
  const served = servedPaths(route, config);
  const results = served.map((path) => comparePaths(path, operation));
  if (results.includes('same')) return [];
  const bases = operation.basePaths.length > 0 ? operation.basePaths : [''];
  const written = bases.map((base) => base.replace(/\/$/, '') + operation.path);
  const message = `The route is served at ${served.join(', ')}, but the operation's path is ${written.join(' or ')}.`;
  return [
    results.includes('shorter')
      ? advice(
          operation.place,
          message,
          'Unless a gateway takes off the start, set a global prefix or correct "servers".',
        )
      : error(
          operation.place,
          message,
          'Correct the route or the file. The global prefix, a version in the URI and the path of "servers" count, and so do the names of parameters.',
        ),
  ];
}

/** For one file of `openapi.implements`: its own faults, and the operations that no route refers to. */
export async function unimplementedFaults(
  name: string,
  sources: OpenApiSources,
  contracts: Iterable<RouteContract>,
): Promise<SchemaFault[]> {
  const document = await sources.documentAt(name);
  if (!document) return [sources.noDocument(name)];
  const named = [...contracts].flatMap(({ written }) =>
    written?.operation?.document === document ? written.operation.operation.pointer : [],
  );
  const missing = document.sites.filter(({ pointer }) => !named.includes(pointer));
  const faults = [...document.faults, ...document.versionFaults()];
  if (missing.length === 0) return faults;
  const count = missing.length === 1 ? 'this operation' : `these ${missing.length} operations`;
  const remedy = `Name each in the @MapRequest or @MapResponse of a route, as in "${name}#${missing[0]!.operationId ?? missing[0]!.pointer}".`;
  const top = { source: document.files.root, pointer: '' };
  return [
    ...faults,
    warning(top, `No route implements ${count}: ${missing.map(labelOf).join(', ')}.`, remedy),
  ];
}
