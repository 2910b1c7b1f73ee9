import type { SchemaNode } from '../../schema/graph/schema-node.js';
import type { Engine } from '../../validation/engine/engine.js';

/** Who looks at a value: the reader of a response, a handler, or a handler of a PATCH body, which gets no defaults. */
export type View = 'output' | 'input' | 'patch';

/** What the flags and the config ask of the file of types. */
export interface TypesOptions {
  /** The groups that get types together. Each single group always has its own. */
  readonly combinations: readonly string[][];
  /** The groups that also get the types of responses. With `bind`, all do. */
  readonly responseGroups: readonly string[];
  /** Whether to tie the schemas' names to their types. */
  readonly bind: boolean;
}

export interface Property {
  readonly name: string;
  readonly optional: boolean;
  readonly type: Type;
  /** The schemas from which the property's JSDoc is taken. */
  readonly notes: readonly SchemaNode[];
}

export interface ObjectShape {
  readonly kind: 'object';
  readonly properties: readonly Property[];
  /** The type of the index signature, for undeclared properties. */
  readonly extras?: Type;
}

export type Shape =
  | ObjectShape
  | { readonly kind: 'plain'; readonly choices: readonly string[] }
  | { readonly kind: 'file' }
  | { readonly kind: 'union'; readonly members: readonly Type[] }
  | {
      readonly kind: 'list';
      readonly prefix: readonly Type[];
      readonly minItems: number;
      readonly rest?: Type;
    };

/** A TypeScript type before it has a name or a text. Types refer to each other, also in cycles. */
export interface Type {
  shape: Shape;
  /** The schemas that all hold for the value, outermost first. The type may be printed as the name of any of them. */
  readonly nodes: readonly SchemaNode[];
}

/** The schemas that apply to one value, and who looks at the value. */
export interface Value {
  readonly nodes: readonly SchemaNode[];
  /** Schemas that apply only under some condition. */
  readonly maybe: readonly SchemaNode[];
  /** Schemas that only look at the value, such as a parent's `not`. A default may be left out for their sake. */
  readonly observers: readonly SchemaNode[];
  readonly view: View;
}

/** Makes the types of a value's members. Their shapes may not be filled in yet. */
export interface TypeMaker {
  /** Whether a request loses its undeclared properties. */
  readonly dropsUndeclared: boolean;
  /** Judges defaults. */
  readonly engine: Engine;
  member(
    nodes: readonly SchemaNode[],
    view: View,
    maybe?: readonly SchemaNode[],
    observers?: readonly SchemaNode[],
  ): Type;
  union(members: readonly Type[]): Type;
}
