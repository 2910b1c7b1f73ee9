import type { DocumentSchemas } from '../../../contract/document-schemas.js';
import type { Operation } from '../../../contract/operation.js';
import { writeBody, type WrittenBody } from './body-text.js';
import { joinPairs, pairsOf, percentEncode, singleText, textOf } from './parameter-text.js';
import type { Pair, RequestInput, WireRequest } from './request-input.js';

/** Below the defaults of Node, Express and Fastify, so that a refusal is never for size alone. */
const MAX_HEAD_SIZE = 6000;
const MAX_BODY_SIZE = 96_000;

export interface WrittenRequest {
  readonly wire: WireRequest;
  readonly body: WrittenBody | undefined;
}

/** What every server reads as it was sent: printable ASCII with no space at either end. */
const isHeaderText = (text: string): boolean => /^[ -~]*$/.test(text) && text === text.trim();

/**
 * Writes a request, or gives `undefined` where HTTP cannot carry its values or it would be too large. Without
 * `keepsEmpty`, it is the request as a server sees it that takes an empty field for an absent one.
 */
export function writeRequest(
  operation: Operation,
  input: RequestInput,
  schemas: DocumentSchemas,
  keepsEmpty = true,
): WrittenRequest | undefined {
  const segments = new Map<string, string>();
  const pairs = { query: [] as Pair[], cookies: [] as Pair[], headers: [] as Pair[] };
  let wholeQuery: string | undefined;
  for (const [parameter, value] of input.parameters) {
    const { name, part, style, media } = parameter;
    if (part === 'params') segments.set(name, singleText(parameter, value));
    else if (part === 'headers') pairs.headers.push([name.toLowerCase(), singleText(parameter, value)]);
    else if (!parameter.isWholeQuery)
      pairs[part].push(...pairsOf(name, value, parameter, style === 'cookie' ? (text) => text : undefined));
    else if (style !== 'urlencoded' || !media)
      wholeQuery = percentEncode(style === 'json' ? JSON.stringify(value) : textOf(value));
    else
      wholeQuery = writeBody(
        media,
        media.schema && schemas.nodeOf(media.schema),
        value,
        keepsEmpty,
      )?.bytes.toString();
  }
  const kept = (all: readonly Pair[]): Pair[] => all.filter(([, text]) => keepsEmpty || text !== '');
  const path = operation.path
    .replace(/[?#].*/s, '')
    .split(/\{([^}]*)\}/)
    .map((piece, i) => (i % 2 === 1 ? (segments.get(piece) ?? '') : piece.replace(/[^!-~]+/g, percentEncode)))
    .join('');
  // These would lead to another path.
  if ([...segments.values()].includes('') || /\/\.\.?(\/|$)/.test(path)) return undefined;

  const headers = Object.fromEntries(kept(pairs.headers));
  if (kept(pairs.cookies).length > 0) headers.cookie = joinPairs(kept(pairs.cookies), '; ');
  let body: WrittenBody | undefined;
  if (input.body) {
    const { media, value, isMalformed } = input.body;
    body = writeBody(media, media.schema && schemas.nodeOf(media.schema), value, keepsEmpty);
    if (!body || body.bytes.length > MAX_BODY_SIZE) return undefined;
    if (isMalformed) body = { ...body, bytes: body.bytes.subarray(0, -1) };
    headers['content-type'] = body.contentType;
  }
  const query = wholeQuery ?? joinPairs(kept(pairs.query), '&');
  const isSendable =
    Object.entries(headers).every(
      ([name, text]) => /^[\w!#$%&'*+.^`|~-]+$/.test(name) && isHeaderText(text),
    ) && path.length + query.length + JSON.stringify(headers).length <= MAX_HEAD_SIZE;
  if (!isSendable) return undefined;
  return {
    wire: { method: operation.method, path: path.replace(/^(?!\/)/, '/'), query, headers, body: body?.bytes },
    body,
  };
}
