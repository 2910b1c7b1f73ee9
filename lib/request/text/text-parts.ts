import type { HttpRequest } from '../../nest/http-objects.js';
import { patternsOf, possibleNodes } from '../../schema/graph/applicators.js';
import { isList, type JsonObject } from '../../schema/json.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import type { RequestPart } from '../../validation/violation.js';
import { cookiesAsSent, urlAsSent } from '../lambda-bridges.js';
import { refusal, textLimits } from '../refusals.js';
import type { RequestSchema } from '../request-schema.js';
import { flatQueryReader, hasOnly, readFields } from './flat-readers.js';
import { cookiePairs } from './parameter-styles.js';
import {
  asIs,
  formDecode,
  percentDecode,
  type Sent,
  SentFields,
  type SentMap,
  splitPairs,
} from './sent-text.js';
import { TextDecoder, type TextSyntax } from './text-decoder.js';
import { textPlan } from './text-plan.js';

export type PartReader = (request: HttpRequest) => JsonObject;

export function decoderFor(syntax: TextSyntax, { engine, settings }: SchemaCompiler): TextDecoder {
  return new TextDecoder(syntax, engine, textLimits(settings.maxDepth));
}

/** Whether a schema names a header or a cookie, outright or by a pattern. */
function namedBy(node: SchemaNode): { patterns: RegExp[]; names: (name: string) => boolean } {
  const { names } = textPlan(node);
  const patterns = possibleNodes(node).flatMap((other) => patternsOf(other).map(([pattern]) => pattern));
  return { patterns, names: (name) => names.has(name) || patterns.some((pattern) => pattern.test(name)) };
}

/** Calls back for each parameter of the query that begins at `start`. Throws where there are too many. */
export function eachQueryPair(
  url: string,
  start: number,
  { settings: { maxParameters } }: SchemaCompiler,
  each: (name: string, value: string) => void,
): void {
  let count = 0;
  splitPairs(url, start, formDecode, (name, value) => {
    if (++count > maxParameters)
      throw refusal(400, `The query has more parameters than the limit of ${maxParameters}.`);
    each(name, value);
  });
}

/** Reads the URL itself: the adapters' parsers differ, and all of them lose the difference between `,` and `%2C`. */
function queryReader(node: SchemaNode, compiler: SchemaCompiler): PartReader {
  const plan = textPlan(node);
  const decoder = decoderFor({ unescape: formDecode }, compiler);
  const { maxDepth, maxParameters } = compiler.settings;
  const limits = textLimits(maxDepth);
  const flat = flatQueryReader(plan, decoder, maxParameters);
  return (request) => {
    const url = urlAsSent(request);
    const start = url.indexOf('?') + 1;
    if (start === 0) return {};
    const simple = flat?.(url, start);
    if (simple) return simple;
    const fields = new SentFields(plan.names, limits);
    eachQueryPair(url, start, compiler, (name, value) => fields.add(name, value));
    return decoder.object(plan, fields.map);
  };
}

function headersReader(node: SchemaNode, compiler: SchemaCompiler): PartReader {
  const plan = textPlan(node);
  const decoder = decoderFor({ unescape: asIs, commaLists: 'trimmed' }, compiler);
  const { patterns, names } = namedBy(node);
  const declared = [...plan.names];
  const fields = plan.flatFields();
  return ({ headers }) => {
    if (fields) return readFields(fields, headers, decoder);
    const sent: SentMap = new Map();
    for (const name of patterns.length > 0 ? Object.keys(headers).filter(names) : declared) {
      const value = headers[name];
      if (typeof value === 'string' || isList(value)) sent.set(name, value);
    }
    return decoder.object(plan, sent);
  };
}

function cookiesReader(node: SchemaNode, compiler: SchemaCompiler): PartReader {
  const plan = textPlan(node);
  // Cookies need not be percent-encoded, so a stray % is just text.
  const decoder = decoderFor(
    { unescape: (text) => percentDecode(text) ?? text, commaLists: 'exact' },
    compiler,
  );
  const { names } = namedBy(node);
  return (request) => {
    const sent: SentMap = new Map();
    // Browsers send the cookie of the most specific path first.
    for (const [name, value] of cookiePairs(cookiesAsSent(request)))
      if (!sent.has(name) && names(name)) sent.set(name, value);
    return decoder.object(plan, sent);
  };
}

/** Gives every route parameter. A wildcard is one string, or its segments where the schema asks for a list. */
export function paramsReader(
  node: SchemaNode | undefined,
  wildcard: string,
  compiler: SchemaCompiler,
): PartReader {
  const plan = textPlan(node);
  const decoder = decoderFor({ unescape: asIs, commaLists: 'exact' }, compiler);
  const segments = (name: string, path: string): Sent =>
    plan.property(name).types.has('array') ? path.split('/') : path;
  const fields = plan.flatFields();
  return ({ params = {} }) => {
    if (fields && hasOnly(fields, params)) return readFields(fields, params, decoder);
    const sent: SentMap = new Map();
    for (const name in params) {
      const value = params[name];
      if (isList(value)) sent.set(name, segments(name, value.join('/')));
      else if (name === '*' && value) sent.set(wildcard, segments(wildcard, value));
      else if (typeof value === 'string' && name !== '*') sent.set(name, value);
    }
    return decoder.object(plan, sent);
  };
}

/** The readers of the parts that are sent as text. */
export type PartReaders = Partial<Record<Exclude<RequestPart, 'body'>, PartReader>>;

/** A reader for each declared part. Route parameters are read whether or not they are declared. */
export function partReaders(
  { headers, cookies, query, params }: RequestSchema['parts'],
  wildcard: string,
  compiler: SchemaCompiler,
): PartReaders {
  return {
    headers: headers && headersReader(headers.withBranches, compiler),
    cookies: cookies && cookiesReader(cookies.withBranches, compiler),
    query: query && queryReader(query.withBranches, compiler),
    params: paramsReader(params?.withBranches, wildcard, compiler),
  };
}
