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

/** A placeholder among the rules: from here on, an `HttpException` is answered with its own status. */
export const OWN_STATUS = 'own status';

type Candidate = ErrorRule | typeof OWN_STATUS;
type ClassRules = Record<'own' | 'inherited' | 'ownAndInherited', Candidate[]>;

/** Orders the rules that may answer an error, both for real responses and for their OpenAPI examples. */
export class StatusMap {
  private readonly byPrototype = new Map<unknown, ErrorRule[]>();
  private readonly byClass = new WeakMap<object, ClassRules>();
  private readonly byMarker: { marker: symbol; rule: ErrorRule }[] = [];

  constructor(entries: Iterable<StatusMapEntry>) {
    for (const [kind, answer] of [...entries, ...BUILT_IN])
      this.add(kind, typeof answer === 'number' ? { status: answer } : answer);
  }

  /**
   * The rules for the error's class, its markers, its ancestors, then `DomainError`. The first whose `when` holds
   * wins.
   */
  candidates(error: unknown): readonly Candidate[] {
    if (typeof error !== 'object' || error === null) return [];
    const { own, inherited, ownAndInherited } = this.rulesOfClass(
      Object.getPrototypeOf(error) as object | null,
    );
    let marked: Candidate[] | undefined;
    let fallbacks: Candidate[] | undefined;
    for (const { marker, rule } of this.byMarker) {
      if (!(error as Record<symbol, unknown>)[marker]) continue;
      if (marker === DomainError) (fallbacks ??= []).push(rule);
      else (marked ??= own.slice()).push(rule);
    }
    if (marked) for (const rule of inherited) marked.push(rule);
    return fallbacks ? [...(marked ?? ownAndInherited), ...fallbacks] : (marked ?? ownAndInherited);
  }

  private rulesOfClass(prototype: object | null): ClassRules {
    if (!prototype) return { own: [], inherited: [], ownAndInherited: [] };
    let rules = this.byClass.get(prototype);
    if (!rules) {
      const own = this.byPrototype.get(prototype) ?? [];
      const above = this.rulesOfClass(Object.getPrototypeOf(prototype) as object | null).ownAndInherited;
      const inherited: Candidate[] = prototype === HttpException.prototype ? [OWN_STATUS, ...above] : above;
      rules = { own, inherited, ownAndInherited: [...own, ...inherited] };
      this.byClass.set(prototype, rules);
    }
    return rules;
  }

  private add(kind: ErrorKind, rule: ErrorRule): void {
    if (typeof kind === 'symbol') this.byMarker.push({ marker: kind, rule });
    else this.byPrototype.set(kind.prototype, [...(this.byPrototype.get(kind.prototype) ?? []), rule]);
  }
}
