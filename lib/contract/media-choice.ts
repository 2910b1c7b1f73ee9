import { matchesMediaRange, mediaTypeOf } from '../http/media-type.js';

const tidy = (text: string): string => text.toLowerCase().replace(/[\s"]|;\s*charset=[^;]*/g, '');

/** The most specific documented media type that covers the content type that was sent. */
export function mediaFor<T extends { readonly range: string }>(
  content: readonly T[],
  contentType: string,
): T | undefined {
  const type = mediaTypeOf(contentType);
  const literal = ({ range }: T): number => mediaTypeOf(range).replaceAll('*', '').length;
  return (
    content.find(({ range }) => range === contentType) ??
    content.find(({ range }) => tidy(range) === tidy(contentType)) ??
    content
      .filter(({ range }) => matchesMediaRange(type, mediaTypeOf(range)))
      .sort((a, b) => literal(b) - literal(a))[0]
  );
}
