import { appendPointer } from '../../schema/json-pointer.js';
import type { RequestPart, Violation } from '../../validation/violation.js';

/** A violation of one name in a part of the message; with an empty name, of the whole part. */
export function violationOf(part: RequestPart, name: string, keyword: string, message: string): Violation {
  return {
    in: part,
    field: name,
    pointer: appendPointer(`/${part}`, ...(name ? [name] : [])),
    keyword,
    message,
  };
}

/** The violation for a path, method or status that the document does not have. */
export function undocumented(keyword: 'path' | 'method' | 'status', message: string): Violation {
  return { field: '', pointer: '', keyword, message };
}

/** Places a value's violations under its part and name in the message. */
export function within(part: RequestPart, name: string, violations: readonly Violation[]): Violation[] {
  const { pointer } = violationOf(part, name, '', '');
  // Failures end up in CI logs, so values that may be credentials are left out.
  const secret = part === 'headers' || part === 'cookies' || /passw(or)?d/i.test(name);
  return violations.map(({ value, field, ...violation }) => ({
    in: part,
    field: name && field && !field.startsWith('[') ? `${name}.${field}` : name + field,
    ...violation,
    pointer: pointer + violation.pointer,
    ...(secret || value === undefined ? {} : { value }),
  }));
}
