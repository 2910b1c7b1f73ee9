import type { Route } from '../nest/routes.js';
import type { RequestSchema } from '../request/request-schema.js';
import type { ResponsePlan } from '../response/response-plan.js';
import type { ErrorExample } from './operations/error-examples.js';
import type { WrittenRoute } from './sources/written-route.js';

/** All that the kit knows of a route, which is what its documentation is made from. */
export interface RouteContract {
  readonly route: Route;
  readonly requests: readonly RequestSchema[];
  readonly consumes: readonly string[];
  /** Whether a failed validation ends in an error, and not in the handler. */
  readonly refusesInvalid: boolean;
  readonly response: ResponsePlan;
  readonly errors: readonly ErrorExample[];
  /** What it takes from OpenAPI files. */
  readonly written?: WrittenRoute;
  /** Named examples of the body, for Swagger UI's menu. */
  readonly bodyExamples?: Record<string, { summary?: string; value: unknown }>;
}

/** Whether the kit has anything to document for a route. */
export function usesKit({ requests, response, errors, written }: RouteContract): boolean {
  return (
    written !== undefined ||
    requests.length > 0 ||
    response.enveloped ||
    response.declared.length > 0 ||
    errors.length > 0
  );
}
