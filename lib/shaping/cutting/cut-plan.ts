import { typesOf } from '../../schema/graph/applicators.js';
import { allOf } from '../../schema/graph/described-by.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { JsonType } from '../../schema/json.js';
import { type MemberSchemas, ObjectShape } from '../object-shape.js';
import { ONE_WAY } from '../one-way.js';
import type { ValueCutter } from './cut-run.js';
import type { ObjectCopier } from './object-copier.js';

/** A name under `not` is one that must not be sent, so only an `if` keeps the names that it looks at. */
const ownObservers = (node: SchemaNode): SchemaNode[] => (node.if && !node.if.borrowed ? [node.if] : []);

const describesItems = (node: SchemaNode): boolean =>
  (node.items ?? node.prefixItems ?? node.contains ?? node.unevaluatedItems) !== undefined;

/** One set of schemas that may be those of a value. */
class Reading {
  readonly shape: ObjectShape<MemberSchemas>;
  /** Whether the schemas leave room for an object's extra names, or for a list. A value of the wrong kind keeps no more than they name. */
  private readonly takesExtras: boolean;
  private readonly takesList: boolean;

  constructor(
    private readonly schemas: MemberSchemas,
    fitsNoBranch: boolean,
  ) {
    const [nodes] = schemas;
    this.shape = new ObjectShape(schemas, (member) => member, { ownObservers });
    const types = nodes.length > 0 ? typesOf(allOf(nodes)) : undefined;
    const takes = (type: JsonType, isImplied: boolean): boolean => types?.includes(type) ?? isImplied;
    const isList = nodes.some(describesItems);
    const isMap = nodes.some(
      (node) => node.additionalProperties ?? node.patternProperties ?? node.unevaluatedProperties,
    );
    this.takesExtras = !fitsNoBranch && takes('object', isMap || !isList);
    this.takesList = isList || takes('array', !isMap && this.shape.names.size === 0);
  }

  /** `undefined` for a property that is left out. */
  property(name: string): MemberSchemas | undefined {
    const { shape } = this;
    const isNamed = shape.names.has(name);
    if (!isNamed && !shape.matchesPattern(name) && !(shape.isOpen && this.takesExtras)) return undefined;
    const [schemas, observers] = shape.property(name);
    // `additionalProperties: false` in one schema does not take away what another names.
    const isClosing = (schema: SchemaNode): boolean =>
      schema.never === true &&
      shape.nodes.some(
        (node) => schema === node.additionalProperties || schema === node.unevaluatedProperties,
      );
    const own = isNamed ? schemas.filter((schema) => !isClosing(schema)) : schemas;
    return own.some((schema) => schema.never ?? ONE_WAY.response.isBarred(schema))
      ? undefined
      : [own, observers];
  }

  item(index: number): MemberSchemas {
    return this.takesList ? this.shape.item(index) : this.schemas;
  }
}

/** The most undeclared names whose fate one plan remembers. */
const MAX_EXTRA_NAMES = 256;

/** What becomes of the members of an object or a list. With several readings, it keeps what any of them keeps. */
export class CutPlan {
  /** Code for the kinds of object that this plan has met. */
  readonly copiers: ObjectCopier[] = [];
  /** Whether the schemas name any property, so that objects are records and not maps. */
  readonly hasNames: boolean;
  readonly tupleLength: number;
  private readonly readings: readonly Reading[];
  private readonly properties = new Map<string, ValueCutter | null>();
  private readonly items: ValueCutter[] = [];
  private readonly maxRemembered: number;

  constructor(
    alternatives: readonly MemberSchemas[],
    private readonly cutterOf: (alternatives: readonly MemberSchemas[]) => ValueCutter,
    readonly isUndecided: boolean,
    fitsNoBranch = false,
  ) {
    this.readings = alternatives.map((schemas) => new Reading(schemas, fitsNoBranch));
    const nameCount = this.readings.reduce((sum, { shape }) => sum + shape.names.size, 0);
    this.hasNames = nameCount > 0;
    this.maxRemembered = nameCount + MAX_EXTRA_NAMES;
    this.tupleLength = Math.max(...this.readings.map(({ shape }) => shape.tupleLength));
  }

  /** `null` for a property that the schemas do not let through. */
  property(name: string): ValueCutter | null {
    let cutter = this.properties.get(name);
    if (cutter === undefined) {
      const alternatives = this.readings
        .map((reading) => reading.property(name))
        .filter((found) => found !== undefined);
      cutter = alternatives.length > 0 ? this.cutterOf(alternatives) : null;
      if (this.properties.size < this.maxRemembered) this.properties.set(name, cutter);
    }
    return cutter;
  }

  item(index: number): ValueCutter {
    const slot = Math.min(index, this.tupleLength);
    return (this.items[slot] ??= this.cutterOf(this.readings.map((reading) => reading.item(slot))));
  }
}
