import { perNode, type SchemaNode } from '../schema/graph/schema-node.js';
import { Engine } from '../validation/engine/engine.js';
import { formatTests } from '../validation/engine/formats.js';
import { Verdicts } from '../validation/engine/verdicts.js';
import { Inspection } from '../validation/explanation/inspection.js';
import { Location } from '../validation/explanation/location.js';
import type { Finding } from '../validation/explanation/outcome.js';
import { plainInjector } from '../validation/filters/injector.js';
import type { Rules } from './rules.js';

/** The slots that a value can break although it was put together from valid pieces. */
const INDIRECT_SLOTS = [
  'oneOf',
  'not',
  'if',
  'contains',
  'dependentSchemas',
  'propertyNames',
  'unevaluatedProperties',
  'unevaluatedItems',
  'contentSchema',
] as const;

const isIndirect = perNode((node) => INDIRECT_SLOTS.some((slot) => node[slot]));

/** The validator, as the generator asks it. It runs no filter, and takes each for passed. */
export class Judge {
  constructor(private readonly engine = new Engine(formatTests({}, plainInjector()), undefined, false)) {}

  accepts(node: SchemaNode, value: unknown): boolean {
    return this.engine.holdsStatically(node, value, new Verdicts());
  }

  /** Checks a value whose properties and items are known to be valid. Most nodes need no compiling for that. */
  acceptsAssembled({ nodes }: Rules, value: unknown): boolean {
    return nodes.every((node) =>
      isIndirect(node)
        ? this.accepts(node, value)
        : !node.never && this.engine.assertions(node).every(({ test }) => test(value)),
    );
  }

  /** Whether the validator has a test for the format of a node. */
  checksFormatOf(node: SchemaNode): boolean {
    return this.engine.assertions(node).some(({ rule }) => rule.keyword === 'format');
  }

  /** The first few rules that a value breaks. */
  findings(node: SchemaNode, value: unknown): readonly Finding[] {
    return new Inspection(this.engine, new Verdicts(), 4).run(node, new Location(value)).findings;
  }
}
