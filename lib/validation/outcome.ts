import type { Location, Lookup } from './location.js';
import type { Rule } from './rule.js';

/** A violation before it is worded. */
export interface Finding {
  readonly at: Location;
  readonly rule: Rule;
  /** For a missing or surplus property, the object whose schema says so. */
  readonly owner?: Location;
  /** From `$error`. `exact` when it was written for this keyword and not for `*`. */
  readonly authored?: { readonly template: string; readonly exact: boolean };
}

/** What a schema makes of a value: it fails with findings, waits for filters, or holds. */
export class Outcome {
  readonly findings: Finding[] = [];
  lookups: Set<Lookup> | undefined;

  constructor(private readonly capacity: number) {}

  get full(): boolean {
    return this.findings.length >= this.capacity;
  }

  /** `undefined` while it depends on a filter. */
  get holds(): boolean | undefined {
    return this.findings.length > 0 ? false : this.lookups ? undefined : true;
  }

  add(finding: Finding): void {
    if (this.full || this.findings.some(({ at, rule }) => at === finding.at && rule.id === finding.rule.id))
      return;
    this.findings.push(finding);
  }

  waitFor(lookups: Iterable<Lookup> = []): void {
    for (const lookup of lookups) (this.lookups ??= new Set()).add(lookup);
  }

  include(other: Outcome): void {
    for (const finding of other.findings) this.add(finding);
    this.waitFor(other.lookups);
  }
}
