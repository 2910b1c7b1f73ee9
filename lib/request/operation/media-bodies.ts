import type { Encoding } from '../../contract/operation.js';
import { allOf } from '../../schema/graph/described-by.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';

/** The body of a request under one media type of an OpenAPI file. */
export interface MediaBody {
  readonly range: string;
  readonly node: SchemaNode;
  readonly encoding: ReadonlyMap<string, Encoding>;
}

const byUnion = new WeakMap<SchemaNode, readonly MediaBody[]>();

/** Notes that a body's schema is the union of these, of which the media type picks one. */
export function setMediaBodies(union: SchemaNode, bodies: readonly MediaBody[]): void {
  byUnion.set(union, bodies);
}

/** What a body's schema becomes under each media type. It may be the `allOf` of a handler's several bodies. */
export function mediaBodiesOf(body: SchemaNode): readonly MediaBody[] {
  const members = byUnion.has(body) ? [body] : (body.allOf ?? []);
  const union = members.find((member) => byUnion.has(member));
  return (union ? byUnion.get(union)! : []).map((media) => ({
    ...media,
    node: allOf(members.map((member) => (member === union ? media.node : member))),
  }));
}
