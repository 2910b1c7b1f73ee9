import type { Rule } from '../../validation/engine/rule.js';

export type Key = string | number;

/** Collects the values that a DTO cannot hold unchanged, while it is built. */
export class UnfitValues {
  readonly found: { readonly path: readonly Key[]; readonly rule: Rule }[] = [];
  /** The keys that lead from the DTO's source to the value in hand. */
  readonly path: Key[] = [];

  constructor(private readonly capacity = Infinity) {}

  /** Notes that the value in hand breaks a rule. */
  add(rule: Rule): void {
    if (this.found.length < this.capacity) this.found.push({ path: [...this.path], rule });
  }
}
