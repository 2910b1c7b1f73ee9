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
  protected readonly respondSuccess = respondSuccess;
  protected readonly respondCreated = respondCreated;
  protected readonly respondNoContent = respondNoContent;
  // Annotated, or the compiler would not see that the code after a call is unreachable.
  protected readonly respondError: typeof respondError = respondError;
  protected readonly respondNotFound: typeof respondNotFound = respondNotFound;
  protected readonly respondForbidden: typeof respondForbidden = respondForbidden;
  protected readonly respondUnauthorized: typeof respondUnauthorized = respondUnauthorized;
}
