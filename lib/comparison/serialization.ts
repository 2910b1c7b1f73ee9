import type { Serialization } from '../contract/operation.js';
import type { JsonType } from '../schema/json.js';

/** A text that is the same for two serializations exactly when they write a value of this type alike. */
function wireFormOf({ style, explode }: Serialization, type: JsonType): string {
  if (style === 'json' || style === 'urlencoded') return style;
  if (type === 'object') return style === 'deepObject' ? style : `${style} ${explode}`;
  if (type !== 'array') return style === 'matrix' || style === 'label' ? style : 'plain';
  if (style === 'simple') return style;
  return explode && ['form', 'spaceDelimited', 'pipeDelimited'].includes(style)
    ? 'repeated'
    : `${style} ${explode}`;
}

/** Says how the writing of a value changed, if that shows in a value of one of the types. */
export function styleChange(
  before: Serialization,
  after: Serialization,
  types: readonly JsonType[] = ['string', 'array', 'object'],
): string | undefined {
  if (types.some((type) => wireFormOf(before, type) !== wireFormOf(after, type))) {
    return before.style === after.style
      ? `explode went from ${before.explode} to ${after.explode}`
      : `style went from ${before.style} to ${after.style}`;
  }
  return before.allowReserved && !after.allowReserved ? 'allowReserved went from true to false' : undefined;
}
