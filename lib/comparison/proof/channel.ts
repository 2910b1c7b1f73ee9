import type { Judge } from '../../generation/judge.js';
import { canHaveTypeOf } from '../../schema/graph/applicators.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { type Direction, ONE_WAY } from '../../shaping/one-way.js';
import { readAsText } from './text-values.js';

/**
 * How values travel. A request is sent by a client of the old document to a server of the new one, and a response by
 * that server to that client. Nothing breaks where the receiver takes all that the sender may send.
 */
export class Channel {
  readonly isRequest: boolean;
  /** Whether a schema is `readOnly` in a request, or `writeOnly` in a response. */
  readonly isBarred: (node: SchemaNode) => boolean;

  constructor(
    readonly judge: Judge,
    readonly direction: Direction,
    /** Whether values travel as text and not as JSON. */
    readonly isText: boolean,
  ) {
    this.isRequest = direction === 'request';
    this.isBarred = ONE_WAY[direction].isBarred;
  }

  /** The sender's and the receiver's as the old and the new, or the other way round. */
  inOrder<T>(first: T, second: T): [T, T] {
    return this.isRequest ? [first, second] : [second, first];
  }

  /** Whether a value meets all of the nodes. */
  meets(nodes: readonly SchemaNode[], value: unknown): boolean {
    return (
      nodes.every((node) => canHaveTypeOf(node, value)) &&
      nodes.every((node) => this.judge.accepts(node, value))
    );
  }

  /** Whether a receiver with these schemas takes a value, once it has travelled. */
  takes(nodes: readonly SchemaNode[], value: unknown): boolean {
    return this.meets(nodes, this.isText ? readAsText(this.judge, nodes, value) : value);
  }
}
