import type { Parameter, Serialization } from '../../contract/operation.js';
import { splitHeaderList } from '../../http/header-values.js';
import { allowedValues, possibleNodes } from '../../schema/graph/applicators.js';
import { type Sent, SentFields, type TextLimits } from './sent-text.js';
import type { TextPlan } from './text-plan.js';

/** The names and values in one part of a message. Values stay percent-encoded, since `%2C` is no separator. */
export type Pairs = readonly (readonly [name: string, value: string])[];

/** A parameter, or a field of a form, with what its schema expects. Header names are in lower case. */
export interface StyledField extends Serialization {
  readonly name: string;
  readonly part: Parameter['part'];
  readonly plan: TextPlan;
  /** The names of the fields beside it. */
  readonly others: readonly string[];
}

/** The result of `piecesOf` for a field that was not sent. */
export const ABSENT = Symbol('absent');

const SEPARATORS = new Map([
  ['spaceDelimited', / |\+|%20/],
  ['pipeDelimited', /\||%7C/i],
]);

export function splitPair(text: string): [string, string] {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, ''] : [text.slice(0, equals), text.slice(equals + 1)];
}

/** The cookies of a Cookie header, without their quotes. */
export function cookiePairs(header: string | undefined): Pairs {
  return (header ?? '').split(';').flatMap((pair) => {
    const [name, value] = splitPair(pair);
    return pair.includes('=') ? [[name.trim(), value.trim().replace(/^"(.*)"$/s, '$1')] as const] : [];
  });
}

/** Whether each item or property is sent as a pair of its own. */
const isSpread = ({ style, explode }: Serialization): boolean =>
  explode && (style === 'form' || style === 'cookie');

const takesExtras = ({ names, node }: TextPlan): boolean =>
  names.size === 0 ||
  possibleNodes(node!).some(({ additionalProperties: extra }) => extra?.keywords.type ?? extra?.ref);

/** Whether a name that was sent is that of one property of the field's value. */
function namesProperty(field: StyledField, key: string): boolean {
  const { name, plan, others } = field;
  if (field.style === 'deepObject') return key.startsWith(`${name}[`) && key.endsWith(']');
  if (!isSpread(field) || !plan.types.has('object')) return false;
  return (
    plan.names.has(key) || (key !== name && takesExtras(plan) && !others.includes(key.replace(/\[.*/s, '')))
  );
}

/** Whether a name that was sent belongs to a field. */
export const claims = (field: StyledField, key: string): boolean =>
  key === field.name || namesProperty(field, key);

/** The value of a `label` or `matrix` parameter as `simple` writes it. */
function asSimple(
  text: string,
  { name, style, explode, plan }: StyledField,
  isComposite: boolean,
): string | undefined {
  if (style === 'label') {
    if (!text.startsWith('.')) return undefined;
    return explode && isComposite ? text.slice(1).replaceAll('.', ',') : text.slice(1);
  }
  if (style !== 'matrix') return text;
  if (!text.startsWith(';')) return undefined;
  const pieces = text.slice(1).split(';');
  if (explode && plan.types.has('object') && !plan.types.has('array')) return pieces.join(',');
  const pairs = pieces.map(splitPair);
  const fits = pairs.every(([key]) => key === name) && (pairs.length === 1 || (explode && isComposite));
  return fits ? pairs.map(([, value]) => value).join(',') : undefined;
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

function itemsOf(text: string, { part, style, plan }: StyledField): string[] {
  if (text === '') return [];
  const separator = SEPARATORS.get(style);
  return !separator && part === 'headers' ? splitHeaderList(text) : text.split(separator ?? commaFor(plan));
}

/** Splits a field that was sent as a single text; `undefined` where the text is not in the field's style. */
function fromOneText(raw: string, field: StyledField, unescape: (text: string) => string): Sent | undefined {
  const { types } = field.plan;
  const isComposite = types.has('array') || types.has('object');
  // A union such as "a range or one number" has no brackets to write for the number.
  if (field.style === 'deepObject')
    return field.plan.node && [...types].some((type) => !['object', 'array', 'null'].includes(type))
      ? unescape(raw)
      : undefined;
  const text = asSimple(raw, field, isComposite);
  if (text === undefined) return undefined;
  if (!isComposite || isSpread(field)) return unescape(text);
  const items = itemsOf(text, field);
  if (items.length === 1 && !(field.explode && text.includes('='))) return unescape(text);
  if (types.has('array')) return items.map(unescape);
  if (field.explode) return new Map(items.map((item) => splitPair(item).map(unescape) as [string, string]));
  if (items.length % 2 === 1) return undefined;
  return new Map(
    items.flatMap((item, i) => (i % 2 === 0 ? [[unescape(item), unescape(items[i + 1]!)]] : [])),
  );
}

/** Takes a field apart by OpenAPI's `style` and `explode`, into text; `undefined` where it is not written that way. */
export function piecesOf(
  field: StyledField,
  sent: Pairs,
  unescape: (text: string) => string,
  limits: TextLimits,
): Sent | typeof ABSENT | undefined {
  const { name, plan, style } = field;
  const isDeep = style === 'deepObject';
  const properties = new SentFields(isDeep ? new Set() : plan.names, limits);
  const texts: string[] = [];
  for (const [key, value] of sent) {
    // The field's own name may have brackets in it, so a plain one stands in.
    if (namesProperty(field, key))
      properties.add(isDeep ? `_${key.slice(name.length)}` : key, unescape(value));
    else if (key === name) texts.push(value);
  }
  if (properties.map.size > 0) return isDeep ? properties.map.get('_') : properties.map;
  if (texts.length === 0) return ABSENT;
  // Browsers send the cookie of the most specific path first.
  if (texts.length === 1 || (field.part === 'cookies' && !(isSpread(field) && plan.types.has('array'))))
    return ['json', 'urlencoded', 'text'].includes(style)
      ? unescape(texts[0]!)
      : fromOneText(texts[0]!, field, unescape);
  return field.explode || !plan.types.has('array') ? texts.map(unescape) : undefined;
}
