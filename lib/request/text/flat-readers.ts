// Most requests hold only declared names, each once. These read such text without building a tree of it first.
import type { JsonObject } from '../../schema/json.js';
import { indexOrEnd } from './sent-text.js';
import type { TextDecoder } from './text-decoder.js';
import type { Field, TextPlan } from './text-plan.js';

type Named = Record<string, string | string[] | undefined>;

const EQUALS = '='.charCodeAt(0);

/** Whether an object holds nothing but text under declared names. */
export function hasOnly(fields: readonly Field[], sent: Named): boolean {
  for (const key in sent) {
    if (typeof sent[key] !== 'string' || !fields.some(({ name }) => name === key)) return false;
  }
  return true;
}

export function readFields(fields: readonly Field[], sent: Named, decoder: TextDecoder): JsonObject {
  const object: JsonObject = {};
  for (const { name, plan } of fields) {
    const text = sent[name];
    const value =
      typeof text === 'string' || Array.isArray(text) ? decoder.value(plan, text, name, 1) : undefined;
    if (value !== undefined) object[name] = value;
  }
  return object;
}

/** The reader gives `undefined` for a query with anything else in it: a repeat, brackets, an unknown name. */
export function flatQueryReader(
  plan: TextPlan,
  decoder: TextDecoder,
  maxParameters: number,
): ((url: string, start: number) => JsonObject | undefined) | undefined {
  // Only names that need no unescaping, and few enough for `seen` to have one bit for each.
  const fields = plan.flatFields()?.filter(({ name }) => /^[\w.-]+$/.test(name));
  if (!fields || fields.length > Math.min(30, maxParameters)) return undefined;
  return (url, start) => {
    const query: JsonObject = {};
    let seen = 0;
    for (let from = start; from < url.length;) {
      let i = 0;
      while (
        i < fields.length &&
        !(url.charCodeAt(from + fields[i]!.name.length) === EQUALS && url.startsWith(fields[i]!.name, from))
      )
        i++;
      const field = fields[i];
      if (!field || seen & (1 << i)) return undefined;
      seen |= 1 << i;
      const end = indexOrEnd(url, '&', from);
      const value = decoder.value(field.plan, url.slice(from + field.name.length + 1, end), field.name, 1);
      if (value !== undefined) query[field.name] = value;
      from = end + 1;
    }
    return query;
  };
}
