import { Logger } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { ApiExceptionFilter } from '../errors/api-exception.filter.js';
import { globalCatchAll, hasAccessTo } from '../nest/global-filters.js';

/** Warns of a global filter that takes every error and cannot hand it over, which switches the kit's filter off. */
export function adviseOnCatchAll(config: ApplicationConfig): void {
  const filter = globalCatchAll(config);
  if (!filter || hasAccessTo(filter, ApiExceptionFilter)) return;
  const subject = filter.type === Object ? 'A global filter' : `The global filter ${filter.type.name}`;
  new Logger('ApiKit').warn(
    `${subject} catches every error and has no ApiExceptionFilter to hand over to, so the status map and the ` +
      '"errors" options do not apply, and errors are not sent as the document says. Remove the filter and report ' +
      'errors from errors.onError, or have it inject ApiExceptionFilter and call its catch().',
  );
}
