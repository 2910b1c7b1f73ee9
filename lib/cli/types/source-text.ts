import { certainKeyword } from '../../schema/graph/applicators.js';
import { isList, isObject } from '../../schema/json.js';
import type { Keywords, SchemaNode } from '../../schema/graph/schema-node.js';

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

export function quoted(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (match) => (match === '\\"' ? '"' : match === "'" ? "\\'" : match))
    .replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);
  return `'${escaped}'`;
}

export function propertyKey(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name);
}

/** The type that has just this JSON value. */
export function literalType(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (isList(value)) return `[${value.map(literalType).join(', ')}]`;
  // JSON text such as 1e999 is read as Infinity, which has no literal type.
  if (!isObject(value))
    return typeof value === 'number' && !Number.isFinite(value) ? 'number' : String(value);
  const members = Object.entries(value).map(([key, inner]) => `${propertyKey(key)}: ${literalType(inner)}`);
  return `{ ${members.join('; ') || '[key: string]: never'} }`;
}

export function indented(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

/**
 * A JSDoc comment from the schemas' annotations, or ''. The author's text can neither end the comment nor start a
 * tag.
 */
export function jsDoc(nodes: readonly SchemaNode[], remark?: string): string {
  const first = <K extends keyof Keywords>(name: K): Keywords[K] =>
    nodes.map((node) => certainKeyword(node, name)).find((value) => value !== undefined);
  const paragraphs = [(first('description') ?? first('title'))?.trim(), remark].filter(Boolean);
  const fallback = first('default');
  const asText = (text: string): string => text.replace(/(?<![\w\\])@/g, '\\@');
  const lines = [
    ...(paragraphs.length > 0 ? [asText(paragraphs.join('\n\n'))] : []),
    ...(fallback === undefined ? [] : [`@default ${asText(JSON.stringify(fallback))}`]),
    ...(first('deprecated') ? ['@deprecated'] : []),
  ].flatMap((text) => text.replaceAll('*/', '*\\/').split(LINE_BREAK));
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */\n`).join('');
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}
