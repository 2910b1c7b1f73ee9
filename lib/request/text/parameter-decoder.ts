// The one decoder of OpenAPI's parameters, for the server and for contract tests. It must not import Nest.
import type { Encoding, Parameter } from '../../contract/operation.js';
import { isJsonType } from '../../http/media-type.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { appendPointer } from '../../schema/json-pointer.js';
import { type JsonObject, setOwn } from '../../schema/json.js';
import { exceedsDepth } from '../../validation/depth.js';
import type { Engine } from '../../validation/engine/engine.js';
import type { RequestPart, Violation } from '../../validation/violation.js';
import { ABSENT, claims, type Pairs, piecesOf, type StyledField } from './parameter-styles.js';
import { asIs, formDecode, percentDecode, splitPairs, type TextLimits } from './sent-text.js';
import { TextDecoder } from './text-decoder.js';
import { type TextPlan, textPlan } from './text-plan.js';

export interface ParameterField extends StyledField {
  readonly allowsEmpty?: boolean;
  readonly isWholeQuery?: boolean;
  /** That of its `content`, where the value is a form. */
  readonly encoding?: ReadonlyMap<string, Encoding>;
}

/** The reading of an empty value that `allowEmptyValue` allows. */
export const EMPTY = Symbol('empty');

/** The reading of a value that is not written as the document says. */
export class Miswritten {
  constructor(
    readonly keyword: 'style' | 'json',
    readonly message: string,
  ) {}

  at(part: RequestPart, name: string): Violation {
    const { keyword, message } = this;
    return { in: part, field: name, pointer: appendPointer(`/${part}`, name), keyword, message };
  }
}

const keyOf = ({ part, name }: Parameter): string => (part === 'headers' ? name.toLowerCase() : name);

/** A parameter, ready to be decoded. `all` are the parameters of its operation. */
export function fieldOf(
  parameter: Parameter,
  node: SchemaNode | undefined,
  all: readonly Parameter[],
): ParameterField {
  const others = all.filter((other) => other !== parameter && other.part === parameter.part).map(keyOf);
  return {
    ...parameter,
    name: keyOf(parameter),
    plan: textPlan(node),
    others,
    encoding: parameter.media?.encoding,
  };
}

/** Whether an `encoding` says that a field is sent as JSON text. A style overrules `contentType`. */
export const isSentAsJson = (encoding: Encoding | undefined): boolean =>
  encoding !== undefined &&
  !encoding.serialization &&
  encoding.contentTypes.length > 0 &&
  encoding.contentTypes.every(isJsonType);

/** One field of a form, which is written as a query parameter is. */
export function formFieldOf(name: string, form: TextPlan, encoding: Encoding | undefined): ParameterField {
  const usual = { style: isSentAsJson(encoding) ? 'json' : 'form', explode: true, allowReserved: false };
  const others = [...form.names].filter((other) => other !== name);
  return { name, part: 'query', plan: form.property(name), others, ...(encoding?.serialization ?? usual) };
}

/** The names and values of a query string or a form. */
export function queryPairs(text: string): Pairs {
  const pairs: [string, string][] = [];
  splitPairs(text, 0, formDecode, (name, value) => pairs.push([name, value]));
  return pairs;
}

/** Reads parameters by their `style`, `explode`, `allowReserved` and `content`, and types them by their schemas. */
export class ParameterDecoder {
  private readonly decoder: TextDecoder;

  constructor(
    engine: Engine,
    private readonly limits: TextLimits,
    /** Whether a malformed escape is taken as text, and an integer beyond 2^53 is rounded. A server refuses both. */
    private readonly forgives = false,
  ) {
    this.decoder = new TextDecoder(
      { unescape: asIs, isSplit: true, roundsIntegers: forgives },
      engine,
      limits,
    );
  }

  /**
   * Gives the value, or else `ABSENT`, `EMPTY` or a `Miswritten`. Text that is not of its type stays text, for
   * validation to report.
   *
   * @param query The query string as it was sent, for a parameter that stands for all of it.
   */
  read(field: ParameterField, sent: Pairs, query = ''): unknown {
    const { name, style, explode, plan } = field;
    if (field.isWholeQuery && query === '') return ABSENT;
    if (field.isWholeQuery && style === 'urlencoded') return this.form(field, sent);
    const pairs: Pairs = field.isWholeQuery ? [[name, query]] : sent;
    const pieces = piecesOf(field, pairs, (text) => this.unescaped(field, text), this.limits);
    if (pieces === ABSENT) return ABSENT;
    if (pieces === undefined)
      return new Miswritten('style', `must be written in the style ${style} with explode: ${explode}`);
    if (pieces === '' && field.allowsEmpty) return EMPTY;
    if (style === 'json') return this.json(pieces);
    if (style === 'urlencoded' && typeof pieces === 'string') return this.form(field, queryPairs(pieces));
    return this.decoder.value(plan, pieces, name, 1);
  }

  private unescaped({ name, part, style, allowReserved, isWholeQuery }: ParameterField, raw: string): string {
    if (part === 'headers') return raw.trim();
    if (style === 'cookie') return raw;
    const hasPlusForSpace = part === 'query' && !allowReserved && !isWholeQuery;
    const text = hasPlusForSpace ? formDecode(raw) : percentDecode(raw);
    if (text !== undefined) return text;
    // Cookies need not be percent-encoded, so a stray % is just text.
    if (!this.forgives && part !== 'cookies') throw this.limits.malformed(name);
    return hasPlusForSpace ? raw.replaceAll('+', ' ') : raw;
  }

  private json(text: unknown): unknown {
    let value: unknown;
    try {
      value = JSON.parse(typeof text === 'string' ? text : '');
    } catch {
      return new Miswritten('json', 'must be one valid JSON value');
    }
    if (exceedsDepth(value, this.limits.maxDepth)) throw this.limits.tooDeep('A JSON value');
    return value;
  }

  private form({ plan, encoding }: ParameterField, sent: Pairs): unknown {
    const declared = [...plan.names].map((name) => formFieldOf(name, plan, encoding?.get(name)));
    const extras = [...new Set(sent.map(([key]) => key))]
      .filter((key) => key !== '__proto__' && !declared.some((field) => claims(field, key)))
      .map((name) => formFieldOf(name, plan, undefined));
    const object: JsonObject = {};
    for (const field of [...declared, ...extras]) {
      const value = this.read(
        field,
        extras.includes(field) ? sent.filter(([key]) => key === field.name) : sent,
      );
      if (value instanceof Miswritten)
        return new Miswritten(value.keyword, `has "${field.name}", which ${value.message}`);
      if (value !== ABSENT) setOwn(object, field.name, value);
    }
    return object;
  }
}
