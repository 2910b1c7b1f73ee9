import {
  respondCreated,
  respondError,
  respondForbidden,
  respondNoContent,
  respondNotFound,
  respondSuccess,
  respondUnauthorized,
} from './respond.js';
import { Enveloped } from './response.decorators.js';

/** A base for enveloped controllers, with the `respond…` functions as members. */
@Enveloped()
export abstract class AbstractApiController {
  /** Data with a status, by default the route's, and further `meta`. For the handler to return. */
  protected readonly respondSuccess = respondSuccess;
  /** Data with the status 201. For the handler to return. */
  protected readonly respondCreated = respondCreated;
  /** The status 204 and no body. For the handler to return. */
  protected readonly respondNoContent = respondNoContent;
  // The members that throw are annotated, or the compiler would not see that the code after a call is unreachable.
  /** Throws an `ApiException`, by default a 400. */
  protected readonly respondError: typeof respondError = respondError;
  /** Throws a 404. */
  protected readonly respondNotFound: typeof respondNotFound = respondNotFound;
  /** Throws a 403. */
  protected readonly respondForbidden: typeof respondForbidden = respondForbidden;
  /** Throws a 401. */
  protected readonly respondUnauthorized: typeof respondUnauthorized = respondUnauthorized;
}
