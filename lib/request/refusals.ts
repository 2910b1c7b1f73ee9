import { ApiException } from '../errors/api.exception.js';
import { withoutStack } from '../nest/without-stack.js';
import { formatSize } from '../schema/byte-size.js';

/** A request that cannot be read far enough to be validated. */
export function refusal(status: 400 | 413 | 415, message: string): ApiException {
  return withoutStack(() => new ApiException(status, message));
}

export const tooDeep = (what: string, limit: number): ApiException =>
  refusal(400, `${what} is nested deeper than the limit of ${limit} levels.`);

export const tooLarge = (what: string, limit: number): ApiException =>
  refusal(413, `${what} is larger than the limit of ${formatSize(limit)}.`);
