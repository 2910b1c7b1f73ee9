import { Injectable } from '@nestjs/common';
import { respondCreated, respondError, respondNoContent, respondSuccess } from './respond.js';

/** The `respond…` functions, for those who prefer to inject them. */
@Injectable()
export class ResponseFactory {
  readonly success = respondSuccess;
  readonly created = respondCreated;
  readonly noContent = respondNoContent;
  readonly error: typeof respondError = respondError;
}
