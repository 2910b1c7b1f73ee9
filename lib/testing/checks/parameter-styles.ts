import type { TextPlan } from '../../request/text/text-plan.js';
import { allowedValues } from '../../schema/graph/applicators.js';
import { decodeLeniently } from '../../schema/sources/schema-sources.js';
import type { Parameter } from '../../contract/operation.js';

/** A parameter taken apart by its style, and still all text. */
export type Pieces = string | Pieces[] | Map<string, Pieces>;

/** The names and values in one part of a message. Values stay percent-encoded, since `%2C` is no separator. */
export type Pairs = readonly (readonly [name: string, value: string])[];

export const formDecode = (text: string): string => decodeLeniently(text.replaceAll('+', ' '));

const UNESCAPE: Record<Parameter['part'], (text: string) => string> = {
  query: formDecode,
  params: decodeLeniently,
  cookies: decodeLeniently,
  headers: (text) => text.trim(),
};

const SEPARATORS = new Map([
  ['spaceDelimited', / |\+|%20/],
  ['pipeDelimited', /\||%7C/i],
]);

export function splitPair(text: string): [string, string] {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, ''] : [text.slice(0, equals), text.slice(equals + 1)];
}

function insert(map: Map<string, Pieces>, [key = '', ...rest]: string[], value: string): void {
  const present = map.get(key);
  if (rest.length === 0) map.set(key, present === undefined ? value : [present, value].flat());
  else {
    const inner = present instanceof Map ? present : new Map<string, Pieces>();
    map.set(key, inner);
    insert(inner, rest, value);
  }
}

/** The value of a `label` or `matrix` parameter as `simple` writes it. */
function asSimple(text: string, { name, style, explode }: Parameter, isList: boolean): string | undefined {
  if (style === 'label') {
    if (!text.startsWith('.')) return undefined;
    return explode && isList ? text.slice(1).replaceAll('.', ',') : text.slice(1);
  }
  if (style !== 'matrix') return text;
  if (!text.startsWith(';')) return undefined;
  const pieces = text.slice(1).split(';');
  return pieces.map((piece) => (splitPair(piece)[0] === name ? splitPair(piece)[1] : piece)).join(',');
}

/**
 * The separator of a list. URLSearchParams encodes every comma, so `%2C` separates too where no item can hold a
 * comma.
 */
function commaFor(plan: TextPlan): RegExp {
  const { types, node } = plan.item(0);
  const listed = node && allowedValues(node);
  const mayHoldComma = listed ? listed.some((value) => String(value).includes(',')) : types.has('string');
  return mayHoldComma ? /,/ : /,|%2C/i;
}

/** Splits a parameter that was sent as a single text; `undefined` where the text is not in the parameter's style. */
function fromOneText(raw: string, parameter: Parameter, plan: TextPlan): Pieces | undefined {
  const { types } = plan;
  const unescape = UNESCAPE[parameter.part];
  const composite = types.has('array') || types.has('object');
  const text = asSimple(raw, parameter, composite);
  if (text === undefined) return undefined;
  if (!composite || (parameter.style === 'form' && parameter.explode)) return unescape(text);
  const items = text === '' ? [] : text.split(SEPARATORS.get(parameter.style) ?? commaFor(plan));
  if (items.length === 1 && !(parameter.explode && text.includes('='))) return unescape(text);
  if (types.has('array')) return items.map(unescape);
  if (parameter.explode)
    return new Map(items.map((item) => splitPair(item).map(unescape) as [string, string]));
  if (items.length % 2 === 1) return undefined;
  return new Map(
    items.flatMap((item, i) => (i % 2 === 0 ? [[unescape(item), unescape(items[i + 1]!)]] : [])),
  );
}

/** The result of `piecesOf` for a parameter that was not sent. */
export const ABSENT = Symbol('absent');

/**
 * Reads a parameter by OpenAPI's `style` and `explode`; `undefined` where it is not written that way.
 * `others` are the names of the parameters beside it.
 */
export function piecesOf(
  parameter: Parameter,
  plan: TextPlan,
  sent: Pairs,
  others: readonly string[],
): Pieces | typeof ABSENT | undefined {
  const { part, style, explode } = parameter;
  const name = part === 'headers' ? parameter.name.toLowerCase() : parameter.name;
  const unescape = UNESCAPE[part];
  const object = new Map<string, Pieces>();
  for (const [key, value] of sent) {
    if (style === 'deepObject' && key.startsWith(`${name}[`) && key.endsWith(']')) {
      const keys = key.slice(name.length + 1, -1).split('][');
      insert(object, keys.filter(Boolean), unescape(value));
    } else if (style === 'form' && explode && plan.types.has('object')) {
      // Each property is sent under its own name, so an object with no declared properties takes all unclaimed names.
      const unclaimed = key !== name && !others.includes(key.replace(/\[.*/s, ''));
      if (plan.names.size > 0 ? plan.names.has(key) : unclaimed) insert(object, [key], unescape(value));
    }
  }
  if (object.size > 0) return object;

  const texts = sent.flatMap(([key, value]) => (key === name ? value : []));
  if (texts.length === 0) return ABSENT;
  if (texts.length > 1) return explode || !plan.types.has('array') ? texts.map(unescape) : undefined;
  if (style === 'json' || style === 'text') return unescape(texts[0]!);
  return style === 'deepObject' ? undefined : fromOneText(texts[0]!, parameter, plan);
}
