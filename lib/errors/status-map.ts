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

/** Orders the rules that may answer for an error. Responses and their documentation both ask it. */
export class StatusMap {
  private readonly byPrototype = new Map<unknown, ErrorRule[]>();
  private readonly byMarker: [symbol, ErrorRule][] = [];

  constructor(entries: Iterable<StatusMapEntry>) {
    for (const [kind, answer] of [...entries, ...BUILT_IN])
      this.add(kind, typeof answer === 'number' ? { status: answer } : answer);
  }

  /** Own class, markers, ancestors, `DomainError`. The first one whose `when` holds is the answer. */
  candidates(error: unknown): (ErrorRule | typeof OWN_STATUS)[] {
    if (typeof error !== 'object' || error === null) return [];
    const own: unknown = Object.getPrototypeOf(error);
    const rules: (ErrorRule | typeof OWN_STATUS)[] = [...(this.byPrototype.get(own) ?? [])];
    const last: ErrorRule[] = [];
    for (const [marker, rule] of this.byMarker)
      if (Reflect.get(error, marker)) (marker === DomainError ? last : rules).push(rule);
    for (let prototype = own; prototype; prototype = Object.getPrototypeOf(prototype)) {
      const inherited = prototype === own ? undefined : this.byPrototype.get(prototype);
      if (inherited) rules.push(...inherited);
      if (prototype === HttpException.prototype) rules.push(OWN_STATUS);
    }
    return last.length > 0 ? [...rules, ...last] : rules;
  }

  private add(kind: ErrorKind, rule: ErrorRule): void {
    if (typeof kind === 'symbol') this.byMarker.push([kind, rule]);
    else this.byPrototype.set(kind.prototype, [...(this.byPrototype.get(kind.prototype) ?? []), rule]);
  }
}
