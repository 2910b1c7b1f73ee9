import * as respond from './respond.js';
import { Enveloped } from './response.decorators.js';

/** A base for enveloped controllers, with the `respond…` functions as members. */
@Enveloped()
export abstract class AbstractApiController {
  protected readonly respondSuccess = respond.respondSuccess;
  protected readonly respondCreated = respond.respondCreated;
  protected readonly respondNoContent = respond.respondNoContent;
  // Annotated, or the compiler would not see that the code after a call is unreachable.
  protected readonly respondError: typeof respond.respondError = respond.respondError;
  protected readonly respondNotFound: typeof respond.respondNotFound = respond.respondNotFound;
  protected readonly respondForbidden: typeof respond.respondForbidden = respond.respondForbidden;
  protected readonly respondUnauthorized: typeof respond.respondUnauthorized = respond.respondUnauthorized;
}
