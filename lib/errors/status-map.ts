import { HttpException } from '@nestjs/common';
import {
  Conflict,
  DomainError,
  Forbidden,
  InvalidValue,
  NotFound,
  Unauthenticated,
} from '../markers/index.js';
import type { ErrorKind, ErrorRule, StatusMapEntry } from './errors.options.js';

const BUILT_IN: StatusMapEntry[] = [
  [NotFound, 404],
  [InvalidValue, 422],
  [Conflict, 409],
  [Unauthenticated, 401],
  [Forbidden, 403],
  [DomainError, 400],
];

/** Stands among the rules where an `HttpException` answers with its own status. */
export const OWN_STATUS = 'own status';

type Candidate = ErrorRule | typeof OWN_STATUS;
type ClassRules = Record<'own' | 'inherited' | 'both', Candidate[]>;

/** Orders the rules that may answer for an error. Responses and their documentation both ask it. */
export class StatusMap {
  private readonly byPrototype = new Map<unknown, ErrorRule[]>();
  private readonly byClass = new WeakMap<object, ClassRules>();
  private readonly byMarker: { marker: symbol; rule: ErrorRule }[] = [];

  constructor(entries: Iterable<StatusMapEntry>) {
    for (const [kind, answer] of [...entries, ...BUILT_IN])
      this.add(kind, typeof answer === 'number' ? { status: answer } : answer);
  }

  /** Own class, markers, ancestors, `DomainError`. The first one whose `when` holds is the answer. */
  candidates(error: unknown): readonly Candidate[] {
    if (typeof error !== 'object' || error === null) return [];
    const { own, inherited, both } = this.rulesOfClass(Object.getPrototypeOf(error) as object | null);
    let marked: Candidate[] | undefined;
    let last: Candidate[] | undefined;
    for (const { marker, rule } of this.byMarker) {
      if (!(error as Record<symbol, unknown>)[marker]) continue;
      if (marker === DomainError) (last ??= []).push(rule);
      else (marked ??= own.slice()).push(rule);
    }
    if (marked) for (const rule of inherited) marked.push(rule);
    return last ? [...(marked ?? both), ...last] : (marked ?? both);
  }

  private rulesOfClass(prototype: object | null): ClassRules {
    if (!prototype) return { own: [], inherited: [], both: [] };
    let rules = this.byClass.get(prototype);
    if (!rules) {
      const own = this.byPrototype.get(prototype) ?? [];
      const above = this.rulesOfClass(Object.getPrototypeOf(prototype) as object | null).both;
      const inherited: Candidate[] = prototype === HttpException.prototype ? [OWN_STATUS, ...above] : above;
      rules = { own, inherited, both: [...own, ...inherited] };
      this.byClass.set(prototype, rules);
    }
    return rules;
  }

  private add(kind: ErrorKind, rule: ErrorRule): void {
    if (typeof kind === 'symbol') this.byMarker.push({ marker: kind, rule });
    else this.byPrototype.set(kind.prototype, [...(this.byPrototype.get(kind.prototype) ?? []), rule]);
  }
}
