import type { Readable } from 'node:stream';

/** A URL-encoded form that the adapter's parser has read. */
export interface SentForm {
  readonly chunks: Buffer[];
  /** What Express made of it, as JSON, which tells whether the app has changed the body since. */
  parsed?: string;
}

export const sentForms = new WeakMap<object, SentForm>();

/** Keeps the bytes of a stream that a parser has just begun to read, and whose size that parser limits. */
export function keepForm(request: object, stream: Readable): void {
  if (!stream.readableFlowing || stream.readableDidRead || stream.readableEncoding) return;
  const chunks: Buffer[] = [];
  const collect = (chunk: Buffer): void => {
    // The parser has given up, and the rest is being thrown away.
    if (stream.listenerCount('data') === 1) stream.off('data', collect);
    else chunks.push(chunk);
  };
  stream.on('data', collect).prependOnceListener('end', () => sentForms.set(request, { chunks }));
}
