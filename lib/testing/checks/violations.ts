import { appendPointer } from '../../schema/json-pointer.js';
import type { RequestPart, Violation } from '../../validation/violation.js';

/** A violation by a part as a whole, or by one name in it. */
export function violationOf(part: RequestPart, name: string, keyword: string, message: string): Violation {
  return {
    in: part,
    field: name,
    pointer: appendPointer(`/${part}`, ...(name ? [name] : [])),
    keyword,
    message,
  };
}

/** The document has nothing to check against. */
export function undocumented(keyword: 'path' | 'method' | 'status', message: string): Violation {
  return { field: '', pointer: '', keyword, message };
}

/** Moves the violations of a value to where it stands in the message. */
export function within(part: RequestPart, name: string, violations: readonly Violation[]): Violation[] {
  const { pointer } = violationOf(part, name, '', '');
  // Failures end up in CI logs, and these may hold credentials.
  const secret = part === 'headers' || part === 'cookies' || /passw(or)?d/i.test(name);
  return violations.map(({ value, field, ...violation }) => ({
    in: part,
    field: name && field && !field.startsWith('[') ? `${name}.${field}` : name + field,
    ...violation,
    pointer: pointer + violation.pointer,
    ...(secret || value === undefined ? {} : { value }),
  }));
}
