// An observer is a schema that looks at a value without describing it: an `if`, a `not`, a `contains`, or a branch of
// a `oneOf` that must fail. Shaping must not change what an observer makes of the value.
import { conditionsOf, inPlaceNodes, itemSchema, propertySchemas } from '../schema/graph/applicators.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import { isData } from './copy-on-write.js';

/** Observes everything in and below a value, as a `const` does. */
export const WHOLE_VALUE: SchemaNode = {
  place: { source: { uri: '', name: '', value: true, faults: [] }, pointer: '' },
  keywords: { const: {} },
  recursive: true,
};
WHOLE_VALUE.additionalProperties = WHOLE_VALUE.items = WHOLE_VALUE;

/** Whether a node compares an object or a list as a whole. */
export const comparesWhole = ({ keywords }: SchemaNode): boolean =>
  isData(keywords.const) || keywords.enum?.some(isData) === true;

/** The observers of one value, and those that they pass on to its members. */
export class Observers {
  readonly nodes: readonly SchemaNode[];
  readonly seeWhole: boolean;

  /** `describing` are the schemas that apply to the value, and `inherited` the observers that its parent passes on. */
  constructor(
    private readonly describing: readonly SchemaNode[],
    inherited: readonly SchemaNode[],
    ownObservers = conditionsOf,
  ) {
    this.nodes = [...new Set([...inherited, ...describing.flatMap(ownObservers)].flatMap(inPlaceNodes))];
    this.seeWhole = [...describing, ...this.nodes].some(comparesWhole);
  }

  ofProperty(name: string): SchemaNode[] {
    return this.seeWhole ? [WHOLE_VALUE] : this.nodes.flatMap((node) => propertySchemas(node, name));
  }

  ofItem(index: number): SchemaNode[] {
    if (this.seeWhole) return [WHOLE_VALUE];
    return [
      ...this.nodes.flatMap((node) => itemSchema(node, index) ?? []),
      ...[...this.describing, ...this.nodes].flatMap(({ contains }) => contains ?? []),
    ];
  }
}
