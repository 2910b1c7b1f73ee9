import type { Location, Lookup } from './location.js';
import type { Rule } from '../engine/rule.js';

/** A violation before it is worded. */
export interface Finding {
  readonly at: Location;
  readonly rule: Rule;
  /** For a missing or surplus property, the object whose schema says so. */
  readonly owner?: Location;
  /** From `$error`. `exact` when it was written for this keyword and not for `*`. */
  readonly authored?: { readonly template: string; readonly exact: boolean };
}

const FEW_FINDINGS = 32;

/** What a schema makes of a value: it fails with findings, waits for filters, or holds. */
export class Outcome {
  readonly findings: Finding[] = [];
  /** Holds inner outcomes and not copies of their look-ups, which would be copied again on every level of the data. */
  private awaited: (Lookup | Outcome)[] | undefined;
  /** An index of the first `indexed` findings, made once there are many. */
  private rulesByPlace: Map<Location, string[]> | undefined;
  private indexed = 0;

  constructor(private readonly capacity: number) {}

  get full(): boolean {
    return this.findings.length >= this.capacity;
  }

  /** `undefined` while it depends on a filter. */
  get holds(): boolean | undefined {
    return this.findings.length > 0 ? false : this.awaited ? undefined : true;
  }

  add(finding: Finding): void {
    if (!this.full && !this.isRepeat(finding)) this.findings.push(finding);
  }

  private isRepeat({ at, rule }: Finding): boolean {
    const { findings } = this;
    if (findings.length < FEW_FINDINGS)
      return findings.some((other) => other.at === at && other.rule.id === rule.id);
    this.rulesByPlace ??= new Map();
    for (; this.indexed < findings.length; this.indexed++) {
      const other = findings[this.indexed]!;
      this.rulesByPlace.set(other.at, [...(this.rulesByPlace.get(other.at) ?? []), other.rule.id]);
    }
    return this.rulesByPlace.get(at)?.includes(rule.id) ?? false;
  }

  /** The questions that it waits for, in the order of the data. */
  get lookups(): Set<Lookup> | undefined {
    if (!this.awaited) return undefined;
    const lookups = new Set<Lookup>();
    const seen = new Set<Outcome>();
    const collect = (item: Lookup | Outcome): void => {
      if (!(item instanceof Outcome)) lookups.add(item);
      else if (!seen.has(item)) {
        seen.add(item);
        item.awaited!.forEach(collect);
      }
    };
    collect(this);
    return lookups;
  }

  waitFor(item: Lookup | Outcome): void {
    if (!(item instanceof Outcome) || item.awaited) (this.awaited ??= []).push(item);
  }

  include(other: Outcome): void {
    for (const finding of other.findings) this.add(finding);
    this.waitFor(other);
  }
}
