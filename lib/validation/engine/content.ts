import type { Keywords } from '../../schema/graph/schema-node.js';
import { exceedsDepth } from '../depth.js';
import { isOfType, isTextType } from '../../http/file-type.js';
import { isJsonType, mediaTypeOf } from '../../http/media-type.js';
import type { ContentDecoders } from '../validation.options.js';

type Decode = (text: string) => string | Uint8Array;

export function isBase64(text: string): boolean {
  return text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text);
}

/** `Buffer.from` skips what it cannot read, so the text is checked first. */
function checked(encoding: BufferEncoding, accepts: (text: string) => boolean): Decode {
  return (text) => {
    if (!accepts(text)) throw new SyntaxError(`Not ${encoding}`);
    return Buffer.from(text, encoding);
  };
}

const ENCODINGS: Record<string, Decode> = {
  base64: checked('base64', isBase64),
  base64url: checked(
    'base64url',
    (text) => /^[\w-]*={0,2}$/.test(text) && text.replace(/={1,2}$/, '').length % 4 !== 1,
  ),
  base16: checked('hex', (text) => text.length % 2 === 0 && /^[\da-f]*$/i.test(text)),
  '7bit': checked('ascii', (text) => !/[\u0080-\uffff]/.test(text)),
  '8bit': (text) => text,
  binary: (text) => text,
};

/** Judges content as an upload is judged. A string is text already, or else holds one byte in each character. */
function hasMediaType(content: string | Uint8Array, type: string): boolean {
  if (typeof content !== 'string')
    return isOfType(Buffer.from(content.buffer, content.byteOffset, content.length), type);
  if (isTextType(type) && !type.startsWith('image/')) return true;
  return isOfType(Buffer.from(content, /[\u0100-\uffff]/.test(content) ? 'utf8' : 'latin1'), type);
}

/** `value` is absent where the media type is not one that can be parsed. */
export type Content =
  { failed: 'contentEncoding' | 'contentMediaType' } | { failed?: undefined; value?: unknown };

/** Reads a string as its `contentEncoding` and `contentMediaType` say. */
export class ContentReader {
  readonly encodings: ReadonlyMap<string, Decode>;
  private readonly mediaTypes: ReadonlyMap<string, (text: string) => unknown>;

  constructor(
    { encodings = {}, mediaTypes = {} }: ContentDecoders,
    private readonly maxDepth: number,
  ) {
    this.encodings = new Map(
      Object.entries({ ...ENCODINGS, ...encodings }).map(([name, decode]) => [name.toLowerCase(), decode]),
    );
    this.mediaTypes = new Map(Object.entries(mediaTypes).map(([name, parse]) => [mediaTypeOf(name), parse]));
  }

  read(text: string, { contentEncoding, contentMediaType }: Keywords): Content {
    const decode =
      contentEncoding === undefined ? ENCODINGS.binary : this.encodings.get(contentEncoding.toLowerCase());
    if (!decode) return {};
    let decoded: string | Uint8Array;
    try {
      decoded = decode(text);
    } catch {
      return { failed: 'contentEncoding' };
    }
    const type = mediaTypeOf(contentMediaType ?? '');
    const parse = this.mediaTypes.get(type) ?? (isJsonType(type) ? JSON.parse : undefined);
    if (!parse) return type === '' || hasMediaType(decoded, type) ? {} : { failed: 'contentMediaType' };
    try {
      const value: unknown = parse(
        typeof decoded === 'string' ? decoded : new TextDecoder('utf-8', { fatal: true }).decode(decoded),
      );
      return exceedsDepth(value, this.maxDepth) ? { failed: 'contentMediaType' } : { value };
    } catch {
      return { failed: 'contentMediaType' };
    }
  }
}
