// A one-way value travels in one direction only: a `readOnly` one never in a request, a `writeOnly` one never in a response.
import { certainKeyword, certainNodes, unionsOf } from '../schema/graph/applicators.js';
import { childrenOf, perNode, reaches, type SchemaNode, type Slot } from '../schema/graph/schema-node.js';
import { nonNullBranches } from '../schema/graph/unions.js';

export type Direction = 'request' | 'response';

/** The questions to a schema about the values that one direction must not carry. */
export interface OneWay {
  readonly direction: Direction;
  readonly flag: 'readOnly' | 'writeOnly';
  /** Whether every value of a schema is barred. The nearest flag wins, so `false` beside a `$ref` lifts it. */
  readonly isBarred: (node: SchemaNode) => boolean;
  /** Whether the flag stands on the schema or anywhere below it. */
  readonly reachesFlag: (node: SchemaNode) => boolean;
}

/** The slots whose schemas say nothing about what a value is. */
const UNDESCRIPTIVE: readonly Slot[] = ['not', 'groups', 'propertyNames', 'contentSchema'];

function oneWay(direction: Direction, flag: OneWay['flag']): OneWay {
  const isBarredByUnion = (node: SchemaNode): boolean =>
    unionsOf(node)
      .map(nonNullBranches)
      .some((branches) => branches.length > 0 && branches.every(isBarred));
  const isBarred = perNode(
    (node): boolean => certainKeyword(node, flag) ?? certainNodes(node).some(isBarredByUnion),
  );
  const reachesFlag = reaches(
    ({ keywords }) => keywords[flag] === true,
    (node) => childrenOf(node, (slot) => !UNDESCRIPTIVE.includes(slot)).filter((child) => !child.borrowed),
  );
  return { direction, flag, isBarred, reachesFlag };
}

export const ONE_WAY: Readonly<Record<Direction, OneWay>> = {
  request: oneWay('request', 'readOnly'),
  response: oneWay('response', 'writeOnly'),
};
