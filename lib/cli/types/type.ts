import type { SchemaNode } from '../../schema/graph/schema-node.js';

/** Who looks at a value: the reader of a response, a handler, or a handler of a PATCH body, which gets no defaults. */
export type View = 'output' | 'input' | 'patch';

export interface Property {
  readonly name: string;
  readonly optional: boolean;
  readonly type: Type;
  /** The schemas whose descriptions are about it. */
  readonly notes: readonly SchemaNode[];
}

export interface ObjectShape {
  readonly kind: 'object';
  readonly properties: readonly Property[];
  /** The type of the properties that have no name. */
  readonly extras?: Type;
}

export type Shape =
  | ObjectShape
  | { readonly kind: 'plain'; readonly choices: readonly string[] }
  | { readonly kind: 'file' }
  | { readonly kind: 'union'; readonly members: readonly Type[] }
  | { readonly kind: 'list'; readonly prefix: readonly Type[]; readonly least: number; readonly rest?: Type };

/** A TypeScript type before it has a name or a text. Types refer to each other, also in cycles. */
export interface Type {
  shape: Shape;
  /** The schemas that all hold for the value, outermost first. The type may go by the name of one of them. */
  readonly nodes: readonly SchemaNode[];
}

/** What is known of one value. */
export interface Value {
  readonly nodes: readonly SchemaNode[];
  /** Schemas that apply only under some condition. */
  readonly maybe: readonly SchemaNode[];
  readonly view: View;
}

/** Makes the types of a value's members. Their shapes may not be filled in yet. */
export interface TypeMaker {
  /** Whether a request loses its undeclared properties. */
  readonly drops: boolean;
  member(nodes: readonly SchemaNode[], view: View, maybe?: readonly SchemaNode[]): Type;
  union(members: readonly Type[]): Type;
}
