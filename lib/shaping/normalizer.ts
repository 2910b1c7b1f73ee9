import { certainNodes } from '../schema/graph/applicators.js';
import { childrenOf, type Normalization, reaches, type SchemaNode } from '../schema/graph/schema-node.js';
import type { Engine } from '../validation/engine/engine.js';
import type { Verdicts } from '../validation/engine/verdicts.js';
import { prepareRule, ValueRewriter } from './value-rewriter.js';

const STEPS: Record<Normalization, (text: string) => string> = {
  trim: (text) => text.trim(),
  lowercase: (text) => text.toLowerCase(),
  uppercase: (text) => text.toUpperCase(),
  nfc: (text) => text.normalize('NFC'),
};

/** Whether a `$normalize` stands on a schema or below it. In a condition, which only tests a value, it does nothing. */
export const hasNormalization = reaches(
  ({ keywords }) => keywords.$normalize !== undefined,
  (node) =>
    childrenOf(node, (slot) => !['if', 'not', 'groups', 'propertyNames', 'contentSchema'].includes(slot)),
);

const RULE = prepareRule({
  reaches: hasNormalization,
  ofNode(node) {
    // What a `$ref` leads to comes first, so that the schema which refers to it has the last word.
    const steps = certainNodes(node)
      .toReversed()
      .flatMap(({ keywords }) => keywords.$normalize ?? []);
    if (steps.length === 0) return undefined;
    return (value) =>
      typeof value === 'string' ? steps.reduce((text, step) => STEPS[step](text), value) : value;
  },
  removes: false,
});

/** The data with each string as its `$normalize` asks. */
export function normalized(node: SchemaNode, data: unknown, engine: Engine, verdicts: Verdicts): unknown {
  return new ValueRewriter(RULE, engine, verdicts).rewrite(node, data);
}
