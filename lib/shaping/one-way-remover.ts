import { certainKeyword, itemSchema, patternsOf, possibleNodes } from '../schema/graph/applicators.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { fitsTags } from '../schema/graph/unions.js';
import { getProperty, isList, type JsonObject } from '../schema/json.js';
import type { Engine } from '../validation/engine/engine.js';
import type { Verdicts } from '../validation/engine/verdicts.js';
import { isData, mapItems, mapProperties } from './copy-on-write.js';
import { type Direction, ONE_WAY, type OneWay } from './one-way.js';
import { type PreparedRule, prepareRule, ValueRewriter } from './value-rewriter.js';

const ruleOf = ({ flag, isBarred, reachesFlag }: OneWay): PreparedRule =>
  prepareRule({
    reaches: reachesFlag,
    ofNode: (node) => (isBarred(node) ? () => undefined : undefined),
    isLifted: (node) => certainKeyword(node, flag) === false,
    removes: true,
  });

const RULES = { request: ruleOf(ONE_WAY.request), response: ruleOf(ONE_WAY.response) };

/** `left`, but with the members back that one of the `declaring` schemas has by name. */
function keepingDeclared(sent: unknown, left: unknown, declaring: readonly SchemaNode[]): unknown {
  if (left === sent || declaring.length === 0) return left;
  if (left === undefined) return sent;
  const nodes = declaring.flatMap(possibleNodes);
  if (isList(sent)) {
    const items = left as unknown[];
    const schemasAt = (i: number): SchemaNode[] => nodes.flatMap((node) => itemSchema(node, i) ?? []);
    if (items.length !== sent.length) return schemasAt(0).length > 0 ? sent : left;
    return mapItems(sent, (item, i) => keepingDeclared(item, items[i], schemasAt(i)));
  }
  return mapProperties(sent as JsonObject, undefined, (value, name) => {
    const schemas = nodes.flatMap((node) => [
      ...[node.properties?.get(name) ?? []].flat(),
      ...patternsOf(node).flatMap(([pattern, child]) => (pattern.test(name) ? child : [])),
    ]);
    return keepingDeclared(value, getProperty(left as JsonObject, name), schemas);
  });
}

/** Takes the `readOnly` or the `writeOnly` values out of data, under a schema that is already directed. */
export class OneWayRemover extends ValueRewriter {
  constructor(
    private readonly direction: Direction,
    engine: Engine,
    verdicts: Verdicts,
  ) {
    super(RULES[direction], engine, verdicts);
  }

  protected override afterUnion(candidates: readonly SchemaNode[], value: unknown): unknown {
    if (this.direction === 'request') return value;
    let left = value;
    // A secret must not slip through a looser branch just because its own branch fails for another reason.
    for (const branch of candidates.filter((candidate) => fitsTags(candidate, value))) {
      const sent = left;
      const without = this.rewrite(branch, sent);
      if (without === undefined && isData(sent)) return undefined;
      if (without === sent || without === undefined) continue;
      left = keepingDeclared(
        sent,
        without,
        candidates.filter((other) => this.holds(other, sent) === true),
      );
    }
    return left;
  }
}
