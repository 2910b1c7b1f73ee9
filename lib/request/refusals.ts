import { ApiException } from '../errors/api.exception.js';
import { withoutStack } from '../nest/without-stack.js';
import { formatSize } from '../schema/byte-size.js';
import { shorten } from '../validation/messages/echo.js';
import type { TextLimits } from './text/sent-text.js';

/** A request that cannot be read far enough to be validated. */
export function refusal(status: 400 | 413 | 415, message: string): ApiException {
  return withoutStack(() => new ApiException(status, message));
}

export const tooDeep = (what: string, limit: number): ApiException =>
  refusal(400, `${what} is nested deeper than the limit of ${limit} levels.`);

export const tooLarge = (what: string, limit: number): ApiException =>
  refusal(413, `${what} is larger than the limit of ${formatSize(limit)}.`);

export const malformed = (name: string): ApiException =>
  refusal(400, `The value of "${shorten(name)}" is not valid percent-encoded UTF-8.`);

/** The server's limits on sent text, which it refuses with a 400. */
export const textLimits = (maxDepth: number): TextLimits => ({
  maxDepth,
  tooDeep: (what) => tooDeep(what, maxDepth),
  malformed,
});
