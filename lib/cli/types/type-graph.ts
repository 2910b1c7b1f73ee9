import {
  allowedValues,
  certainNodes,
  itemSchema,
  possibleNodes,
  typesOf,
  unionsOf,
} from '../../schema/graph/applicators.js';
import { allOf } from '../../schema/graph/described-by.js';
import { hasType, type JsonType } from '../../schema/json.js';
import { keyOf, type SchemaNode } from '../../schema/graph/schema-node.js';
import { rivalBranches } from '../../shaping/default-conflicts.js';
import { hasDefaults } from '../../shaping/defaults.js';
import { Observers, WHOLE_VALUE } from '../../shaping/observers.js';
import type { Engine } from '../../validation/engine/engine.js';
import { binaryShapes } from './binary-types.js';
import { objectShape } from './object-shape.js';
import { literalType } from './source-text.js';
import type { Shape, Type, TypeMaker, Value, View } from './type.js';

/** Several unions on one value multiply. Beyond this many combinations their branches count as conditions. */
const MAX_COMBINATIONS = 64;

const plain = (...choices: string[]): Shape => ({ kind: 'plain', choices: [...new Set(choices)] });

/** Authors leave `type` out beside `properties` and `items`, and mean an object or a list all the same. */
function impliedTypes(nodes: readonly SchemaNode[]): JsonType[] {
  const object = nodes.some(
    (node) =>
      node.properties ?? node.patternProperties ?? node.additionalProperties ?? node.keywords.required,
  );
  return object ? ['object'] : nodes.some((node) => node.items ?? node.prefixItems) ? ['array'] : [];
}

/**
 * Derives types from schemas. All schemas of one value are merged into one shape, as the server merges them to drop
 * properties and fill defaults; an intersection could not say that one schema requires or hides what another
 * declares.
 */
export class TypeGraph implements TypeMaker {
  readonly all: Type[] = [];
  private readonly known = new Map<string, Type>();
  /**
   * The types that still lack a shape. A queue, so that neither a cycle nor a long chain of files overflows the
   * stack.
   */
  private readonly unfilled = new Map<Type, Value>();

  constructor(
    readonly dropsUndeclared: boolean,
    readonly engine: Engine,
  ) {}

  /** The finished type of a node that already has its groups and direction. */
  typeOf(node: SchemaNode, view: View): Type {
    const result = this.member([node], view);
    for (const [type, value] of this.unfilled) type.shape = this.shapeOf(value);
    this.unfilled.clear();
    return result;
  }

  member(
    written: readonly SchemaNode[],
    view: View,
    conditional: readonly SchemaNode[] = [],
    observing: readonly SchemaNode[] = [],
  ): Type {
    const nodes = [...new Set(written.flatMap(certainNodes))];
    const observers = view === 'input' && nodes.some(hasDefaults) ? [...new Set(observing)] : [];
    const maybe = [...new Set(conditional)].filter((node) => !nodes.includes(node));
    const key = [view, keyOf(nodes), keyOf(maybe), keyOf(observers)].join(' ');
    let type = this.known.get(key);
    if (!type) {
      type = this.add(plain('unknown'), nodes);
      this.known.set(key, type);
      if (nodes.length > 0) this.unfilled.set(type, { nodes, maybe, observers, view });
    }
    return type;
  }

  union(types: readonly Type[]): Type {
    const members = [...new Set(types)];
    return members.length === 1 ? members[0]! : this.add({ kind: 'union', members });
  }

  add(shape: Shape, nodes: readonly SchemaNode[] = []): Type {
    const type = { shape, nodes };
    this.all.push(type);
    return type;
  }

  private shapeOf({ nodes, maybe, observers, view }: Value): Shape {
    const whole = allOf(nodes);
    const stated = typesOf(whole);
    if (stated?.length === 0) return plain();
    const open = nodes
      .flatMap(unionsOf)
      .filter((branches) => !branches.some((branch) => nodes.includes(branch)));
    const combinations = open.reduce((product, { length }) => product * length, 1);
    if (open[0] && (open.length === 1 || combinations <= MAX_COMBINATIONS))
      return {
        kind: 'union',
        members: open[0].map((branch) => this.member([...nodes, branch], view, maybe, observers)),
      };
    if (nodes.some(({ keywords }) => keywords.$file)) return { kind: 'file' };
    const listed = allowedValues(whole)?.filter((value) => stated?.some((type) => hasType(value, type)));
    if (listed) return plain(...listed.map(literalType));

    const value = { nodes, maybe: [...maybe, ...open.flat()], observers, view };
    const types = stated ?? impliedTypes(nodes);
    if (types.length === 0) return plain('unknown');
    const scalars = types.filter((type) => type !== 'object' && type !== 'array');
    const shapes = [
      ...(types.includes('object') ? [objectShape(value, this)] : []),
      ...(types.includes('array') ? [this.listShape(value)] : []),
      ...(scalars.length > 0
        ? [plain(...scalars.map((type) => (type === 'integer' ? 'number' : type)))]
        : []),
      ...(types.includes('string') ? binaryShapes(nodes) : []),
    ];
    return shapes.length === 1
      ? shapes[0]!
      : { kind: 'union', members: shapes.map((shape) => this.add(shape, nodes)) };
  }

  private listShape({ nodes, maybe, observers, view }: Value): Shape {
    const observing = new Observers(nodes, [...observers, ...rivalBranches(nodes)]);
    // A default can make two items equal.
    const isUnique = [...nodes, ...maybe, ...observing.nodes].some(({ keywords }) => keywords.uniqueItems);
    const branches = nodes.flatMap((node) => [node.then ?? [], node.else ?? []].flat());
    const conditional = [...maybe, ...branches].flatMap(possibleNodes);
    const schemasAt = (index: number): SchemaNode[] => {
      const schemas = nodes.flatMap((node) => itemSchema(node, index) ?? []);
      const evaluated =
        schemas.length > 0 ||
        [...nodes, ...conditional].some((node) => node.contains ?? itemSchema(node, index));
      return evaluated ? schemas : nodes.flatMap((node) => node.unevaluatedItems ?? []);
    };
    const itemAt = (index: number): Type =>
      this.member(
        schemasAt(index),
        view,
        conditional.flatMap((node) => itemSchema(node, index) ?? []),
        isUnique ? [WHOLE_VALUE] : observing.ofItem(index),
      );

    const maxItems = Math.min(...nodes.map(({ keywords }) => keywords.maxItems ?? Infinity));
    const length = Math.min(maxItems, Math.max(...nodes.map(({ prefixItems }) => prefixItems?.length ?? 0)));
    const closed = maxItems === length || schemasAt(length).some(({ never }) => never);
    return {
      kind: 'list',
      prefix: Array.from({ length }, (_, index) => itemAt(index)),
      minItems: Math.min(length, Math.max(...nodes.map(({ keywords }) => keywords.minItems ?? 0))),
      rest: closed ? undefined : itemAt(length),
    };
  }
}
