import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { ValueIds } from './value-ids.js';

/** Something known of pairs of a schema and a value. */
export class ByNodeAndValue<T> {
  private known: Map<SchemaNode, Map<unknown, T>> | undefined;

  get(node: SchemaNode, value: unknown): T | undefined {
    return this.known?.get(node)?.get(value);
  }

  set(node: SchemaNode, value: unknown, fact: T): T {
    this.known ??= new Map();
    if (!this.known.has(node)) this.known.set(node, new Map());
    this.known.get(node)!.set(value, fact);
    return fact;
  }
}

/** A verdict as the compiled code gave it, and whether that code passed over a filter on the way. */
export interface StaticVerdict {
  readonly holds: boolean;
  readonly metFilter: boolean;
}

/** What one validation has learnt so far. Objects are known by identity, so they must not change meanwhile. */
export class Verdicts {
  private ofRecursion: ByNodeAndValue<StaticVerdict> | undefined;
  private ofFilters: ByNodeAndValue<boolean> | undefined;
  private valueIds: ValueIds | undefined;

  /** A recursive union asks about a value once for every branch above it, which without these takes exponential time. */
  get recursive(): ByNodeAndValue<StaticVerdict> {
    return (this.ofRecursion ??= new ByNodeAndValue());
  }

  /** The verdicts of branches with filters, once those have answered. */
  get settled(): ByNodeAndValue<boolean> {
    return (this.ofFilters ??= new ByNodeAndValue());
  }

  /** Shared by the lists of a validation, so that `uniqueItems` on every level of a tree reads the tree once. */
  get ids(): ValueIds {
    return (this.valueIds ??= new ValueIds());
  }
}
