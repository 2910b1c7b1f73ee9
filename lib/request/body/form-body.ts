import { isAscii } from 'node:buffer';
import type { Encoding } from '../../contract/operation.js';
import { decodeExactly, encodingOf, percentDecodedBytes } from '../../http/text-encoding.js';
import { isList, isObject, type JsonObject } from '../../schema/json.js';
import { shorten } from '../../validation/messages/echo.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import { malformed, refusal, textLimits, tooDeep } from '../refusals.js';
import {
  asIs,
  formDecode,
  JsonPart,
  type Sent,
  SentFields,
  splitPairs,
  type Unescape,
} from '../text/sent-text.js';
import { decoderFor } from '../text/text-parts.js';
import type { TextPlan } from '../text/text-plan.js';
import { textOfBytes, unsupportedCharset } from './body-text.js';
import { EncodedFields } from '../operation/encoded-fields.js';

/** Browsers send windows-1252 for Latin-1 too. The text has one character for each byte. */
const latin1Decode: Unescape = (text) => {
  const bytes = percentDecodedBytes(Buffer.from(text.replaceAll('+', ' '), 'latin1'));
  return isAscii(bytes) ? bytes.toString() : decodeExactly(bytes, 'windows-1252');
};

/** The fields of one URL-encoded or multipart form, from wherever they were parsed. */
export class FormBody {
  readonly fields: SentFields;
  private readonly encoded: EncodedFields | undefined;
  private count = 0;

  constructor(
    readonly plan: TextPlan,
    readonly compiler: SchemaCompiler,
    encoding?: ReadonlyMap<string, Encoding>,
  ) {
    this.fields = new SentFields(plan.names, textLimits(compiler.settings.maxDepth));
    if (encoding?.size) this.encoded = new EncodedFields(plan, encoding, compiler);
  }

  /** Counts one more field against the limit. */
  admit(): void {
    const { maxParameters } = this.compiler.settings;
    if (++this.count > maxParameters)
      throw refusal(413, `The form has more fields than the limit of ${maxParameters}.`);
  }

  add(name: string, value: Sent, escaped?: string): void {
    this.admit();
    this.put(name, value, escaped);
  }

  /** Adds a field that has been counted. `escaped` is its text as a URL-encoded form in UTF-8 had it. */
  put(name: string, value: Sent, escaped?: string): void {
    const left = this.encoded && typeof value === 'string' ? this.encoded.take(name, value, escaped) : value;
    if (left !== undefined) this.fields.add(name, left);
  }

  addEncoded(bytes: Buffer, charset: string): this {
    const encoding = encodingOf(charset);
    if (encoding !== 'utf-8' && encoding !== 'windows-1252') throw unsupportedCharset(charset);
    const [sent, decode] =
      encoding === 'utf-8'
        ? [textOfBytes(bytes, encoding), formDecode]
        : [bytes.toString('latin1'), latin1Decode];
    const unescapeName = (name: string): string => {
      const text = decode(name);
      // A stray % is part of the name, but an escaped byte that is not UTF-8 would make it another name.
      if (text === undefined && /%[89a-f][\da-f]/i.test(name))
        throw refusal(400, `The name "${shorten(name)}" is not valid percent-encoded UTF-8.`);
      return text ?? name;
    };
    splitPairs(sent, 0, unescapeName, (name, value) => {
      const text = decode(value);
      if (text === undefined) throw malformed(name);
      this.add(name, text, encoding === 'utf-8' ? value : undefined);
    });
    return this;
  }

  /** Takes a parser's result apart again: Express and Multer nest brackets in their own ways, Fastify not at all. */
  addParsed(parsed: JsonObject, repair = (name: string) => name): this {
    const { maxDepth } = this.compiler.settings;
    const flatten = (name: string, value: unknown, depth: number): void => {
      if (depth > maxDepth) throw tooDeep('The form', maxDepth);
      if (isList(value)) {
        const repeated = name.endsWith(']') && (name.endsWith('[]') || this.plan.names.has(name));
        const indexed = value.some((item) => typeof item !== 'string');
        value.forEach((item, i) =>
          flatten(repeated ? name : `${name}[${indexed ? i : ''}]`, item, depth + 1),
        );
      } else if (isObject(value))
        for (const [key, inner] of Object.entries(value)) flatten(`${name}[${key}]`, inner, depth + 1);
      else this.add(repair(name), typeof value === 'string' ? value : new JsonPart(value));
    };
    for (const [name, value] of Object.entries(parsed)) flatten(name, value, 1);
    return this;
  }

  decode(): JsonObject {
    const form = decoderFor({ unescape: asIs }, this.compiler).object(this.plan, this.fields.map);
    return this.encoded?.addTo(form) ?? form;
  }
}
