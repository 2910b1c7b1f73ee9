import { Injectable } from '@nestjs/common';
import { respondCreated, respondError, respondNoContent, respondSuccess } from './respond.js';

/** The `respond…` functions, for those who prefer to inject them. */
@Injectable()
export class ResponseFactory {
  /** `respondSuccess`: data with a status and further `meta`. */
  readonly success = respondSuccess;
  /** `respondCreated`: data with the status 201. */
  readonly created = respondCreated;
  /** `respondNoContent`: the status 204 and no body. */
  readonly noContent = respondNoContent;
  /** `respondError`: throws an `ApiException`, by default a 400. */
  readonly error: typeof respondError = respondError;
}
