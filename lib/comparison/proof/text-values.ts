// Parameters, headers and forms travel as text, in which 5 and "5" are the same, and so are one value and a list of it.
import type { Judge } from '../../generation/judge.js';
import { itemSchema, possibleNodes, propertySchemas } from '../../schema/graph/applicators.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { isList, isObject } from '../../schema/json.js';

function readingsOf(value: unknown): unknown[] {
  const text = String(value);
  const readings: unknown[] = [value, text];
  if (/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text)) readings.push(Number(text));
  if (text === 'true' || text === 'false') readings.push(text === 'true');
  return [...readings, ...readings.map((reading) => [reading])];
}

/** A value as a receiver with these schemas reads its text: in a type that they accept, if there is one. */
export function readAsText(judge: Judge, nodes: readonly SchemaNode[], value: unknown): unknown {
  const accepts = (reading: unknown): boolean => nodes.every((node) => judge.accepts(node, reading));
  if (accepts(value)) return value;
  const all = nodes.flatMap(possibleNodes);
  if (isList(value)) {
    const items = value.map((item, i) =>
      readAsText(
        judge,
        all.flatMap((node) => itemSchema(node, i) ?? []),
        item,
      ),
    );
    return value.length === 1 && !accepts(items) ? (readingsOf(value[0]).find(accepts) ?? items) : items;
  }
  if (!isObject(value)) return readingsOf(value).find(accepts) ?? value;
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => [
      name,
      readAsText(
        judge,
        all.flatMap((node) => propertySchemas(node, name)),
        inner,
      ),
    ]),
  );
}
